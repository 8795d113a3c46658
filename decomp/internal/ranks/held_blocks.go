package ranks

import (
	"context"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricerpool"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/model"
)

// heldBlocks is a rank's share of a blockSet.
type heldBlocks struct {
	pool   *pricerpool.Pool
	shapes map[int]*model.Model
	blocks map[int]*newBlock
}

func (s *Server) price(ctx context.Context, orders []*blockOrder, r *report) {
	tools, _ := s.tools() // Taking the orders has shown that there are tools.
	began := time.Now()
	r.Blocks = make([]blockReport, len(orders))
	_ = pricing.Each(len(orders), tools.Threads, func(k int) error {
		o, held := orders[k], s.blocks[orders[k].Set]
		block, started := held.blocks[o.Block], time.Now()
		if ctx.Err() == nil {
			described := dispatch.Block{Shape: block.Shape, Box: block.Box, Model: func() *model.Model { return held.shapes[block.Shape] }}
			reply, err := held.pool.Answer(ctx, o.Block, described, o.question(block.Cost))
			r.Blocks[k] = blockReport{reply, err == nil, time.Since(started)}
		}
		return nil
	})
	r.Busy = time.Since(began)
}
