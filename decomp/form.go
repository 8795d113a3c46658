package decomp

import (
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders"
	"github.com/vprpc/vprpc/decomp/internal/fleet"
	"github.com/vprpc/vprpc/decomp/internal/nested"
	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// form is a model presolved, given a vehicle index if it lacks one, and conditioned. Its conversions cross all three steps.
type form struct {
	*numerics.Conditioned
	// Original is the model as written.
	Original *model.Model
	reduced  *presolve.Reduced
	indexed  *fleet.Indexed
}

func newForm(m *model.Model, options Options) *form {
	reduced := presolved(m, options)
	if options.nests(m) {
		return &form{numerics.ConditionCosts(m), m, reduced, fleet.Unchanged(m)}
	}

	indexed := options.indexed(reduced.Model)
	return &form{numerics.Condition(indexed.Model), m, reduced, indexed}
}

// costsAlone returns the form that only multiplies m's costs by a factor. Its Model does not have them yet.
func costsAlone(m *model.Model, factor float64) *form {
	return &form{&numerics.Conditioned{Model: m, Original: m, CostFactor: factor}, m, presolve.AsWritten(m), fleet.Unchanged(m)}
}

// asWritten reports whether a run does without presolve: the published methods do,
// and a caller's own block solvers look for the rows that the caller wrote.
func (o Options) asWritten() bool {
	return o.Method == Paper || o.Method == PaperLP || o.Method == BendersPaper || o.Method != Benders && len(o.BlockSolvers) > 0
}

// nests reports whether a run is by nested Benders decomposition. That looks for
// equal subtrees, which presolve, and any scaling but that of all the costs, would tell apart.
func (o Options) nests(m *model.Model) bool { return o.Method == Benders && nested.Suits(m) }

func (o Options) indexed(m *model.Model) *fleet.Indexed {
	if o.asWritten() || o.Method == Benders || len(o.OnlyBlockSolvers) > 0 && !slices.Contains(o.OnlyBlockSolvers, "path") {
		return fleet.Unchanged(m)
	}
	return fleet.Index(m)
}

// splitsAlready reports whether m is a large LP that falls into parts as it is. No solver there
// looks for a shape, and presolve would take longer than Benders does, and tell equal matrices apart.
func splitsAlready(m *model.Model) bool {
	const manyNonzeros = 200_000
	if len(m.Matrix.Index) < manyNonzeros || m.HasIntegers() {
		return false
	}
	layout, err := benders.Split(m)
	return err == nil && !slices.ContainsFunc(layout.Parts, func(part benders.Piece) bool { return 2*len(part.Cols) > m.NumCols() })
}

func presolved(m *model.Model, options Options) *presolve.Reduced {
	if options.asWritten() || options.nests(m) || options.Method == Benders && splitsAlready(m) {
		return presolve.AsWritten(m)
	}
	return presolve.New(m)
}

func (f *form) ToModel(point []float64) []float64 {
	return f.Conditioned.ToModel(f.indexed.ToModel(f.reduced.ToModel(point)))
}

func (f *form) ToOriginal(point []float64) []float64 {
	return f.reduced.ToOriginal(f.indexed.ToOriginal(f.Conditioned.ToOriginal(point)))
}

func (f *form) DualsToModel(duals []float64) []float64 {
	return f.Conditioned.DualsToModel(f.indexed.DualsToModel(f.reduced.DualsToModel(duals)))
}

func (f *form) DualsToOriginal(duals []float64) []float64 {
	return f.reduced.DualsToOriginal(f.indexed.DualsToOriginal(f.Conditioned.DualsToOriginal(duals)))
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
