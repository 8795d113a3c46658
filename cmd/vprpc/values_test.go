package main

import (
	"slices"
	"testing"
	"time"
)

func TestTimeLimits(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90s": 90 * time.Second, "5m": 5 * time.Minute, "2.5": 2500 * time.Millisecond, "1e300": 876000 * time.Hour,
		"0": 0, "-3": 0, "-3s": 0, "nan": 0, "": 0, "5 minutes": 0,
	} {
		if got, err := parseTimeLimit(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestAmounts(t *testing.T) {
	for text, want := range map[string]int64{
		"5000": 5000, "5e9": 5e9, "64k": 64000, "64MB": 64e6, "2GiB": 2 << 30, "1.5 G": 1.5e9,
		"0": 0, "-1": 0, "1.5": 0, "1e19": 0, "inf": 0, "nan": 0, "k": 0, "": 0,
	} {
		if got, err := parseAmount[int64](text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestListsKeepSubscriptsWhole(t *testing.T) {
	got := splitList("a, b[1,2],c(x,y),d['],',3],e*")
	if want := []string{"a", "b[1,2]", "c(x,y)", "d['],',3]", "e*"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
