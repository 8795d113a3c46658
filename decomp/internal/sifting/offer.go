package sifting

import (
	"context"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/blockwise"
)

// lastCheck is how long the check of a solution may go on after the search has ended.
const lastCheck = time.Second

// offer has the parts of a point checked by their blocks, and passes it on if all hold.
// Those that are as in the best pass, or in the point before, have been checked already.
func (s *sifter) offer(ctx context.Context, point blockwise.Point) error {
	ctx, stop := await.Grace(ctx, lastCheck)
	defer stop()
	var orders []shard.Order
	for b, part := range point.Parts {
		is := func(known *blockwise.Part) bool {
			return slices.Equal(part.Cols, known.Cols) && slices.Equal(part.Values, known.Values)
		}
		switch relaxed := &s.best.answers[b]; {
		case s.offered != nil && is(s.offered[b]):
			point.Parts[b] = s.offered[b]
		case relaxed.Feasible && is(&relaxed.Part):
			point.Parts[b] = new(relaxed.Part)
		default:
			orders = append(orders, shard.Order{Block: b, Cols: part.Cols, Values: part.Values})
		}
	}
	answers, err := s.do(ctx, shard.Request{Task: shard.Check, Orders: orders})
	if err != nil || len(answers) < len(orders) || slices.ContainsFunc(answers, func(a shard.Answer) bool { return !a.Feasible }) {
		return err
	}
	for k, order := range orders {
		point.Parts[order.Block] = new(answers[k].Part)
	}
	s.offered = point.Parts
	s.Keeper.Offer(point)
	return nil
}
