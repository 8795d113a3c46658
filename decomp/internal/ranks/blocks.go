package ranks

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// shapeOrder brings the matrix that some blocks of a set have.
type shapeOrder struct {
	Set, Shape int
	Model      *model.Model
}

// blockOrder is one pricing problem.
type blockOrder struct {
	Set, Block int
	// New describes a block that the rank does not hold yet.
	New *newBlock
	// If Sparse is set, the question has only the prices of the columns in Changed, and the others are their costs.
	Question dispatch.Question
	Sparse   bool
	Changed  []int32
}

type newBlock struct {
	Shape  int
	Box    bounds.Box
	Cost   []float64
	Frugal bool
}

// blockReport answers a blockOrder, unless time ran out or the solver failed.
type blockReport struct {
	Reply    dispatch.Reply
	Answered bool
	Took     time.Duration
}

// blockSet is a [dispatch.Solver] over all the ranks.
type blockSet struct {
	dispatch.Set
	link    *Link
	id      int
	balance *balance
	// holder is the other rank that has each block, or nobody.
	holder []int
	// shapes marks the pairs of a rank and a shape that it has.
	shapes map[[2]int]bool
	// roundTime is the work that the heavier of its recent rounds took, or 0 before the first.
	roundTime time.Duration
}

// OpenBlocks is a [dispatch.Opener].
func (l *Link) OpenBlocks(set dispatch.Set) dispatch.Solver { return &blockSet{Set: set, link: l} }

func (s *blockSet) Close() {
	if s.id != 0 {
		s.link.closeSet(s.id)
	}
}

func (s *blockSet) Solve(ctx context.Context, r dispatch.Round) error {
	l := s.link
	if !l.inUse.TryLock() {
		return dispatch.Local(s.Set).Solve(ctx, r)
	}
	defer l.inUse.Unlock()
	var work atomic.Int64
	s.roundTime = cmp.Or(s.roundTime, l.roundTime)
	defer func() {
		s.roundTime = max(time.Duration(work.Load()), s.roundTime*2/3)
		l.roundTime = s.roundTime
	}()
	if len(r.Blocks) < 2 || s.roundTime < s.overhead() {
		return r.Each(len(r.Blocks), func(k int) error {
			began := time.Now()
			defer func() { work.Add(int64(time.Since(began))) }()
			return r.Here(r.Blocks[k])
		})
	}
	if s.id == 0 {
		s.id, s.balance, s.holder, s.shapes = l.openSet(), newBalance(s.Count, l.blockSpeed), slices.Repeat([]int{nobody}, s.Count), map[[2]int]bool{}
	}
	// The first rank holds a step's messages all at once.
	const stepColumns = 1 << 22
	steps := 1 + s.Columns/stepColumns
	size := max((len(r.Blocks)+steps-1)/steps, 4*len(l.peers))
	for waiting := r.Blocks; len(waiting) > 0 && ctx.Err() == nil; {
		count := min(size, len(waiting))
		left, err := s.step(ctx, r, waiting[:count], &work)
		if err != nil {
			return err
		}
		waiting = append(left, waiting[count:]...)
	}
	return nil
}

// overhead is the work below which a round is quicker where it is.
func (s *blockSet) overhead() time.Duration {
	const latency, perPrice, perNewColumn = time.Millisecond, 30 * time.Nanosecond, 200 * time.Nanosecond
	if s.id == 0 && !s.Frugal {
		return 4*latency + time.Duration(s.Columns)*perNewColumn
	}
	return latency + time.Duration(s.Columns)*perPrice
}

