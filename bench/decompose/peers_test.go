package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/solver"
)

func TestSpreadReachesBothEnds(t *testing.T) {
	for _, c := range []struct {
		total, count int
		want         []int
	}{{16, 4, []int{0, 5, 10, 15}}, {3, 9, []int{0, 1, 2}}, {5, 1, []int{0}}, {0, 2, nil}} {
		if got := spread(c.total, c.count); !slices.Equal(got, c.want) {
			t.Errorf("%d of %d: got %v, want %v", c.count, c.total, got, c.want)
		}
	}
}

func TestAStoppedPeerGivesOnlyALowerRatio(t *testing.T) {
	ours := answer{Status: solver.Optimal, objective: 10, bound: 10, seconds: 1}
	done := answer{Status: solver.Optimal, objective: 10, bound: 10, seconds: 4}
	stopped := answer{Status: solver.Feasible, objective: 12, bound: math.NaN(), seconds: 25}
	if got := []string{speedup(ours, done), speedup(ours, stopped), speedup(stopped, done), speedup(stopped, stopped)}; !slices.Equal(got, []string{"4.00", "> 25.0", "< 0.160", ""}) {
		t.Errorf("ratios %q", got)
	}
	var p peer
	p.tally(ours, done)
	p.tally(ours, stopped)
	if text := p.summary(); p.won != 1 || p.lost != 0 || !strings.Contains(text, "more than 10.0") {
		t.Error(text)
	}
}

func TestCrossCheckFindsWrongAnswers(t *testing.T) {
	nan := math.NaN()
	right := answer{Status: solver.Feasible, objective: 101, bound: 99}
	for name, c := range map[string]struct {
		optimum float64
		other   answer
		wrong   bool
	}{
		"agreement":                  {100, answer{objective: nan, bound: 100}, false},
		"a bound above the optimum":  {100, answer{objective: nan, bound: 100.5}, true},
		"a solution below it":        {100, answer{objective: 99.5, bound: nan}, true},
		"a bound above our solution": {nan, answer{objective: 103, bound: 102}, true},
		"falsely infeasible":         {nan, answer{Status: solver.Infeasible, objective: nan, bound: nan}, true},
	} {
		var r runner
		if r.crossCheck(job{}, c.optimum, []answer{right, c.other}); len(r.faults) > 0 != c.wrong {
			t.Errorf("%s: faults %v", name, r.faults)
		}
	}
}
