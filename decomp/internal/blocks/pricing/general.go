package pricing

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/simplex"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/smallmip"
	"github.com/vprpc/vprpc/internal/tableau"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/highs"
)

// General prices any block. It branches on the block's warm LP, on a dense
// tableau if that is small, and asks the MIP solver when that does not settle it.
// It is a [solver.Bounder], [solver.Starter] and [solver.Prober].
type General struct {
	// Options apply to every solve.
	Options solver.Options
	// Frugal closes the session after each solve, which gives up warm starts to save memory.
	Frugal bool

	solver solver.Solver
	block  *model.Model
	// box holds the caller's bounds, and priced the block at the present costs and bounds.
	box    bounds.Box
	priced model.Model
	cols   []int32

	session solver.Session
	dense   *tableau.LP
	sparse  *simplex.Backed
	last    []float64
	// setback rises when plain branching runs out of nodes, and skip is how
	// many solves go straight to the MIP solver for that.
	setback, skip int
}

const (
	// denseEntries is the size up to which a tableau beats a solver's sparse simplex.
	denseEntries = 40_000
	// Plain branching stops being quicker than starting a MIP solve after about so many nodes.
	sparseNodes, denseNodes = 150, 2000
	// diveNodes is what a guess may use.
	diveNodes = 40
	// guessGap is the gap at which a guess is good enough.
	guessGap = 1e-3
)

// NewGeneral returns a pricer that solves block with s.
func NewGeneral(s solver.Solver, block *model.Model) *General {
	const smallBlock = 2000
	if tuned, ok := s.(*highs.Solver); ok && block.NumCols() <= smallBlock {
		// On a small block these cost HiGHS more than they save: up to six times the solve.
		for _, option := range []string{
			"mip_heuristic_run_rins", "mip_heuristic_run_rens", "mip_heuristic_run_root_reduced_cost",
			"mip_allow_restart", "mip_detect_symmetry", "mip_allow_cut_separation_at_nodes",
		} {
			tuned = tuned.With(option, false)
		}
		s = tuned.With("mip_pool_soft_limit", 1)
	}
	g := &General{solver: s, block: block, box: bounds.Box{Lower: block.ColLower, Upper: block.ColUpper}, priced: *block}
	g.priced.Cost, g.priced.ColLower, g.priced.ColUpper = make([]float64, block.NumCols()), slices.Clone(block.ColLower), slices.Clone(block.ColUpper)
	for j := range int32(block.NumCols()) {
		g.cols = append(g.cols, j)
	}
	return g
}

// Name returns the solver's name.
func (g *General) Name() string { return g.solver.Name() }

// SetBounds implements [solver.Bounder].
func (g *General) SetBounds(lower, upper []float64) { g.box = bounds.Box{Lower: lower, Upper: upper} }

// Start implements [solver.Starter].
func (g *General) Start(point []float64) { g.last = point }

// Price implements [solver.Pricer].
func (g *General) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	return g.price(ctx, cost, false)
}

// Guess dives in the block's LP, and asks the MIP solver for its root only if no solution is known after that.
func (g *General) Guess(ctx context.Context, cost []float64) (solver.Result, error) {
	return g.price(ctx, cost, true)
}

func (g *General) price(ctx context.Context, cost []float64, guess bool) (solver.Result, error) {
	if g.Frugal {
		defer g.Close()
	}
	scale, feasible := g.load(cost)
	if !feasible {
		return solver.NoSolution(solver.Infeasible), nil
	}
	result, err := g.solve(ctx, guess)
	result.Objective /= scale
	result.Bound /= scale
	for i := range result.Duals {
		result.Duals[i] /= scale
	}
	return result, err
}

// costScale returns a power of two that brings the largest cost to where a
// solver's absolute tolerances neither hide it nor drown in its rounding error.
func costScale(cost []float64) float64 {
	const nothing, least, most = 1e-100, 0.1, 1e9
	largest := 0.0
	for _, c := range cost {
		if !math.IsInf(c, 0) {
			largest = max(largest, math.Abs(c))
		}
	}
	switch {
	case largest > most:
		return math.Ldexp(1, math.Ilogb(most/largest))
	case largest < least && largest > nothing:
		return math.Ldexp(1, -math.Ilogb(largest))
	}
	return 1
}

// load puts the costs, times scale, and the bounds into the priced block. It reports false if those cross.
func (g *General) load(cost []float64) (scale float64, feasible bool) {
	m, scale := &g.priced, costScale(cost)
	for j, c := range cost {
		lower, upper := g.box.Lower[j], g.box.Upper[j]
		if math.IsInf(c, 1) {
			c, upper = 0, 0
		}
		if lower > upper+tolerance.Feasibility {
			return scale, false
		}
		m.Cost[j], m.ColLower[j], m.ColUpper[j] = scale*c, lower, upper
		if g.last != nil && (g.last[j] < lower-tolerance.Feasibility || g.last[j] > upper+tolerance.Feasibility) {
			g.last = nil
		}
	}
	return scale, true
}

