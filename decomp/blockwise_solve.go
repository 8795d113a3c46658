package decomp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders"
	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/sifting"
	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// BlockwiseResult is the outcome of [Blockwise.Solve]. Its multipliers are those of the frame's rows.
type BlockwiseResult struct {
	Result
	// Support has the columns that Values is for, with their names and costs. All others are 0.
	Support *model.Model
	// GaveUp says that the search ended early, since the whole model promises more; see [BlockwiseResult.Resume].
	GaveUp bool
}

// Solve runs the search, and returns soon after ctx ends. Multipliers in the options are those of the frame's rows.
// Their Method, Start, Repair, Improved and Met are not read: improved, unless nil, gets each better solution as a support with its values.
func (w *Blockwise) Solve(ctx context.Context, options Options, improved func(support *model.Model, values []float64)) (BlockwiseResult, error) {
	const patience = 1250 * time.Millisecond
	options.Start = nil
	options.Method = Auto
	method, err := checkOptions(w.Frame, &options)
	if err != nil {
		return BlockwiseResult{Result: resultOf(ledger.Blank())}, err
	} else if w.WhyWhole != "" {
		return BlockwiseResult{Result: resultOf(ledger.Blank())}, fmt.Errorf("the model must be compiled whole: %s", w.WhyWhole)
	}
	ctx, limited, stop := options.onClock(ctx)
	defer stop()
	// The driver converts between the caller's units and the ledger's, which differ only in the costs.
	d := &driver{method: method, asked: options, form: costsAlone(w.Frame, w.costFactor), began: time.Now()}
	k := &supportKeeper{blocks: w, frame: shard.Scaled(w.Frame, w.costFactor), improved: improved}
	config := ledger.Config{Gap: options.Gap, CostFactor: w.costFactor, Progress: d.ledgerConfig().Progress}
	account, running := ledger.NewBlockwise(limited, k.frame, w.spacing, config)
	k.ledger = account
	w.meter.Store(account)
	if w.start != nil {
		k.Offer(*w.start)
	}
	search := w.sift
	if method == Benders {
		search = w.branchAndCut
	}

	stopWatching := d.watchMultipliers(account)
	waiting, cancel := await.Grace(ctx, patience)
	defer cancel()
	gaveUp, returned, err := await.Until(waiting, func() (bool, error) {
		err := search(running, d, k)
		// A bound that a solution has refuted ends this search, but the whole model may yet give a proof.
		return err == nil && (running.Err() == nil || account.Refuted() && limited.Err() == nil), err
	})
	if stopWatching(); !returned {
		w.leftBehind, err = true, nil
	}
	result := k.close()
	values := result.Values
	result.Values = nil
	d.toOriginal(&result.Result)
	result.Values, result.Method, result.Blocks, result.Work, result.GaveUp = values, method, w.Survey.Blocks, workDone(ctx), gaveUp
	result.Advice = adviser{result.Result, ledger.Notes{}, numerics.Sense(w.Frame), options.Solver.Name()}.advice(time.Since(d.began))
	return result, err
}

func (w *Blockwise) sift(ctx context.Context, d *driver, k *supportKeeper) error {
	p := w.problem()
	p.Keeper = k
	multipliers := make([]float64, len(p.Linking))
	copy(multipliers, (&split.Structure{Model: p.Frame}).Prices(p.Linking, d.form.DualsToModel(d.asked.StartMultipliers)))
	return sifting.Sift(ctx, p, multipliers, k.ledger, sifting.Config{Config: d.asked.forPortfolio(k.ledger), WholeFits: w.WholeFits})
}

func (w *Blockwise) branchAndCut(ctx context.Context, d *driver, k *supportKeeper) error {
	var failure error
	blocks := &benders.Blocks{
		Source: w.model, Survey: w.Survey, Frame: k.frame, CostFactor: w.costFactor, Parts: shard.Parts{Worker: w.worker, Count: len(w.model.Owners)},
		// A solution is worth its check even as time runs out.
		Offer: func(x []float64, answers []subproblems.Answer) {
			failure = cmp.Or(failure, k.offerParts(context.WithoutCancel(ctx), x, answers))
		},
	}
	how := benders.Options{Solver: d.asked.Solver, Threads: d.asked.Threads, NoRounding: skipsHeuristics(), GivesWay: w.WholeFits}
	if d.asked.repeats() {
		how.Threads = 1
	}
	err := benders.SolveBlocks(ctx, blocks, k.ledger, how)
	return cmp.Or(err, failure)
}

