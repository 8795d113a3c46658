package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/files/atomicfile"
	"github.com/vprpc/vprpc/internal/memory"
)

// A command ends within 2 s of a signal. These share out that time.
const (
	moment      = 150 * time.Millisecond
	solverGrace = 1300 * time.Millisecond
	wrapUpTime  = 1550 * time.Millisecond
	forcedExit  = 1900 * time.Millisecond
)

// clock turns signals and the time limit into contexts.
type clock struct {
	start time.Time
	// search ends at a signal or at the time limit. wrapUp is for writing
	// what was found, and ends only a little after a signal.
	search, wrapUp context.Context
	cancels        []context.CancelFunc
	// hasChild says that a child process does the work, and must have its time to clean up.
	hasChild atomic.Bool
}

// stoppedError says why work was cut short.
type stoppedError string

func (e stoppedError) Error() string { return string(e) }

const (
	errTimeLimit   = stoppedError("the time limit was reached")
	errInterrupted = stoppedError("interrupted")
)

// newClock calls forced if it must end the process itself.
func newClock(start time.Time, forced func()) *clock {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(signals, syscall.SIGHUP)
	}
	search, interrupt := context.WithCancelCause(context.Background())
	wrapUp, cancel := await.Grace(search, wrapUpTime)
	c := &clock{start: start, search: search, wrapUp: wrapUp, cancels: []context.CancelFunc{cancel}}
	go func() {
		<-signals
		interrupt(errInterrupted)
		time.Sleep(forcedExit)
		if c.hasChild.Load() {
			time.Sleep(forcedExit)
		}
		atomicfile.Abort()
		// Standard error may be what the command is stuck on.
		go forced()
		time.Sleep(10 * time.Millisecond)
		os.Exit(exitNoSolution)
	}()
	return c
}

// limit sets the time limit, which counts from the start of the command; 0 is none.
func (c *clock) limit(limit time.Duration) {
	if limit == 0 {
		return
	}
	search, cancel := context.WithDeadlineCause(c.search, c.start.Add(limit), errTimeLimit)
	c.search, c.cancels = search, append(c.cancels, cancel)
}

// watchMemory ends the search, too, when memory is about to run out.
func (c *clock) watchMemory() {
	search, cancel := memory.Watch(c.search)
	c.search, c.cancels = search, append(c.cancels, cancel)
}

// holdBack ends the search when only a share of the time is left, and returns the context that has all of it.
func (c *clock) holdBack(share float64) (whole context.Context) {
	whole = c.search
	if deadline, limited := whole.Deadline(); limited {
		search, cancel := context.WithDeadlineCause(whole, deadline.Add(-time.Duration(share*float64(time.Until(deadline)))), errTimeLimit)
		c.search, c.cancels = search, append(c.cancels, cancel)
	}
	return whole
}

// cleanUp removes the temporary files of any work that was left behind.
func (c *clock) cleanUp() {
	for _, cancel := range c.cancels {
		cancel()
	}
	atomicfile.Abort()
}

// step runs one part of a command under a status line. When ctx ends it gives
// the work a moment to return, and then goes on without it.
func step[T any](ctx context.Context, a *app, doing string, work func(context.Context) (T, error)) (T, error) {
	return stepWithGrace(ctx, moment, a, doing, work)
}

// solverStep is [step] for work that may have a child process to end.
func solverStep[T any](ctx context.Context, a *app, doing string, work func(context.Context) (T, error)) (T, error) {
	return stepWithGrace(ctx, solverGrace, a, doing, work)
}

func stepWithGrace[T any](ctx context.Context, grace time.Duration, a *app, doing string, work func(context.Context) (T, error)) (T, error) {
	a.console.Status(doing)
	defer a.console.Status("")
	limit, cancel := await.Grace(ctx, grace)
	defer cancel()
	value, _, err := await.Until(limit, func() (T, error) { return work(ctx) })
	if err != nil && ctx.Err() != nil {
		cause := cmp.Or(context.Cause(a.clock.search), error(stoppedError("out of time")))
		if a.clock.wrapUp.Err() != nil {
			cause = errInterrupted
		}
		err = stoppedError(fmt.Sprintf("%v while %s", cause, doing))
	}
	return value, err
}

// do is [step] for work that has no result.
func (a *app) do(ctx context.Context, doing string, work func(context.Context) error) error {
	_, err := step(ctx, a, doing, func(ctx context.Context) (struct{}, error) { return struct{}{}, work(ctx) })
	return err
}
