// Package aggregate takes the symmetry out of a split model. Blocks that are
// alike become one class with a count, and identical items one item with a
// demand. The linking rows are then written over totals: each column of a class,
// summed over its blocks.
package aggregate

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Problem is not changed after [New].
type Problem struct {
	Source  *reduced.Problem
	Classes []*Class
	// Totals has the classes' columns, then the master variables, and the linking rows.
	// It keeps an optimal solution of the source, though not every one.
	Totals *model.Model
	ByCol  model.Sparse
	// FirstMasterVar is the first of the totals that are in no class.
	FirstMasterVar int32
	// Trimmed marks the equations that a solution may exceed, since [Problem.Lift] takes the surplus out at no cost.
	Trimmed []bool

	// rowOf gives the row of Totals for each of the source's linking rows, and divisor what that was divided by.
	rowOf   []int32
	divisor []float64
	// classOf is by block of the source, bar the master variables.
	classOf []int
}

// Class is a set of identical blocks.
type Class struct {
	// Blocks are the source's.
	Blocks []int
	// From is the total of its first column.
	From int32
	// Model is one of the blocks, with its costs.
	Model *model.Model
	// HasEmpty says that a block may have all its columns at 0.
	HasEmpty bool
	// Opener, unless -1, is a column without which the block is empty, and which carries a cost. No cost is negative then.
	Opener int32

	// members lists the block's columns that each of Model's stands for; nil if that is itself alone.
	members [][]int32
}

// Size returns the number of the class's columns.
func (c *Class) Size() int32 { return int32(len(c.Model.Cost)) }

// New aggregates p, given [reduced.Problem.Twins] on its linking rows.
func New(p *reduced.Problem, twins []int) *Problem {
	a := &Problem{Source: p, Totals: &model.Model{Constant: p.Constant}}
	for b, block := range p.Blocks {
		if block.Source == model.NoBlock {
			break
		}
		a.classOf = append(a.classOf, len(a.Classes))
		if twins[b] == b {
			c := &Class{Model: p.BlockModel(b)}
			c.Model.Cost = p.Cost[block.From:block.To:block.To]
			a.Classes = append(a.Classes, c)
		}
		a.classOf[b] = a.classOf[twins[b]]
		a.Classes[a.classOf[b]].Blocks = append(a.Classes[a.classOf[b]].Blocks, b)
	}
	a.sumUp()
	a.findTrimmed()
	a.mergeItems()
	for _, c := range a.Classes {
		c.HasEmpty = c.Model.Feasible(make([]float64, c.Size()))
		c.Opener = opener(c)
	}
	return a
}

// sumUp writes the linking rows over the totals. A row whose coefficients are all the same gets ones.
func (a *Problem) sumUp() {
	p, totals := a.Source, a.Totals
	var byCol model.Sparse
	add := func(j int32, count float64) {
		totals.AddColumn(p.Cost[j], count*p.Lower[j], count*p.Upper[j], p.Integer[j])
		byCol.Append(p.Links.ByCol.Line(int(j)))
	}
	for _, c := range a.Classes {
		c.From = int32(totals.NumCols())
		for k := range c.Size() {
			add(p.Blocks[c.Blocks[0]].From+k, float64(len(c.Blocks)))
		}
	}
	a.FirstMasterVar = int32(totals.NumCols())
	for j := p.FirstMasterVar(); int(j) < len(p.Cost); j++ {
		add(j, 1)
	}
	totals.Matrix = byCol.Transpose(p.Links.Len())
	for i := range p.Links.Len() {
		_, coefs := totals.Matrix.Line(i)
		divisor := 1.0
		if len(coefs) > 0 && coefs[0] != 0 && slices.Min(coefs) == slices.Max(coefs) {
			divisor = coefs[0]
		}
		for k := range coefs {
			coefs[k] /= divisor
		}
		lower, upper := p.Links.Lower[i]/divisor, p.Links.Upper[i]/divisor
		if divisor < 0 {
			lower, upper = upper, lower
		}
		totals.RowLower, totals.RowUpper = append(totals.RowLower, lower), append(totals.RowUpper, upper)
		a.rowOf, a.divisor = append(a.rowOf, int32(i)), append(a.divisor, divisor)
	}
	a.ByCol = totals.Matrix.Transpose(totals.NumCols())
}

