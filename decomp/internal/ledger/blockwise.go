package ledger

import (
	"cmp"
	"context"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// NewBlockwise is [New] for a model that is never held whole. The frame has its
// sense, constant and linking rows, and spacing is that of all its columns.
func NewBlockwise(ctx context.Context, frame *model.Model, spacing Spacing, config Config) (*Ledger, context.Context) {
	l, ctx := New(ctx, frame, config)
	factor := cmp.Or(config.CostFactor, 1)
	spacing.Fixed *= factor
	l.grid = spacing.grid(frame.Constant, l.Sign, factor)
	return l, ctx
}

// OfferSupport is [Ledger.Adopt] for such a model. The support has the linking rows over the columns that are
// not 0, and the caller vouches that each block has passed its own check with these values.
func (l *Ledger) OfferSupport(finder Strategy, support *model.Model, values []float64) bool {
	return support.Feasible(values) && l.record(finder, values, l.Sign*support.Objective(values), func() float64 { return numerics.ObjectiveSlack(support, values) })
}
