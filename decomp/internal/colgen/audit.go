package colgen

import (
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/solver"
)

// claim describes a request to the class's pricer, and the offer that it drew.
func (pr *pricer) claim(m *master, box bounds.Box, request solver.Request, offer solver.Offer) audit.Claim {
	claim := audit.Claim{
		Solver: pr.Name(), Model: audit.Priced(m.p.Classes[pr.class].Model, box, request.Cost), Bound: offer.Bound,
		Rules: solver.Request{Together: slices.Clone(request.Together), Apart: slices.Clone(request.Apart), Charges: request.Charges},
	}
	for _, column := range offer.Columns {
		if !column.Relaxed {
			point := make([]float64, len(request.Cost))
			for k, j := range column.Cols {
				point[j] = column.Values[k]
			}
			claim.Points = append(claim.Points, point)
		}
	}
	return claim
}
