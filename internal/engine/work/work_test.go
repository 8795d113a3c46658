package work_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/vprpc/vprpc/internal/engine/work"
)

func TestTurnsFollowTheWorkAndNotTheMachine(t *testing.T) {
	ctx, order := work.Metered(t.Context()), ""
	ready := make(chan struct{})
	worker := func(name string, nap time.Duration) func(context.Context) error {
		return func(ctx context.Context) error {
			for range 3 {
				time.Sleep(rand.N(time.Millisecond))
				work.Sleep(ctx, nap)
				order += name
			}
			if name == "a" {
				close(ready)
			}
			return nil
		}
	}
	err := work.All(ctx, worker("a", 2*time.Hour), worker("b", 5*time.Hour), func(ctx context.Context) error {
		if work.Await(ctx, ready, time.Hour) || !work.Await(ctx, ready, work.Forever) {
			return errors.New("the event came at the wrong time")
		}
		order += "!"
		return nil
	})
	if spent := work.Since(ctx, time.Time{}); err != nil || order != "aaba!bb" || spent.Round(time.Second) != 15*time.Hour {
		t.Errorf("the order is %s after %v: %v", order, spent, err)
	}
}

func TestForksKeepTheLimitAndAddUp(t *testing.T) {
	ctx, stop := work.WithTimeout(work.Metered(t.Context()), 1000)
	defer stop()
	var looks [4]int
	var group sync.WaitGroup
	for k := range looks {
		group.Go(func() {
			forked, join := work.Fork(ctx, 100)
			defer join()
			for forked.Err() == nil {
				looks[k]++
			}
		})
	}
	group.Wait()
	if spent := work.Since(ctx, time.Time{}); looks != [4]int{9, 9, 9, 9} || spent < 4000 || ctx.Err() == nil {
		t.Errorf("the forks looked %v times, and did %v; the limit gives %v", looks, spent, ctx.Err())
	}
}

func TestAFailureEndsTheOtherJobs(t *testing.T) {
	broken := errors.New("broken")
	for _, ctx := range []context.Context{t.Context(), work.Metered(t.Context())} {
		err := work.All(ctx, func(ctx context.Context) error {
			work.Await(ctx, nil, work.Forever)
			return nil
		}, func(context.Context) error { return broken })
		if !errors.Is(err, broken) {
			t.Errorf("the error is %v", err)
		}
	}
}

func TestOnlyAnEndFromOutsideInterrupts(t *testing.T) {
	outer, interrupt := context.WithCancel(t.Context())
	limited, stop := work.WithTimeout(work.Metered(outer), 10)
	defer stop()
	forked, join := work.Fork(limited, 1)
	defer join()
	if !work.Ended(forked, 20) || work.Await(t.Context(), work.Interrupted(forked), time.Millisecond) {
		t.Error("the limit must end the work, and not interrupt it")
	}
	if interrupt(); !work.Await(t.Context(), work.Interrupted(forked), time.Minute) {
		t.Error("the interruption did not reach the fork")
	}
}
