package constrained

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/smallmip"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// solution lists the columns that are above their lower bounds, open sites included, and by how much.
type solution struct {
	cols    []int32
	amounts []float64
	cost    float64
}

func (s *solution) reset() { s.cols, s.amounts, s.cost = s.cols[:0], s.amounts[:0], 0 }

func (s *solution) take(j int32, amount, cost float64) {
	s.cols, s.amounts, s.cost = append(s.cols, j), append(s.amounts, amount), s.cost+cost*amount
}

func (p *pricer) takeChosenSites() {
	p.trial.reset()
	for site, j := range p.siteCols {
		if p.chosen[site] {
			p.trial.take(j, 1, p.siteCost[site])
		}
	}
}

// assign serves each client alone from the chosen sites, and offers the result if
// it keeps the side rows. Unless adjusted, it returns a bound on any solution with these sites.
func (p *pricer) assign(adjust bool) float64 {
	p.takeChosenSites()
	for c := range p.clients {
		offers, missed := p.serve(c, adjust)
		if missed > 0 {
			return math.Inf(1)
		}
		for _, o := range offers {
			if o.used > 0 {
				p.trial.take(p.arcs[o.arc].col, o.used, p.arcs[o.arc].cost)
			}
		}
	}
	for _, a := range p.arcs[p.first[len(p.clients)]:] {
		if a.cost < 0 && p.chosen[a.site] && p.reach[a.col] > 0 {
			p.trial.take(a.col, p.reach[a.col], a.cost)
		}
	}
	bound := p.trial.cost
	if bound >= p.cutoff {
		return bound
	}
	feasible := p.keepsSideRows()
	if feasible {
		p.offer()
	}
	switch {
	case !p.decoupled:
		return bound
	case !feasible:
		return math.Inf(1)
	}
	return max(bound, p.cutoff)
}

// keepsSideRows raises the slacks of the trial as far as needed, and reports whether it then keeps every side row.
func (p *pricer) keepsSideRows() bool {
	load := p.rowLoad
	clear(load)
	add := func(j int32, amount float64) {
		rows, coefs := p.byCol.Line(int(j))
		for k, r := range rows {
			load[r] += coefs[k] * amount
		}
	}
	for k, j := range p.trial.cols {
		add(j, p.trial.amounts[k])
	}
	lower, upper := p.lower[len(p.clients):], p.upper[len(p.clients):]
	for _, s := range p.slacks {
		needed, whole := 0.0, 0.0
		rows, coefs := p.byCol.Line(int(s.col))
		for k, r := range rows {
			if excess := load[r] - upper[r]; excess > p.rows[r].allowance {
				if needed = max(needed, excess/-coefs[k]); p.Integer[s.col] {
					whole = max(whole, math.Ceil((excess-p.rows[r].allowance)/-coefs[k]))
				}
			}
		}
		if p.Integer[s.col] {
			needed = whole
		} else if presolve.Close(needed, math.Round(needed)) {
			needed = math.Round(needed)
		}
		if needed = min(needed, p.reach[s.col]); needed > 0 && p.cost[s.col] >= 0 {
			p.trial.take(s.col, needed, p.cost[s.col])
			add(s.col, needed)
		}
	}
	for r, activity := range load {
		if allowance := p.rows[r].allowance; activity > upper[r]+allowance || activity < lower[r]-allowance {
			return false
		}
	}
	return true
}

// servesClients reports whether the trial keeps the clients' rows.
func (p *pricer) servesClients() bool {
	served := make([]float64, len(p.clients))
	for k, j := range p.trial.cols {
		if c := p.clientOf[j]; c != none {
			served[c] += p.trial.amounts[k]
		}
	}
	for c, client := range p.clients {
		if served[c] < p.lower[c]-client.allowance || served[c] > p.upper[c]+client.allowance {
			return false
		}
	}
	return true
}

// offer makes the trial, which is feasible, the best solution if it is better.
func (p *pricer) offer() {
	if p.found && p.trial.cost >= p.best.cost {
		return
	}
	p.best, p.trial, p.found, p.magnitude = p.trial, p.best, true, 0
	for k, j := range p.best.cols {
		p.magnitude += math.Abs(p.cost[j] * p.best.amounts[k])
	}
	slack := relativeTolerance * p.magnitude
	if p.cutoff = p.best.cost - slack; p.whole {
		p.cutoff = min(p.cutoff, p.best.cost-1+100*slack+tolerance.Fractional)
	}
}

