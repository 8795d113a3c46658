package decomp

import (
	"github.com/vprpc/vprpc/decomp/internal/nested"
	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// form is a model presolved and then conditioned. Its conversions cross both steps.
type form struct {
	*numerics.Conditioned
	// Original is the model as written.
	Original *model.Model
	reduced  *presolve.Reduced
}

func newForm(m *model.Model, options Options) *form {
	reduced := presolved(m, options)
	if options.nests(m) {
		return &form{&numerics.Conditioned{Model: m, Original: m, CostFactor: 1}, m, reduced}
	}
	return &form{numerics.Condition(reduced.Model), m, reduced}
}

// asWritten reports whether a run does without presolve: the published methods do,
// and a caller's own block solvers look for the rows that the caller wrote.
func (o Options) asWritten() bool {
	return o.Method == Paper || o.Method == PaperLP || o.Method == BendersPaper || o.Method != Benders && len(o.BlockSolvers) > 0
}

// nests reports whether a run is by nested Benders decomposition. That gives each node its own
// unit of cost, and looks for equal subtrees, which presolve and scaling would tell apart.
func (o Options) nests(m *model.Model) bool { return o.Method == Benders && nested.Suits(m) }

func presolved(m *model.Model, options Options) *presolve.Reduced {
	if options.asWritten() || options.nests(m) {
		return presolve.AsWritten(m)
	}
	return presolve.New(m)
}

func (f *form) ToModel(point []float64) []float64 {
	return f.Conditioned.ToModel(f.reduced.ToModel(point))
}

func (f *form) ToOriginal(point []float64) []float64 {
	return f.reduced.ToOriginal(f.Conditioned.ToOriginal(point))
}

func (f *form) DualsToModel(duals []float64) []float64 {
	return f.Conditioned.DualsToModel(f.reduced.DualsToModel(duals))
}

func (f *form) DualsToOriginal(duals []float64) []float64 {
	return f.reduced.DualsToOriginal(f.Conditioned.DualsToOriginal(duals))
}

// Accepts reports whether a feasible point of Model passes the check of the model as written.
func (f *form) Accepts(point []float64) bool {
	return f.Model == f.Original || f.Original.Feasible(f.ToOriginal(point))
}

// objective returns what a point of Original costs, given the value that it had in Model.
func (f *form) objective(point []float64, value float64) float64 {
	if f.reduced.Changed() && point != nil {
		return f.Original.Objective(point)
	}
	return value / f.CostFactor
}
