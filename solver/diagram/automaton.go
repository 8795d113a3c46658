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
// It leaves out the rows that are marked.
func (p *problem) steps(order []int, without []bool) (steps [][]step, slots int) {
	place, sorted := placesIn(order), p.termsIn(order)
	steps = make([][]step, len(order))
	for at, v := range order {
		steps[at] = make([]step, 0, len(p.variables[v].rows))
	}
	// busy[slot] is the last place of the row that has the slot.
	var busy []int
	begun := slices.Clone(without)
	for at, v := range order {
		for _, i := range p.variables[v].rows {
			if begun[i] {
				continue
			}
			r, terms := p.rows[i], sorted[i]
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

// termsIn returns, for each row, the places of its terms in the order of their variables.
func (p *problem) termsIn(order []int) [][]int {
	terms := make([][]int, len(p.rows))
	for i, r := range p.rows {
		terms[i] = make([]int, 0, len(r.variables))
	}
	for _, v := range order {
		for k, i := range p.variables[v].rows {
			terms[i] = append(terms[i], p.variables[v].terms[k])
		}
	}
	return terms
}

// automaton returns a table for each of a row's terms in turn. It returns nil if the
// row has too many sums, or terms so large that rounding error could pass for a miss.
func (p *problem) automaton(r row, terms []int) [][]uint8 {
	// least[n] and most[n] bound the terms from the nth on.
	least, most := make([]float64, len(terms)+1), make([]float64, len(terms)+1)
	var memory []float64
	for n, k := range slices.Backward(terms) {
		adds := p.terms(r, k, &memory)
		least[n], most[n] = least[n+1]+slices.Min(adds), most[n+1]+slices.Max(adds)
	}
	noise, sound := p.noiseOf(r)
	if !sound {
		return nil
	}
	slack := r.give + noise
	// All the sums after which the row is sure to hold are one state, whose sum is +Inf.
	tables, sums := make([][]uint8, len(terms)), []float64{0}
	all := make([]uint8, 0, 4*len(terms))
	var reached []float64
	for n, k := range terms {
		from := len(all)
		adds := p.terms(r, k, &memory)
		for _, sum := range sums {
			for _, add := range adds {
				switch next := sum + add; {
				case sum > math.MaxFloat64 || next+least[n+1] >= r.lower-slack && next+most[n+1] <= r.upper+slack:
					all, reached = appendState(all, reached, math.Inf(1), 0)
				case next+most[n+1] < r.lower-slack || next+least[n+1] > r.upper+slack:
					all = append(all, dead)
				default:
					all, reached = appendState(all, reached, next, noise/8)
				}
			}
			if len(reached) >= dead {
				return nil
			}
		}
		tables[n], sums, reached = all[from:], reached, sums[:0]
	}
	return tables
}

// noiseOf returns the rounding error of a row's sums, and reports false if that could pass for a miss.
func (p *problem) noiseOf(r row) (noise float64, sound bool) {
	const mostNoise = tolerance.Feasibility / 4
	magnitude, whole := 0.0, true
	var memory []float64
	for k := range r.variables {
		largest := 0.0
		for _, add := range p.terms(r, k, &memory) {
			largest, whole = max(largest, math.Abs(add)), whole && add == math.Floor(add)
		}
		magnitude += largest
	}
	if noise = presolve.Roundoff(magnitude); noise > mostNoise {
		// Sums of whole numbers have no rounding error.
		return 0, whole && magnitude < 1<<52
	}
	return noise, true
}

func appendState(table []uint8, sums []float64, sum, slack float64) ([]uint8, []float64) {
	for state, other := range sums {
		if other == sum || math.Abs(other-sum) <= slack {
			return append(table, uint8(state)), sums
		}
	}
	return append(table, uint8(len(sums))), append(sums, sum)
}
