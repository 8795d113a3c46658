package pricing

import (
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// tiesBetweenShapes returns the side rows that join several shapes in one block, such as a
// location problem for each period. One search over them all would multiply their
// trees, so these rows do better in the master.
func tiesBetweenShapes(block *model.Model, pricer solver.Pricer) []int32 {
	relaxer, has := pricer.(solver.Relaxer)
	if !has {
		return nil
	}
	apart := *block
	apart.Dualized = make([]bool, block.NumRows())
	for _, i := range relaxer.SideRows() {
		apart.Dualized[i] = true
	}
	parts, err := split.New(&apart)
	if err != nil {
		return nil
	}
	// A client that no site serves is a part too, but no shape.
	shapes := 0
	for _, part := range parts.Blocks {
		if len(part.Rows) > 2 {
			shapes++
		}
	}
	if shapes < 2 {
		return nil
	}
	return slices.DeleteFunc(parts.Linking, func(i int32) bool {
		cols, _ := block.Matrix.Line(int(i))
		home := int32(model.NoBlock)
		for _, j := range cols {
			if part := parts.BlockOf[j]; part != model.NoBlock && home != model.NoBlock && part != home {
				return false
			} else if part != model.NoBlock {
				home = part
			}
		}
		return true
	})
}

// Untie returns the structure with every block's ties dualized, or s itself if there are none.
func (p Picker) Untie(s *split.Structure) *split.Structure {
	// Blocks of one size nearly always have one shape, and any row may be dualized.
	// So only the first of each size is looked at, and only a few unless they have ties.
	const fewSizes = 3
	type size struct{ cols, rows int }
	tiesOf, m := map[size][]int32{}, *s.Model
	found := false
	for b, block := range s.Blocks {
		ties, seen := tiesOf[size{len(block.Cols), len(block.Rows)}]
		if !seen && !found && len(tiesOf) == fewSizes {
			break
		}
		if !seen {
			ties = p.tiesOf(s.BlockModel(b))
			tiesOf[size{len(block.Cols), len(block.Rows)}] = ties
		}
		if len(ties) == 0 {
			continue
		}
		if !found {
			m.Dualized, m.Block, found = make([]bool, m.NumRows()), slices.Clone(m.Block), true
			copy(m.Dualized, s.Model.Dualized)
		}
		for _, i := range ties {
			m.Dualized[block.Rows[i]] = true
		}
		for k := 0; m.Block != nil && k < len(block.Cols); k++ {
			m.Block[block.Cols[k]] = model.NoBlock
		}
	}
	if !found {
		return s
	}
	untied, err := split.New(&m)
	if err != nil {
		return s
	}
	return untied
}

// tiesOf returns the rows of a block that do better in the master: its [tiesBetweenShapes], or else its ramps if only they spoil its shape.
func (p Picker) tiesOf(block *model.Model) []int32 {
	const leastColumns = 100
	if p.Winner != nil && !slices.Contains(block.Integer, false) {
		return nil
	}
	if pricer := p.special(block); pricer != nil {
		defer Release(pricer)
		return tiesBetweenShapes(block, pricer)
	}
	var ramps []int32
	for i := range block.NumRows() {
		if isRamp(block, i) {
			ramps = append(ramps, int32(i))
		}
	}
	// Where most rows are such, they are the big-M rows of a route or a sequence, which the master cannot bear.
	if ramps == nil || block.NumCols() < leastColumns || 3*len(ramps) > block.NumRows() || !p.Knows(without(block, ramps)) {
		return nil
	}
	return ramps
}

// isRamp reports whether row i limits a difference of continuous columns.
// Most such rows are slack at the optimum, so they cost the bound little in the master.
func isRamp(block *model.Model, i int) bool {
	cols, coefs := block.Matrix.Line(i)
	rises, falls := false, false
	for k, j := range cols {
		if !block.Integer[j] {
			rises, falls = rises || coefs[k] > 0, falls || coefs[k] < 0
		}
	}
	return rises && falls && block.RowLower[i] < block.RowUpper[i]
}

// without returns a block with some of its rows, given in rising order, left out.
func without(block *model.Model, rows []int32) *model.Model {
	rest := &model.Model{Cost: block.Cost, ColLower: block.ColLower, ColUpper: block.ColUpper, Integer: block.Integer}
	for i := range block.NumRows() {
		if _, left := slices.BinarySearch(rows, int32(i)); !left {
			cols, coefs := block.Matrix.Line(i)
			rest.AddRow(block.RowLower[i], block.RowUpper[i], cols, coefs)
		}
	}
	return rest
}
