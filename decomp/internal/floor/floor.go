// Package floor decides when the MIP solver, at work on the whole model, keeps a
// thread: until decomposition is ahead of it, and again whenever decomposition stalls.
// So a poor split costs little more than solving the model whole.
package floor

import (
	"math"
	"time"
)

const (
	// Decomposition is ahead when the MIP solver's gap is lead times its own, and far ahead at farLead times.
	lead, farLead = 1.5, 4
	// With a slight lead, it leaves the MIP solver this share of a thread.
	slightLead, contested = 1.1, 0.5
	// It has stalled when the second half of the run has left this share of its gap open.
	stalledShare = 0.8
	// While it is stalled, the MIP solver gets this share of a thread even if it is slower still, or far behind.
	insurance = 0.2
	// Its bound says little until it has had firstTurn for its presolve and cuts, in which it finishes many a model.
	firstTurn = 300 * time.Millisecond
)

// Standing is the state of a minimising run.
type Standing struct {
	// Elapsed is the age of the run, and Used the MIP solver's part of it.
	Elapsed, Used time.Duration
	// Objective is the best solution's, whoever found it, or +Inf.
	Objective float64
	// Bound is the best that anyone has proven, and MIPBound the MIP solver's own; −Inf for nothing.
	Bound, MIPBound float64
	// FoundElsewhere says that the best solution is not the MIP solver's.
	FoundElsewhere bool
}

func (s Standing) gap() float64 { return s.Objective - s.Bound }

// Race follows one run. Its zero value is ready.
type Race struct {
	// Guessed says that nobody vouches for the split, so that it must be far ahead.
	Guessed bool
	// past holds standings from the last one in the first half of the run.
	past []Standing
}

// KeepsThread reports whether the MIP solver should have a thread to itself.
func (r *Race) KeepsThread(now Standing) bool {
	r.past = append(r.past, now)
	for len(r.past) > 1 && r.past[1].Elapsed <= now.Elapsed/2 {
		r.past = r.past[1:]
	}
	then, mipGap := r.past[0], now.Objective-now.MIPBound
	closing := now.gap() < stalledShare*then.gap()
	switch {
	case math.IsInf(now.gap(), 1), now.Used < firstTurn, r.Guessed && !(mipGap > farLead*now.gap()):
		return true
	case !(mipGap > lead*now.gap()):
		// A poor solution makes both gaps wide, so who closes the gap counts too.
		stronger := mipGap > slightLead*now.gap() && now.Used.Seconds() > contested*now.Elapsed.Seconds()
		return !stronger && !(closing && now.Bound > now.MIPBound && now.FoundElsewhere)
	case then.Elapsed > now.Elapsed/2 || closing:
		return false
	}
	// Each side's pace is the share of its gap that it closes in a second of its own.
	ours := (then.gap() - now.gap()) / now.gap() / (now.Elapsed - then.Elapsed).Seconds()
	theirs := (now.MIPBound - then.MIPBound) / mipGap / (now.Used - then.Used).Seconds()
	return mipGap < farLead*now.gap() && theirs >= ours || now.Used.Seconds() < insurance*now.Elapsed.Seconds()
}
