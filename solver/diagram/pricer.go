package diagram

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/columnpool"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
	"github.com/vprpc/vprpc/solver/internal/siderows"
)

type pricer struct {
	*diagram
	// own has the block's bounds, and box the caller's.
	own, box bounds.Box
	values   []float64
	// price is each label's cost, and through the least cost of a path that has it.
	price, through []float64
	// after is the least cost from each node to the last, and before that from the first to it.
	after, before []float64
	// reach is, for each layer, the first node that its arcs cannot lead to without skipping a variable that may not be 0.
	reach    []int32
	sorted   []member
	searcher *searcher
}

func (p *pricer) Name() string { return name }

func (p *pricer) SetBounds(lower, upper []float64) { p.box = bounds.Box{Lower: lower, Upper: upper} }

func (p *pricer) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	if p.limits == nil || len(request.Together)+len(request.Apart) > 0 {
		return siderows.Generate(ctx, p, p.box, request)
	}
	return p.search(ctx, request), nil
}

func (p *pricer) search(ctx context.Context, request solver.Request) solver.Offer {
	offer := solver.Offer{Bound: math.Inf(1)}
	if p.load(request.Cost) {
		offer = p.searcher.search(ctx, request, p.constants.Cost(request.Cost))
	}
	if !p.slacks.cover(request.Cost, p.own, p.box) {
		offer.Bound = math.Inf(-1)
		offer.Columns = slices.DeleteFunc(offer.Columns, func(column solver.Column) bool {
			return p.slacks.fallShort(func(j int32) bool { return !slices.Contains(column.Cols, j) }, p.box)
		})
	}
	return offer
}

// cheapestFirst returns a variable's members in the order in which they are filled.
func (p *pricer) cheapestFirst(v *variable, cost []float64) []member {
	p.sorted = append(p.sorted[:0], v.members...)
	slices.SortFunc(p.sorted, func(a, b member) int { return cmp.Compare(cost[a.column]/a.gain, cost[b.column]/b.gain) })
	return p.sorted
}

// fill shares a level's value among its members, and returns the cost. It writes the shares into a point that is not nil.
func fill(members []member, value float64, cost, point []float64) (total float64) {
	noise := presolve.Roundoff(value)
	for _, m := range members {
		if value <= noise {
			break
		}
		share := min(value/m.gain, m.most)
		if total, value = total+share*cost[m.column], value-share*m.gain; point != nil {
			point[m.column] = share
		}
	}
	return total
}

func (p *pricer) priceLabels(cost []float64) {
	p.price = p.price[:0]
	for at := range p.variables {
		v := &p.variables[at]
		if v.choice {
			p.priceChoice(v, cost)
			continue
		}
		if len(v.members) > 1 {
			members := p.cheapestFirst(v, cost)
			for _, value := range v.values {
				p.price = append(p.price, fill(members, value, cost, nil))
			}
			continue
		}
		for _, value := range v.values {
			switch j, value := p.columnAt(v, value); {
			case v.integer && !tolerance.Within(value, p.box.Lower[j], p.box.Upper[j]):
				p.price = append(p.price, math.Inf(1))
			case value == 0:
				p.price = append(p.price, 0)
			default:
				p.price = append(p.price, value*cost[j])
			}
		}
	}
}

func (p *pricer) priceChoice(v *variable, cost []float64) {
	held := 0.0
	for _, m := range v.members {
		held += p.box.Lower[m.column]
	}
	for _, m := range v.members {
		if j := m.column; p.box.Upper[j] < 1 || held > p.box.Lower[j] {
			p.price = append(p.price, math.Inf(1))
		} else {
			p.price = append(p.price, cost[j])
		}
	}
}

// columnAt returns the column that a value sets, and to what, unless the variable is a level of several.
func (p *pricer) columnAt(v *variable, value float64) (int32, float64) {
	j := v.members[0].column
	if v.choice {
		return v.members[int(value)-1].column, 1
	} else if value < 0 && p.slacks.opposite[j] != none {
		return p.slacks.opposite[j], -value
	}
	return j, value
}

// load prices the labels, and reports false if the fixed columns rule out every solution.
func (p *pricer) load(cost []float64) bool {
	p.priceLabels(cost)
	if p.limits != nil {
		if p.searcher == nil {
			p.searcher = newSearcher(p)
		}
		p.searcher.loadPenalties(cost)
	}
	if p.after == nil {
		p.after, p.reach = make([]float64, len(p.first)-1), make([]int32, len(p.variables))
	}
	reach := int32(len(p.after))
	for layer := len(p.variables) - 1; layer >= 0; layer-- {
		p.reach[layer] = reach
		if v := &p.variables[layer]; v.integer && (p.box.Lower[v.members[0].column] > 0 || p.box.Upper[v.members[0].column] < 0) {
			reach = p.layers[layer+1]
		}
	}
	return p.constants.Within(p.box.Lower, p.box.Upper) && !math.IsInf(p.constants.Cost(cost), 1)
}

