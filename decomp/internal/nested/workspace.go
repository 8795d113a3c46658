package nested

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// workspace is the LP of a shape: its columns and one for each group's cost, and its rows and
// those cuts that have been broken. Any node of that shape goes on from the last one's basis.
type workspace struct {
	*shape
	lp *simplex.Backed
	// priced is the node whose costs the LP has.
	priced *node
	held   []heldCut
	// seen counts the held cuts of each group.
	seen []int
}

// heldCut belongs to a group, or for -1 is a feasibility cut.
type heldCut struct {
	*cut
	group int
}

func (s *shape) borrow(general solver.Solver) *workspace {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.idle) - 1; last >= 0 {
		w := s.idle[last]
		s.idle = s.idle[:last]
		return w
	}
	if s.matrix == nil {
		s.matrix = simplex.NewMatrix(s.rows, s.width+len(s.groups()))
	}
	w := &workspace{shape: s, lp: simplex.Back(simplex.New(s.matrix), general, false), seen: make([]int, len(s.groups()))}
	w.lp.Tolerate(w.loosen)
	return w
}

// leave may be called on nil.
func (w *workspace) leave() {
	if w != nil {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.idle = append(w.idle, w)
	}
}

// columns counts the LP's, and firstCut is the variable of its first cut.
func (w *workspace) columns() int  { return w.width + len(w.seen) }
func (w *workspace) firstCut() int { return w.columns() + len(w.leeways) }

// loosen is the LP's [duality.Loosener]. The state is fixed, and so has no leeway.
func (w *workspace) loosen(lower, upper []float64) {
	for j := w.state; j < w.width; j++ {
		leeway := duality.ColumnLeeway(false, lower[j], upper[j])
		lower[j], upper[j] = lower[j]-leeway, upper[j]+leeway
	}
	duality.Loosen(lower[w.columns():], upper[w.columns():], nil, w.leeways)
	for k, c := range w.held {
		lower[w.firstCut()+k] -= c.leeway
	}
}

// moveTo gives the LP a node's costs and bounds. If reach is finite, it holds the columns that are passed on that near to 0.
func (w *workspace) moveTo(n *node, state []float64, reach float64) {
	if last := w.priced; last == nil || last != n && (last.discount != n.discount || !slices.Equal(last.cost, n.cost)) {
		cost := slices.Clip(n.cost)
		for _, g := range w.groups() {
			cost = append(cost, n.discount*g.weight)
		}
		w.lp.SetCosts(cost)
	}
	w.priced = n
	for _, side := range [][2][]float64{{w.lp.Lower, n.lower}, {w.lp.Upper, n.upper}} {
		copy(side[0], side[1][:w.width])
		copy(side[0], state)
		copy(side[0][w.columns():], side[1][w.width:])
	}
	for _, j := range w.passes {
		lower, upper := w.lp.Lower[j], w.lp.Upper[j]
		if math.IsInf(lower, 0) {
			w.lp.Lower[j] = min(upper, 0) - reach
		}
		if math.IsInf(upper, 0) {
			w.lp.Upper[j] = max(lower, 0) + reach
		}
	}
	w.boundGroups()
}

// boundGroups holds at 0 the groups of whose cost the LP knows nothing.
func (w *workspace) boundGroups() {
	for k, g := range w.groups() {
		if w.lp.Lower[w.width+k], w.lp.Upper[w.width+k] = g.floor, math.Inf(1); w.blind(k) {
			w.lp.Lower[w.width+k], w.lp.Upper[w.width+k] = 0, 0
		}
	}
}

func (w *workspace) blind(group int) bool {
	return w.seen[group] == 0 && math.IsInf(w.future.groups[group].floor, 0)
}

// solve goes on until its solution breaks none of the future's cuts, and returns the state that it passes on too.
func (w *workspace) solve(ctx context.Context) (result solver.Result, next []float64, err error) {
	for {
		if result, err = w.lp.Solve(ctx, solver.Options{}); err != nil || result.Status != solver.Optimal || w.future == nil {
			return result, nil, err
		}
		next = next[:0]
		for _, j := range w.passes {
			next = append(next, result.Values[j]+0)
		}
		var broken []heldCut
		if c, value := highest(w.future.feasibility, next); value > 0 && !w.holds(c) {
			broken = append(broken, heldCut{c, -1})
		} else if value > tolerance.Simplex {
			// That one is missed within its leeway, and may hide others.
			for _, c := range w.future.feasibility {
				if c.at(next) > 0 && !w.holds(c) {
					broken = append(broken, heldCut{c, -1})
				}
			}
		}
		for k, g := range w.future.groups {
			if c, value := highest(g.cuts, next); c != nil && (w.blind(k) || exceeds(value, result.Values[w.width+k])) && !w.holds(c) {
				broken = append(broken, heldCut{c, k})
			}
		}
		if broken == nil {
			return result, next, nil
		}
		w.hold(broken)
	}
}

func (w *workspace) holds(c *cut) bool {
	return slices.ContainsFunc(w.held, func(held heldCut) bool { return held.cut == c })
}

