// Package knapsack solves blocks that are knapsack problems, exactly.
//
// [Recognize] splits a block on its setup column, if it has one, and restates
// each case as packing items of positive weight (variant.go). One row is solved
// by dynamic programming outward from the break item (core.go); several rows,
// or whole and divisible items together, by branch and bound on a small dense
// tableau (branch.go, tableau.go). A row with two limits has a table of its own (window.go).
//
// For column generation, whole items are searched depth first under a table of
// bounds (stock.go, table.go, patterns.go), which copes with conflicts and charges.
package knapsack

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

const (
	name = "knapsack"
	none = -1
	// Beyond maxRows rows, or beyond maxSparseRows that are mostly zeros, a
	// general solver's cuts and presolve pay.
	maxRows, maxSparseRows = 30, 3
)

// Recognize is a [solver.Recognizer]. It accepts up to three inequalities, or
// up to thirty dense ones, in which each column either only uses room or only
// makes room. Columns may be binary, integer or continuous, and must be
// bounded, if only by the rows. One binary setup column is exempt, and may also
// switch items off in any number of further rows, as in Σ w·x ≤ C·y with x ≤ y.
// It also accepts one equation or range of small whole weights over a dozen binaries or more,
// and an equation with a continuous variable for the room that is left.
//
// The Pricer is a [solver.Prober]. Its bounds are exact for one row of small
// whole weights, up to scale, and otherwise come from reduced costs. It is also a
// [solver.Generator], which offers many solutions and bears charges if the items are whole,
// and there is one row or few of them fit.
func Recognize(block *model.Model) solver.Pricer {
	if strayRows(block) > 4*maxRows {
		return nil
	}
	if pricer := asWritten(block, false); pricer != nil {
		return pricer
	}
	return withWaste(block)
}

func asWritten(block *model.Model, sparseToo bool) solver.Pricer {
	whole := presolve.New(block)
	if window := newWindow(whole); window != nil {
		window.box = bounds.Of(block)
		return window
	}
	parts := []*presolve.Block{whole}
	if setup := findSetup(whole); setup != none {
		parts = presolve.Cases(block, setup, presolve.New)
	}
	p := &pricer{box: bounds.Of(block), values: make([]float64, block.NumCols())}
	for _, part := range parts {
		if part.Doubtful {
			return nil
		}
		if part.Infeasible {
			continue
		}
		v := newVariant(part)
		if v == nil || v.sparse && !sparseToo {
			return nil
		}
		p.own = append(p.own, v)
	}
	p.variants = slices.Clone(p.own)
	return p
}

// strayRows counts the rows that cannot be links to one setup column, to turn large blocks away at little cost.
func strayRows(m *model.Model) int {
	count, links := 0, make([]int32, m.NumCols())
	for i := range m.NumRows() {
		cols, _ := m.Matrix.Line(i)
		if len(cols) == 2 && m.ColLower[cols[0]] < m.ColUpper[cols[0]] && m.ColLower[cols[1]] < m.ColUpper[cols[1]] {
			links[cols[0]]++
			links[cols[1]]++
			count++
		} else if len(cols) > 2 {
			count++
		}
	}
	return count - int(slices.Max(append(links, 0)))
}

// findSetup returns the binary column that stands in most rows of two columns,
// or else the only one that makes room in the first row, or none.
func findSetup(b *presolve.Block) int32 {
	if b.Infeasible || len(b.Rows) == 0 {
		return none
	}
	setup, links := int32(none), make([]int, len(b.Lower))
	for _, i := range b.Rows {
		if row := b.Row(i); len(row.Cols) == 2 {
			for _, j := range row.Cols {
				if links[j]++; b.Binary(j) && (setup == none || links[j] > links[setup]) {
					setup = j
				}
			}
		}
	}
	if setup != none {
		return setup
	}
	row := b.Row(b.Rows[0])
	for k, j := range row.Cols {
		if (row.Coefs[k] < 0) == math.IsInf(row.Lower, -1) {
			if setup != none || !b.Binary(j) {
				return none
			}
			setup = j
		}
	}
	return setup
}
