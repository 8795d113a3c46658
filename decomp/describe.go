package decomp

import (
	"math"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// describer says which solver a run gives each block, by the steps that the run takes.
type describer struct {
	form   *form
	picker pricing.Picker
	// untied has the blocks that are solved, and box the bounds on its columns.
	written, untied *split.Structure
	box             bounds.Box
	// spoilers remembers, by a block's size, which constraint spoiled the first such block.
	spoilers sync.Map
}

func newDescriber(form *form, structure *split.Structure, options Options) *describer {
	d := &describer{form: form, picker: options.picker(), written: structure, untied: structure}
	d.box = bounds.Box{Lower: structure.Model.ColLower, Upper: structure.Model.ColUpper}
	if options.Method == "" || options.Method == Auto {
		d.picker = d.picker.Race(structure)
		d.untied = d.picker.Untie(structure)
		if box := bounds.Of(structure.Model); box.Propagate(structure.Model) {
			d.box = box
		}
	}
	return d
}

// describe returns block b in the numbers of the presolved model. Where ties have split it, the largest part stands for all.
func (d *describer) describe(b int) Block {
	written := d.written.Blocks[b]
	block, part := Block{Name: written.Name, Cols: written.Cols, Rows: written.Rows, Routes: d.form.indexed.Routes(written.Cols[0])}, int32(model.NoBlock)
	for _, j := range written.Cols {
		if other := d.untied.BlockOf[j]; other != model.NoBlock && (part == model.NoBlock || len(d.untied.Blocks[other].Cols) > len(d.untied.Blocks[part].Cols)) {
			part = other
		}
	}
	for _, i := range written.Rows {
		if d.untied != d.written && d.untied.Model.Dualized[i] {
			block.Ties = append(block.Ties, i)
		}
	}
	if part == model.NoBlock {
		return block
	}
	solved := d.untied.Blocks[part]
	whole, box := split.Whole(d.untied.BlockModel(int(part))), bounds.Box{}
	for _, j := range solved.Cols {
		box.Lower, box.Upper = append(box.Lower, d.box.Lower[j]), append(box.Upper, d.box.Upper[j])
	}
	whole.Uncapacitated = d.untied.Uncapacitated
	var sideRows []int32
	block.Solver, sideRows = reduced.New(whole, 1, box, math.Inf(1)).Solver(d.picker)
	for _, i := range sideRows {
		block.SideRows = append(block.SideRows, solved.Rows[i])
	}
	block.SideRows = slices.Sorted(slices.Values(append(block.SideRows, block.Ties...)))
	if block.Solver == "" {
		block.Spoilers, block.Nearest = d.spoiler(whole.Model, solved.Rows)
	}
	// The rows that a vehicle index adds have no names.
	added := func(i int32) bool { return int(i) >= d.form.reduced.Model.NumRows() }
	block.Rows, block.SideRows, block.Spoilers = slices.DeleteFunc(slices.Clone(block.Rows), added), slices.DeleteFunc(block.SideRows, added), slices.DeleteFunc(block.Spoilers, added)
	return block
}

// spoiler returns the rows of the smallest constraint without which the block has a quick solver, and that solver's name.
func (d *describer) spoiler(block *model.Model, rows []int32) (spoilers []int32, nearest string) {
	const mostTried = 16
	byConstraint, constraints := map[*model.Family][]int32{}, []*model.Family{}
	named, _ := slices.BinarySearch(rows, int32(d.form.reduced.Model.NumRows()))
	for k, i := range d.form.reduced.Rows(rows[:named]) {
		constraint := d.form.Original.ConstraintOf(int(i))
		if byConstraint[constraint] = append(byConstraint[constraint], int32(k)); len(byConstraint[constraint]) == 1 {
			constraints = append(constraints, constraint)
		}
	}
	slices.SortStableFunc(constraints, func(a, b *model.Family) int { return len(byConstraint[a]) - len(byConstraint[b]) })
	type finding struct {
		constraint *model.Family
		solver     string
	}
	found, _ := d.spoilers.LoadOrStore([2]int{block.NumCols(), block.NumRows()}, sync.OnceValue(func() finding {
		for _, constraint := range constraints[:min(max(len(constraints)-1, 0), mostTried)] {
			if name := d.picker.NameFor(without(block, byConstraint[constraint])); name != "" {
				return finding{constraint, name}
			}
		}
		return finding{}
	}))
	first := found.(func() finding)()
	if first.solver == "" || byConstraint[first.constraint] == nil {
		return nil, ""
	}
	for _, k := range byConstraint[first.constraint] {
		spoilers = append(spoilers, rows[k])
	}
	return spoilers, first.solver
}

// without returns a block less some rows, and less the columns that no other row holds.
func without(block *model.Model, gone []int32) *model.Model {
	var cols, rows []int32
	for i := range int32(block.NumRows()) {
		if _, found := slices.BinarySearch(gone, i); !found {
			held, _ := block.Matrix.Line(int(i))
			cols, rows = append(cols, held...), append(rows, i)
		}
	}
	slices.Sort(cols)
	return block.Submodel(slices.Compact(cols), rows)
}