func (g *General) solve(ctx context.Context, guess bool) (solver.Result, error) {
	options, branched := g.Options, solver.NoSolution(solver.Unknown)
	if options.Relax || !g.block.HasIntegers() {
		options.Relax = true
		if result, _ := g.solveDense(ctx); result.Status == solver.Optimal || result.Status == solver.Infeasible {
			return result, nil
		}
	} else {
		// An LP that defeats the solver may still yield to the MIP solve, which has presolve.
		branched = g.branch(ctx, guess)
		if settled := branched.Status == solver.Optimal || branched.Status == solver.Infeasible; settled || ctx.Err() != nil || guess && branched.Values != nil {
			return branched, nil
		}
		if options.Start = g.last; guess {
			options.Gap, options.NodeLimit = guessGap, 1
		}
	}
	session, err := g.warmSession()
	if err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	result, err := session.Solve(ctx, options)
	if !options.Relax && result.Values != nil {
		g.last = result.Values
	} else if result.Duals != nil {
		result.Bound = new(duality.Prices).Relaxation(&g.priced, result)
	}
	if stopped := result.Status == solver.Feasible || result.Status == solver.Unknown; stopped && !(result.Bound >= branched.Bound) && !math.IsNaN(branched.Bound) {
		result.Bound = branched.Bound
	}
	return result, err
}

func (g *General) small() bool {
	return !g.Frugal && (g.block.NumRows()+1)*g.block.NumCols() <= denseEntries
}

func (g *General) solveDense(ctx context.Context) (solver.Result, error) {
	if !g.small() {
		return solver.NoSolution(solver.Unknown), nil
	}
	return g.warmTableau().Solve(ctx, solver.Options{})
}

// branch tries plain branching. Most blocks have a strong LP, and then that is
// many times quicker than the MIP solver's presolve and cuts.
func (g *General) branch(ctx context.Context, guess bool) solver.Result {
	result := solver.NoSolution(solver.Unknown)
	search := smallmip.Search{Model: &g.priced, Cutoff: math.Inf(1)}
	if _, warm := g.solver.(solver.Incremental); g.small() {
		search.LP, search.MostNodes = g.warmTableau(), denseNodes
	} else if warm {
		search.LP, search.MostNodes = g.warmRelaxation(), sparseNodes
	} else {
		return result
	}
	if g.last != nil {
		search.Cutoff = g.priced.Objective(g.last)
	}
	full := !guess && g.skip <= 0
	if !full {
		search.MostNodes = diveNodes
	}
	outcome, _ := search.Run(ctx) // After a failure the outcome is merely incomplete.
	if outcome.Values != nil {
		g.last = outcome.Values
	}
	switch {
	case outcome.Complete:
		g.setback /= 2
	case full && ctx.Err() == nil:
		g.setback = min(2*g.setback+1, 64)
		g.skip = g.setback
	case !guess:
		g.skip--
	}
	if !math.IsInf(outcome.Bound, 0) {
		result.Bound = outcome.Bound
	}
	if g.last != nil {
		result.Status, result.Values, result.Objective = solver.Feasible, g.last, outcome.Objective
	}
	if outcome.Complete && g.last == nil {
		result.Status = solver.Infeasible
	} else if outcome.Complete {
		result.Status = solver.Optimal
	}
	return result
}

// warmTableau returns the priced block's LP, at the basis of the last solve.
func (g *General) warmTableau() *tableau.LP {
	if g.dense == nil {
		g.dense = tableau.New(&g.priced, nil)
	}
	g.dense.SetColBounds(g.cols, g.priced.ColLower, g.priced.ColUpper)
	g.dense.SetCosts(g.priced.Cost)
	return g.dense
}

// warmRelaxation is like warmTableau, in the solver.
func (g *General) warmRelaxation() *simplex.Backed {
	if g.sparse == nil {
		g.sparse = simplex.Back(simplex.Of(&g.priced), g.solver, true)
		g.sparse.Tolerate(duality.Loosening(g.block))
	}
	g.sparse.SetColBounds(g.cols, g.priced.ColLower, g.priced.ColUpper)
	g.sparse.SetCosts(g.priced.Cost)
	return g.sparse
}

// warmSession is the priced block itself, in the solver.
func (g *General) warmSession() (solver.Session, error) {
	if g.session == nil {
		session, err := solver.Open(g.solver, g.block)
		if err != nil {
			return nil, err
		}
		g.session = session
	}
	g.session.SetColBounds(g.cols, g.priced.ColLower, g.priced.ColUpper)
	g.session.SetCosts(g.priced.Cost)
	return g.session, nil
}

// Close frees the sessions.
func (g *General) Close() {
	g.sparse.Close()
	g.sparse = nil
	if g.session != nil {
		g.session.Close()
		g.session = nil
	}
}
