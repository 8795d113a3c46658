package benders

import (
	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/covers"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/model"
)

// coverFinder strengthens the master's own rows and its feasibility cuts.
type coverFinder struct {
	covers.Finder
	base    *model.Model
	leeways []float64
}

func newCoverFinder(p *problem, m *master) *coverFinder {
	const leastViolation = 0.05
	within, integer := p.masterBox(), m.base.Integer[:m.width]
	for k := range integer {
		leeway := duality.ColumnLeeway(integer[k], within.lower[k], within.upper[k])
		within.lower[k], within.upper[k] = within.lower[k]-leeway, within.upper[k]+leeway
	}
	return &coverFinder{covers.Finder{Box: bounds.Box{Lower: within.lower, Upper: within.upper}, Integer: integer, LeastViolation: leastViolation}, m.base, m.leeways}
}

// separate returns lifted covers that x breaks.
func (f *coverFinder) separate(x []float64, binding []*cut) []*cut {
	var cuts []*cut
	try := func(cols []int32, coefs []float64, side, capacity float64) {
		if c, found := f.Separate(cols, coefs, side, capacity, x); found {
			cuts = append(cuts, &cut{Cut: subproblems.Cut{Constant: -c.Limit, Cols: c.Cols, Coefs: c.Coefs}, owner: feasibilityCut})
		}
	}
	for i := range f.base.NumRows() {
		cols, coefs := f.base.Matrix.Line(i)
		try(cols, coefs, 1, f.base.RowUpper[i]+f.leeways[i])
		try(cols, coefs, -1, f.leeways[i]-f.base.RowLower[i])
	}
	for _, c := range binding {
		if c.owner == feasibilityCut {
			try(c.Cols, c.Coefs, 1, c.Leeway-c.Constant)
		}
	}
	return cuts
}
