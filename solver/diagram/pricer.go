package diagram

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
	"github.com/vprpc/vprpc/solver/internal/siderows"
)

type pricer struct {
	*diagram
	box    bounds.Box
	values []float64
	// price is each label's cost, and through the least cost of a path that has it.
	price, through []float64
	// after is the least cost from each node to the last, and before that from the first to it.
	after, before []float64
	sorted        []member
}

func (p *pricer) Name() string { return name }

func (p *pricer) SetBounds(lower, upper []float64) { p.box = bounds.Box{Lower: lower, Upper: upper} }

func (p *pricer) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	return siderows.Generate(ctx, p, p.box, request)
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
		if len(v.members) > 1 {
			members := p.cheapestFirst(v, cost)
			for _, value := range v.values {
				p.price = append(p.price, fill(members, value, cost, nil))
			}
			continue
		}
		j := v.members[0].column
		for _, value := range v.values {
			switch {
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

// solve returns the least cost, which is +Inf if there is no solution, and that of the fixed columns.
func (p *pricer) solve(cost []float64) (least, fixed float64) {
	if !p.constants.Within(p.box.Lower, p.box.Upper) {
		return math.Inf(1), 0
	}
	if p.priceLabels(cost); p.after == nil {
		p.after = make([]float64, len(p.first)-1)
	}
	after, price := p.after, p.price
	for node := len(after) - 2; node >= 0; node-- {
		best := math.Inf(1)
		for _, a := range p.arcs[p.first[node]:p.first[node+1]] {
			best = min(best, price[a.label]+after[a.to])
		}
		after[node] = best
	}
	fixed = p.constants.Cost(cost)
	return fixed + after[0], fixed
}

func (p *pricer) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	work.Add(ctx, 3*len(p.arcs))
	least, _ := p.solve(cost)
	if math.IsInf(least, 1) {
		return solver.NoSolution(solver.Infeasible), nil
	}
	p.constants.Reset(p.values)
	for node := int32(0); int(node) < len(p.after)-1; {
		arcs := p.arcs[p.first[node]:p.first[node+1]]
		best := arcs[slices.IndexFunc(arcs, func(a arc) bool { return p.price[a.label]+p.after[a.to] <= p.after[node] })]
		if v, value := p.meaning(best.label); len(v.members) == 1 {
			p.values[v.members[0].column] = value
		} else if value > 0 {
			fill(p.cheapestFirst(v, cost), value, cost, p.values)
		}
		node = best.to
	}
	return solver.Result{Status: solver.Optimal, Objective: least, Bound: least, Values: p.values}, nil
}

func (p *pricer) Probe(_ context.Context, cost, atZero, atOne []float64) {
	least, fixed := p.solve(cost)
	if p.constants.Probe(least, atZero, atOne); math.IsInf(least, 1) {
		return
	}
	p.before, p.through = infinite(p.before, len(p.after)), infinite(p.through, len(p.price))
	p.before[0] = fixed
	for node, before := range p.before {
		for _, a := range p.arcs[p.first[node]:p.first[node+1]] {
			reached := before + p.price[a.label]
			p.before[a.to], p.through[a.label] = min(p.before[a.to], reached), min(p.through[a.label], reached+p.after[a.to])
		}
	}
	for at, v := range p.variables {
		if j := v.members[0].column; p.binary[j] && len(v.values) == 2 {
			atZero[j], atOne[j] = p.through[p.labels[at]], p.through[p.labels[at]+1]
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
