// Package work is the clock by which a run steers. By default that is the wall
// clock. Under [Metered] it is a count of the work done, and goroutines take turns
// in a fixed order, so that a run does the same however fast or busy the machine is.
//
// Counted work is given as a duration: a step of an inner loop is a nanosecond.
// A context's own deadline still ends a metered run, but steers nothing in it.
package work

import (
	"context"
	"slices"
	"sync/atomic"
	"time"
)

// meter belongs to the goroutine whose turn it is.
type meter struct {
	now    time.Duration
	timers []*timer
	// forked is what finished forks have counted, and now does not yet hold.
	forked atomic.Int64
	// look is what a look at the context counts for.
	look    time.Duration
	waiting []*waiter
	// outside is the Done channel of the context that was metered.
	outside <-chan struct{}
}

type timer struct {
	at     time.Duration
	expire context.CancelCauseFunc
}

// metered is a context with a meter, and with the earliest of its limits on that, or 0.
type metered struct {
	context.Context
	meter *meter
	until time.Duration
}

type key struct{}

func (c *metered) Value(k any) any {
	if k == (key{}) {
		return c
	}
	return c.Context.Value(k)
}

func (c *metered) Err() error {
	if c.meter.look > 0 {
		c.meter.add(c.meter.look)
	}
	return c.Context.Err()
}

func of(ctx context.Context) *metered {
	c, _ := ctx.Value(key{}).(*metered)
	return c
}

// Metered returns a context whose clock is a count of work, from 0.
func Metered(ctx context.Context) context.Context {
	return &metered{Context: ctx, meter: &meter{outside: ctx.Done()}}
}

// Interrupted returns the channel that is closed when a metered run is ended from
// outside, and not by its own count. Only after that may it give up on work by the wall clock.
func Interrupted(ctx context.Context) <-chan struct{} { return of(ctx).meter.outside }

// IsMetered reports whether ctx's clock is a count of work.
func IsMetered(ctx context.Context) bool { return of(ctx) != nil }

// Add counts so many steps of an inner loop.
func Add(ctx context.Context, steps int) {
	if c := of(ctx); c != nil {
		c.meter.add(time.Duration(steps))
	}
}

// Ended counts so many steps, and reports whether ctx has ended.
func Ended(ctx context.Context, steps int) bool {
	Add(ctx, steps)
	return ctx.Err() != nil
}

func (m *meter) add(done time.Duration) {
	m.now += done + time.Duration(m.forked.Swap(0))
	for _, t := range m.timers {
		if t.at <= m.now {
			t.expire(context.DeadlineExceeded)
		}
	}
}

// Now reads the clock. A meter's begins at the zero time.
func Now(ctx context.Context) time.Time {
	// Reading takes time too, so that no loop can wait for the clock in vain.
	const reading = 200 * time.Nanosecond
	c := of(ctx)
	if c == nil {
		return time.Now()
	}
	c.meter.add(reading)
	return time.Time{}.Add(c.meter.now)
}

// Since returns how long ago a reading of [Now] was.
func Since(ctx context.Context, then time.Time) time.Duration { return Now(ctx).Sub(then) }

// Left returns how long ctx has on the clock, and false if it has no limit there.
func Left(ctx context.Context) (time.Duration, bool) {
	if c := of(ctx); c != nil {
		return c.until - c.meter.now, c.until > 0
	}
	deadline, limited := ctx.Deadline()
	return time.Until(deadline), limited
}

// WithTimeout is [context.WithTimeout] on the clock.
func WithTimeout(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	parent := of(ctx)
	if parent == nil {
		return context.WithTimeout(ctx, limit)
	}
	m := parent.meter
	ctx, expire := context.WithCancelCause(ctx)
	t := &timer{max(m.now+limit, 1), expire}
	if m.timers = append(m.timers, t); parent.until > 0 {
		t.at = min(t.at, parent.until)
	}
	return &metered{ctx, m, t.at}, func() {
		m.timers = slices.DeleteFunc(m.timers, func(other *timer) bool { return other == t })
		expire(nil)
	}
}

// Share returns a context that ends after the given share of what ctx has left, if it has a limit.
func Share(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if left, limited := Left(ctx); limited {
		return WithTimeout(ctx, time.Duration(share*float64(left)))
	}
	return context.WithCancel(ctx)
}

// Fork gives a piece of work a meter of its own, so that it can run beside other
// forks of ctx. Call join when it is done. The work need not count its steps: each of its
// looks at the context counts for the given number, about one pass over its data.
func Fork(ctx context.Context, steps int) (forked context.Context, join func()) {
	parent := of(ctx)
	if parent == nil {
		return ctx, func() {}
	}
	m := &meter{now: parent.meter.now, look: time.Duration(max(steps, 1)), outside: parent.meter.outside}
	began, stop := m.now, context.CancelFunc(func() {})
	if forked = (&metered{Context: ctx, meter: m}); parent.until > 0 {
		forked, stop = WithTimeout(forked, parent.until-began)
	}
	return forked, func() {
		stop()
		parent.meter.forked.Add(int64(m.now - began + m.look))
	}
}
