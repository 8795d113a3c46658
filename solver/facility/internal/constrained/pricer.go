package constrained

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/frontier"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

type pricer struct {
	problem
	relaxation
	local

	// root has the multipliers that carry over between calls.
	root node
	warm bool
	// values is the last solution, or a start, if known is set.
	values []float64
	known  bool

	// The state of a search, which goes on in the next call if nothing has changed.
	best, trial       solution
	found             bool
	magnitude, cutoff float64
	near, spare       []*node
	far               frontier.Queue[*node]
	// abandoned is the least bound of the leaves whose MIP could not be solved.
	abandoned     float64
	resumable     bool
	nodes, visits int
	rowLoad       []float64
}

// Recognize is a [solver.Recognizer].
func Recognize(block *model.Model) solver.Pricer {
	s := findShape(block)
	if s == nil {
		return nil
	}
	f := newFrame(s)
	if f == nil {
		return nil
	}
	p := &pricer{
		problem: newProblem(f), relaxation: newRelaxation(f), local: newLocal(f),
		values: make([]float64, block.NumCols()), rowLoad: make([]float64, len(f.rows)),
	}
	p.root.price = make([]float64, len(p.activity))
	return p
}

func (p *pricer) Name() string { return "facility location with side rows" }

func (p *pricer) SideRows() []int32 { return p.side }

func (p *pricer) SetBounds(lower, upper []float64) {
	if !slices.Equal(lower, p.narrowLower) || !slices.Equal(upper, p.narrowUpper) {
		p.narrowLower, p.narrowUpper, p.resumable = append(p.narrowLower[:0], lower...), append(p.narrowUpper[:0], upper...), false
	}
}

func (p *pricer) Start(point []float64) {
	copy(p.values, point)
	p.known, p.resumable = true, false
}

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	if p.nodes = 0; !p.resumable || !slices.Equal(cost, p.given) {
		if !p.begin(ctx, cost) {
			return solver.NoSolution(solver.Infeasible), nil
		}
		p.raiseRoot(ctx)
	}
	p.search(ctx, math.MaxInt)
	p.resumable = true
	return p.result(p.bound()), nil
}

func (p *pricer) Improve(cost []float64) solver.Result { return p.Guess(context.Background(), cost) }

// Guess is Improve, within a context.
func (p *pricer) Guess(ctx context.Context, cost []float64) solver.Result {
	const mostNodes = 200
	if p.resumable && p.found && slices.Equal(cost, p.given) {
		return p.result(p.bound())
	}
	if p.nodes = 0; !p.begin(ctx, cost) {
		return solver.NoSolution(solver.Unknown)
	}
	if p.found && p.decoupled && p.warm {
		return p.result(math.Inf(-1))
	}
	p.raiseRoot(ctx)
	for tries := 0; !p.found && tries < mostNodes; tries++ {
		p.search(ctx, 1)
	}
	p.resumable = true
	result := p.result(p.bound())
	if result.Values == nil {
		result.Status = solver.Unknown
	}
	return result
}

// begin starts a search at new costs, with the last solution improved. It reports false if there is plainly none.
func (p *pricer) begin(ctx context.Context, cost []float64) bool {
	if !p.reload(cost) {
		return false
	}
	for site, state := range p.states {
		p.chosen[site] = state == open || state == free && p.known && p.values[p.siteCols[site]] > 0.5
	}
	if p.known && !p.decoupled {
		p.offerKnown()
	}
	if !p.warm {
		p.firstPrices()
	}
	p.adjustTo(&p.root)
	if p.decoupled || p.known {
		p.descend()
		p.tryChosen(ctx, &p.root)
	}
	return true
}

func (p *pricer) reload(cost []float64) bool {
	p.resumable, p.found, p.abandoned = false, false, math.Inf(1)
	p.near, p.far = p.near[:0], nil
	if !p.load(cost) || !p.propagate(p.states) {
		return false
	}
	p.root.states, p.root.bound, p.cutoff = p.states, math.Inf(-1), p.worst
	for _, c := range p.capacities {
		if c.row != none && p.upper[len(p.clients)+int(c.row)]+c.room < -p.rows[c.row].allowance {
			return false
		}
	}
	return true
}

