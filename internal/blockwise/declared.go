package blockwise

import (
	"cmp"
	"slices"

	"github.com/vprpc/vprpc/model"
)

// Declared returns the frame's columns and the nonzeros of a point, with their names, costs and values, in the order
// of m's declarations. Those that have their names from a matrix file come first.
func (m *Model) Declared(frame *model.Model, point Point) (*model.Model, []float64) {
	place := map[string]int32{}
	for k, family := range m.Variables {
		place[family.Name] = int32(k)
	}
	// run is a family of the frame, which is part 0, or of a block.
	type run struct{ place, part, family int32 }
	parts := slices.Concat([]*Part{{Piece{Model: *frame}, point.MasterVars}}, point.Parts)
	sorted := &model.Model{Name: frame.Name, ObjectiveName: frame.ObjectiveName, Maximize: frame.Maximize, Constant: frame.Constant}
	var runs []run
	firstSymbol, n := make([]int32, len(parts)), 0
	for at, part := range parts {
		firstSymbol[at], sorted.Symbols, n = int32(len(sorted.Symbols)), append(sorted.Symbols, part.Model.Symbols...), n+len(part.Values)
		for k, family := range part.Model.Variables {
			if runs = append(runs, run{place[family.Name], int32(at), int32(k)}); family.Verbatim {
				runs[len(runs)-1].place = -1
			}
		}
	}
	slices.SortStableFunc(runs, func(a, b run) int { return cmp.Compare(a.place, b.place) })
	sorted.Cost, sorted.ColLower, sorted.ColUpper = make([]float64, 0, n), make([]float64, 0, n), make([]float64, 0, n)
	values := make([]float64, 0, n)
	if m.HasMaster() {
		sorted.Master = make([]bool, 0, n)
	}
	extend := func(family *model.Family, r run) {
		part := parts[r.part]
		own := &part.Model.Variables[r.family]
		for _, id := range own.Keys {
			family.Keys = append(family.Keys, firstSymbol[r.part]+id)
		}
		for j := own.First; j < own.First+own.Count; j++ {
			if at := sorted.AddColumn(part.Model.Cost[j], part.Model.ColLower[j], part.Model.ColUpper[j], part.Model.Integer[j]); m.HasMaster() {
				sorted.Master[at] = r.part == 0
			}
		}
		family.Count, values = family.Count+own.Count, append(values, part.Values[own.First:][:own.Count]...)
	}
	begin := func(family model.Family) *model.Family {
		family.First, family.Count, family.Keys = len(values), 0, nil
		sorted.Variables = append(sorted.Variables, family)
		return &sorted.Variables[len(sorted.Variables)-1]
	}
	for ; len(runs) > 0 && runs[0].place < 0; runs = runs[1:] {
		extend(begin(parts[runs[0].part].Model.Variables[runs[0].family]), runs[0])
	}
	for k, declared := range m.Variables {
		for family := begin(declared); len(runs) > 0 && runs[0].place == int32(k); runs = runs[1:] {
			extend(family, runs[0])
		}
	}
	return sorted, values
}
