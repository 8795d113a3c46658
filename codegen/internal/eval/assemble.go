package eval

import (
	"maps"
	"math"
	"runtime"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// assemble numbers the columns, and puts the rows together into the model.
func (ev *evaluator) assemble(name string) {
	m := &model.Model{Name: name}
	ev.model = m
	var variables []*variable
	for _, decl := range ev.variables {
		// A row that needs a variable with a fault has raised it already.
		if v := ev.variable(decl); v.failure == nil {
			variables = append(variables, v)
		} else if v.failure.isLimit {
			panic(v.failure)
		}
	}
	restricted := ev.findRestrictions(variables)
	ev.markUsed()
	ev.chooseObjective()
	logic, products := ev.markLogic(restricted), 0
	if logic != nil {
		products = len(logic.products)
	}
	columns := 0
	for _, v := range variables {
		v.first = columns
		ev.numberColumns(v)
		columns += v.count
		ev.checkModelSize(v.decl.Span, "columns", float64(columns+products))
	}
	ev.checkMemory(ev.main().statement, float64(ev.rows), float64(columns), float64(ev.nonzeros.Load()))
	for _, family := range ev.families {
		if family.decl.Kind == tree.ConstraintDecl {
			ev.warnOfRows(family)
		}
	}
	var stageOf []int32
	if logic == nil {
		// In this order the columns reuse the memory that the rows' pieces leave.
		ev.assembleRows(0)
		stageOf = ev.assembleColumns(variables, columns)
		ev.assembleObjective()
	} else {
		stageOf = ev.assembleColumns(variables, columns)
		logic.state()
		ev.assembleRows(products)
		ev.assembleObjective()
		logic.Finish()
		ev.checkModelSize(ev.main().statement, "rows", float64(m.NumRows()))
	}
	if ev.program.Relaxed && ev == ev.root {
		clear(m.Integer)
		m.Open = nil
	}
	ev.nameSymbols()
	ev.checkDefinitions(stageOf)
}

// markUsed gives each ID that is in a row a column number that is not 0.
func (ev *evaluator) markUsed() {
	ev.denseColumn, ev.extraColumn = make([]int32, ev.denseIDs), make([]int32, len(ev.extras))
	for _, family := range ev.families {
		for _, p := range family.pieces {
			ev.main().spend(len(p.cols))
			for _, id := range p.cols {
				*ev.slot(id) = 1
			}
		}
	}
	for _, terms := range ev.linked {
		for _, term := range terms {
			*ev.slot(term.Col) = 1
		}
	}
}

// numberColumns numbers a variable's columns. An element in no row is left out, and
// counts as 0, unless it is a scalar or its bounds allow only other values.
func (ev *evaluator) numberColumns(v *variable) {
	number := func(slot *int32) {
		v.count++
		*slot = int32(v.first + v.count)
	}
	if v.sparse != nil {
		for _, at := range slices.Sorted(maps.Keys(v.sparse)) {
			if slot := ev.slot(v.sparse[at]); *slot != 0 {
				number(slot)
			}
		}
		return
	}
	m := ev.main()
	matters := func(b interval) bool {
		if v.decl.Integer {
			b = interval{math.Ceil(b.lower), math.Floor(b.upper)}
		}
		return v.decl.Arity() == 0 || b.lower <= b.upper && (b.lower > 0 || b.upper < 0)
	}
	keepAll := v.isUniform && matters(v.common)
	lower := v.decl.Lower
	mayMatter := !v.isUniform && (v.decl.Arity() == 0 || v.declared != nil || lower == nil || lower.Op != tree.Literal || lower.Type != tree.Number || lower.Number != 0)
	slots := ev.denseColumn[v.base:][:v.shape.size]
	for at := range slots {
		keep := keepAll || slots[at] != 0
		if !keep && mayMatter {
			// Data need not cover the elements that nothing uses.
			m.succeeds(func() { keep = matters(v.boundsAt(m, at, nil)) })
		}
		if keep {
			number(&slots[at])
		}
	}
	m.spend(len(slots))
}

// eachColumn calls visit with the position and the column of each element that has one, in order.
func (v *variable) eachColumn(visit func(at, column int)) {
	if v.sparse != nil {
		for _, at := range slices.Sorted(maps.Keys(v.sparse)) {
			if j := v.column(at); j >= 0 {
				visit(at, j)
			}
		}
		return
	}
	for at, slot := range v.owner.denseColumn[v.base:][:v.shape.size] {
		if slot != 0 {
			visit(at, int(slot-1))
		}
	}
}

func familyOf(decl *tree.Decl, first, count int, keys []symbol.ID) model.Family {
	return model.Family{
		Name: decl.Name, First: first, Count: count, Dim: decl.Arity(), Keys: keys,
		File: decl.Span.File.Name, Line: decl.Span.Line(),
	}
}

// assembleRows leaves room for the rows of the products.
func (ev *evaluator) assembleRows(products int) {
	m, nonzeros := ev.model, 0
	var constraints []*rowFamily
	var pieces []*piece
	var offsets []int
	for _, family := range ev.families {
		if family.decl.Kind != tree.ConstraintDecl {
			continue
		}
		constraints = append(constraints, family)
		for i := range family.pieces {
			pieces, offsets = append(pieces, &family.pieces[i]), append(offsets, nonzeros)
			nonzeros += len(family.pieces[i].cols)
		}
	}
	a := &m.Matrix
	a.Index, a.Value = make([]int32, nonzeros, nonzeros+10*products), make([]float64, nonzeros, nonzeros+10*products)
	ev.inParallel(len(pieces), func(machine *machine, i int) {
		p := pieces[i]
		machine.spend(len(p.cols))
		index := a.Index[offsets[i]:][:len(p.cols)]
		for k, id := range p.cols {
			index[k] = *ev.slot(id) - 1
		}
		copy(a.Value[offsets[i]:], p.coefs)
		release(ev, p.cols)
		release(ev, p.coefs)
		*p = piece{}
	})
	if ev == ev.root && nonzeros > 1<<21 {
		// The pieces are as large as the matrix; freeing them now lets the rest of the model reuse their memory.
		runtime.GC()
	}
	room := ev.rows + 4*products
	a.Start, m.RowLower, m.RowUpper = make([]int, 1, room+1), make([]float64, 0, room), make([]float64, 0, room)
	m.Constraints = slices.Grow(m.Constraints, len(constraints))
	for _, family := range constraints {
		ev.appendRows(family)
	}
}

func (ev *evaluator) appendRows(family *rowFamily) {
	m := ev.model
	family.first = m.NumRows()
	m.RowLower = append(m.RowLower, family.lower...)
	release(ev, family.lower)
	m.RowUpper = append(m.RowUpper, family.upper...)
	release(ev, family.upper)
	memory.ReleaseZeros(m.RowLower[family.first:])
	memory.ReleaseZeros(m.RowUpper[family.first:])
	end := m.Matrix.Start[family.first]
	for _, length := range family.lengths {
		end += int(length)
		m.Matrix.Start = append(m.Matrix.Start, end)
	}
	release(ev, family.lengths)
	if family.count > 0 {
		m.Constraints = append(m.Constraints, familyOf(family.decl, family.first, family.count, family.keys))
		if family.decl.Dualize {
			m.Dualized = mark(m.Dualized, ev.rows, family.first, family.count)
		}
	}
	family.lower, family.upper = m.RowLower[family.first:], m.RowUpper[family.first:]
	family.keys, family.lengths, family.pieces = nil, nil, nil
}

// mark sets a run of flags, in a slice of the given size that it makes if there is none.
func mark(flags []bool, size, first, count int) []bool {
	if flags == nil {
		flags = memory.Zeros[bool](size)
	}
	for i := range count {
		flags[first+i] = true
	}
	return flags
}

// assembleColumns returns each column's @stage, or nil.
func (ev *evaluator) assembleColumns(variables []*variable, columns int) (stageOf []int32) {
	m := ev.model
	m.Cost, m.Integer = make([]float64, columns), make([]bool, columns)
	m.ColLower, m.ColUpper = memory.Zeros[float64](columns), make([]float64, columns)
	m.Variables = slices.Grow(m.Variables, len(variables))
	blocks := &blockNamer{ev: ev}
	for _, v := range variables {
		if v.count == 0 {
			continue
		}
		ev.main().statement = v.decl.Span
		// The variables are independent, so each reports its own fault.
		ev.attempt(func() { ev.fillColumns(v, blocks) })
		if v.decl.Integer {
			mark(m.Integer, columns, v.first, v.count)
		}
		if v.decl.Master {
			m.Master = mark(m.Master, columns, v.first, v.count)
		}
	}
	if ev.report.Err() != nil {
		panic(&fault{found: ev.report.Errors})
	}
	if stageOf = m.StageOf; stageOf != nil {
		m.SetStages(stageOf)
	}
	return stageOf
}

func (ev *evaluator) fillColumns(v *variable, blocks *blockNamer) {
	out, m, decl := ev.model, ev.main(), v.decl
	keys := ev.knownKeys(v)
	isNew := keys == nil
	if isNew {
		keys = make([]symbol.ID, 0, v.count*decl.Arity())
	}
	block := compileAll(decl.Block, ev.symbol)
	if len(block) > 0 && out.Block == nil {
		out.Block = slices.Repeat([]int32{model.NoBlock}, out.NumCols())
	}
	stage := ev.stageOf(decl)
	walk, warned := walker{shape: v.shape}, false
	v.eachColumn(func(at, j int) {
		m.tick()
		for c, id := range walk.key(at) {
			if *m.slot(c) = id; isNew {
				keys = append(keys, id)
			}
		}
		b := v.common
		if !v.isUniform {
			b = v.bounds(m)
		}
		// Pages that are never written take no memory.
		if b.lower != 0 {
			out.ColLower[j] = b.lower
		}
		if out.ColUpper[j] = b.upper; b.lower > b.upper && !warned {
			ev.warnOfCrossing(decl, v.element(ev.symbols, at), b)
			warned = true
		}
		if v.declared != nil && !warned {
			warned = ev.warnOfFixing(m, v, at, b)
		}
		if len(block) > 0 {
			tuple := m.push(block)
			out.Block[j] = blocks.indexOf(tuple)
			m.pop(tuple)
		}
		if stage != nil {
			out.StageOf[j] = stage(m)
		}
	})
	if isNew {
		keys = ev.sharedKeys(keys)
	}
	out.Variables = append(out.Variables, familyOf(decl, v.first, v.count, keys))
}

// blockNamer numbers the blocks in the order in which they first come.
type blockNamer struct {
	ev *evaluator
	// These are by the number of arguments of @block.
	tuples  [symbol.MaxDim + 1]symbol.Builder
	indices [symbol.MaxDim + 1][]int32
}

func (b *blockNamer) indexOf(tuple []symbol.ID) int32 {
	n, m := len(tuple), b.ev.model
	b.tuples[n].Dim = n
	at, isNew := b.tuples[n].Add(tuple)
	if isNew {
		b.indices[n], m.BlockNames = append(b.indices[n], int32(len(m.BlockNames))), append(m.BlockNames, b.ev.symbols.Tuple(tuple))
	}
	return b.indices[n][at]
}