func (w *workspace) hold(cuts []heldCut) {
	var rows model.Sparse
	var lower []float64
	for _, c := range cuts {
		rows.Append(w.rowOf(c))
		if lower = append(lower, c.constant); c.group >= 0 {
			w.seen[c.group]++
		}
	}
	w.lp.AddRows(lower, slices.Repeat([]float64{math.Inf(1)}, len(cuts)), &rows)
	w.held = append(w.held, cuts...)
	w.boundGroups()
}

// rowOf returns the terms of a cut, whose lower bound is then its constant.
func (w *workspace) rowOf(c heldCut) (cols []int32, coefs []float64) {
	for k, slope := range c.slopes {
		if slope != 0 {
			cols, coefs = append(cols, w.passes[k]), append(coefs, -slope)
		}
	}
	if c.group >= 0 {
		cols, coefs = append(cols, int32(w.width+c.group)), append(coefs, 1)
	}
	return cols, coefs
}

// shed drops the cuts that have no dual, once there are many. Each would slow every pivot.
func (w *workspace) shed(duals []float64) {
	const spare = 30
	if len(w.held) <= spare+3*(len(w.seen)+len(w.passes)) {
		return
	}
	var gone []int32
	kept := w.held[:0]
	for k, c := range w.held {
		if row := len(w.leeways) + k; duals[row] != 0 {
			kept = append(kept, c)
		} else if gone = append(gone, int32(row)); c.group >= 0 {
			w.seen[c.group]--
		}
	}
	w.held = kept
	w.lp.DeleteRows(gone)
}

// cutOf returns what the last prices prove in any state, or nil. It goes by the node's own
// bounds, so it holds whatever the LP was held to, and however wrong the prices are.
func (w *workspace) cutOf(n *node, state []float64) *cut {
	prices, c := w.lp.Prices(), &cut{slopes: make([]float64, w.state)}
	var constant tolerance.DualBound
	for j, price := range prices.Reduced {
		switch {
		case price == 0:
		case j < w.state && prices.Slope(j) != 0:
			c.slopes[j] = price
		case j < w.state:
			constant.AddConstant(price * state[j])
		case j < w.width:
			constant.Add(price, prices.Size[j], n.lower[j], n.upper[j], prices.At(j))
			c.leeway += math.Abs(price) * duality.ColumnLeeway(false, n.lower[j], n.upper[j])
		default:
			constant.Add(price, prices.Size[j], w.future.groups[j-w.width].floor, math.Inf(1), prices.At(j))
		}
	}
	for i, dual := range prices.Duals {
		if k := i - len(w.leeways); k >= 0 {
			constant.Add(dual, 0, w.held[k].constant, math.Inf(1), 0)
			c.leeway += math.Abs(dual) * w.held[k].leeway
		} else {
			constant.Add(dual, 0, n.lower[w.width+i], n.upper[w.width+i], 0)
			c.leeway += math.Abs(dual) * w.leeways[i]
		}
	}
	if c.constant = constant.Limit(); math.IsInf(c.constant, 0) {
		return nil
	}
	return c
}

// answer is what a node says of a state.
type answer struct {
	feasible bool
	// cost is that of its own columns, and values has those if they were asked for.
	cost   float64
	values []float64
	// next is the state that it passes on.
	next []float64
	// cut is over the node's state. It is nil while a group is blind, or the reach binds.
	cut *cut
}

// answer returns errUnbounded if the node has no optimum within that reach.
func (w *workspace) answer(ctx context.Context, n *node, state []float64, reach float64, values bool) (a answer, err error) {
	if n.contradictory {
		return answer{cut: &cut{constant: 1}}, nil
	}
	w.moveTo(n, state, reach)
	result, next, err := w.solve(ctx)
	switch err = cmp.Or(err, ctx.Err()); {
	case err != nil:
		return a, err
	case result.Status == solver.Unbounded:
		return a, errUnbounded
	case result.Status == solver.Infeasible:
		if a.cut = w.cutOf(n, state); a.cut != nil {
			a.cut.normalise()
		} else if reach <= 100*farthestReach {
			// Only the reach may be to blame.
			return w.answer(ctx, n, state, 100*reach, values)
		}
		return a, nil
	case result.Status != solver.Optimal:
		return a, errTrouble
	}
	a = answer{feasible: true, next: next, cut: w.cutOf(n, state)}
	if a.cut != nil {
		// The LP's own bound allows for what a solution can gain from the tolerance, where that matters.
		if excess := a.cut.at(state) - result.Bound; exceeds(a.cut.at(state), result.Bound) {
			a.cut.constant -= excess
		}
		if a.cut.leeway = 0; math.IsInf(a.cut.constant, 0) {
			a.cut = nil
		}
	}
	for j, cost := range n.cost {
		a.cost += cost * result.Values[j]
	}
	if values {
		a.values = slices.Clone(result.Values[n.state:n.width])
	}
	w.shed(result.Duals)
	return a, nil
}

// normalise makes the largest slope of a feasibility cut 1, or else its constant.
func (c *cut) normalise() {
	size := cmp.Or(duality.Largest(c.slopes), math.Abs(c.constant), 1)
	c.constant, c.leeway = c.constant/size, c.leeway/size
	for k := range c.slopes {
		c.slopes[k] /= size
	}
}
