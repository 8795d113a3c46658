package ranks

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
)

// shardOrder is a request on blocks that the rank has compiled itself.
type shardOrder struct {
	Set     int
	Request shard.Request
	// Blocks is the number that the first rank has found in all.
	Blocks int
}

// shardSet is a [shard.Worker] over all the ranks. A block never leaves its owner, which alone has its data.
type shardSet struct {
	link   *Link
	id     int
	owners []int
	local  shard.Worker
}

// OpenShards returns a worker that has each block's owner do the work, and local that of the first rank.
func (l *Link) OpenShards(owners []int, local shard.Worker) shard.Worker {
	return &shardSet{l, l.openSet(), owners, local}
}

func (s *shardSet) Close() {
	s.local.Close()
	s.link.closeSet(s.id)
}

func (s *shardSet) Do(ctx context.Context, request shard.Request) (shard.Response, error) {
	l := s.link
	l.inUse.Lock()
	defer l.inUse.Unlock()
	shares := make([]shard.Request, len(l.peers))
	for rank := range shares {
		shares[rank], shares[rank].Orders = request, nil
	}
	for _, o := range request.Orders {
		share := &shares[s.owners[o.Block]]
		share.Orders = append(share.Orders, o)
	}
	for rank := 1; rank < len(shares); rank++ {
		if request.Task == shard.Survey || shares[rank].Orders != nil {
			l.peers[rank].put(order{Shard: &shardOrder{s.id, shares[rank], len(s.owners)}})
		}
	}
	var own shard.Response
	reports, err := l.exchange(ctx, func(<-chan struct{}) (err error) {
		own, err = s.local.Do(ctx, shares[0])
		return err
	})
	if err != nil {
		return shard.Response{}, err
	}
	reports[0].Shard = own
	all := shard.Response{Survey: own.Survey, Spacing: own.Spacing}
	for _, o := range request.Orders {
		switch theirs := &reports[s.owners[o.Block]].Shard; request.Task {
		case shard.Load:
			moveFirst(&all.Outlines, &theirs.Outlines, len(request.Orders))
		case shard.Solve:
			moveFirst(&all.Solved, &theirs.Solved, len(request.Orders))
		default:
			moveFirst(&all.Answers, &theirs.Answers, len(request.Orders))
		}
	}
	for rank := 1; rank < len(reports) && request.Task == shard.Survey; rank++ {
		all.Merge(reports[rank].Shard)
	}
	return all, nil
}

// moveFirst moves an item to a list that is to have so many.
func moveFirst[T any](to, from *[]T, count int) {
	*to, *from = append(slices.Grow(*to, count-len(*to)), (*from)[0]), (*from)[1:]
}

// work carries out an order on this rank's own blocks, which it compiles when the first one comes.
func (s *Server) work(ctx context.Context, o *shardOrder, tools Tools, r *report) (err error) {
	began := time.Now()
	if s.shards[o.Set] == nil {
		m, err := tools.Compile(ctx)
		if err != nil {
			return err
		} else if len(m.Owners) != o.Blocks {
			return fmt.Errorf("the model has %d blocks here, but %d on rank 0", len(m.Owners), o.Blocks)
		}
		s.shards[o.Set] = shard.NewLocal(m, tools.Picker, tools.Threads)
	}
	r.Shard, err = s.shards[o.Set].Do(ctx, o.Request)
	r.Busy = time.Since(began)
	return err
}
