package decomp

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders"
	"github.com/vprpc/vprpc/decomp/internal/floor"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio"
	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// driver runs a method on the model presolved and in good numerical form, and gives the result in the caller's units.
type driver struct {
	method Method
	// asked is as the caller gave it, and options in the units of model.
	asked, options Options
	form           *form
	model          *model.Model
	began          time.Time
}

func newDriver(m *model.Model, method Method, asked Options) *driver {
	form := newForm(m, Options{Method: method, BlockSolvers: asked.BlockSolvers, OnlyBlockSolvers: asked.OnlyBlockSolvers})
	d := &driver{method: method, asked: asked, options: asked, form: form, model: numerics.WithoutConstants(form.Model), began: time.Now()}
	d.options.Start = form.ToModel(asked.Start)
	if len(asked.StartMultipliers) > 0 {
		d.options.StartMultipliers = form.DualsToModel(asked.StartMultipliers)
	}
	if asked.Repair != nil {
		d.options.Repair = func(ctx context.Context, relaxed []float64) ([]float64, error) {
			point, err := asked.Repair(ctx, form.ToOriginal(relaxed))
			if len(point) != m.NumCols() {
				return nil, err
			}
			return form.ToModel(point), err
		}
	}
	return d
}

// solve searches under limited, and wraps up under ctx, which has no work limit.
func (d *driver) solve(ctx, limited context.Context) (Result, error) {
	began := work.Now(ctx)
	account, running := ledger.New(limited, d.model, d.ledgerConfig())
	account.Offer(d.options.Start)
	stopWatching := d.watchMultipliers(account)
	m, blocks, err := d.withoutLeaks(running, account)
	if m != nil && err == nil {
		blocks, err = run(running, d.method, m, account, d.options)
	}
	floor.Collect(account)
	stopWatching()
	record := account.Close()
	result := resultOf(record)
	if record.Switched {
		result.SwitchedTo = record.BetterSplit
	}
	if result.Method, result.Blocks = d.method, blocks; d.method == Benders {
		// It may have given way to a Lagrangean method, on rows that the caller has not dualized.
		result.Multipliers = nil
	}
	d.polish(ctx, &result, work.Since(ctx, began))
	if d.asked.ExactMultipliers && d.method == Auto && result.Status == solver.Optimal && m != nil && memory.Fits(portfolio.Footprint(m)/2) {
		result.Multipliers = d.exactMultipliers(ctx, m, result, work.Since(ctx, began))
	}
	d.toOriginal(&result)
	// The methods that can finish a model stop short only for its numbers.
	unproven := result.Status == solver.Feasible || result.Status == solver.Unknown
	troubled := errors.Is(err, benders.ErrNumerical) || errors.Is(err, solver.ErrNumerical)
	finishes := d.method == Auto || d.method == Benders
	if unproven && (err == nil || troubled) && (m == nil || account.Refuted() || finishes && (troubled || d.form.Model != d.form.Original)) {
		result, err = d.solveWhole(limited, result, err)
	}
	if err == nil {
		d.review(ctx, &result)
	}
	d.correctHistory(&result)
	result.Advice = adviser{result, record.Notes, numerics.Sense(d.model), d.asked.Solver.Name()}.advice(time.Since(d.began))
	return result, err
}

func (d *driver) ledgerConfig() ledger.Config {
	config := ledger.Config{Gap: d.asked.Gap, Accepts: d.accepts, CostFactor: d.form.CostFactor}
	config.Written = &ledger.Written{Model: d.form.Original, ToLedger: d.form.ToModel, FromLedger: d.form.ToOriginal, CostFactor: d.form.CostFactor}
	if d.asked.Early != nil {
		config.Written.Begun = d.asked.Early.Follow
	}
	if improved := d.asked.Improved; improved != nil {
		config.Improved = func(values []float64, objective float64) {
			values = d.form.ToOriginal(values)
			improved(values, d.form.objective(values, objective))
		}
	}
	if met := d.asked.Met; met != nil {
		config.Met = func(values []float64) { met(d.form.ToOriginal(values)) }
	}
	if progress := d.asked.Progress; progress != nil {
		config.Progress = func(now ledger.Progress) { progress(d.unscaled(Progress(now))) }
	}
	return config
}

