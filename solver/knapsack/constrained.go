package knapsack

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
	"github.com/vprpc/vprpc/solver/internal/siderows"
)

// RecognizeWithSideRows is a [solver.Recognizer] for a block that [Recognize] takes
// once some rows over binaries are left out, such as conflicts between items. It
// branches on those rows where the best packing breaks them.
//
// The Pricer is a [solver.Prober], [solver.Improver], [solver.Starter], [solver.Generator] and [solver.Relaxer].
func RecognizeWithSideRows(block *model.Model) solver.Pricer {
	main := mainRow(block)
	if main == none {
		return nil
	}
	setup := setupOf(block, main)
	// First only the rows of ones are left out, then all that can be.
	for _, weightedToo := range []bool{false, true} {
		var side []int32
		for i := range block.NumRows() {
			cols, coefs := block.Matrix.Line(i)
			link := len(cols) == 2 && slices.Contains(cols, setup)
			if i != main && !link && siderows.OverBinaries(block, i) && (weightedToo || !weighted(coefs)) {
				side = append(side, int32(i))
			}
		}
		if pricer := siderows.Enforce(block, side, Recognize); pricer != nil {
			return pricer
		}
		// Sparse rows, such as a capacity at each moment, still do better in the knapsack than beside it.
		sparse := func(rest *model.Model) solver.Pricer { return asWritten(rest, true) }
		var pricer solver.Pricer
		if side == nil {
			pricer = sparse(block)
		} else if !weightedToo {
			pricer = siderows.Enforce(block, side, sparse)
		}
		if pricer != nil {
			return pricer
		}
	}
	return nil
}

func weighted(coefs []float64) bool {
	return slices.ContainsFunc(coefs, func(coef float64) bool { return !presolve.Close(math.Abs(coef), math.Abs(coefs[0])) })
}

// mainRow returns the longest weighted row, if it holds most of the columns; or none.
func mainRow(block *model.Model) int {
	main, longest := none, block.NumCols()/2
	for i := range block.NumRows() {
		if cols, coefs := block.Matrix.Line(i); len(cols) > longest && weighted(coefs) {
			main, longest = i, len(cols)
		}
	}
	return main
}

// setupOf returns the one column of a row whose sign differs from the others', or none.
func setupOf(block *model.Model, row int) int32 {
	cols, coefs := block.Matrix.Line(row)
	var bySign [2][]int32
	for k, j := range cols {
		sign := int(math.Float64bits(coefs[k]) >> 63)
		bySign[sign] = append(bySign[sign], j)
	}
	for _, alike := range bySign {
		if len(alike) == 1 {
			return alike[0]
		}
	}
	return none
}
