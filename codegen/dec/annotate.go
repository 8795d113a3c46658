package dec

import (
	"slices"

	"github.com/vprpc/vprpc/model"
)

// annotate turns what the file has listed into the model's annotations.
func (r *reader) annotate() {
	m := r.m
	dualized := make([]bool, m.NumRows())
	blocks, master := slices.Repeat([]int32{model.NoBlock}, m.NumCols()), make([]bool, m.NumCols())
	join := func(j, block int32) {
		if block == linking || blocks[j] != model.NoBlock && blocks[j] != block {
			blocks[j], master[j] = model.NoBlock, true
		} else if block != inMaster && !master[j] {
			blocks[j] = block
		}
	}
	for j, listings := range r.colListings {
		for _, listed := range listings {
			join(int32(j), listed.block)
		}
	}
	for i, row := range r.rowListings {
		cols, _ := m.Matrix.Line(i)
		switch {
		case row.place == nil && r.byColumns:
			dualized[i] = !r.withinOneBlock(cols)
		case row.place == nil:
			dualized[i] = !r.incomplete
		case row.block == inMaster:
			dualized[i] = true
		default:
			for _, j := range cols {
				join(j, row.block)
			}
		}
	}
	if len(r.blockNames) == 0 {
		blocks = nil
	}
	m.Dualized, m.Block, m.BlockNames, m.Master = nilIfNone(dualized), blocks, r.blockNames, nilIfNone(master)
	m.StageOf = nil
}

func nilIfNone(marks []bool) []bool {
	if !slices.Contains(marks, true) {
		return nil
	}
	return marks
}

// withinOneBlock is the rule of a .blk file: a row is in the block that is the
// only one of some of its columns, and that lists all the others too.
func (r *reader) withinOneBlock(cols []int32) bool {
	own := slices.IndexFunc(cols, func(j int32) bool { return len(r.colListings[int(j)]) == 1 })
	if own < 0 {
		return false
	}
	block := r.colListings[int(cols[own])][0].block
	return block >= 0 && !slices.ContainsFunc(cols, func(j int32) bool {
		return !slices.ContainsFunc(r.colListings[int(j)], func(listed listing) bool { return listed.block == block })
	})
}