// accepts reports whether a feasible point of the driver's model is one of the caller's too.
func (d *driver) accepts(point []float64) bool {
	return (d.model == d.form.Model || d.form.Model.Feasible(point)) && d.form.Accepts(point)
}

// watchMultipliers passes them on to [Options.Priced] until stop is called.
func (d *driver) watchMultipliers(account *ledger.Ledger) (stop func()) {
	if d.asked.Priced == nil {
		return func() {}
	}
	ticker, over := time.NewTicker(time.Second), make(chan struct{})
	go func() {
		for {
			select {
			case <-over:
				return
			case <-ticker.C:
				if multipliers := account.NewMultipliers(); multipliers != nil {
					d.asked.Priced(d.form.DualsToOriginal(multipliers))
				}
			}
		}
	}()
	return func() {
		ticker.Stop()
		over <- struct{}{}
	}
}

func (d *driver) unscaled(now Progress) Progress {
	now.Bound, now.Objective = now.Bound/d.form.CostFactor, now.Objective/d.form.CostFactor
	return now
}

func (d *driver) toOriginal(result *Result) {
	result.Values, result.Multipliers = d.form.ToOriginal(result.Values), d.form.DualsToOriginal(result.Multipliers)
	result.Objective, result.Bound = result.Objective/d.form.CostFactor, result.Bound/d.form.CostFactor
	for k := range result.Phases {
		result.Phases[k].Bound /= d.form.CostFactor
	}
	for k, moment := range result.History {
		result.History[k] = d.unscaled(moment)
	}
	// Postsolve may lower a top-up that was larger than it had to be.
	if objective := d.form.objective(result.Values, result.Objective*d.form.CostFactor); result.Values != nil && objective != result.Objective {
		// It may also raise the cost, where a slack with a faint coefficient was paid for missing its bound.
		sense := numerics.Sense(d.model)
		dearer := sense*(objective-result.Objective) > 10*numerics.ObjectiveSlack(d.form.Original, result.Values)
		if result.Gap == 0 && !dearer || sense*(result.Bound-objective) > 0 {
			result.Bound = objective
		}
		if dearer && result.Status == solver.Optimal && solver.Gap(objective, result.Bound) > d.asked.Gap {
			result.Status = solver.Feasible
		}
		result.Objective = objective
		result.conclude(d.began)
	}
}

// withoutLeaks returns the model with no M too large for the methods, or nil. Where
// the rows alone bound too little, it finds solutions with every M cut down, and
// uses their cost: the first one's, and if need be the best one's.
func (d *driver) withoutLeaks(ctx context.Context, account *ledger.Ledger) (m *model.Model, blocks int, err error) {
	m, leaks := d.model, d.form.Leaks
	for _, first := range []bool{true, false} {
		if len(leaks) == 0 {
			return m, blocks, nil
		}
		// A restricted run cannot take an early solve over, and needs its thread.
		floor.Collect(account)
		if best, _ := account.Best(); best == nil || !first {
			if blocks, err = d.runRestricted(ctx, numerics.Restrict(m, leaks), account, first); err != nil && !errors.Is(err, benders.ErrNumerical) {
				return nil, blocks, err
			}
		}
		m, leaks = d.form.Tighten(m, account.Objective())
		leaks = numerics.Above(leaks, d.trustedRatio())
	}
	if len(leaks) > 0 {
		m = nil
	}
	return m, blocks, nil
}

// trustedRatio is the leak that a method can bear. The Lagrangean ones leave
// integrality to the vetted solver, or hold it to 1e-9; Benders cuts carry M itself.
func (d *driver) trustedRatio() float64 {
	if d.method == Benders || d.method == BendersPaper {
		return numerics.LeakRatio
	}
	return numerics.PreciseRatio
}

