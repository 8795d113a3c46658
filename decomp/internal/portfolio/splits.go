package portfolio

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// Rivals are other ways to split the ledger's model.
type Rivals struct {
	// Splits returns them, best first.
	Splits func() []*split.Structure
	// Leads hears of one that has done much better than the run's own. If it reports true, the run ends.
	Leads func(k int) bool
}

func (r *run) hasRivals() bool {
	return r.Rivals != nil && len(r.model.Matrix.Index) <= 2*largeLP && r.Spread == nil
}

// raceSplits is the task that gives each other split a brief run on one thread, once the gap has stayed wide.
// Longer runs follow, ever more rarely, since a slow machine or a slow split shows nothing in the first.
// What a split finds holds for the model, whether or not it leads.
func (r *run) raceSplits(ctx context.Context, task *share.Task, _ int) error {
	const growth, restsPerTurn = 4, 10
	turn, splits := headStart+2*r.sizeTime(), sync.OnceValue(r.Rivals.Splits)
	for rest := 3 * turn; work.Sleep(ctx, rest) && r.isWorthAnotherSplit(); rest = restsPerTurn * turn {
		task.Start()
		k := slices.IndexFunc(splits(), func(structure *split.Structure) bool { return r.rivalLeads(ctx, task, structure, turn) })
		if task.Stop(); k >= 0 {
			if r.Rivals.Leads(k) {
				r.finish()
			}
			break
		}
		turn *= growth
	}
	return nil
}

func (r *run) isWorthAnotherSplit() bool {
	return solver.Gap(r.ledger.Objective(), r.ledger.Bound()) >= 2*narrowGap
}

func (r *run) rivalLeads(ctx context.Context, task *share.Task, structure *split.Structure, turn time.Duration) bool {
	const leadShare = 0.5
	if task.Pause(); ctx.Err() != nil || !r.isWorthAnotherSplit() {
		return false
	}
	objective, bound := r.ledger.Objective(), r.ledger.Bound()
	ownObjective, ownBound := r.tryRival(ctx, task, structure, turn)
	// With no solution yet, it must raise the bound by what is a wide gap.
	return ownObjective-ownBound < leadShare*(objective-bound) || ownBound-bound > leadShare*min(objective-bound, wideGap*math.Abs(ownBound))
}

// tryRival returns the solution's value and the bound that a split reaches alone. A failure only ends its turn.
func (r *run) tryRival(ctx context.Context, task *share.Task, structure *split.Structure, turn time.Duration) (objective, bound float64) {
	ctx, stop := work.WithTimeout(ctx, turn)
	defer stop()
	own, ctx := ledger.New(ctx, structure.Model, ledger.Config{Gap: r.ledger.Gap(), CostFactor: r.ledger.CostFactor()})
	config := Config{Picker: r.Picker, Threads: 1, Seed: r.Seed, Skip: []string{"reduced", "lp", "local", "neighbourhoods", "support", "repair"}}
	config.Picker.Winner = nil
	_ = Run(ctx, structure, own, config)
	point, objective := own.Best()
	if bound = own.Bound(); point != nil {
		r.offerTrimmed(task, point)
	}
	own.Close()
	if math.IsInf(bound, 1) {
		r.ledger.ProveInfeasible()
	} else {
		r.prove(task, bound, math.Inf(1))
	}
	return objective, bound
}