// firstPrices gives each client the cost of its cheapest spare arc.
func (p *pricer) firstPrices() {
	for c := range p.clients {
		arcs := p.arcs[p.first[c]+p.eager[c] : p.first[c+1]]
		if at := min(int(p.lower[c]), len(arcs)-1); at >= 0 && p.lower[c] > 0 && arcs[at].cost <= math.MaxFloat64 {
			p.root.price[c] = arcs[at].cost
		}
	}
}

// offerKnown offers the last solution, if it lies within the present bounds.
func (p *pricer) offerKnown() {
	p.trial.reset()
	for site, j := range p.siteCols {
		if is := p.values[j] > 0.5; is != p.chosen[site] {
			return
		} else if is {
			p.trial.take(j, 1, p.siteCost[site])
		}
	}
	for _, a := range p.arcs {
		if amount := p.values[a.col]*p.size(a.col) - p.floor[a.col]; amount < 0 || amount > a.reach+negligible {
			return
		} else if amount > 0 {
			p.trial.take(a.col, amount, a.cost)
		}
	}
	p.offer()
}

// result turns the best solution into a point of the block, given a bound on what is not closed.
func (p *pricer) result(bound float64) solver.Result {
	result := solver.NoSolution(solver.Unknown)
	if result.Nodes = p.nodes; !math.IsInf(bound, 0) && !p.endless {
		result.Bound = p.offset + bound
	}
	switch {
	case !p.found && bound >= p.cutoff:
		return solver.NoSolution(solver.Infeasible)
	case !p.found:
		return result
	case p.endless:
		return solver.NoSolution(solver.Unbounded)
	}
	p.constants.Reset(p.values)
	for _, a := range p.arcs {
		p.values[a.col] = p.floor[a.col]
	}
	for k, j := range p.best.cols {
		p.values[j] += p.best.amounts[k] / p.size(j)
	}
	p.known = true
	result.Status, result.Objective, result.Values = solver.Feasible, p.offset+p.best.cost, p.values
	if bound >= p.cutoff {
		result.Status, result.Bound = solver.Optimal, result.Objective
	}
	return result
}

// Probe bounds by the reduced costs at the root's multipliers.
func (p *pricer) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	const probeSteps = 30
	if !p.resumable || !slices.Equal(cost, p.given) {
		if !p.begin(ctx, cost) {
			p.constants.Probe(math.Inf(1), atZero, atOne)
			return
		}
	}
	if p.endless {
		p.constants.Probe(math.Inf(-1), atZero, atOne)
		return
	}
	// No site is fixed, so that the multipliers speak for all.
	n := &p.root
	p.ascend(n, schedule{steps: probeSteps, patience: 4})
	n.bound = math.Inf(-1)
	bound := p.offset + p.relax(n)
	p.constants.Probe(bound, atZero, atOne)
	for site, j := range p.siteCols {
		switch {
		case !p.Binary(j):
		case n.states[site] == open:
			atZero[j] = math.Inf(1)
		case n.states[site] == closed:
			atOne[j] = math.Inf(1)
		default:
			atZero[j], atOne[j] = bound+max(-p.reduced[site], 0), bound+max(p.reduced[site], 0)
		}
	}
	for c := range p.clients {
		for _, a := range p.arcs[p.first[c]:p.first[c+1]] {
			if !p.Binary(a.col) || p.floor[a.col] > 0 {
				continue
			}
			reduced := a.cost - n.price[c] - p.credit(a.col, n.price) + a.weight*p.toll[a.site]
			if atOne[a.col] += max(reduced, 0); n.states[a.site] == free {
				atOne[a.col] += max(p.reduced[a.site], 0)
			}
		}
	}
}
