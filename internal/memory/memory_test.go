package memory

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestTheVariableSetsTheRoom(t *testing.T) {
	t.Setenv(Variable, "2GB")
	if err := Check("this", 3e9); err == nil || !strings.HasPrefix(err.Error(), "this needs about 3.0 GB of memory, but VPRPC_MEMORY leaves ") || !Fits(1e9) {
		t.Errorf("3 GB gives %v, and 1 GB fits: %v", err, Fits(1e9))
	}
	t.Setenv(Variable, "plenty")
	if err := Check("this", 1e9); err == nil || !strings.HasPrefix(err.Error(), "VPRPC_MEMORY=plenty: ") {
		t.Errorf("a bad value gives %v", err)
	}
}

func TestAppendKeepsEveryValue(t *testing.T) {
	var values []int
	for k := range 300_000 {
		values = Append(values, k)
	}
	for k, value := range Grow(values, 1<<20) {
		if value != k {
			t.Fatalf("value %d is %d", k, value)
		}
	}
}

func TestReleasingSparesWhatIsInUse(t *testing.T) {
	values := slices.Repeat([]float64{1}, 1<<20)
	Release(values[1001:300_003])
	if slices.Contains(values[:1001], 0) || slices.Contains(values[300_003:], 0) {
		t.Error("Release has cleared a neighbour")
	}
	clear(values)
	for k := 7; k < len(values); k += 100_000 {
		values[k] = float64(k)
	}
	want := slices.Clone(values)
	if ReleaseZeros(values); !slices.Equal(values, want) {
		t.Error("ReleaseZeros has changed a value")
	}
}

func TestWatchEndsAContextOnlyWhenMemoryIsShort(t *testing.T) {
	t.Setenv(Variable, "4GB")
	roomy, stop := Watch(t.Context())
	time.Sleep(20 * time.Millisecond)
	if roomy.Err() != nil {
		t.Errorf("with room to spare: %v", context.Cause(roomy))
	}
	stop()
	t.Setenv(Variable, "1MB")
	short, stop := Watch(t.Context())
	defer stop()
	if <-short.Done(); !errors.As(context.Cause(short), new(Shortage)) {
		t.Errorf("the cause is %v", context.Cause(short))
	}
}
