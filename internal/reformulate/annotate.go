package reformulate

import (
	"slices"

	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/model"
)

// annotate puts the added columns with their variables, and dualizes rows.
func (b *Builder) annotate() {
	m := b.m
	// spanning holds the functions whose variables lie in several blocks.
	spanning := map[int32]bool{}
	isSpanning := func(j int32) bool { return spanning[j] }
	if m.Block != nil || m.Master != nil {
		for _, f := range b.functions {
			args := f.kind.arguments()
			if !b.follow(f.column, args) || slices.ContainsFunc(args, func(arg model.Linear) bool { return slices.ContainsFunc(arg.Columns, isSpanning) }) {
				spanning[f.column] = true
			}
		}
		b.placeHelpers()
	}
	loose := make([]bool, len(b.placed))
	for k, r := range b.placed {
		if cols, _ := m.Matrix.Line(b.logic.FirstRow + k); r.site == nil {
			loose[k] = len(spanning) > 0 && slices.ContainsFunc(cols, isSpanning)
		} else {
			loose[k] = r.site.Dualize || r.site.Objective && m.Block != nil
		}
	}
	if slices.Contains(loose, true) {
		b.dualize(loose)
	}
}

// follow puts a column in the master if all the columns of the forms are, and in a block if those that have one agree.
// Its stage is the latest of theirs.
func (b *Builder) follow(j int32, forms []model.Linear) (agree bool) {
	m, master, block, agree := b.m, true, int32(model.NoBlock), true
	stage := int32(1)
	for _, f := range forms {
		for _, other := range f.Columns {
			if m.StageOf != nil && stage > 0 && (m.StageOf[other] == 0 || m.StageOf[other] > stage) {
				stage = m.StageOf[other]
			}
			master = master && m.Master != nil && m.Master[other]
			if m.Block != nil && m.Block[other] != model.NoBlock {
				agree, block = agree && (block == model.NoBlock || block == m.Block[other]), m.Block[other]
			}
		}
	}
	if m.Master != nil {
		m.Master[j] = master
	}
	if m.StageOf != nil {
		m.StageOf[j] = stage
	}
	if m.Block != nil && agree {
		m.Block[j] = block
	}
	return agree
}

// placeHelpers lets each helper follow the earlier columns of the rows that give it its meaning.
func (b *Builder) placeHelpers() {
	first := int32(b.logic.FirstHelper)
	beside := make([][]model.Linear, b.m.NumCols()-int(first))
	for _, d := range b.logic.Definitions {
		if d.Column >= first {
			beside[d.Column-first] = append(formsOf(d.If, nil), d.Args...)
		}
	}
	for _, i := range b.logic.Indicators {
		if j, _, single := i.Binary(); single && j >= first && !slices.ContainsFunc(i.Form.Columns, func(other int32) bool { return other > j }) {
			beside[j-first] = append(beside[j-first], i.Form)
		}
	}
	for k, forms := range beside {
		b.follow(first+int32(k), forms)
	}
}

func formsOf(c *model.Condition, forms []model.Linear) []model.Linear {
	if c == nil {
		return forms
	}
	for k := range c.Parts {
		forms = formsOf(&c.Parts[k], forms)
	}
	return append(forms, c.Form)
}

// dualize marks the rows that state a dualized constraint, and the other loose rows that would tie two blocks.
func (b *Builder) dualize(loose []bool) {
	m, first := b.m, b.logic.FirstRow
	dualized := append(m.Dualized, make([]bool, m.NumRows()-len(m.Dualized))...)
	parts, firstOf := unionfind.New(m.NumCols()), map[int32]int32{}
	for j, block := range m.Block {
		if _, known := firstOf[block]; !known {
			firstOf[block] = int32(j)
		} else if block != model.NoBlock {
			parts.Join(firstOf[block], int32(j))
		}
	}
	tie := func(i int) {
		cols, _ := m.Matrix.Line(i)
		for _, j := range cols {
			parts.Join(cols[0], j)
		}
	}
	for i := range m.NumRows() {
		if !dualized[i] && (i < first || !loose[i-first]) {
			tie(i)
		}
	}
	for k, r := range b.placed {
		if !loose[k] {
			continue
		}
		// A part's root is its least column, so it tells whether the part holds one of the model's own.
		cols, _ := m.Matrix.Line(first + k)
		block, ties := int32(-1), false
		for _, j := range cols {
			if root := parts.Root(j); int(root) < b.logic.FirstColumn {
				ties, block = ties || block >= 0 && block != root, root
			}
		}
		if ties || r.states {
			dualized[first+k], m.Dualized = true, dualized
		} else {
			tie(first + k)
		}
	}
}
