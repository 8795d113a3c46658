package reduced

import (
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// pick returns the special-purpose pricer of block b, or nil, and the form of the block that it solves.
func (p *Problem) pick(picker pricing.Picker, b int, block *model.Model) (solver.Pricer, view) {
	source, own := p.Blocks[b].Source, view{model: block}
	if source < 0 {
		return pricing.Picker{}.Recognize(block), own
	}
	// What is left of a schedule may look like a stable set, but the race's winner is still the quicker.
	shapeless, recognize := &p.shapeless[source], picker.Recognize
	won := picker.Winner != nil && shapeless.Load()
	if won {
		recognize = picker.Winner
	}
	if pricer := recognize(block); pricer != nil {
		return pricer, own
	}
	if !p.narrowed(b) {
		shapeless.Store(true)
	} else if won || !shapeless.Load() {
		// Dropping columns and rows can spoil a shape that the whole block has.
		whole := p.Structure.BlockModel(source)
		if pricer := recognize(whole); pricer == nil {
			shapeless.Store(true)
		} else if seen, can := p.viewOfWhole(b, whole); can && (won || !p.capsManyFlows(b, whole)) {
			return pricer, seen
		} else {
			pricing.Release(pricer)
		}
	}
	if won {
		if pricer := picker.Recognize(block); pricer != nil {
			return pricer, own
		}
	}
	return picker.Rival(block), own
}

// Solver names the special-purpose solver that the first block gets, or gives "". It also lists the model's rows that are its side rows.
func (p *Problem) Solver(picker pricing.Picker) (name string, sideRows []int32) {
	if len(p.Blocks) == 0 {
		return picker.NameFor(&model.Model{}), nil
	}
	pricer, seen := p.pick(picker, 0, p.BlockModel(0))
	if pricer == nil {
		return "", nil
	}
	defer pricing.Release(pricer)
	if relaxer, has := pricer.(solver.Relaxer); has {
		var row Row
		// A pricer of the whole block also counts the rows that the box has dropped.
		kept := slices.DeleteFunc(slices.Clone(p.Structure.Blocks[p.Blocks[0].Source].Rows), func(i int32) bool { return seen.place == nil && !p.narrowRow(i, &row) })
		for _, i := range relaxer.SideRows() {
			sideRows = append(sideRows, kept[i])
		}
	}
	return pricer.Name(), sideRows
}
