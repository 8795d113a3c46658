// Package duality turns what an LP solver says into proofs. Every bound and every
// verdict of infeasibility is worked out anew from row prices and the variables'
// ranges, so it holds however wrong those prices are.
package duality

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// LP is a view of a minimised LP. Its variables are the columns, followed by the activity of each row.
type LP struct {
	Cost         []float64
	Lower, Upper []float64
	Rows         Rows
}

// Rows gives the terms of each row.
type Rows interface {
	Line(i int) (cols []int32, coefs []float64)
}

// Prices are the duals behind an LP's last bound or proof of infeasibility.
type Prices struct {
	Duals []float64
	// Reduced has each column's reduced cost, and Size the sum of the sizes of its terms.
	Reduced, Size []float64
	// Mended says that the duals are not quite those that were given.
	Mended bool
	// Work adds up the entries gone over.
	Work int

	// at is the point at which the prices were found, by variable.
	at, best, pull []float64
}

// Subtract takes a multiple of a row off the reduced costs.
func (p *Prices) Subtract(dual float64, cols []int32, coefs []float64) {
	reduced := p.Reduced
	size, coefs := p.Size[:len(reduced)], coefs[:len(cols)]
	for k, j := range cols {
		term := dual * coefs[k]
		reduced[j] -= term
		size[j] += math.Abs(term)
	}
	p.Work += len(cols)
}

// Slope returns how fast the bound surely rises as column j leaves its lower
// bound, or if negative its upper one.
func (p *Prices) Slope(j int) float64 {
	if price := p.Reduced[j]; math.Abs(price) > tolerance.Noise*p.Size[j] {
		return price - math.Copysign(tolerance.Rounding*p.Size[j], price)
	}
	return 0
}

// At returns the value that a variable had when the prices were found.
func (p *Prices) At(v int) float64 { return p.at[v] }

// Bound returns the lower bound that duals give, which were found with the
// variables at a point. It keeps that slice. If the bound falls short of enough, it
// tries to mend the duals: a slight error in one counts over a variable's whole range.
func (p *Prices) Bound(lp LP, duals, at []float64, enough float64) float64 {
	return p.prove(lp, lp.Cost, duals, at, enough)
}

// Refutes reports whether a ray proves that no point keeps the LP's bounds. It keeps at, as Bound does.
func (p *Prices) Refutes(lp LP, ray, at []float64) bool {
	return p.prove(lp, nil, ray, at, math.SmallestNonzeroFloat64) > 0
}

func (p *Prices) prove(lp LP, cost, duals, at []float64, enough float64) float64 {
	const mostSweeps = 12
	p.Duals, p.at, p.Mended = append(p.Duals[:0], duals...), at, false
	p.prune(lp, tolerance.Rounding)
	best := p.price(lp, cost)
	if best >= enough {
		return best
	}
	p.best, p.Mended = append(p.best[:0], p.Duals...), true
	p.prune(lp, tolerance.Noise)
	for range mostSweeps {
		if bound := p.price(lp, cost); bound >= enough {
			return bound
		} else if bound > best {
			best, p.best = bound, append(p.best[:0], p.Duals...)
		}
		if !p.sweep(lp, cost) {
			break
		}
	}
	copy(p.Duals, p.best)
	return p.price(lp, cost)
}

// prune drops the duals that are at most a share of the largest, or that pull towards a missing limit.
func (p *Prices) prune(lp LP, share float64) {
	n, largest := len(lp.Cost), Largest(p.Duals)
	for i, dual := range p.Duals {
		if dual != 0 && (math.Abs(dual) <= share*largest || math.IsInf(lp.side(n+i, dual), 0)) {
			p.Duals[i] = 0
		}
	}
}

// side returns the bound towards which a price pulls a variable.
func (lp *LP) side(v int, price float64) float64 {
	if price > 0 {
		return lp.Lower[v]
	}
	return lp.Upper[v]
}

// price works out the reduced costs, with no costs if those are nil, and returns the bound.
func (p *Prices) price(lp LP, cost []float64) float64 {
	n := len(lp.Cost)
	p.Reduced, p.Size = sized(p.Reduced, n), sized(p.Size, n)
	if cost == nil {
		clear(p.Reduced)
		clear(p.Size)
	}
	for j, c := range cost {
		p.Reduced[j], p.Size[j] = c, math.Abs(c)
	}
	for i, dual := range p.Duals {
		if dual != 0 {
			cols, coefs := lp.Rows.Line(i)
			p.Subtract(dual, cols, coefs)
		}
	}
	return p.Over(lp.Lower, lp.Upper)
}

// Over returns the bound that the prices give if the variables have other ranges.
func (p *Prices) Over(lower, upper []float64) float64 {
	var bound tolerance.DualBound
	n := len(p.Reduced)
	for j, price := range p.Reduced {
		// Most columns rest at 0, and add nothing.
		if price <= 0 || lower[j] != 0 {
			bound.Add(price, p.Size[j], lower[j], upper[j], p.at[j])
		}
	}
	for i, dual := range p.Duals {
		bound.Add(dual, 0, lower[n+i], upper[n+i], 0)
	}
	p.Work += len(lower)
	return bound.Value()
}

// sweep moves the duals towards those that price no variable away from the point,
// as Cimmino's method does. Each changes by a share of itself, and so keeps its
// sign. It reports whether it found anything to mend.
func (p *Prices) sweep(lp LP, cost []float64) (moved bool) {
	const slightLoss, mostOfIt = 1e-10, 0.5
	loses := func(v int, price float64) bool { return price*(p.at[v]-lp.side(v, price)) > slightLoss }
	n := len(p.Reduced)
	p.pull = sized(p.pull, n)
	for j, price := range p.Reduced {
		terms := p.Size[j]
		if cost != nil {
			terms -= math.Abs(cost[j])
		}
		if p.pull[j] = 0; terms > 0 && p.Slope(j) != 0 && loses(j, price) {
			p.pull[j] = min(max(price/terms, -1), 1)
		}
	}
	for i, dual := range p.Duals {
		if dual == 0 {
			continue
		}
		sum, count, vanishes := 0.0, 0.0, loses(n+i, dual) && math.Abs(dual) <= tolerance.Feasibility
		cols, coefs := lp.Rows.Line(i)
		for k, j := range cols {
			if change := p.pull[j] * math.Copysign(1, dual*coefs[k]); change != 0 {
				sum, count, vanishes = sum+change, count+1, vanishes || change < -mostOfIt
			}
		}
		if vanishes {
			p.Duals[i], moved = 0, true
		} else if count > 0 {
			p.Duals[i], moved = dual+dual*sum/count, true
		}
	}
	return moved
}

// Largest returns the greatest size of the values, or 0.
func Largest(values []float64) (largest float64) {
	for _, value := range values {
		if size := math.Abs(value); size > largest {
			largest = size
		}
	}
	return largest
}

// sized returns a slice of that length, in the old one's memory if that will do.
func sized(old []float64, length int) []float64 { return slices.Grow(old[:0], length)[:length] }