// complete looks for the best solution with the sites that n has open, all being
// decided. It returns a bound on them, which reaches the cutoff unless so many nodes
// were too few. If hasty it leaves out arcs that are unlikely, and the bound is void.
func (p *pricer) complete(ctx context.Context, n *node, nodes int, hasty bool) float64 {
	for site, state := range n.states {
		p.chosen[site] = state == open
	}
	if n.bound = max(n.bound, p.assign(false)); n.bound >= p.cutoff || !p.ascend(n, schedule{steps: leafSteps, patience: 3}) {
		return n.bound
	}
	p.adjustTo(n)
	p.assign(true)
	if n.bound >= p.cutoff {
		return n.bound
	}
	m, cols := p.assignmentModel(n, hasty)
	m, allowances := p.withoutIdleRows(m)
	const mostEntries = 8 << 20
	if m.NumRows()*m.NumCols() > mostEntries {
		return n.bound
	}
	paid := p.trial.cost
	lp := simplex.Of(m)
	// The rows are scaled, so their tolerances are not the usual ones.
	lp.Tolerate(func(lower, upper []float64) {
		for i, allowance := range allowances {
			lower[len(cols)+i] -= allowance
			upper[len(cols)+i] += allowance
		}
	})
	search := smallmip.Search{Model: m, LP: lp, Cutoff: p.cutoff - paid, MostNodes: nodes}
	outcome, _ := search.Run(ctx) // An LP with no fallback has no errors.
	p.nodes += outcome.Nodes
	// A forcing cost leaves its rounding error in the LP's bound.
	outcome.Complete = outcome.Complete || outcome.Objective-outcome.Bound <= relativeTolerance*duality.Largest(m.Cost)
	if outcome.Values != nil {
		for k, amount := range outcome.Values {
			if amount > tolerance.Rounding {
				p.trial.take(cols[k], min(amount, p.reach[cols[k]]), p.cost[cols[k]])
			}
		}
		// The LP's tolerance, in scaled rows, may be wider than the block's.
		claimed, sound := p.trial.cost, p.servesClients() && p.keepsSideRows()
		if outcome.Complete = outcome.Complete && sound && p.trial.cost <= claimed+tolerance.Margin(tolerance.Objective, claimed); sound {
			p.offer()
		}
	}
	if outcome.Complete {
		return math.Inf(1)
	}
	return max(n.bound, paid+outcome.Bound)
}

// assignmentModel returns the MIP over the arcs that reduced costs leave open at
// a leaf, and their columns. The trial gets the sites, and the arcs that must be taken.
func (p *pricer) assignmentModel(n *node, hasty bool) (*model.Model, []int32) {
	gap := p.cutoff - p.relax(n)
	p.takeChosenSites()
	m := &model.Model{RowLower: slices.Clone(p.lower), RowUpper: slices.Clone(p.upper)}
	var cols, rows []int32
	var coefs []float64
	entries := func(j int32) {
		rows, coefs = rows[:0], coefs[:0]
		if c := p.clientOf[j]; c != none {
			rows, coefs = append(rows, c), append(coefs, 1)
		}
		sides, values := p.byCol.Line(int(j))
		for k, r := range sides {
			rows, coefs = append(rows, int32(len(p.clients))+r), append(coefs, values[k])
		}
	}
	byCol := model.Sparse{Start: []int{0}}
	var candidates []offer
	for c := range p.eager {
		candidates = p.openArcs(n, c, candidates[:0], hasty)
		for _, o := range candidates {
			switch a := &p.arcs[o.arc]; {
			case p.Integer[a.col] && o.cost >= gap:
			case p.Integer[a.col] && -o.cost >= gap:
				p.trial.take(a.col, p.reach[a.col], a.cost)
			default:
				entries(a.col)
				byCol.Append(rows, coefs)
				cols = append(cols, a.col)
				m.AddColumn(a.cost, 0, p.reach[a.col], p.Integer[a.col])
			}
		}
	}
	for k, j := range p.trial.cols {
		entries(j)
		for e, i := range rows {
			m.RowLower[i] -= coefs[e] * p.trial.amounts[k]
			m.RowUpper[i] -= coefs[e] * p.trial.amounts[k]
		}
	}
	m.Matrix = byCol.Transpose(m.NumRows())
	return m, cols
}

// openArcs lists a group's arcs to open sites with their reduced costs; if hasty, only a client's few best.
func (p *pricer) openArcs(n *node, c int, list []offer, hasty bool) []offer {
	const spare = 3
	price := 0.0
	if c < len(p.clients) {
		price = n.price[c]
	}
	for k := p.first[c]; k < p.first[c+1]; k++ {
		if a := &p.arcs[k]; n.states[a.site] == open && a.cost <= math.MaxFloat64 {
			list = append(list, offer{cost: a.cost - price - p.credit(a.col, n.price) + a.weight*p.toll[a.site], reach: a.reach, arc: k})
		}
	}
	if hasty && c < len(p.clients) {
		slices.SortFunc(list, func(a, b offer) int { return cmp.Compare(a.cost, b.cost) })
		count := 0
		for wanted := max(p.lower[c], 0) + spare; count < len(list) && (wanted > 0 || list[count].cost <= 0); count++ {
			wanted -= list[count].reach
		}
		list = list[:count]
	}
	return list
}

// withoutIdleRows returns the rows of a leaf's MIP that can bind, and their allowances.
func (p *pricer) withoutIdleRows(m *model.Model) (_ *model.Model, allowances []float64) {
	kept := *m
	kept.RowLower, kept.RowUpper, kept.Matrix = nil, nil, model.Sparse{}
	box := bounds.Box{Lower: m.ColLower, Upper: m.ColUpper}
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		if below, above := box.Span(cols, coefs).Binds(m.RowLower[i], m.RowUpper[i]); below || above {
			kept.AddRow(m.RowLower[i], m.RowUpper[i], cols, coefs)
			allowances = append(allowances, p.allowance(i))
		}
	}
	return &kept, allowances
}

// allowance returns that of a row, counted as the limits are: the clients' first.
func (p *pricer) allowance(i int) float64 {
	if i < len(p.clients) {
		return p.clients[i].allowance
	}
	return p.rows[i-len(p.clients)].allowance
}
