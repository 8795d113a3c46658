package conflict

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// maxTests ends the deletion on a conflict too large for anyone to read.
const maxTests = 2000

// shrink makes the best set smaller, and irreducible if it can.
func (f *finder) shrink(ctx context.Context) error {
	if ctx.Err() != nil {
		return nil
	}
	filtered := false
	if !f.best.Integrality {
		var err error
		if filtered, err = f.filterByDuals(ctx); err != nil {
			return err
		}
	}
	d := &deletion{finder: f, tests: maxTests, irreducible: true, singly: filtered}
	// Rows go first, as each takes bounds with it.
	if err := d.pass(ctx, true); err != nil {
		return err
	}
	err := d.pass(ctx, false)
	f.best.Irreducible = d.irreducible && err == nil
	return err
}

// filterByDuals minimises the largest violation of a row. The duals of a basic
// solution are an extreme Farkas ray, whose rows and bounds are few.
func (f *finder) filterByDuals(ctx context.Context) (bool, error) {
	p := f.best.part()
	elastic := &model.Model{Cost: p.Cost, ColLower: p.ColLower, ColUpper: p.ColUpper, Integer: p.Integer}
	violation := elastic.AddColumn(1, 0, math.Inf(1), false)
	var origin []int
	for i := range p.NumRows() {
		cols, coefs := p.Matrix.Line(i)
		if lower := p.RowLower[i]; !math.IsInf(lower, 0) {
			elastic.AddRow(lower, math.Inf(1), append(cols, violation), append(coefs, 1))
			origin = append(origin, i)
		}
		if upper := p.RowUpper[i]; !math.IsInf(upper, 0) {
			elastic.AddRow(math.Inf(-1), upper, append(cols, violation), append(coefs, -1))
			origin = append(origin, i)
		}
	}
	result, err := f.solver.Solve(ctx, elastic, solver.Options{})
	if err != nil || result.Duals == nil {
		return false, nil // Deletion can do without.
	}
	ray := make([]float64, p.NumRows())
	for k, dual := range result.Duals {
		ray[origin[k]] += dual
	}
	candidate := f.best.support(p, ray)
	status, err := f.test(ctx, candidate)
	if status == solver.Infeasible {
		f.best = candidate
	}
	return status == solver.Infeasible, err
}

// support returns the rows and bounds that a Farkas ray of the set's part uses.
func (s Set) support(p part, ray []float64) Set {
	support := Set{model: s.model}
	sum, size := make([]float64, p.NumCols()), make([]float64, p.NumCols())
	for i, weight := range ray {
		if math.Abs(weight) < tolerance.Noise {
			continue
		}
		support.Rows = append(support.Rows, s.Rows[i])
		cols, coefs := p.Matrix.Line(i)
		for k, j := range cols {
			sum[j] += weight * coefs[k]
			size[j] += math.Abs(weight * coefs[k])
		}
	}
	for k, j := range p.columns {
		if sum[k] < -tolerance.Precise*size[k] && !math.IsInf(p.ColLower[k], 0) {
			support.Lower = append(support.Lower, j)
		} else if sum[k] > tolerance.Precise*size[k] && !math.IsInf(p.ColUpper[k], 0) {
			support.Upper = append(support.Upper, j)
		}
	}
	return support
}

// deletion drops members of the best set, by lifting their limits in a
// session, for as long as the rest still conflict.
type deletion struct {
	*finder
	tests       int
	irreducible bool
	// singly says that nearly every member is needed, so groups would waste tests.
	singly bool

	part    part
	session solver.Session
	// now has the limits that the session holds.
	now model.Model
}

// member is a row or a bound, by its place in the part.
type member struct {
	kind  kind
	index int32
}

type kind int

const (
	row kind = iota
	lowerBound
	upperBound
)

