package floor_test

import (
	"math"
	"testing"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/floor"
)

func TestShareOfAThread(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		objective, mipBound float64
		bound               func(seconds float64) float64
		least, most         float64
	}{
		"no solution":            {inf, 0, func(float64) float64 { return 50 }, 1, 1},
		"no bound":               {100, 0, func(float64) float64 { return -inf }, 1, 1},
		"level":                  {100, 89.5, func(float64) float64 { return 90 }, 1, 1},
		"a little ahead":         {100, 88, func(float64) float64 { return 90 }, 0.45, 0.55},
		"ahead and closing":      {100, 80, func(s float64) float64 { return 100 - 10/(1+10*s) }, 0, 0.05},
		"ahead, but stalled":     {100, 80, func(float64) float64 { return 90 }, 0.95, 1},
		"slow, but the quicker":  {100, 80, func(s float64) float64 { return 90 + s/100 }, 0.15, 0.25},
		"far ahead, but stalled": {100, 0, func(float64) float64 { return 90 }, 0.15, 0.25},
	} {
		const step, length = 50 * time.Millisecond, 20 * time.Second
		var race floor.Race
		now := floor.Standing{Objective: c.objective, MIPBound: c.mipBound}
		for now.Elapsed < length {
			now.Elapsed += step
			if now.Bound = c.bound(now.Elapsed.Seconds()); race.KeepsThread(now) {
				now.Used += step
			}
		}
		if share := now.Used.Seconds() / length.Seconds(); share < c.least || share > c.most {
			t.Errorf("%s: the MIP solver had %.2f of a thread", name, share)
		}
	}
}
