package conflict

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// A limit is a bound seen as an upper one: limit 2j is x[j]'s upper bound, and
// limit 2j+1 is -x[j]'s. The two sides of a row are numbered likewise.

// deduction is a limit that one side of a row has tightened.
type deduction struct {
	limit, side int32
	// earlier is the deduction that this one replaced, or -1.
	earlier int32
	rounded bool
}

type propagator struct {
	m        *model.Model
	byColumn *model.Sparse
	limits   []float64
	// latest gives each limit's last deduction, or -1.
	latest []int32
	trail  []deduction
	queue  []int32
	queued []bool
}

// propagate tightens bounds row by row. If that reaches a row that cannot hold
// it returns the rows that led there, in rising order, and whether
// integrality played a part.
func propagate(ctx context.Context, m *model.Model, byColumn *model.Sparse) (rows []int32, rounded bool) {
	p := &propagator{
		m: m, byColumn: byColumn, limits: make([]float64, 2*m.NumCols()),
		latest: slices.Repeat([]int32{-1}, 2*m.NumCols()), queued: slices.Repeat([]bool{true}, m.NumRows()),
	}
	for j := range m.NumCols() {
		p.limits[2*j], p.limits[2*j+1] = m.ColUpper[j], -m.ColLower[j]
	}
	p.queue = marked(p.queued)
	// Bounds can creep for ever, so the work is capped.
	work := 20*(len(m.Matrix.Index)+m.NumRows()) + 10000
	for visits := 1; len(p.queue) > 0 && work > 0 && len(p.trail) < math.MaxInt32/2; visits++ {
		if visits%4096 == 0 && ctx.Err() != nil {
			break
		}
		i := p.queue[0]
		p.queue, p.queued[i] = p.queue[1:], false
		work -= 1 + m.Matrix.Start[i+1] - m.Matrix.Start[i]
		for _, side := range []int32{2 * i, 2*i + 1} {
			if !p.visit(side) {
				return p.explain(side)
			}
		}
	}
	return nil, false
}

// restraint returns the limit that keeps a term of a side from falling.
func restraint(side, col int32, coef float64) int32 {
	if (coef > 0) == (side%2 == 0) {
		return 2*col + 1
	}
	return 2 * col
}

// visit tightens what one side of a row allows, and reports whether the side can hold.
func (p *propagator) visit(side int32) bool {
	slack := p.m.RowUpper[side/2]
	if side%2 == 1 {
		slack = -p.m.RowLower[side/2]
	}
	if math.IsInf(slack, 1) {
		return true
	}
	cols, coefs := p.m.Matrix.Line(int(side / 2))
	size, endless := max(1, math.Abs(slack)), -1
	for k, j := range cols {
		switch term := math.Abs(coefs[k]) * p.limits[restraint(side, j, coefs[k])]; {
		case !math.IsInf(term, 1):
			slack, size = slack+term, max(size, math.Abs(term))
		case endless >= 0:
			return true
		default:
			endless = k
		}
	}
	if endless < 0 && slack < -tolerance.Feasibility*size {
		return false
	}
	// The margin keeps rounding error from building up into a false conflict.
	slack += tolerance.Noise * size
	for k, j := range cols {
		limit := restraint(side, j, coefs[k])
		if endless == k {
			p.tighten(limit^1, slack/math.Abs(coefs[k]), side)
		} else if endless < 0 {
			p.tighten(limit^1, max(slack, 0)/math.Abs(coefs[k])-p.limits[limit], side)
		}
	}
	return true
}

func (p *propagator) tighten(limit int32, value float64, side int32) {
	j, rounded := limit/2, false
	if whole := math.Floor(value + tolerance.Feasibility*max(1, math.Abs(value))); p.m.Integer[j] {
		value, rounded = whole, value-whole > tolerance.Whole
	}
	const worthMoving = 1e-4
	if gain := p.limits[limit] - value; !(gain > worthMoving*max(1, math.Abs(value))) || math.Abs(value) > 1e12 {
		return
	}
	p.trail = append(p.trail, deduction{limit, side, p.latest[limit], rounded})
	p.limits[limit], p.latest[limit] = value, int32(len(p.trail)-1)
	rows, _ := p.byColumn.Line(int(j))
	for _, i := range rows {
		if !p.queued[i] {
			p.queue, p.queued[i] = append(p.queue, i), true
		}
	}
}

// explain walks the trail backwards from a side that cannot hold, undoing
// each deduction so that its reasons are the limits as they then stood.
func (p *propagator) explain(broken int32) (rows []int32, rounded bool) {
	used, needed := make([]bool, p.m.NumRows()), make([]bool, len(p.trail))
	use := func(side, except int32) {
		used[side/2] = true
		cols, coefs := p.m.Matrix.Line(int(side / 2))
		for k, j := range cols {
			if at := p.latest[restraint(side, j, coefs[k])]; at >= 0 && j != except {
				needed[at] = true
			}
		}
	}
	use(broken, -1)
	for at, d := range slices.Backward(p.trail) {
		p.latest[d.limit] = d.earlier
		if needed[at] {
			use(d.side, d.limit/2)
			rounded = rounded || d.rounded
		}
	}
	return marked(used), rounded
}