// Counts reports whether row i adds up integer columns of blocks, and perhaps penalties, none negative.
func (a *Problem) Counts(i int) bool {
	cols, coefs := a.Totals.Matrix.Line(i)
	for k, j := range cols {
		if coefs[k] != 1 || j < a.FirstMasterVar && !a.Totals.Integer[j] || a.Totals.ColLower[j] != 0 {
			return false
		}
	}
	return slices.ContainsFunc(cols, func(j int32) bool { return j < a.FirstMasterVar })
}

// findTrimmed makes an equation of each counting row whose columns can all be lowered at will.
func (a *Problem) findTrimmed() {
	totals := a.Totals
	held := make([]bool, totals.NumCols())
	for _, c := range a.Classes {
		box := bounds.Box{Lower: c.Model.ColLower, Upper: c.Model.ColUpper}
		for i := range c.Model.NumRows() {
			cols, coefs := c.Model.Matrix.Line(i)
			below, above := box.Span(cols, coefs).Binds(c.Model.RowLower[i], c.Model.RowUpper[i])
			for k, j := range cols {
				held[c.From+j] = held[c.From+j] || coefs[k] > 0 && below || coefs[k] < 0 && above
			}
		}
	}
	a.Trimmed = make([]bool, totals.NumRows())
	for i := range a.Trimmed {
		cols, _ := totals.Matrix.Line(i)
		need := math.Ceil(totals.RowLower[i] - tolerance.Feasibility)
		if need > 0 && need <= totals.RowUpper[i] && a.Counts(i) && slices.Max(cols) < a.FirstMasterVar && !slices.ContainsFunc(cols, func(j int32) bool {
			return held[j] || totals.Cost[j] < 0 || a.ByCol.Start[j+1]-a.ByCol.Start[j] > 1
		}) {
			a.Trimmed[i], totals.RowLower[i], totals.RowUpper[i] = true, need, need
		}
	}
}

func opener(c *Class) int32 {
	const mostTries = 3
	m, tries := c.Model, 0
	if !c.HasEmpty || len(c.Blocks) == 1 || slices.Min(m.Cost) < 0 || slices.Min(m.ColLower) < 0 {
		return -1
	}
	for j, cost := range m.Cost {
		if cost == 0 || !m.Integer[j] {
			continue
		}
		box := bounds.Of(m)
		if box.Upper[j] = 0; box.Propagate(m) && slices.Max(box.Upper) == 0 {
			return int32(j)
		}
		if tries++; tries == mostTries {
			break
		}
	}
	return -1
}

// ClassOf returns the class of a total that is no master variable.
func (a *Problem) ClassOf(j int32) int {
	at, _ := slices.BinarySearchFunc(a.Classes, j, func(c *Class, j int32) int { return int(c.From + c.Size() - 1 - j) })
	return at
}

// Relaxation returns a model with one block's size for each class, whose LP has the optimum of the whole model's.
// Only the number of blocks in use of each class is integer.
func (a *Problem) Relaxation() *model.Model {
	totals := a.Totals
	m := &model.Model{Constant: totals.Constant, Cost: totals.Cost, ColLower: totals.ColLower, ColUpper: totals.ColUpper, Integer: make([]bool, totals.NumCols())}
	for i := range totals.NumRows() {
		cols, coefs := totals.Matrix.Line(i)
		m.AddRow(totals.RowLower[i], totals.RowUpper[i], cols, coefs)
	}
	var shifted []int32
	for _, c := range a.Classes {
		count := float64(len(c.Blocks))
		if c.Opener >= 0 {
			m.Integer[c.From+c.Opener] = true
		}
		for i := range c.Model.NumRows() {
			cols, coefs := c.Model.Matrix.Line(i)
			shifted = shifted[:0]
			for _, j := range cols {
				shifted = append(shifted, c.From+j)
			}
			m.AddRow(count*c.Model.RowLower[i], count*c.Model.RowUpper[i], shifted, coefs)
		}
	}
	return m
}

// Opened returns bounds on the model's columns that open as many blocks of each class as a point of [Problem.Relaxation] does.
func (a *Problem) Opened(totals []float64) bounds.Box {
	p := a.Source
	box := p.ModelBox()
	for _, c := range a.Classes {
		if c.Opener < 0 {
			continue
		}
		opener, left := c.Opener, math.Round(totals[c.From+c.Opener])
		if c.members != nil {
			opener = c.members[opener][0]
		}
		for _, b := range c.Blocks {
			j := p.Blocks[b].From + opener
			box.Fix(p.Origin[j], min(left, p.Upper[j]))
			left -= min(left, p.Upper[j])
		}
	}
	return box
}
