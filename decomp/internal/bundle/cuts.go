package bundle

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/covers"
)

// Covers returns lifted cover inequalities that the averaged point breaks, at
// most one for each side of each linking row that holds binaries only.
func (d *Dual) Covers() []reduced.Row {
	p, average := d.problem, d.Average(nil)
	finder := covers.Finder{Box: p.Box, Integer: p.Integer, LeastViolation: 0.01}
	var cuts []reduced.Row
	for i := range p.Links.Len() {
		row := p.Links.Row(i)
		if slices.ContainsFunc(row.Cols, func(j int32) bool { return !p.Binary(j) }) {
			continue
		}
		for _, side := range [2]struct{ sign, limit float64 }{{1, row.Upper}, {-1, -row.Lower}} {
			if cut, found := finder.Separate(row.Cols, row.Coefs, side.sign, side.limit, average); found {
				cuts = append(cuts, reduced.Row{Lower: math.Inf(-1), Upper: cut.Limit, Cols: cut.Cols, Coefs: cut.Coefs})
			}
		}
	}
	return cuts
}