// Resume returns the options with which [Solve] takes up the search on the whole model. The start is left to the caller.
func (r BlockwiseResult) Resume(whole *model.Model, options Options) Options {
	options.sifted, options.StartMultipliers = &r.Result, nil
	if options.WorkLimit > 0 {
		options.WorkLimit = max(options.WorkLimit-r.Work, math.SmallestNonzeroFloat64)
	}
	if rest := r.Multipliers; rest != nil {
		options.StartMultipliers = make([]float64, whole.NumRows())
		for i, dualized := range whole.Dualized {
			if dualized {
				options.StartMultipliers[i], rest = rest[0], rest[1:]
			}
		}
	}
	return options
}

// Followed returns the result of a search that took this one up, with what this one has added to it.
func (r BlockwiseResult) Followed(by Result) Result {
	by.Work, by.Iterations = by.Work+r.Work, by.Iterations+r.Iterations
	// It may have been left behind before it knew the bound.
	if math.IsNaN(by.Bound) && (by.Status == solver.Unknown || by.Status == solver.Feasible) && by.Blocks == 0 {
		by.Bound, by.Gap = r.Bound, solver.Gap(by.Objective, r.Bound)
	}
	return by
}

// blockMeter passes the block solvers' times to the ledger of the search, once there is one.
type blockMeter struct{ atomic.Pointer[ledger.Ledger] }

func (m *blockMeter) charge(solver string, took time.Duration, calls int) {
	if account := m.Load(); account != nil {
		account.ChargeBlocks(solver, took, calls)
	}
}

// supportKeeper is a [sifting.Keeper] that has the ledger check a point's support.
type supportKeeper struct {
	blocks *Blockwise
	// frame has the linking rows as written, and costs in the ledger's units.
	frame    *model.Model
	ledger   *ledger.Ledger
	improved func(*model.Model, []float64)

	mu   sync.Mutex
	best *blockwise.Point
}

// offerParts has each block check its solution at a point of the master, and offers them if all pass.
func (k *supportKeeper) offerParts(ctx context.Context, x []float64, answers []subproblems.Answer) error {
	point, orders := blockwise.Point{MasterVars: numerics.Cleaned(k.frame, x)}, shard.Everything(len(answers))
	for b, answer := range answers {
		orders[b].Cols, orders[b].Values = answer.Solution.Index, answer.Solution.Value
	}
	response, err := k.blocks.worker.Do(ctx, shard.Request{Task: shard.Check, Orders: orders, CostFactor: k.blocks.costFactor, MasterVars: point.MasterVars})
	if err != nil || slices.ContainsFunc(response.Answers, func(answer shard.Answer) bool { return !answer.Feasible }) {
		return err
	}
	for _, answer := range response.Answers {
		point.Parts = append(point.Parts, &answer.Part)
	}
	k.offer(ledger.Strategy{Name: "subproblem"}, point)
	return nil
}

func (k *supportKeeper) Offer(point blockwise.Point) { k.offer(ledger.Strategy{}, point) }

func (k *supportKeeper) offer(finder ledger.Strategy, point blockwise.Point) {
	point.MasterVars = numerics.Cleaned(k.frame, point.MasterVars)
	support, values := point.Support(k.frame)
	k.mu.Lock()
	defer k.mu.Unlock()
	if !k.ledger.OfferSupport(finder, support, values) {
		return
	}
	if k.best = &point; k.improved != nil {
		k.improved(k.declared())
	}
}

// declared returns the best point with its names, in the caller's units.
func (k *supportKeeper) declared() (*model.Model, []float64) {
	support, values := k.blocks.model.Declared(k.frame, *k.best)
	return shard.Scaled(support, 1/k.blocks.costFactor), values
}

func (k *supportKeeper) Best() *blockwise.Point {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.best
}

// close ends the run. All but the solution is still in the ledger's units.
func (k *supportKeeper) close() BlockwiseResult {
	k.mu.Lock()
	defer k.mu.Unlock()
	result := BlockwiseResult{Result: resultOf(k.ledger.Close())}
	if k.best != nil && result.Status != solver.Unbounded {
		result.Support, result.Values = k.declared()
	}
	return result
}
