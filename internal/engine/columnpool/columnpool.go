// Package columnpool collects the solutions that a block solver finds into a [solver.Offer].
package columnpool

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/solver"
)

// Pool keeps the cheapest distinct solutions of one request that are below its cutoff.
type Pool struct {
	request solver.Request
	columns []solver.Column
	dense   []float64
}

// Reset empties the pool for a new request.
func (p *Pool) Reset(request solver.Request) {
	p.request, p.columns = request, nil
	if len(request.Charges) > 0 && len(p.dense) != len(request.Cost) {
		p.dense = make([]float64, len(request.Cost))
	}
}

// Len returns how many solutions the pool holds.
func (p *Pool) Len() int { return len(p.columns) }

// Full reports whether it holds as many as were asked for.
func (p *Pool) Full() bool { return len(p.columns) >= p.request.Most }

// Best returns the least cost in the pool, or the cutoff if it is empty.
func (p *Pool) Best() float64 {
	if len(p.columns) == 0 {
		return p.request.Cutoff
	}
	return p.columns[0].Cost
}

// AddPoint is Add for a solution with one value per column.
func (p *Pool) AddPoint(point []float64) bool {
	var column solver.Column
	for j, value := range point {
		if value != 0 {
			column.Cols, column.Values = append(column.Cols, int32(j)), append(column.Values, value)
		}
	}
	return p.Add(column)
}

// Add works out a solution's cost, and reports whether it keeps it.
func (p *Pool) Add(column solver.Column) bool {
	column.Cost = 0
	for k, j := range column.Cols {
		column.Cost += p.request.Cost[j] * column.Values[k]
	}
	if len(p.request.Charges) > 0 {
		for k, j := range column.Cols {
			p.dense[j] = column.Values[k]
		}
		column.Cost += Charged(p.request.Charges, p.dense)
		for _, j := range column.Cols {
			p.dense[j] = 0
		}
	}
	at := len(p.columns)
	for ; at > 0 && p.columns[at-1].Cost >= column.Cost; at-- {
		if other := &p.columns[at-1]; other.Cost == column.Cost && slices.Equal(other.Cols, column.Cols) && slices.Equal(other.Values, column.Values) {
			return false
		}
	}
	if !(column.Cost < p.request.Cutoff) || at >= p.request.Most {
		return false
	}
	p.columns = slices.Insert(p.columns, at, column)
	p.columns = p.columns[:min(len(p.columns), p.request.Most)]
	return true
}

// Offer returns the pool's solutions. Open bounds the cost of those that the search may have
// missed, and is +Inf if it has missed none that beats [Pool.Best].
func (p *Pool) Offer(open float64) solver.Offer {
	return solver.Offer{Columns: p.columns, Bound: min(open, p.Best())}
}

// Result returns the cheapest of an offer's solutions as the answer of a [solver.Pricer],
// in the given memory. The request must have had no cutoff.
func Result(offer solver.Offer, values []float64) solver.Result {
	result := solver.NoSolution(solver.Unknown)
	if math.IsInf(offer.Bound, 1) {
		result.Status = solver.Infeasible
	} else if !math.IsInf(offer.Bound, -1) {
		result.Bound = offer.Bound
	}
	if len(offer.Columns) == 0 {
		return result
	}
	best := offer.Columns[0]
	clear(values)
	for k, j := range best.Cols {
		values[j] = best.Values[k]
	}
	if result.Status, result.Values, result.Objective = solver.Feasible, values, best.Cost; offer.Bound >= best.Cost {
		result.Status = solver.Optimal
	}
	return result
}

// Charged returns what a point pays in charges.
func Charged(charges []solver.Charge, point []float64) float64 {
	paid := 0.0
	for _, charge := range charges {
		sum := 0.0
		for _, j := range charge.Cols {
			sum += point[j]
		}
		paid += charge.Price * math.Floor(math.Round(sum)/2)
	}
	return paid
}
