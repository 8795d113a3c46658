package subproblems

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// workspace is an LP of some shape, with the costs and bounds of one part.
type workspace struct {
	lp      *simplex.Backed
	elastic *simplex.LP
	cost    []float64
	// lowerFrom and upperFrom name the limit behind each column bound, or -1.
	lowerFrom, upperFrom []int32
}

func (w *workspace) close() {
	if w != nil {
		w.lp.Close()
	}
}

// enter gives the visit a workspace with the part's costs and basis.
func (v *visit) enter() *workspace {
	if v.space == nil {
		v.space = v.home
		if v.space == nil {
			v.borrow()
		}
		v.space.lp.Tolerate(v.loosen)
	}
	return v.space
}

// borrow takes an idle workspace of the part's shape, or a new one.
func (v *visit) borrow() {
	s, n := v.shape, len(v.Cols)
	s.mu.Lock()
	if last := len(s.idle) - 1; last >= 0 {
		v.space, s.idle = s.idle[last], s.idle[:last]
	}
	s.mu.Unlock()
	if v.space == nil {
		v.space = &workspace{
			lp:   simplex.Back(simplex.New(s.matrix), v.picker.General, v.plain),
			cost: make([]float64, n), lowerFrom: make([]int32, n), upperFrom: make([]int32, n),
		}
	}
	w := v.space
	// A general solver's basis cannot be taken along.
	if v.resident || s.parts == 1 || w.lp.Retired() {
		v.home = w
	}
	for k, j := range v.Cols {
		w.cost[k] = v.model.Cost[j]
	}
	if w.lp.SetCosts(w.cost); v.started {
		w.lp.Load(&v.basis)
	} else {
		w.lp.Load(s.start)
	}
	v.started = true
}

// leave ends the visit's use of its workspace, and returns the work done there.
func (v *visit) leave() int {
	w := v.space
	work := w.lp.Work + 4*len(v.Cols) + 4*len(v.Rows)
	if w.lp.Work = 0; w != v.home {
		w.lp.Save(&v.basis)
		v.shape.mu.Lock()
		v.shape.idle = append(v.shape.idle, w)
		v.shape.mu.Unlock()
	}
	return work
}

// moveTo sets the LP's bounds for the master point x. Where a limit ties with a
// column's own bound the limit counts, since its cut is the stronger.
func (v *visit) moveTo(x []float64) *workspace {
	w, m, n := v.enter(), v.model, len(v.Cols)
	lowers, uppers := w.lp.Lower, w.lp.Upper
	for k, j := range v.Cols {
		lowers[k], uppers[k], w.lowerFrom[k], w.upperFrom[k] = m.ColLower[j], m.ColUpper[j], -1, -1
	}
	for k, l := range v.shape.limits {
		i, share := v.Rows[l.row], v.link.Dot(int(l.row), x)
		lower, upper := l.bounds(m.RowLower[i]-share, m.RowUpper[i]-share)
		if lower >= lowers[l.col] {
			lowers[l.col], w.lowerFrom[l.col] = lower, int32(k)
		}
		if upper <= uppers[l.col] {
			uppers[l.col], w.upperFrom[l.col] = upper, int32(k)
		}
	}
	for k, at := range v.shape.rows {
		i, share := v.Rows[at], v.link.Dot(int(at), x)
		lowers[n+k], uppers[n+k] = m.RowLower[i]-share, m.RowUpper[i]-share
	}
	return w
}

// leeway returns how far a solution may miss the piece's row at a position.
func (v *visit) leeway(at int32) float64 {
	for _, i := range v.Rows[len(v.leeways):] {
		v.leeways = append(v.leeways, duality.RowLeeway(v.model, int(i)))
	}
	if v.leeways[at] == 0 && v.request.Task == Relax {
		// The master's LP puts a fractional point on a cut only to its own tolerance.
		return tolerance.Feasibility
	}
	return v.leeways[at]
}

// looseRow returns the limits, with all that they may be missed by, on the own terms of the piece's row at a position.
func (v *visit) looseRow(at int32) (lower, upper float64) {
	i, share := v.Rows[at], v.link.Dot(int(at), v.request.Point)
	lower, upper = duality.Widen(v.model.RowLower[i], v.model.RowUpper[i], v.leeway(at)+tolerance.Rounding*math.Abs(share))
	return lower - share, upper - share
}

// loosen gives the LP's bounds at the request's point, with all that they may be missed by.
func (v *visit) loosen(lowers, uppers []float64) {
	m := v.model
	for k, j := range v.Cols {
		leeway := duality.ColumnLeeway(m.Integer[j], m.ColLower[j], m.ColUpper[j])
		lowers[k], uppers[k] = m.ColLower[j]-leeway, m.ColUpper[j]+leeway
	}
	for _, l := range v.shape.limits {
		lower, upper := l.bounds(v.looseRow(l.row))
		lowers[l.col], uppers[l.col] = max(lowers[l.col], lower), min(uppers[l.col], upper)
	}
	for k, at := range v.shape.rows {
		lowers[len(v.Cols)+k], uppers[len(v.Cols)+k] = v.looseRow(at)
	}
}

// addRow adds to the cut the least value of weight × the own terms of the piece's row at a position.
func (v *visit) addRow(at int32, weight float64) {
	if weight == 0 {
		return
	}
	i := v.Rows[at]
	cols, coefs := v.link.Line(int(at))
	v.builder.AddLeast(weight, 0, v.model.RowLower[i], v.model.RowUpper[i], 0)
	if v.builder.Add(-weight, 0, cols, coefs); v.loose {
		v.builder.leeway += math.Abs(weight) * v.leeway(at)
	}
}

// addBound adds the least value of weight × column k to the cut.
func (v *visit) addBound(k int, weight float64) {
	from := v.space.lowerFrom[k]
	if weight < 0 {
		from = v.space.upperFrom[k]
	}
	if from >= 0 {
		l := v.shape.limits[from]
		v.addRow(l.row, weight/l.coef)
		return
	}
	m, j := v.model, v.Cols[k]
	if v.builder.AddLeast(weight, 0, m.ColLower[j], m.ColUpper[j], 0); v.loose {
		v.builder.leeway += math.Abs(weight) * duality.ColumnLeeway(m.Integer[j], m.ColLower[j], m.ColUpper[j])
	}
}
