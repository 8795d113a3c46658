package work

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

// Forever is a wait with no limit.
const Forever time.Duration = math.MaxInt64

// waiter is a goroutine that has given up its turn.
type waiter struct {
	// until is when it wants the turn back, unless ready says so sooner.
	until time.Duration
	ready func() bool
	turn  chan struct{}
}

// Await receives from event, which may be nil, and reports false if ctx ends or the limit passes first.
func Await(ctx context.Context, event <-chan struct{}, limit time.Duration) (received bool) {
	if c := of(ctx); c != nil {
		c.meter.wait(limit, func() bool {
			select {
			case <-event:
				received = true
			default:
			}
			return received || ctx.Err() != nil
		})
		return received
	}
	var passed <-chan time.Time
	if limit != Forever {
		passed = time.After(limit)
	}
	select {
	case <-event:
		return true
	case <-passed:
	case <-ctx.Done():
	}
	return false
}

// Sleep waits, and reports false if ctx has ended.
func Sleep(ctx context.Context, duration time.Duration) bool {
	Await(ctx, nil, duration)
	return ctx.Err() == nil
}

// Yield lets the goroutines of a metered run go on whose waits are over.
func Yield(ctx context.Context) {
	if c := of(ctx); c != nil {
		c.meter.wait(0, func() bool { return true })
	}
}

// All runs the jobs side by side, or if metered by turns, and returns the first
// error, which also ends the others' context. They must wait only through this package.
func All(ctx context.Context, jobs ...func(context.Context) error) error {
	c := of(ctx)
	if c == nil {
		group, ctx := errgroup.WithContext(ctx)
		for _, job := range jobs {
			group.Go(func() error { return job(ctx) })
		}
		return group.Wait()
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var failure error
	left := len(jobs)
	for _, job := range jobs {
		turn := c.meter.enqueue(0, func() bool { return true })
		go func() {
			<-turn
			if err := job(ctx); err != nil {
				failure = cmp.Or(failure, err)
				stop()
			}
			left--
			c.meter.pass()
		}()
	}
	c.meter.wait(Forever, func() bool { return left == 0 })
	return failure
}

func (m *meter) wait(limit time.Duration, ready func() bool) {
	turn := m.enqueue(limit, ready)
	m.pass()
	<-turn
}

func (m *meter) enqueue(limit time.Duration, ready func() bool) <-chan struct{} {
	m.add(0)
	w := &waiter{m.now + min(limit, Forever-m.now), ready, make(chan struct{}, 1)}
	m.waiting = append(m.waiting, w)
	return w.turn
}

// pass gives the turn to the first waiter that can go on. While none can, the clock jumps ahead.
func (m *meter) pass() {
	for {
		next := Forever
		for k, w := range m.waiting {
			if w.ready() || w.until <= m.now {
				m.waiting = slices.Delete(m.waiting, k, k+1)
				w.turn <- struct{}{}
				return
			}
			next = min(next, w.until)
		}
		for _, t := range m.timers {
			if t.at > m.now {
				next = min(next, t.at)
			}
		}
		if next == Forever {
			// Only the end of a context from outside can change anything.
			time.Sleep(time.Millisecond)
		} else {
			m.add(next - m.now)
		}
	}
}