// runRestricted runs the method on a model that has only some of the solutions, and passes those on.
func (d *driver) runRestricted(ctx context.Context, m *model.Model, account *ledger.Ledger, first bool) (int, error) {
	ctx, stop := work.Share(ctx, 0.7)
	defer stop()
	pass := func(values []float64, _ float64) {
		if account.Offer(values) && first {
			stop()
		}
	}
	inner, ctx := ledger.New(ctx, m, ledger.Config{Gap: d.asked.Gap, CostFactor: d.form.CostFactor, Improved: pass})
	best, _ := account.Best()
	inner.Offer(best)
	defer inner.Close()
	return run(ctx, d.method, m, inner, d.options)
}

// polish replaces a solution that leans on the feasibility tolerance, or on a made-up M, by the vertex beside it.
// It takes a tenth of the search's time, but a second at most, and is not begun on an LP too large for that.
func (d *driver) polish(ctx context.Context, result *Result, searched time.Duration) {
	// This is part of wrapping up, so it outlasts the time limit a little.
	const overtime, perColumn = 400 * time.Millisecond, 10 * time.Microsecond
	allowed, continuous := min(max(overtime, searched/10), time.Second), 0
	for _, integer := range d.model.Integer {
		if !integer {
			continuous++
		}
	}
	if result.Values == nil || time.Duration(continuous)*perColumn > allowed || !numerics.NeedsPolish(d.model, result.Values) ||
		!memory.Fits(memory.PerSolverNonzero*float64(len(d.model.Matrix.Index))) {
		return
	}
	ctx, stop := await.Grace(ctx, overtime)
	defer stop()
	ctx, cancel := work.WithTimeout(ctx, allowed)
	defer cancel()
	vertex, err := d.asked.Solver.Solve(ctx, numerics.WithIntegersFixed(d.model, result.Values), solver.Options{})
	sense, slack := numerics.Sense(d.model), numerics.ObjectiveSlack(d.model, result.Values)
	if err != nil || vertex.Status != solver.Optimal || sense*(vertex.Objective-result.Objective) > 10*slack+numerics.LogicSlack(d.model) ||
		!d.model.Feasible(vertex.Values) || !d.accepts(vertex.Values) {
		return
	}
	// A bound that has met the leaning solution is as close to the vertex as the tolerances can tell.
	if result.Status == solver.Optimal && (result.Gap == 0 || solver.Gap(vertex.Objective, result.Bound) > d.asked.Gap) {
		result.Bound += vertex.Objective - result.Objective
	}
	if sense*(result.Bound-vertex.Objective) > 0 {
		result.Bound = vertex.Objective
	}
	result.Values, result.Objective = vertex.Values, vertex.Objective
	result.conclude(d.began)
}

// conclude brings the gap and the history up to date with the objective and bound.
func (r *Result) conclude(began time.Time) {
	r.Gap = solver.Gap(r.Objective, r.Bound)
	r.History = append(r.History, Progress{Iteration: r.Iterations, Bound: r.Bound, Objective: r.Objective, Gap: r.Gap, Elapsed: time.Since(began)})
}

// solveWhole leaves the proof to the solver, which can branch on a leak or try other units.
func (d *driver) solveWhole(ctx context.Context, result Result, failure error) (Result, error) {
	m := d.form.Original
	options := solver.Options{Gap: d.asked.Gap, Threads: d.asked.Threads, Start: result.Values, Met: d.asked.Met}
	if improved := d.asked.Improved; improved != nil {
		options.Improved = func(values []float64) { improved(values, m.Objective(values)) }
	}
	if ctx.Err() != nil || !memory.Fits(memory.PerSolverNonzero*float64(len(m.Matrix.Index))) {
		if math.IsNaN(result.Bound) && d.form.Leaks != nil {
			result.Warnings = []string{d.form.Doubt(d.form.Leaks)}
		}
		return result, failure
	}
	whole, err := d.asked.Solver.Solve(ctx, m, options)
	if err != nil {
		return result, cmp.Or(failure, err)
	}
	if whole.Values != nil || result.Values == nil || whole.Status == solver.Unbounded {
		result.Status, result.Values, result.Objective = whole.Status, slices.Clone(whole.Values), whole.Objective
	}
	if stopped := whole.Status == solver.Feasible || whole.Status == solver.Unknown; !stopped || math.IsNaN(result.Bound) {
		result.Bound = whole.Bound
	}
	result.Warnings = whole.Warnings
	result.conclude(d.began)
	return result, nil
}
