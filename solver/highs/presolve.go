package highs

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// parallelRule is the bit of presolve_rule_off for parallel rows and columns. In HiGHS 1.15
// that rule loses the optimum of some models with both integer and continuous columns.
const parallelRule = "8192"

// withImpliedBounds states the bounds that the rows imply on each continuous column
// which shares an equation with an integer column. The solutions stay the same.
//
// HiGHS 1.15 loses optima without them. Its probing on a single equation substitutes
// the columns one by one, from implied bounds that the first substitution may erase.
// No option turns that rule off, but it never erases a stated bound.
func withImpliedBounds(m *model.Model) *model.Model {
	// HiGHS loses accuracy to larger bounds.
	const largest = 1e7
	var exposed []int32
	for i, limit := range m.RowLower {
		if cols, _ := m.Matrix.Line(i); limit == m.RowUpper[i] && slices.ContainsFunc(cols, func(j int32) bool { return m.Integer[j] }) {
			for _, j := range cols {
				if !m.Integer[j] {
					exposed = append(exposed, j)
				}
			}
		}
	}
	if exposed == nil {
		return m
	}
	box := bounds.Of(m)
	if !box.Imply(m, 1, math.Inf(1)) || !box.Sharpen(m) {
		return m
	}
	bounded := *m
	bounded.ColLower, bounded.ColUpper = slices.Clone(m.ColLower), slices.Clone(m.ColUpper)
	for _, j := range exposed {
		if max(math.Abs(box.Lower[j]), math.Abs(box.Upper[j])) <= largest {
			bounded.ColLower[j], bounded.ColUpper[j] = box.Lower[j], box.Upper[j]
		}
	}
	return &bounded
}
