// Package presolve rewrites a whole model, before it is split, so that named sums,
// slack columns and the like do not hide its blocks or their shapes. Postsolve
// gives points and multipliers back in the columns and rows as written.
//
// It aims at the textbook form, not at the smallest model: stocks, flows and
// switches stay. It never ties two blocks, and leaves infeasibility to the methods.
package presolve

import (
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// Reduced is a presolved model, with the way back.
type Reduced struct {
	// Model has the optimum of Original, and is Original itself if there was nothing to reduce.
	Model, Original *model.Model
	Counts

	// cols and rows give the original number of each of Model's. An added row has that of the row it came from.
	cols, rows []int32
	// places gives the number that each row had while the steps were taken, out of height.
	places []int32
	height int
	steps  []step
	// negated lists the rows of Model that have changed sign after the last step.
	negated []int32
}

// reductions each make one pass, and report whether they changed anything. The surer ones come
// first, and are tried again after any change: they uncover the shapes that the others must spare.
var reductions = []struct {
	pass func(*work) bool
	// needsSplit says that the pass takes for granted that kept rows stay so.
	needsSplit bool
}{
	{(*work).singletonRows, false},
	{(*work).fixedColumns, false},
	{(*work).freeColumnSingletons, false},
	{(*work).objectiveVariables, false},
	{(*work).slackColumns, false},
	{(*work).definedVariables, false},
	{(*work).doubletonEquations, true},
	{(*work).costedSlackColumns, false},
	{(*work).topUps, true},
	{(*work).complementedBinaries, false},
	{(*work).parallelRows, true},
}

// New presolves m, which it does not change.
func New(m *model.Model) *Reduced { return reduce(m, true) }

// ForSplitting is [New] for a model whose linking rows are yet to be chosen. It merges no rows that may be among them.
func ForSplitting(m *model.Model) *Reduced { return reduce(m, false) }

// AsWritten returns m with nothing reduced.
func AsWritten(m *model.Model) *Reduced { return &Reduced{Model: m, Original: m} }

// Changed reports whether anything was reduced.
func (r *Reduced) Changed() bool { return r.Model != r.Original }

func reduce(m *model.Model, split bool) *Reduced {
	// A pass that changes anything copies the matrix, so a long chain of them is cut short.
	const mostPasses, copies = 60, 3
	// An open indicator is in no row, so no reduction would see it.
	if m.Open != nil || !memory.Fits(copies*numerics.MostFootprint(m)) {
		return AsWritten(m)
	}
	w := newWork(m)
	for next, passes := 0, 0; next < len(reductions) && passes < mostPasses; next++ {
		if r := reductions[next]; (split || !r.needsSplit) && r.pass(w) {
			next, passes = -1, passes+1
		}
	}
	return w.compact()
}
