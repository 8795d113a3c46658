package decomp

import (
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Plan is how a model splits under its dualized rows.
type Plan struct {
	// Linking lists the dualized rows.
	Linking []int32
	Blocks  []Block
	// Loose lists the columns in no block, which only linking rows hold, or
	// which are fixed and so tie no blocks together.
	Loose []int32
}

// Block is one block of a [Plan]. [model.Model.Submodel] makes a model of it.
type Block struct {
	// Name is the declared name, or #1, #2, ... for a block that was found.
	Name       string
	Cols, Rows []int32
	// Solver names the special-purpose solver that recognises the block's
	// matrix, such as "facility location". Empty means Options.Solver.
	Solver string
	// SideRows lists the rows that are no part of the shape which that solver knows.
	SideRows []int32
	// Ties lists those of them that join several such shapes. [Auto] dualizes these too.
	Ties []int32
}

// Explain splits m without solving anything. Of the options it reads only
// BlockSolvers, OnlyBlockSolvers and Threads.
func Explain(m *model.Model, options Options) (*Plan, error) {
	structure, err := split.New(numerics.WithoutConstants(m))
	if err != nil {
		return nil, err
	}
	plan := &Plan{Linking: structure.Linking, Loose: structure.Loose, Blocks: make([]Block, len(structure.Blocks))}
	picker := options.picker()
	defer plan.placeConstants(m, structure)
	return plan, pricing.Each(len(plan.Blocks), options.Threads, func(b int) error {
		block := structure.Blocks[b]
		plan.Blocks[b] = Block{Name: block.Name, Cols: block.Cols, Rows: block.Rows}
		sub := structure.BlockModel(b)
		pricer := picker.Recognize(sub)
		if pricer == nil {
			pricer = picker.RecognizeWithSideRows(sub)
		}
		if pricer == nil {
			return nil
		}
		defer pricing.Release(pricer)
		plan.Blocks[b].Solver = pricer.Name()
		if relaxer, has := pricer.(solver.Relaxer); has {
			for _, i := range relaxer.SideRows() {
				plan.Blocks[b].SideRows = append(plan.Blocks[b].SideRows, block.Rows[i])
			}
			for _, i := range pricing.Ties(sub, pricer) {
				plan.Blocks[b].Ties = append(plan.Blocks[b].Ties, block.Rows[i])
			}
		}
		return nil
	})
}

// placeConstants lists each fixed column with the block whose rows hold it, if that is just one.
func (p *Plan) placeConstants(m *model.Model, structure *split.Structure) {
	const several = -2
	if structure.Model == m {
		return
	}
	home := map[int32]int{}
	for b, block := range p.Blocks {
		for _, i := range block.Rows {
			cols, _ := m.Matrix.Line(int(i))
			for _, j := range cols {
				if first, seen := home[j]; seen && first != b {
					home[j] = several
				} else if structure.BlockOf[j] == model.NoBlock {
					home[j] = b
				}
			}
		}
	}
	p.Loose = slices.DeleteFunc(p.Loose, func(j int32) bool {
		b, held := home[j]
		if held = held && b != several; held {
			p.Blocks[b].Cols = append(p.Blocks[b].Cols, j)
		}
		return held
	})
	for _, block := range p.Blocks {
		slices.Sort(block.Cols)
	}
}

// Annotate returns m with every block of the plan declared, as a .dec file
// needs. The result shares m's arrays.
func (p *Plan) Annotate(m *model.Model) *model.Model {
	changed := *m
	changed.Dualized = make([]bool, m.NumRows())
	changed.Block, changed.BlockNames = make([]int32, m.NumCols()), nil
	for _, i := range p.Linking {
		changed.Dualized[i] = true
	}
	for _, j := range p.Loose {
		changed.Block[j] = model.NoBlock
	}
	for b, block := range p.Blocks {
		changed.BlockNames = append(changed.BlockNames, block.Name)
		for _, j := range block.Cols {
			changed.Block[j] = int32(b)
		}
	}
	return &changed
}
