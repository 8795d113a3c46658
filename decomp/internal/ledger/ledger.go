// Package ledger keeps the account of a decomposition run: the best solution,
// the best bound, and what they prove. No method is trusted with these: every
// solution is checked against the whole model and priced by its objective.
//
// Methods always minimise. The ledger takes and gives values of Sign times the
// model's objective, constant included, and reports in the model's own sense.
package ledger

import (
	"cmp"
	"context"
	"math"
	"sync"
	"time"

	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Config says when a run is done and who hears of its progress. The callbacks
// are never called at the same time, nor after Close.
type Config struct {
	Gap      float64
	Progress func(Progress)
	Improved func(values []float64, objective float64)
	// Met, if set, sees every point that is offered. Unlike the others it may be called at any time.
	Met func(point []float64)
	// Accepts, if set, is a further check on solutions.
	Accepts func(point []float64) bool
	// CostFactor, if not 0, is what the modeller's costs have been multiplied by.
	CostFactor float64
	// Written, if set, is the model that the ledger's was made from.
	Written *Written
}

// Written is a model as its author wrote it. Its conversions of points keep nil as it is.
type Written struct {
	Model                *model.Model
	ToLedger, FromLedger func(point []float64) []float64
	// CostFactor times its objective is that of the ledger's model.
	CostFactor float64
	// Begun, if set, takes over a solve of it that is under way.
	Begun func(context.Context, solver.Options) (solver.Result, error)
}

// Ledger is safe for concurrent use.
type Ledger struct {
	// Sign is -1 for a maximising model, and otherwise 1.
	Sign float64

	model   *model.Model
	config  Config
	grid    grid
	started time.Time
	stop    context.CancelCauseFunc

	mu         sync.Mutex
	point      []float64
	objective  float64
	bound      float64
	unbounded  bool
	refuted    bool
	closed     bool
	iterations int
	notes      Notes
	nodes      int
	// finder gave the solution, and prover the bound.
	finder, prover Strategy
	history        []Progress
	phases         []Phase
	blockTimes     []Phase
	multipliers    []float64
	// repriced says that the multipliers have changed since NewMultipliers.
	repriced bool
}

// New opens a ledger. The context it returns also ends once the run is [Ledger.Settled].
func New(ctx context.Context, m *model.Model, config Config) (*Ledger, context.Context) {
	l := &Ledger{Sign: 1, model: m, config: config, started: time.Now(), objective: math.Inf(1), bound: math.Inf(-1)}
	if m.Maximize {
		l.Sign = -1
	}
	l.grid = objectiveGrid(m, l.Sign, cmp.Or(config.CostFactor, 1))
	ctx, l.stop = context.WithCancelCause(ctx)
	return l, ctx
}

// Offer keeps a copy of point, with its integer columns rounded, if that is
// feasible and better than the best so far. It reports whether it did.
func (l *Ledger) Offer(point []float64) bool { return l.OfferBy(Strategy{}, point) }

// OfferBy is [Ledger.Offer], and credits a strategy with the solution.
func (l *Ledger) OfferBy(finder Strategy, point []float64) bool {
	return l.promising(point) && l.keep(finder, numerics.Cleaned(l.model, point))
}

// Adopt is Offer without the copy. The point is the ledger's if it reports true.
func (l *Ledger) Adopt(point []float64) bool {
	if !l.promising(point) {
		return false
	}
	numerics.Clean(l.model, point)
	return l.keep(Strategy{}, point)
}

func (l *Ledger) promising(point []float64) bool {
	if l.config.Met != nil && len(point) == l.model.NumCols() {
		l.config.Met(point)
	}
	return len(point) == l.model.NumCols() && (len(l.model.Products) > 0 || improves(l.Sign*l.model.Objective(point), l.Objective()))
}

func (l *Ledger) keep(finder Strategy, rounded []float64) bool {
	// A product's rows may hold it from one side only, so its value could overstate the cost.
	for _, product := range l.model.Products {
		rounded[product.Column] = rounded[product.Left] * rounded[product.Right]
	}
	if !l.model.Feasible(rounded) || l.config.Accepts != nil && !l.config.Accepts(rounded) {
		return false
	}
	return l.record(finder, rounded, l.Sign*l.model.Objective(rounded), func() float64 { return numerics.ObjectiveSlack(l.model, rounded) })
}

// record keeps a point that has passed the check, if it is better. slack gives its [numerics.ObjectiveSlack].
func (l *Ledger) record(finder Strategy, rounded []float64, objective float64, slack func() float64) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed || !improves(objective, l.objective) {
		return false
	}
	l.point, l.objective, l.finder = rounded, objective, finder
	if finder.Name != "" {
		entry(&l.phases, finder.Name).Solutions++
	}
	if excess := l.bound - objective; excess > 0 && excess > 10*slack()+l.grid.noise(objective)+tolerance.Feasibility {
		l.refute()
	}
	l.bound = min(l.bound, objective)
	if l.config.Improved != nil {
		l.config.Improved(rounded, l.Sign*objective)
	}
	l.changed()
	return true
}

