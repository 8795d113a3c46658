// Package conflict says why a model is infeasible: it finds a small set of
// rows and bounds that cannot all hold.
//
// The search goes from cheap to dear. Bound propagation often finds a conflict
// with no solver. Otherwise a set of rows is grown until it is infeasible, so
// that a large model is seldom solved whole. The duals of an elastic LP then
// cut the set down, and deletion tests what is left, a group at a time.
package conflict

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// ErrFeasible is the error of [Find] on a model that has a solution.
var ErrFeasible = errors.New("the model is feasible")

// Set is rows and column bounds of a model that cannot all hold. The zero
// value is empty: no conflict was found in time.
type Set struct {
	// Rows lists rows, and Lower and Upper the columns whose bound of that
	// side takes part, each in rising order. A row that was added for logic
	// stands for all of its constraint, with the rows and bounds that gave its M.
	Rows, Lower, Upper []int32
	// Integrality says that the conflict may also need the integer columns to
	// be whole and the binary ones to be 0 or 1. The latter's bounds are then not listed.
	Integrality bool
	// Irreducible says that without any one row or bound the rest can hold:
	// in whole numbers if Integrality is set, and otherwise in real ones.
	Irreducible bool

	model *model.Model
}

// Len returns the number of rows and bounds.
func (s Set) Len() int { return len(s.Rows) + len(s.Lower) + len(s.Upper) }

// Find returns a conflict of m, using s. When ctx ends it returns the smallest
// so far, which may be empty, and no error. For a conflict of the LP
// relaxation, pass a model with no integer columns.
func Find(ctx context.Context, s solver.Solver, m *model.Model) (Set, error) {
	if err := m.Validate(); err != nil {
		return Set{}, err
	}
	if set, found := crossedBounds(m); found {
		return set, nil
	}
	f := &finder{solver: s, model: m, byColumn: m.Matrix.Transpose(m.NumCols()), nodeLimit: 1000}
	err := f.run(ctx)
	if errors.Is(err, ErrFeasible) && m.Open != nil {
		err = errors.New(m.Lack(m.Open[0]) + " to take part in the search")
	}
	if err != nil && f.best.Len() == 0 {
		return Set{}, err
	}
	// A solver that fails after a conflict is proven only leaves it larger.
	return f.best.asWritten(m), nil
}

// asWritten keeps one row for the logic of each constraint, and no bound of an added column.
func (s Set) asWritten(m *model.Model) Set {
	listed := map[int32]bool{}
	s.Rows = slices.DeleteFunc(s.Rows, func(i int32) bool {
		origin := m.Origin(int(i))
		again := listed[origin]
		listed[origin] = origin >= 0
		s.Irreducible = s.Irreducible && origin < 0
		return again
	})
	isAdded := func(j int32) bool { return m.IsAdded(int(j)) }
	s.Lower, s.Upper = slices.DeleteFunc(s.Lower, isAdded), slices.DeleteFunc(s.Upper, isAdded)
	return s
}

type finder struct {
	solver   solver.Solver
	model    *model.Model
	byColumn model.Sparse
	// best is the smallest set proven to conflict.
	best Set
	// nodeLimit caps each test of a smaller set, which may be far harder than the first proof.
	nodeLimit int
}

func (f *finder) run(ctx context.Context) error {
	if rows, rounded := propagate(ctx, f.model, &f.byColumn); rows != nil {
		f.best = f.withAllBounds(rows, rounded)
		if !rounded {
			return f.shrink(ctx)
		}
		// A conflict that holds in real numbers is the simpler story.
		relaxed := f.withAllBounds(rows, false)
		status, err := f.test(ctx, relaxed)
		if err != nil {
			return err
		}
		if status == solver.Infeasible {
			f.best = relaxed
		}
		return f.shrink(ctx)
	}
	status, err := f.grow(ctx, false)
	if status == solver.Feasible && f.model.HasIntegers() {
		status, err = f.grow(ctx, true)
	}
	switch status {
	case solver.Infeasible:
		return f.shrink(ctx)
	case solver.Feasible:
		return ErrFeasible
	}
	return err
}

func crossedBounds(m *model.Model) (Set, bool) {
	for j := range int32(m.NumCols()) {
		lower, upper := m.ColLower[j], m.ColUpper[j]
		crossed := lower > upper+tolerance.Precise
		if crossed || m.Integer[j] && math.Ceil(lower-tolerance.Feasibility) > math.Floor(upper+tolerance.Feasibility) {
			return Set{Lower: []int32{j}, Upper: []int32{j}, Integrality: !crossed, Irreducible: true, model: m}, true
		}
	}
	for i := range int32(m.NumRows()) {
		if m.RowLower[i] > m.RowUpper[i]+tolerance.Precise {
			return Set{Rows: []int32{i}, Irreducible: true, model: m}, true
		}
	}
	return Set{}, false
}

// withAllBounds returns rows, in rising order, with every finite bound of their columns.
func (f *finder) withAllBounds(rows []int32, integrality bool) Set {
	set := Set{Rows: rows, Integrality: integrality, model: f.model}
	for _, j := range set.columns() {
		if set.implies(j) {
			continue
		}
		if !math.IsInf(f.model.ColLower[j], 0) {
			set.Lower = append(set.Lower, j)
		}
		if !math.IsInf(f.model.ColUpper[j], 0) {
			set.Upper = append(set.Upper, j)
		}
	}
	return set
}

// implies reports whether the set holds a column's bounds without listing them.
func (s Set) implies(j int32) bool {
	return s.Integrality && s.model.Integer[j] && s.model.ColLower[j] == 0 && s.model.ColUpper[j] == 1
}

// columns returns the columns of the set's rows, in rising order.
func (s Set) columns() []int32 {
	used := make([]bool, s.model.NumCols())
	for _, i := range s.Rows {
		cols, _ := s.model.Matrix.Line(int(i))
		for _, j := range cols {
			used[j] = true
		}
	}
	return marked(used)
}

func marked(marks []bool) []int32 {
	places := []int32{}
	for i, mark := range marks {
		if mark {
			places = append(places, int32(i))
		}
	}
	return places
}

// part is the model, with no objective, of a set's rows and bounds alone.
type part struct {
	*model.Model
	// columns gives each column's place in the whole model, and local the reverse.
	columns, local []int32
}

func (s Set) part() part {
	m := s.model
	p := part{Model: &model.Model{}, columns: s.columns(), local: make([]int32, m.NumCols())}
	for _, j := range p.columns {
		lower, upper := math.Inf(-1), math.Inf(1)
		if s.implies(j) {
			lower, upper = 0, 1
		}
		p.local[j] = p.AddColumn(0, lower, upper, s.Integrality && m.Integer[j])
	}
	for _, j := range s.Lower {
		p.ColLower[p.local[j]] = m.ColLower[j]
	}
	for _, j := range s.Upper {
		p.ColUpper[p.local[j]] = m.ColUpper[j]
	}
	var index []int32
	for _, i := range s.Rows {
		cols, coefs := m.Matrix.Line(int(i))
		index = index[:0]
		for _, j := range cols {
			index = append(index, p.local[j])
		}
		p.AddRow(m.RowLower[i], m.RowUpper[i], index, coefs)
	}
	return p
}

func (f *finder) test(ctx context.Context, set Set) (solver.Status, error) {
	result, err := f.solver.Solve(ctx, set.part().Model, solver.Options{NodeLimit: f.nodeLimit})
	return result.Status, err
}
