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

// stepper makes the automata of an order's rows as they open, since most orders are given up early.
type stepper struct {
	*problem
	place  []int
	sorted [][]int
	// steps are by place. Begun marks the rows that have theirs, or need none.
	steps [][]step
	begun []bool
	// busy[slot] is the last place of the row that has the slot.
	busy []int
}

// newStepper leaves out the rows that are marked.
func (p *problem) newStepper(order []int, without []bool) *stepper {
	return &stepper{problem: p, place: placesIn(order), sorted: p.termsIn(order), steps: make([][]step, len(order)), begun: slices.Clone(without)}
}

// stepsOf returns those of the order's next variable, or reports false if one of its rows has no automaton.
func (s *stepper) stepsOf(v int) ([]step, bool) {
	at := s.place[v]
	for _, i := range s.variables[v].rows {
		if s.begun[i] {
			continue
		}
		r, terms := s.rows[i], s.sorted[i]
		slot := slices.IndexFunc(s.busy, func(until int) bool { return until < at })
		if slot < 0 {
			slot, s.busy = len(s.busy), append(s.busy, 0)
		}
		tables := s.automaton(r, terms)
		if s.begun[i], s.busy[slot] = true, s.place[r.variables[terms[len(terms)-1]]]; tables == nil {
			return nil, false
		}
		for n, k := range terms {
			s.steps[s.place[r.variables[k]]] = append(s.steps[s.place[r.variables[k]]], step{slot, tables[n]})
		}
	}
	return s.steps[at], true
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