func improves(value, best float64) bool { return value+tolerance.Margin(tolerance.Noise, value) < best }

// RaiseBound records that no solution is below bound; +Inf says that there is
// none better than the best, if any. NaN is ignored. The bound is rounded up
// where the objective takes only evenly spaced values.
func (l *Ledger) RaiseBound(bound float64) { l.RaiseBoundBy(Strategy{}, bound) }

// RaiseBoundBy is [Ledger.RaiseBound], and credits a strategy with the bound.
func (l *Ledger) RaiseBoundBy(prover Strategy, bound float64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if bound = min(l.grid.up(bound), l.objective); l.closed || l.refuted {
		return
	}
	if prover.Name != "" {
		if own := entry(&l.phases, prover.Name); !(bound <= l.Sign*own.Bound) && !math.IsNaN(bound) {
			own.Bound = l.reported(bound)
		}
	}
	if bound > l.bound {
		l.bound, l.prover = bound, prover
		l.changed()
	}
}

// Refuted reports whether a solution has shown a bound to be false. The run then ends with no bound.
func (l *Ledger) Refuted() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.refuted
}

// ProveInfeasible records that the model has no solution, unless the ledger holds one, which refutes that.
func (l *Ledger) ProveInfeasible() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.point != nil && !l.settled() {
		l.refute()
	} else if l.point == nil && !l.closed {
		l.bound = math.Inf(1)
		l.changed()
	}
}

func (l *Ledger) refute() {
	l.bound, l.refuted = math.Inf(-1), true
	l.stop(await.ErrNeedless)
}

// ProveUnbounded records that the model has solutions, and no best one.
func (l *Ledger) ProveUnbounded() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unbounded = true
	l.stop(await.ErrNeedless)
}

// Best returns the best solution, which must not be changed, and its value: nil and +Inf at first.
func (l *Ledger) Best() ([]float64, float64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.point, l.objective
}

// Finder returns the strategy that found the best solution.
func (l *Ledger) Finder() Strategy {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.finder
}

// Objective returns the value of the best solution, or +Inf.
func (l *Ledger) Objective() float64 {
	_, objective := l.Best()
	return objective
}

// Bound returns the best bound, or -Inf.
func (l *Ledger) Bound() float64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.bound
}

// Gap returns the relative gap at which the run is settled.
func (l *Ledger) Gap() float64 { return l.config.Gap }

// CostFactor returns that of the ledger's [Config].
func (l *Ledger) CostFactor() float64 { return l.config.CostFactor }

// Written returns that of the ledger's [Config], or else the ledger's own model.
func (l *Ledger) Written() *Written {
	same := func(point []float64) []float64 { return point }
	return cmp.Or(l.config.Written, &Written{Model: l.model, ToLedger: same, FromLedger: same, CostFactor: 1})
}

// Target returns a bound that would settle the run, or +Inf while there is no solution.
func (l *Ledger) Target() float64 {
	objective := l.Objective()
	if math.IsInf(objective, 1) {
		return objective
	}
	// The margin keeps rounding from leaving the gap a hair too wide.
	target := objective - l.config.Gap*math.Abs(objective)
	margin := 2*l.grid.noise(target) + tolerance.Margin(tolerance.Objective/2, target)
	return min(l.grid.up(target+margin), objective)
}

// RoundUp returns the least value that the objective can take at or above bound.
func (l *Ledger) RoundUp(bound float64) float64 { return l.grid.up(bound) }

// Threshold returns the least bound that proves, after rounding and within
// floating-point error, that no solution is below target. Part of the search
// whose bound reaches it may be dropped, after which target is a valid bound.
func (l *Ledger) Threshold(target float64) float64 { return l.grid.threshold(target) }

// Settled reports whether the gap is closed, or the model is shown infeasible or unbounded.
func (l *Ledger) Settled() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.settled()
}

func (l *Ledger) settled() bool {
	status := l.status()
	return status != solver.Feasible && status != solver.Unknown
}

func (l *Ledger) status() solver.Status {
	switch {
	case l.unbounded:
		return solver.Unbounded
	case l.point == nil && math.IsInf(l.bound, 1):
		return solver.Infeasible
	case l.point == nil:
		return solver.Unknown
	case solver.Gap(l.objective, l.bound) <= max(l.config.Gap, tolerance.Objective):
		return solver.Optimal
	}
	return solver.Feasible
}
