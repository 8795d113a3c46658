package benders

import (
	"context"
	"math"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// batch is a run of parts that share one LP, so that tiny parts do not each
// pay for a call to the solver. Every part still gives a cut of its own.
//
// A row with only one column of the part, such as x ≤ y, is not in the LP: it
// becomes a bound on that column, which moves with the master.
type batch struct {
	lp *model.Model
	// cols and rows map the LP's columns and rows to the problem's.
	cols, rows []int32
	spans      []span
	// link holds the master's share of each row of the LP.
	link     model.Sparse
	limits   limits
	master   box
	builder  *cutBuilder
	engine   engine
	session  session
	elastic  session
	current  sides
	reduced  []float64
	everyCol []int32
	everyRow []int32
}

// span is where a part lies in its batch.
type span struct{ part, firstCol, endCol, firstRow, endRow int }

// limits are rows lower ≤ col + link·x ≤ upper over one column of the LP.
type limits struct {
	col          []int32
	lower, upper []float64
	link         model.Sparse
}

// sides are the bounds of the LP at one master point.
type sides struct {
	colLower, colUpper, rowLower, rowUpper []float64
	// lowerFrom and upperFrom name the limit behind each column bound, or -1.
	lowerFrom, upperFrom []int32
}

// newBatch builds the batch of parts first to end. It uses local as scratch
// space, with one entry per column of the problem.
func newBatch(p *problem, first, end int, local []int32) *batch {
	b := &batch{lp: &model.Model{}}
	var own, shared terms
	for part := first; part < end; part++ {
		s := span{part: part, firstCol: len(b.cols), firstRow: len(b.rows)}
		for _, j := range p.Parts[part].Cols {
			local[j], b.cols = b.lp.AddColumn(p.Cost[j], p.ColLower[j], p.ColUpper[j], false), append(b.cols, j)
		}
		for _, i := range p.Parts[part].Rows {
			own.reset()
			shared.reset()
			cols, coefs := p.Matrix.Line(int(i))
			for k, j := range cols {
				if at := p.place[j]; at >= 0 {
					shared.add(at, coefs[k])
				} else {
					own.add(local[j], coefs[k])
				}
			}
			if len(own.cols) == 1 {
				b.limits.add(own.cols[0], own.coefs[0], p.RowLower[i], p.RowUpper[i], shared)
				continue
			}
			b.lp.AddRow(p.RowLower[i], p.RowUpper[i], own.cols, own.coefs)
			b.link.Append(shared.cols, shared.coefs)
			b.rows = append(b.rows, i)
		}
		s.endCol, s.endRow = len(b.cols), len(b.rows)
		b.spans = append(b.spans, s)
	}
	n, m := len(b.cols), len(b.rows)
	b.current = sides{make([]float64, n), make([]float64, n), make([]float64, m), make([]float64, m), make([]int32, n), make([]int32, n)}
	b.reduced, b.everyCol, b.everyRow = make([]float64, n), sequence(n), sequence(m)
	return b
}

// terms is a sparse row under construction.
type terms struct {
	cols  []int32
	coefs []float64
}

func (t *terms) reset() { t.cols, t.coefs = t.cols[:0], t.coefs[:0] }
func (t *terms) add(col int32, coef float64) {
	t.cols, t.coefs = append(t.cols, col), append(t.coefs, coef)
}

func sequence(n int) []int32 {
	all := make([]int32, n)
	for k := range all {
		all[k] = int32(k)
	}
	return all
}

// add divides the row by coef, the coefficient of col, in place.
func (l *limits) add(col int32, coef, lower, upper float64, shared terms) {
	if coef < 0 {
		lower, upper = upper, lower
	}
	for k := range shared.coefs {
		shared.coefs[k] /= coef
	}
	l.col, l.lower, l.upper = append(l.col, col), append(l.lower, lower/coef), append(l.upper, upper/coef)
	l.link.Append(shared.cols, shared.coefs)
}

// moveTo works out the LP's bounds at the master point x. Where a limit ties
// with a column's own bound the limit counts, since its cut is the stronger.
func (b *batch) moveTo(x []float64) {
	now := &b.current
	copy(now.colLower, b.lp.ColLower)
	copy(now.colUpper, b.lp.ColUpper)
	for j := range now.lowerFrom {
		now.lowerFrom[j], now.upperFrom[j] = -1, -1
	}
	for k, j := range b.limits.col {
		share := b.limits.link.Dot(k, x)
		if lower := b.limits.lower[k] - share; lower >= now.colLower[j] {
			now.colLower[j], now.lowerFrom[j] = lower, int32(k)
		}
		if upper := b.limits.upper[k] - share; upper <= now.colUpper[j] {
			now.colUpper[j], now.upperFrom[j] = upper, int32(k)
		}
	}
	for i := range b.rows {
		share := b.link.Dot(i, x)
		now.rowLower[i], now.rowUpper[i] = b.lp.RowLower[i]-share, b.lp.RowUpper[i]-share
	}
}

// solve solves every part at x. If all are feasible it writes their columns
// into point and returns an optimality cut for each; otherwise it returns
// feasibility cuts.
func (b *batch) solve(ctx context.Context, x, point []float64) (cuts []*cut, feasible bool, err error) {
	b.moveTo(x)
	if cuts = b.crossedBounds(); cuts != nil {
		return cuts, false, nil
	}
	result, err := b.solveLP(ctx)
	if err == nil && result.Status == solver.Infeasible {
		if cuts, err = b.feasibilityCuts(ctx); err != nil || cuts != nil {
			return cuts, false, err
		}
		result, err = b.solveLP(ctx)
	}
	if err != nil || result.Status == solver.Infeasible {
		return nil, false, err
	}
	for k, j := range b.cols {
		point[j] = result.Values[k]
	}
	for _, s := range b.spans {
		cuts = append(cuts, b.dualCut(s, s.part, result.Duals))
	}
	return cuts, true, nil
}

func (b *batch) solveLP(ctx context.Context) (solver.Result, error) {
	if b.session == nil {
		session, err := b.engine.open(b.lp)
		if err != nil {
			return solver.Result{}, err
		}
		b.session = session
	}
	result, err := b.solveWithin(ctx, b.session)
	if err == nil && result.Status == solver.Unbounded {
		err = errRay
	}
	return result, err
}

// solveWithin solves a session whose first columns and rows are the LP's, at the current bounds.
func (b *batch) solveWithin(ctx context.Context, lp session) (solver.Result, error) {
	lp.SetColBounds(b.everyCol, b.current.colLower, b.current.colUpper)
	lp.SetRowBounds(b.everyRow, b.current.rowLower, b.current.rowUpper)
	result, err := lp.Solve(ctx, solver.Options{})
	return result, checkLP(ctx, result, err, len(b.rows))
}

// crossedBounds returns a feasibility cut for each part's column whose bounds cross the most.
func (b *batch) crossedBounds() []*cut {
	var cuts []*cut
	now := &b.current
	for _, s := range b.spans {
		worst, most := -1, feasibility
		for j := s.firstCol; j < s.endCol; j++ {
			if excess := now.colLower[j] - now.colUpper[j]; excess > most {
				worst, most = j, excess
			} else if excess > 0 && excess <= feasibility {
				now.colUpper[j] = now.colLower[j]
			}
		}
		if worst >= 0 {
			b.addBound(worst, 1)
			b.addBound(worst, -1)
			cuts = append(cuts, b.builder.take(feasibilityCut, b.master))
		}
	}
	return cuts
}

// dualCut returns the Lagrangean bound on a part that the row duals give, as a
// function of the master. It is valid whatever the duals are, so long as no
// reduced cost pulls towards a missing bound. A feasibility cut ignores the costs.
func (b *batch) dualCut(s span, owner int, duals []float64) *cut {
	if owner == feasibilityCut {
		clear(b.reduced[s.firstCol:s.endCol])
	} else {
		copy(b.reduced[s.firstCol:s.endCol], b.lp.Cost[s.firstCol:s.endCol])
	}
	for i := s.firstRow; i < s.endRow; i++ {
		dual := duals[i]
		limit, binds := bindingSide(dual, b.lp.RowLower[i], b.lp.RowUpper[i])
		if !binds {
			continue
		}
		b.builder.addSide(dual, limit, &b.link, i)
		cols, coefs := b.lp.Matrix.Line(i)
		for k, j := range cols {
			b.reduced[j] -= dual * coefs[k]
		}
	}
	for j := s.firstCol; j < s.endCol; j++ {
		if b.reduced[j] != 0 {
			b.addBound(j, b.reduced[j])
		}
	}
	return b.builder.take(owner, b.master)
}

// addBound adds the least value of weight × column j to the cut being built.
// A weight towards a missing bound is rounding error in an optimal dual.
func (b *batch) addBound(j int, weight float64) {
	bound, from, limit := b.current.colLower[j], b.current.lowerFrom[j], b.limits.lower
	if weight < 0 {
		bound, from, limit = b.current.colUpper[j], b.current.upperFrom[j], b.limits.upper
	}
	switch {
	case math.IsInf(bound, 0):
	case from < 0:
		b.builder.constant += weight * bound
	default:
		b.builder.addSide(weight, limit[from], &b.limits.link, int(from))
	}
}

func (b *batch) close() {
	if b.session != nil {
		b.session.Close()
	}
	if b.elastic != nil {
		b.elastic.Close()
	}
}
