package calendar

import (
	"math/rand/v2"
	"testing"
	"time"
)

// The texts are those of C's strftime.
func TestFormatAtTheTurnOfAYear(t *testing.T) {
	const format = "%a %b %e %C%y %j %G-%V-%u %g %U %W %w %k %l%P 100%%"
	for seconds, want := range map[float64]string{
		1609459199: "Thu Dec 31 2020 366 2020-53-4 20 52 52 4 23 11pm 100%",
		1609632000: "Sun Jan  3 2021 003 2020-53-7 20 01 00 0  0 12am 100%",
		1735560000: "Mon Dec 30 2024 365 2025-01-1 25 52 53 1 12 12pm 100%",
	} {
		if got, err := Format(seconds, format); got != want {
			t.Errorf("%.0f is %q, want %q; error %v", seconds, got, want, err)
		}
	}
	for format, seconds := range map[string]float64{"%": 0, "%Q": 0, "%Y": 1e12} {
		if got, err := Format(seconds, format); err == nil {
			t.Errorf("%s of %v is %q", format, seconds, got)
		}
	}
}

func TestParseReadsWhatTheStandardLibraryWrites(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		// Two digits stand for the years from 1969 to 2068.
		want := time.Unix(random.Int64N(3e9), 0).In(time.FixedZone("", 1800*(random.IntN(41)-20)))
		for layout, format := range map[string]string{time.RFC3339: "%Y-%m-%dT%H:%M:%S%z", "_2 January 06 150405 -0700": "%d %b %y %H%M%S %z"} {
			if got, err := Parse(want.Format(layout), format); err != nil || !got.Equal(want) {
				t.Fatalf("%s is read as %v; error %v", want.Format(layout), got, err)
			}
		}
	}
	for _, text := range []string{"2023-02-29", "2024-13-01", "2024/01/01", "2024-01", ""} {
		if got, err := Parse(text, "%Y-%m-%d"); err == nil {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}
