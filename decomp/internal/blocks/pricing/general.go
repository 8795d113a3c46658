package pricing

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/smallmip"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/highs"
)

// General prices any block. It branches on the block's warm LP, by the built-in
// simplex method if that is small, and asks the MIP solver when that does not settle it.
// It is a [solver.Bounder], [solver.Starter] and [solver.Prober].
type General struct {
	// frugal closes the session after each solve, and relax ignores integrality.
	frugal, relax bool

	solver solver.Solver
	block  *model.Model
	// box holds the caller's bounds, and priced the block at the present costs and bounds, with a row for each pair.
	box             bounds.Box
	priced          model.Model
	cols            []int32
	together, apart [][2]int32

	session solver.Session
	own     *simplex.LP
	backed  *simplex.Backed
	// known holds the latest solutions.
	known []solver.Column
	// met holds the solutions that the present request has come across.
	met [][]float64
	// stretch is how often plain branching's nodes have been doubled. Once that costs too much, setback
	// rises whenever it runs out of them, and skip is how many solves go straight to the MIP solver for that.
	stretch, setback, skip int
}

const (
	// smallEntries is the size up to which the built-in simplex method beats a solver's.
	smallEntries = 40_000
	// Plain branching stops being quicker than starting a MIP solve after about so many nodes.
	largeNodes, smallNodes = 150, 2000
	// diveNodes is what a guess may use.
	diveNodes = 40
	// guessGap is the gap at which a guess is good enough.
	guessGap = 1e-3
	// mostKnown is how many solutions are kept, of which the cheapest gives the next search its cutoff.
	mostKnown = 24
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

// NewFrugal is like NewGeneral, but gives up warm starts to save memory.
func NewFrugal(s solver.Solver, block *model.Model) *General {
	g := NewGeneral(s, block)
	g.frugal = true
	return g
}

// Name returns the solver's name.
func (g *General) Name() string { return g.solver.Name() }

// SetBounds implements [solver.Bounder].
func (g *General) SetBounds(lower, upper []float64) { g.box = bounds.Box{Lower: lower, Upper: upper} }

// Start implements [solver.Starter].
func (g *General) Start(point []float64) {
	column := columnOf(point, g.priced.Cost, g.block.Integer)
	g.known = slices.DeleteFunc(g.known, func(other solver.Column) bool { return samePoint(other, column) })
	g.known = append(g.known[max(len(g.known)+1-mostKnown, 0):], column)
}

// Price implements [solver.Pricer].
func (g *General) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	result, _, err := g.solveFor(ctx, solver.Request{Cost: cost, Cutoff: math.Inf(1)})
	return result, err
}

// solveFor returns the cheapest solution that it finds, and the others that it has met if the request is for columns.
// It keeps the pairs of binaries. Its effort rises from a dive in the block's LP, through plain branching, to the MIP solver.
func (g *General) solveFor(ctx context.Context, request solver.Request) (result solver.Result, met [][]float64, err error) {
	if g.frugal {
		defer g.Close()
	}
	g.keepPairs(request.Together, request.Apart)
	scale, feasible := g.load(request.Cost)
	if !feasible {
		return solver.NoSolution(solver.Infeasible), nil, nil
	}
	request.Cutoff *= scale
	result, err = g.solve(ctx, request)
	result.Objective /= scale
	result.Bound /= scale
	for i := range result.Duals {
		result.Duals[i] /= scale
	}
	met, g.met = g.met, nil
	for _, point := range met {
		g.Start(point)
	}
	if request.Most == 0 {
		met = nil
	}
	return result, met, err
}

// keepPairs gives the priced block a row for each pair of binaries, and no others.
func (g *General) keepPairs(together, apart [][2]int32) {
	if slices.Equal(together, g.together) && slices.Equal(apart, g.apart) {
		return
	}
	g.Close()
	g.together, g.apart, g.own = slices.Clone(together), slices.Clone(apart), nil
	m, block := &g.priced, g.block
	m.RowLower, m.RowUpper = slices.Clip(block.RowLower), slices.Clip(block.RowUpper)
	m.Matrix = model.Sparse{Start: slices.Clip(block.Matrix.Start), Index: slices.Clip(block.Matrix.Index), Value: slices.Clip(block.Matrix.Value)}
	for _, pair := range together {
		m.AddRow(0, 0, pair[:], []float64{1, -1})
	}
	for _, pair := range apart {
		if max(block.ColUpper[pair[0]], block.ColUpper[pair[1]]) <= 1 {
			m.AddRow(math.Inf(-1), 1, pair[:], []float64{1, 1})
		}
	}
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
	}
	return scale, true
}

// cheapestKnown returns the best of the known solutions that the priced block allows, or nil.
func (g *General) cheapestKnown() (best []float64) {
	m, least := &g.priced, math.Inf(1)
	for _, column := range slices.Backward(g.known) {
		cost := 0.0
		for k, j := range column.Cols {
			if cost += m.Cost[j] * column.Values[k]; column.Values[k] > m.ColUpper[j]+tolerance.Feasibility {
				cost = math.Inf(1)
			}
		}
		if cost >= least {
			continue
		}
		if point := Point(column, m.NumCols()); inside(bounds.Box{Lower: m.ColLower, Upper: m.ColUpper}, point) && keepsPairs(point, solver.Request{Together: g.together, Apart: g.apart}) {
			best, least = point, cost
		}
	}
	return best
}

