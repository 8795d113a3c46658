package benders

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/decomp/internal/benders/choice"
	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
)

// chooser is the tree's account, as package choice sees it.
type chooser struct{ *tree }

func (c chooser) Cutoff() float64 { return c.cutoff() }

func (c chooser) Offer(ctx context.Context, x []float64) error {
	relaxed, err := c.evaluate(ctx, x)
	if err == nil && c.problem.integerParts() && relaxed.feasible() {
		_, err = c.solveAt(ctx, x, relaxed, true)
	}
	return err
}

func (c chooser) Raise(bound float64) {
	c.prove(bound)
	c.account.Iterate()
}

// searchChoices leaves the search to package choice if the model has its shape and
// a solution is known. It reports whether that has settled the model.
func (t *tree) searchChoices(ctx context.Context) (bool, error) {
	best, _ := t.account.Best()
	if !t.how.choices || t.problem.dual || t.choicesTried || best == nil {
		return false, nil
	}
	t.choicesTried = true
	defer t.account.Spend("subproblems that choose a block", time.Now())
	// The rows that tighten products come last, and would hide the shape.
	pieces := slices.Clone(t.problem.Parts)
	for at := range pieces {
		own, _ := slices.BinarySearch(pieces[at].Rows, int32(t.height))
		pieces[at].Rows = pieces[at].Rows[:own]
	}
	shape := choice.Find(subproblems.Problem{Model: t.problem.Model, Master: t.problem.master().Cols, Pieces: pieces}, t.problem.master().Rows)
	if shape == nil || math.IsInf(t.cutoff(), 0) {
		return false, nil
	}
	if log := audit.Of(ctx); log != nil {
		defer func() {
			log.Record(audit.Claim{Solver: "Benders choice", Model: t.problem.Model, Bound: t.problem.fromLedger(t.account.Bound())})
		}()
	}
	err := shape.Search(ctx, chooser{t}, gather(best, t.problem.master().Cols), t.problem.fromLedger(t.account.Bound()), t.how.Threads)
	return t.account.Settled(), err
}