// step deals out some blocks. It returns those that the first rank has put back, because the others had long been done.
func (s *blockSet) step(ctx context.Context, r dispatch.Round, blocks []int, work *atomic.Int64) (left []int, err error) {
	began, b := time.Now(), s.balance
	defer func() { b.elapsed += time.Since(began) }()
	shares := b.shares(blocks)
	for rank, share := range shares {
		for _, block := range share {
			s.send(rank, block, r)
		}
	}
	reports, err := s.link.exchange(ctx, func(done <-chan struct{}) (err error) {
		left, err = s.solveOwn(r, shares[0], done, work)
		return err
	})
	if err != nil {
		return nil, err
	}
	for rank := 1; rank < len(shares); rank++ {
		var sum time.Duration
		for k, report := range reports[rank].Blocks {
			block := shares[rank][k]
			if report.Answered {
				r.Take(block, report.Reply)
			} else if err := r.Here(block); err != nil {
				// A failure that is the block's own shows here too, in the form that the caller knows.
				return nil, err
			}
			sum += report.Took
			b.cost[block] += report.Took.Seconds()
		}
		b.speed.note(rank, sum.Seconds(), reports[rank].Busy)
		work.Add(int64(sum))
	}
	for _, block := range left {
		b.owner[block] = nobody
	}
	return left, nil
}

func (s *blockSet) solveOwn(r dispatch.Round, blocks []int, othersDone <-chan struct{}, work *atomic.Int64) (left []int, err error) {
	const leastLoss = 50 * time.Millisecond
	var mu sync.Mutex
	var sum time.Duration
	began := time.Now()
	// behind reports whether the blocks from the k-th on would keep the others waiting for long.
	behind := func(k int) bool {
		select {
		case <-othersDone:
			rest := len(blocks) - k
			return k > 0 && rest > 1 && 4*rest > k && time.Since(began)/time.Duration(k)*time.Duration(rest) > leastLoss
		default:
			return false
		}
	}
	err = r.Each(len(blocks), func(k int) error {
		mu.Lock()
		if left != nil || behind(k) {
			defer mu.Unlock()
			left = append(left, blocks[k])
			return nil
		}
		mu.Unlock()
		started := time.Now()
		err := r.Here(blocks[k])
		took := time.Since(started)
		mu.Lock()
		defer mu.Unlock()
		sum += took
		s.balance.cost[blocks[k]] += took.Seconds()
		return err
	})
	s.balance.speed.note(0, sum.Seconds(), time.Since(began))
	work.Add(int64(sum))
	return left, err
}

// send puts the orders by which a block comes to a rank, and is solved there.
func (s *blockSet) send(rank, block int, r dispatch.Round) {
	peers := s.link.peers
	if holder := s.holder[block]; holder != nobody && holder != rank {
		peers[holder].put(order{Forget: &forgetOrder{Set: s.id, Block: block}})
		s.holder[block] = nobody
	}
	if rank == 0 {
		return
	}
	o, cost := &blockOrder{Set: s.id, Block: block, Question: r.Ask(block)}, s.Cost(block)
	if s.holder[block] == nobody {
		described := s.Describe(block)
		if key := [2]int{rank, described.Shape}; !s.shapes[key] {
			s.shapes[key] = true
			peers[rank].put(order{Shape: &shapeOrder{s.id, described.Shape, described.Model()}})
		}
		o.New, s.holder[block] = &newBlock{described.Shape, described.Box, cost, s.Frugal}, rank
	}
	o.thin(cost)
	peers[rank].put(order{Block: o})
}

// thin leaves out the prices that equal their costs, if most do.
func (o *blockOrder) thin(cost []float64) {
	var changed []int32
	var prices []float64
	for j, price := range o.Question.Cost {
		if price == cost[j] {
			continue
		}
		if changed, prices = append(changed, int32(j)), append(prices, price); 2*len(changed) > len(cost) {
			return
		}
	}
	o.Sparse, o.Changed, o.Question.Cost = true, changed, prices
}

// question is the inverse of thin.
func (o *blockOrder) question(cost []float64) dispatch.Question {
	question := o.Question
	if o.Sparse {
		question.Cost = slices.Clone(cost)
		for k, j := range o.Changed {
			question.Cost[j] = o.Question.Cost[k]
		}
	}
	return question
}