func (d *deletion) pass(ctx context.Context, rows bool) (err error) {
	if ctx.Err() != nil {
		d.irreducible = false
		return nil
	}
	d.part = d.best.part()
	p := d.part
	d.now = model.Model{ColLower: slices.Clone(p.ColLower), ColUpper: slices.Clone(p.ColUpper), RowLower: slices.Clone(p.RowLower), RowUpper: slices.Clone(p.RowUpper)}
	if d.session, err = solver.Open(d.solver, p.Model); err != nil {
		return err
	}
	defer d.session.Close()
	defer d.keepRemainder()
	groups := [][]member{d.members(row)}
	if !rows {
		groups = [][]member{d.members(upperBound), d.members(lowerBound)}
	}
	for _, group := range groups {
		if err := d.drop(ctx, group, rows); err != nil {
			return err
		}
	}
	return nil
}

// members lists those of a kind that are still in force.
func (d *deletion) members(of kind) []member {
	var members []member
	limits := [...][]float64{row: d.now.RowLower, lowerBound: d.now.ColLower, upperBound: d.now.ColUpper}[of]
	for i, limit := range limits {
		if of != row && d.best.implies(d.part.columns[i]) {
			continue
		}
		if !math.IsInf(limit, 0) || of == row && !math.IsInf(d.now.RowUpper[i], 0) {
			members = append(members, member{of, int32(i)})
		}
	}
	return members
}

// drop lifts as much of a group as it can; needed says that not all of it can go.
func (d *deletion) drop(ctx context.Context, group []member, needed bool) error {
	if len(group) == 0 || needed && len(group) == 1 {
		return nil
	}
	if d.tests == 0 || ctx.Err() != nil {
		d.irreducible = false
		return nil
	}
	if !needed && (!d.singly || len(group) == 1) {
		d.tests--
		d.enforce(group, false)
		result, err := d.session.Solve(ctx, solver.Options{NodeLimit: d.nodeLimit})
		if result.Status == solver.Infeasible {
			return nil
		}
		if d.enforce(group, true); err != nil {
			return err
		}
		if len(group) == 1 {
			d.irreducible = d.irreducible && result.Values != nil
			return nil
		}
	}
	if err := d.drop(ctx, group[len(group)/2:], false); err != nil {
		return err
	}
	return d.drop(ctx, group[:len(group)/2], false)
}

// enforce restores or lifts the limits of a group of one kind.
func (d *deletion) enforce(group []member, on bool) {
	lower, upper, set := d.now.ColLower, d.now.ColUpper, d.session.SetColBounds
	fullLower, fullUpper := d.part.ColLower, d.part.ColUpper
	if group[0].kind == row {
		lower, upper, set = d.now.RowLower, d.now.RowUpper, d.session.SetRowBounds
		fullLower, fullUpper = d.part.RowLower, d.part.RowUpper
	}
	var picked []int32
	var lowers, uppers []float64
	for _, m := range group {
		i := m.index
		low, high := math.Inf(-1), math.Inf(1)
		if on {
			low, high = fullLower[i], fullUpper[i]
		}
		if m.kind != upperBound {
			lower[i] = low
		}
		if m.kind != lowerBound {
			upper[i] = high
		}
		picked, lowers, uppers = append(picked, i), append(lowers, lower[i]), append(uppers, upper[i])
	}
	set(picked, lowers, uppers)
}

// keepRemainder makes the best set what is still in force, less the bounds of columns left in no row.
func (d *deletion) keepRemainder() {
	rest := Set{Integrality: d.best.Integrality, model: d.model}
	for _, m := range d.members(row) {
		rest.Rows = append(rest.Rows, d.best.Rows[m.index])
	}
	for _, j := range rest.columns() {
		if rest.implies(j) {
			continue
		}
		if !math.IsInf(d.now.ColLower[d.part.local[j]], 0) {
			rest.Lower = append(rest.Lower, j)
		}
		if !math.IsInf(d.now.ColUpper[d.part.local[j]], 0) {
			rest.Upper = append(rest.Upper, j)
		}
	}
	d.best = rest
}
