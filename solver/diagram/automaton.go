package diagram

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// dead is the state of a row that can no longer be kept.
const dead = math.MaxUint8

// step is how one row's state follows one of its variables: next[state*values+value]. A state stands
// for a sum of the row's terms so far. It is 0 before the first variable, and again after the last.
type step struct {
	// slot is where the row's state is kept while it is open.
	slot int
	next []uint8
}

// steps returns those of each variable in an order, and the number of slots; or nil if a row has no automaton.
func (p *problem) steps(order []int) (steps [][]step, slots int) {
	place := make([]int, len(order))
	for at, v := range order {
		place[v] = at
	}
	steps = make([][]step, len(order))
	// busy[slot] is the last place of the row that has the slot.
	var busy []int
	begun := make([]bool, len(p.rows))
	for at, v := range order {
		for _, i := range p.variables[v].rows {
			if begun[i] {
				continue
			}
			r, terms := p.rows[i], make([]int, len(p.rows[i].variables))
			for k := range terms {
				terms[k] = k
			}
			slices.SortFunc(terms, func(a, b int) int { return place[r.variables[a]] - place[r.variables[b]] })
			slot := slices.IndexFunc(busy, func(until int) bool { return until < at })
			if slot < 0 {
				slot, busy = len(busy), append(busy, 0)
			}
			tables := p.automaton(r, terms)
			if begun[i], busy[slot] = true, place[r.variables[terms[len(terms)-1]]]; tables == nil {
				return nil, 0
			}
			for n, k := range terms {
				steps[place[r.variables[k]]] = append(steps[place[r.variables[k]]], step{slot, tables[n]})
			}
		}
	}
	return steps, len(busy)
}

// automaton returns a table for each of a row's terms in turn. It returns nil if the
// row has too many sums, or terms so large that rounding error could pass for a miss.
func (p *problem) automaton(r row, terms []int) [][]uint8 {
	// least[n] and most[n] bound the terms from the nth on.
	least, most, magnitude := make([]float64, len(terms)+1), make([]float64, len(terms)+1), 0.0
	for n, k := range slices.Backward(terms) {
		values := p.variables[r.variables[k]].values
		first, last := r.coefs[k]*values[0], r.coefs[k]*values[len(values)-1]
		least[n], most[n] = least[n+1]+min(first, last), most[n+1]+max(first, last)
		magnitude += max(math.Abs(first), math.Abs(last))
	}
	const mostNoise = tolerance.Feasibility / 4
	noise := presolve.Roundoff(magnitude)
	if noise > mostNoise {
		if noise = 0; !p.exact(r, magnitude) {
			return nil
		}
	}
	slack := r.give + noise
	// All the sums after which the row is sure to hold are one state, whose sum is +Inf.
	tables, sums := make([][]uint8, len(terms)), []float64{0}
	for n, k := range terms {
		var reached []float64
		for _, sum := range sums {
			for _, value := range p.variables[r.variables[k]].values {
				switch next := sum + r.coefs[k]*value; {
				case math.IsInf(sum, 1) || next+least[n+1] >= r.lower-slack && next+most[n+1] <= r.upper+slack:
					tables[n], reached = appendState(tables[n], reached, math.Inf(1), 0)
				case next+most[n+1] < r.lower-slack || next+least[n+1] > r.upper+slack:
					tables[n] = append(tables[n], dead)
				default:
					tables[n], reached = appendState(tables[n], reached, next, noise/8)
				}
			}
			if len(reached) >= dead {
				return nil
			}
		}
		sums = reached
	}
	return tables
}

// exact reports whether a row's terms are whole numbers whose sums have no rounding error.
func (p *problem) exact(r row, magnitude float64) bool {
	fractional := func(value float64) bool { return value != math.Floor(value) }
	for k, v := range r.variables {
		if fractional(r.coefs[k]) || slices.ContainsFunc(p.variables[v].values, fractional) {
			return false
		}
	}
	return magnitude < 1<<52
}

func appendState(table []uint8, sums []float64, sum, slack float64) ([]uint8, []float64) {
	state := slices.IndexFunc(sums, func(other float64) bool { return other == sum || math.Abs(other-sum) <= slack })
	if state < 0 {
		state, sums = len(sums), append(sums, sum)
	}
	return append(table, uint8(state)), sums
}
