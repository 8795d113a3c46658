package decomp

import (
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// Plan is how a model splits under its dualized rows.
type Plan struct {
	// Linking lists the dualized rows.
	Linking []int32
	Blocks  []Block
	// Loose lists the columns in no block, which only linking rows hold, or
	// which are fixed or presolved away and so tie no blocks together.
	Loose []int32
	// Presolve says in words what presolve did, if anything. The blocks and their
	// solvers are those of the presolved model, in the numbers of the one as written.
	Presolve string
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
	// Ties lists those of them that [Auto] dualizes too: rows that join several such shapes, or ramps.
	Ties []int32
	// Spoilers lists, for a block with no such solver, the rows of one constraint without which Nearest would solve it.
	Spoilers []int32
	Nearest  string
	// Routes, unless 0, says that the block is a flow of up to so many routes, each of which is solved as a block of its own.
	Routes int
}

// Explain splits m without solving anything. Of the options it reads only
// Method, BlockSolvers, OnlyBlockSolvers and Threads.
func Explain(m *model.Model, options Options) (*Plan, error) {
	form := newForm(m, options)
	structure, err := split.New(numerics.WithoutConstants(form.Model))
	if err != nil {
		return nil, err
	}
	plan, d := &Plan{Linking: structure.Linking, Loose: structure.MasterVars, Blocks: make([]Block, len(structure.Blocks))}, newDescriber(form, structure, options)
	_ = pricing.Each(len(plan.Blocks), options.Threads, func(b int) error {
		// The first route of a flow stands for the others.
		if cols := structure.Blocks[b].Cols; len(cols) == 0 {
			plan.Blocks[b] = Block{Name: structure.Blocks[b].Name, Rows: structure.Blocks[b].Rows}
		} else if int(cols[0]) < form.reduced.Model.NumCols() {
			plan.Blocks[b] = d.describe(b)
		}
		return nil
	})
	plan.Blocks = slices.DeleteFunc(plan.Blocks, func(block Block) bool { return block.Name == "" })
	if structure.Model != m {
		plan.renumber(form.reduced)
	}
	return plan, nil
}

// renumber turns the plan of a presolved model into that of the model as written.
func (p *Plan) renumber(reduced *presolve.Reduced) {
	m := reduced.Original
	p.Presolve, p.Linking = reduced.String(), nil
	for i, dualized := range m.Dualized {
		if dualized {
			p.Linking = append(p.Linking, int32(i))
		}
	}
	p.Loose = placeRest(reduced, p.Blocks, m.Dualized, nil)
}

// placeRest gives the blocks the numbers of the model as written, and what presolve has taken out of them: each row
// whose columns are in one block, and each column that only its rows hold. It returns the columns in no block.
// The rows marked linking, and the columns marked held, are in none.
func placeRest(reduced *presolve.Reduced, blocks []Block, linking, held []bool) (loose []int32) {
	const several = -2
	m := reduced.Original
	colHome, rowHome := slices.Repeat([]int{model.NoBlock}, m.NumCols()), slices.Repeat([]int{model.NoBlock}, m.NumRows())
	for b := range blocks {
		block := &blocks[b]
		block.SideRows, block.Ties, block.Spoilers = reduced.Rows(block.SideRows), reduced.Rows(block.Ties), reduced.Rows(block.Spoilers)
		for _, j := range reduced.Cols(block.Cols) {
			colHome[j] = b
		}
		for _, i := range reduced.Rows(block.Rows) {
			rowHome[i] = b
		}
		block.Cols, block.Rows = nil, nil
	}
	settled := slices.Clone(colHome)
	meet := func(home *int, other int) {
		if other >= 0 && *home == model.NoBlock {
			*home = other
		} else if other >= 0 && *home != other {
			*home = several
		}
	}
	// The second pass reaches the rows that hold only columns which are gone.
	for pass := range 2 {
		for i := range m.NumRows() {
			if linking != nil && linking[i] || pass > 0 && rowHome[i] != model.NoBlock {
				continue
			}
			cols, _ := m.Matrix.Line(i)
			for k, homeless := 0, rowHome[i] == model.NoBlock; homeless && k < len(cols); k++ {
				meet(&rowHome[i], [2][]int{settled, colHome}[pass][cols[k]])
			}
			for _, j := range cols {
				if settled[j] == model.NoBlock && (held == nil || !held[j]) {
					meet(&colHome[j], rowHome[i])
				}
			}
		}
	}
	for i, b := range rowHome {
		if b >= 0 {
			blocks[b].Rows = append(blocks[b].Rows, int32(i))
		}
	}
	for j, b := range colHome {
		if b >= 0 {
			blocks[b].Cols = append(blocks[b].Cols, int32(j))
		} else {
			loose = append(loose, int32(j))
		}
	}
	return loose
}

// Annotate returns m with every block of the plan declared, as a .dec file
// needs. The result shares m's arrays.
func (p *Plan) Annotate(m *model.Model) *model.Model {
	changed := *m
	changed.Dualized = make([]bool, m.NumRows())
	changed.Block, changed.BlockNames = make([]int32, m.NumCols()), nil
	// A row in no block may tie several as written, as an objective variable's does.
	for i := range changed.Dualized {
		changed.Dualized[i] = p.Presolve != ""
	}
	for _, i := range p.Linking {
		changed.Dualized[i] = true
	}
	for _, j := range p.Loose {
		changed.Block[j] = model.NoBlock
	}
	for b, block := range p.Blocks {
		changed.BlockNames = append(changed.BlockNames, block.Name)
		for _, i := range block.Rows {
			changed.Dualized[i] = false
		}
		for _, j := range block.Cols {
			changed.Block[j] = int32(b)
		}
	}
	return &changed
}
