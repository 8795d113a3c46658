package diagram

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// mostValues caps those of a variable, and the limits that the integers can give a row.
const mostValues = 120

// tie says that at a vertex, one level may be offset + ratio times another.
type tie struct {
	to      int
	ratio   float64
	offsets []float64
}

// findValues gives each variable the values that it can have at a vertex, and reports false if they are too many.
// There, a level is at a sum of its members' bounds or at a row's limit, or is tied to such a level by a path of tight rows.
func (p *problem) findValues() bool {
	for at := range p.variables {
		if !p.variables[at].ownValues() {
			return false
		}
	}
	ties, forest := make([][]tie, len(p.variables)), unionfind.New(len(p.variables))
	for _, r := range p.rows {
		places := p.levelsOf(r)
		if len(places) == 0 {
			continue
		}
		limits := p.limitsOf(r)
		if len(places) > 2 || len(limits) > mostValues {
			return false
		}
		for side, k := range places {
			offsets := make([]float64, len(limits))
			for at, limit := range limits {
				offsets[at] = limit / r.coefs[k]
			}
			if len(places) == 1 {
				for _, value := range offsets {
					p.variables[r.variables[k]].admit(value)
				}
				continue
			}
			from, to := r.variables[places[1-side]], r.variables[k]
			ratio := -r.coefs[places[1-side]] / r.coefs[k]
			// Tight rows in a circle could fix levels anywhere.
			if at := slices.IndexFunc(ties[from], func(t tie) bool { return t.to == to }); at >= 0 && !presolve.Close(ratio, ties[from][at].ratio) ||
				at < 0 && side == 0 && forest.Root(int32(from)) == forest.Root(int32(to)) {
				return false
			}
			forest.Join(int32(from), int32(to))
			ties[from] = append(ties[from], tie{to, ratio, offsets})
		}
	}
	return p.spread(ties)
}

func (v *variable) ownValues() bool {
	if v.values != nil {
		return true
	}
	if v.integer {
		for value := v.lower; value <= v.upper && len(v.values) <= mostSlackValues; value++ {
			v.values = append(v.values, value)
		}
		return len(v.values) <= mostValues || len(v.rows) == 1 && len(v.values) <= mostSlackValues
	}
	v.values = []float64{v.lower}
	for _, m := range v.members {
		for _, value := range slices.Clone(v.values) {
			v.admit(value + m.gain*m.most)
		}
	}
	// The cost of a pair of opposite columns bends at 0.
	v.admit(0)
	v.admit(v.upper)
	return len(v.values) <= mostValues
}

// admit adds a value, or finds one that is as good, and returns it. It reports false if that is out of bounds.
func (v *variable) admit(value float64) (kept float64, within bool) {
	slack := presolve.Roundoff(max(math.Abs(v.lower), math.Abs(v.upper)))
	if value < v.lower-slack || value > v.upper+slack {
		return 0, false
	}
	at, _ := slices.BinarySearch(v.values, value-slack)
	if at == len(v.values) || v.values[at] > value+slack {
		if math.Abs(value) <= slack {
			value = 0
		}
		v.values = slices.Insert(v.values, at, min(max(value, v.lower), v.upper))
	}
	return v.values[at], true
}

// limitsOf returns what a row's levels may add up to when it is tight. It stops once those are too many.
func (p *problem) limitsOf(r row) []float64 {
	limits := slices.DeleteFunc([]float64{r.lower, r.upper}, func(limit float64) bool { return math.IsInf(limit, 0) })
	for k, at := range r.variables {
		if v := &p.variables[at]; v.listed && len(limits) <= mostValues {
			var next []float64
			for _, limit := range limits {
				for _, value := range v.values {
					next = append(next, presolve.Minus(limit, r.coefs[k]*value))
				}
			}
			slices.Sort(next)
			limits = slices.Compact(next)
		}
	}
	return limits
}

// spread carries the levels' own values along the ties, never back the way that they came.
func (p *problem) spread(ties [][]tie) bool {
	type arrival struct {
		at, from int
		value    float64
	}
	var pending []arrival
	for at, v := range p.variables {
		for k := 0; k < len(v.values) && len(ties[at]) > 0; k++ {
			pending = append(pending, arrival{at, none, v.values[k]})
		}
	}
	seen := map[arrival]bool{}
	for len(pending) > 0 {
		here := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, t := range ties[here.at] {
			for k := 0; k < len(t.offsets) && t.to != here.from; k++ {
				value, within := p.variables[t.to].admit(t.offsets[k] + t.ratio*here.value)
				if next := (arrival{t.to, here.at, value}); within && !seen[next] {
					pending, seen[next] = append(pending, next), true
				}
			}
			if len(p.variables[t.to].values) > mostValues {
				return false
			}
		}
	}
	return !slices.ContainsFunc(p.variables, func(v variable) bool { return !v.listed && len(v.values) > mostValues })
}