// sweep finds the least cost from each node on, and returns the first node's, which is +Inf if there is no path.
func (p *pricer) sweep(ctx context.Context) float64 {
	work.Add(ctx, 3*len(p.arcs))
	after, price, node := p.after, p.price, int32(len(p.after)-2)
	for layer := len(p.reach) - 1; layer >= 0; layer-- {
		for reach := p.reach[layer]; node >= p.layers[layer]; node-- {
			best := math.Inf(1)
			for _, a := range p.arcs[p.first[node]:p.first[node+1]] {
				if cost := price[a.label] + after[a.to]; cost < best && a.to < reach {
					best = cost
				}
			}
			after[node] = best
		}
	}
	return after[0]
}

// cheapestPath yields the labels of the path that the last sweep found.
func (p *pricer) cheapestPath(yield func(label int32) bool) {
	for node := int32(0); int(node) < len(p.after)-1; {
		arcs := p.arcs[p.first[node]:p.first[node+1]]
		reach := p.reach[p.variableOf[arcs[0].label]]
		best := arcs[slices.IndexFunc(arcs, func(a arc) bool { return p.price[a.label]+p.after[a.to] <= p.after[node] && a.to < reach })]
		if node = best.to; !yield(best.label) {
			return
		}
	}
}

// place writes a label's value into the solution.
func (p *pricer) place(label int32, cost []float64) {
	if v, value := p.meaning(label); len(v.members) == 1 || v.choice {
		j, value := p.columnAt(v, value)
		p.values[j] = value
	} else if value > 0 {
		fill(p.cheapestFirst(v, cost), value, cost, p.values)
	}
}

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	return p.solve(ctx, cost, false), nil
}

// Guess is Price with a narrow beam.
func (p *pricer) Guess(ctx context.Context, cost []float64) solver.Result {
	return p.solve(ctx, cost, true)
}

func (p *pricer) solve(ctx context.Context, cost []float64, heuristic bool) solver.Result {
	if p.limits != nil {
		return columnpool.Result(p.search(ctx, solver.Request{Cost: cost, Cutoff: math.Inf(1), Most: 1, Heuristic: heuristic}), p.values)
	}
	result := solver.NoSolution(solver.Infeasible)
	if p.load(cost) && !math.IsInf(p.sweep(ctx), 1) {
		p.constants.Reset(p.values)
		for label := range p.cheapestPath {
			p.place(label, cost)
		}
		least := p.constants.Cost(cost) + p.after[0]
		result = solver.Result{Status: solver.Optimal, Objective: least, Bound: least, Values: p.values}
	}
	if !p.slacks.cover(cost, p.own, p.box) {
		if result.Values == nil || p.slacks.fallShort(func(j int32) bool { return p.values[j] == 0 }, p.box) {
			return solver.NoSolution(solver.Unknown)
		}
		result.Status, result.Bound = solver.Feasible, math.NaN()
	}
	return result
}

// Probe is exact, but for the resources, which count by their multipliers.
func (p *pricer) Probe(ctx context.Context, cost, atZero, atOne []float64) {
	least, fixed := math.Inf(1), p.constants.Cost(cost)
	switch {
	case !p.slacks.cover(cost, p.own, p.box):
		least = math.Inf(-1)
	case !p.load(cost):
	case p.searcher != nil:
		p.searcher.plain = append(p.searcher.plain[:0], p.price...)
		least = p.searcher.relax(ctx, fixed)
		fixed += p.searcher.offset
	default:
		least = fixed + p.sweep(ctx)
	}
	if p.constants.Probe(least, atZero, atOne); math.IsInf(least, 0) {
		return
	}
	// A variable costs more at 0 only if the cheapest path has it otherwise, so only those are followed through the arcs that skip them.
	var taken []int32
	for label := range p.cheapestPath {
		if _, value := p.meaning(label); value != 0 {
			taken = append(taken, p.variableOf[label])
		}
	}
	skipped, next := infinite(nil, len(taken)), 0
	p.before, p.through = infinite(p.before, len(p.after)), infinite(p.through, len(p.price))
	p.before[0] = fixed
	for layer, reach := range p.reach {
		if next < len(taken) && taken[next] == int32(layer) {
			next++
		}
		for node := p.layers[layer]; node < p.layers[layer+1]; node++ {
			for _, a := range p.arcs[p.first[node]:p.first[node+1]] {
				if a.to >= reach {
					continue
				}
				reached := p.before[node] + p.price[a.label]
				p.before[a.to], p.through[a.label] = min(p.before[a.to], reached), min(p.through[a.label], reached+p.after[a.to])
				for k := next; k < len(taken) && a.to >= p.layers[taken[k]+1]; k++ {
					skipped[k] = min(skipped[k], reached+p.after[a.to])
				}
			}
		}
	}
	for layer, v := range p.variables {
		if through := p.through[p.labels[layer]:][:len(v.values)]; v.choice {
			best := slices.Index(through, slices.Min(through))
			for k, m := range v.members {
				atOne[m.column] = through[k]
			}
			through[best] = math.Inf(1)
			atZero[v.members[best].column] = slices.Min(through)
		} else if j := v.members[0].column; p.binary[j] && len(v.values) == 2 {
			atOne[j] = p.through[p.labels[layer]+1]
			if k, isTaken := slices.BinarySearch(taken, int32(layer)); isTaken {
				atZero[j] = min(p.through[p.labels[layer]], skipped[k])
			}
		}
	}
}

func infinite(memory []float64, n int) []float64 {
	memory = slices.Grow(memory[:0], n)[:n]
	for k := range memory {
		memory[k] = math.Inf(1)
	}
	return memory
}