func (g *General) solve(ctx context.Context, request solver.Request) (solver.Result, error) {
	options, branched := solver.Options{Relax: g.relax || !g.block.HasIntegers()}, solver.NoSolution(solver.Unknown)
	if options.Relax {
		if result, _ := g.solveSmall(ctx); result.Status == solver.Optimal || result.Status == solver.Infeasible {
			return result, nil
		}
	} else {
		// An LP that defeats the solver may still yield to the MIP solve, which has presolve.
		complete, began, full := false, work.Now(ctx), !request.Heuristic && g.skip <= 0
		branched, complete = g.branch(ctx, request.Cutoff, full)
		enough := branched.Values != nil && (request.Heuristic || request.Most > 0 && branched.Objective < request.Cutoff)
		if complete || enough || ctx.Err() != nil {
			return branched, nil
		}
		if !request.Heuristic {
			defer g.balance(ctx, full, work.Since(ctx, began), work.Now(ctx))
		}
		if options.Start = branched.Values; request.Heuristic {
			options.Gap, options.NodeLimit = guessGap, 1
		}
		if options.Improved = g.meet; request.Most > 1 {
			options.Met = func(values []float64) {
				if point := numerics.Cleaned(&g.priced, values); g.priced.Feasible(point) {
					g.meet(point)
				}
			}
		}
	}
	session, err := g.warmSession()
	if err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	result, err := session.Solve(ctx, options)
	if options.Relax && result.Duals != nil {
		result.Bound = new(duality.Prices).Relaxation(&g.priced, result)
	}
	if stopped := result.Status == solver.Feasible || result.Status == solver.Unknown; stopped && !(result.Bound >= branched.Bound) && !math.IsNaN(branched.Bound) {
		result.Bound = branched.Bound
	}
	return result, err
}

// balance follows a MIP solve that began when plain branching had failed, with all its nodes if full.
func (g *General) balance(ctx context.Context, full bool, branching time.Duration, began time.Time) {
	const mostStretch, mostSetback = 10, 64
	switch {
	case !full:
		g.skip--
	case 4*branching < work.Since(ctx, began) && g.stretch < mostStretch:
		g.stretch += 2
	case ctx.Err() == nil:
		g.setback = min(2*g.setback+1, mostSetback)
		g.skip = g.setback
	}
}

func (g *General) meet(point []float64) { g.met = append(g.met, point) }

// IsSmall reports whether the general pricer solves a block by the built-in simplex method, in microseconds a node.
func IsSmall(block *model.Model) bool { return (block.NumRows()+1)*block.NumCols() <= smallEntries }

func (g *General) small() bool { return !g.frugal && IsSmall(&g.priced) }

func (g *General) solveSmall(ctx context.Context) (solver.Result, error) {
	if !g.small() {
		return solver.NoSolution(solver.Unknown), nil
	}
	return g.warmOwn().Solve(ctx, solver.Options{})
}

// branch tries plain branching. Most blocks have a strong LP, and then that is
// many times quicker than the MIP solver's presolve and cuts.
func (g *General) branch(ctx context.Context, cutoff float64, full bool) (result solver.Result, complete bool) {
	result = solver.NoSolution(solver.Unknown)
	search := smallmip.Search{Model: &g.priced, Cutoff: cutoff, Improved: g.meet}
	if result.Values = g.cheapestKnown(); result.Values != nil {
		result.Status, result.Objective = solver.Feasible, g.priced.Objective(result.Values)
		search.Cutoff = min(search.Cutoff, result.Objective)
	}
	if _, warm := g.solver.(solver.Incremental); g.small() {
		search.LP, search.MostNodes = g.warmOwn(), smallNodes
	} else if warm {
		search.LP, search.MostNodes = g.warmRelaxation(), largeNodes
	} else {
		return result, false
	}
	if search.MostNodes <<= g.stretch; !full {
		search.MostNodes = diveNodes
	}
	outcome, _ := search.Run(ctx) // After a failure the outcome is merely incomplete.
	if outcome.Values != nil {
		result.Status, result.Values, result.Objective = solver.Feasible, outcome.Values, outcome.Objective
	}
	if outcome.Complete {
		g.setback /= 2
	}
	if !math.IsInf(outcome.Bound, 0) {
		result.Bound = outcome.Bound
	}
	if outcome.Complete && math.IsInf(outcome.Objective, 1) {
		result.Status = solver.Infeasible
	} else if outcome.Complete && result.Objective == outcome.Objective {
		result.Status = solver.Optimal
	}
	return result, outcome.Complete
}

// warmOwn returns the priced block's LP, at the basis of the last solve.
func (g *General) warmOwn() *simplex.LP {
	if g.own == nil {
		g.own = simplex.Of(&g.priced)
		g.own.Tolerate(duality.Loosening(&g.priced))
	}
	g.own.SetColBounds(g.cols, g.priced.ColLower, g.priced.ColUpper)
	g.own.SetCosts(g.priced.Cost)
	return g.own
}

// warmRelaxation is like warmOwn, in the solver.
func (g *General) warmRelaxation() *simplex.Backed {
	if g.backed == nil {
		g.backed = simplex.Back(simplex.Of(&g.priced), g.solver, true)
		g.backed.Tolerate(duality.Loosening(g.block))
	}
	g.backed.SetColBounds(g.cols, g.priced.ColLower, g.priced.ColUpper)
	g.backed.SetCosts(g.priced.Cost)
	return g.backed
}

// warmSession is the priced block itself, in the solver.
func (g *General) warmSession() (solver.Session, error) {
	if g.session == nil {
		session, err := solver.Open(g.solver, &g.priced)
		if err != nil {
			return nil, err
		}
		g.session = session
	}
	g.session.SetColBounds(g.cols, g.priced.ColLower, g.priced.ColUpper)
	g.session.SetCosts(g.priced.Cost)
	return g.session, nil
}

// Close frees the sessions, unless g is nil.
func (g *General) Close() {
	if g == nil {
		return
	}
	g.backed.Close()
	g.backed = nil
	if g.session != nil {
		g.session.Close()
		g.session = nil
	}
}
