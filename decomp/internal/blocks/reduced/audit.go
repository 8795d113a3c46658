package reduced

import (
	"context"

	"github.com/vprpc/vprpc/decomp/internal/audit"
)

func (ps *Pricers) claim(b int, prices []float64) audit.Claim {
	return audit.Claim{Solver: ps.blocks[b].pricer.Name(), Model: audit.Priced(ps.problem.BlockModel(b), ps.boxOf(b), prices)}
}

// audited returns an answer, and records it if the run is audited.
func (ps *Pricers) audited(ctx context.Context, b int, prices []float64, answer Answer) Answer {
	if log := audit.Of(ctx); log != nil {
		claim := ps.claim(b, prices)
		if claim.Bound = answer.Bound; answer.Found {
			claim.Points = [][]float64{ps.pointOf(b, answer.Solution)}
		}
		log.Record(claim)
	}
	return answer
}
