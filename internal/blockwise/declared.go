package blockwise

import (
	"slices"

	"github.com/vprpc/vprpc/model"
)

// Names are those of some columns. A scenario may have a variable for each, so they are kept in less room than families take.
type Names struct {
	// Variables and Counts give the runs of columns, and Keys all their subscripts, as positions in Symbols.
	Variables    []string
	Counts, Keys []int32
	Symbols      []model.Symbol
}

// namesOf takes columns in rising order. It stops at one that has no name.
func namesOf(m *model.Model, cols []int32) (n Names) {
	after := make([]int32, len(m.Symbols))
	var last *model.Family
	for _, j := range cols {
		family := m.VariableOf(int(j))
		if family == nil {
			break
		} else if family != last {
			n.Variables, n.Counts, last = append(n.Variables, family.Name), append(n.Counts, 0), family
		}
		n.Counts[len(n.Counts)-1]++
		for _, id := range family.Key(int(j)) {
			if after[id] == 0 {
				n.Symbols = append(n.Symbols, m.Symbols[id])
				after[id] = int32(len(n.Symbols))
			}
			n.Keys = append(n.Keys, after[id]-1)
		}
	}
	return n
}

// Declared returns the frame's columns and the nonzeros of a point, with their names, costs and values, in the order
// of m's declarations. Those of a frame that has its names from a matrix file come first.
func (m *Model) Declared(frame *model.Model, point Point) (*model.Model, []float64) {
	all := &model.Model{Name: frame.Name, ObjectiveName: frame.ObjectiveName, Maximize: frame.Maximize, Constant: frame.Constant, Symbols: slices.Clone(frame.Symbols)}
	declared, place := slices.Clone(m.Variables), map[string]int{}
	for k, family := range declared {
		place[family.Name] = k
	}
	isDeclared := func(family model.Family) bool {
		_, has := place[family.Name]
		return has && !family.Verbatim
	}
	var own []model.Family
	for _, family := range frame.Variables {
		if !isDeclared(family) {
			own = append(own, family)
		} else {
			declared[place[family.Name]].Count = family.Count
		}
	}
	for _, part := range point.Parts {
		for k, name := range part.Names.Variables {
			declared[place[name]].Count += int(part.Names.Counts[k])
		}
	}
	all.Variables = slices.Concat(own, declared)
	n := 0
	for k := range all.Variables {
		if family := &all.Variables[k]; k >= len(own) {
			family.Keys = make([]int32, 0, family.Count*family.Dim)
		}
		all.Variables[k].First, n = n, n+all.Variables[k].Count
	}
	all.Cost, all.ColLower, all.ColUpper, all.Integer = make([]float64, n), make([]float64, n), make([]float64, n), make([]bool, n)
	values, filled := make([]float64, n), make([]int, len(all.Variables))
	if m.HasMaster() {
		all.Master = make([]bool, n)
	}
	// put copies a run of columns to the end of what a family has so far.
	put := func(k int, from *model.Model, theirs []float64, first, count int) {
		at := all.Variables[k].First + filled[k]
		copy(all.Cost[at:], from.Cost[first:][:count])
		copy(all.ColLower[at:], from.ColLower[first:][:count])
		copy(all.ColUpper[at:], from.ColUpper[first:][:count])
		copy(all.Integer[at:], from.Integer[first:][:count])
		copy(values[at:], theirs[first:][:count])
		if filled[k] += count; from.Master != nil {
			copy(all.Master[at:], from.Master[first:][:count])
		}
	}
	for k, family := range frame.Variables {
		if isDeclared(family) {
			k = len(own) + place[family.Name]
			all.Variables[k].Keys = family.Keys
		}
		put(k, frame, point.MasterVars, family.First, family.Count)
	}
	for _, part := range point.Parts {
		first, keys, firstSymbol := 0, part.Names.Keys, int32(len(all.Symbols))
		for run, name := range part.Names.Variables {
			k, count := len(own)+place[name], int(part.Names.Counts[run])
			family := &all.Variables[k]
			for _, id := range keys[:count*family.Dim] {
				family.Keys = append(family.Keys, firstSymbol+id)
			}
			put(k, &part.Model, part.Values, first, count)
			first, keys = first+count, keys[count*family.Dim:]
		}
		all.Symbols = append(all.Symbols, part.Names.Symbols...)
	}
	return all, values
}
