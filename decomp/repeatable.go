package decomp

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver/highs"
)

// mostWork keeps a limit within what the clock can count.
const mostWork = 1e9

func (o Options) repeats() bool { return o.Repeatable || o.WorkLimit > 0 }

func (o Options) checkRepeatable() error {
	_, isHighs := o.Solver.(*highs.Solver)
	switch {
	case !(o.WorkLimit >= 0 && o.WorkLimit <= mostWork):
		return fmt.Errorf("the work limit must be from 0 to %g, not %v", mostWork, o.WorkLimit)
	case o.repeats() && !isHighs:
		return fmt.Errorf("a repeatable run needs HiGHS, since the work of %s cannot be counted", o.Solver.Name())
	case o.repeats() && o.Ranks != nil:
		return errors.New("a repeatable run needs one process, since ranks answer in no fixed order")
	}
	return nil
}

// onClock returns ctx with the clock that the run steers by, and that with the work limit too.
func (o Options) onClock(ctx context.Context) (clocked, limited context.Context, stop context.CancelFunc) {
	if o.repeats() && !work.IsMetered(ctx) {
		ctx = work.Metered(ctx)
	}
	if o.WorkLimit == 0 {
		return ctx, ctx, func() {}
	}
	limited, stop = work.WithTimeout(ctx, time.Duration((o.WorkLimit-workDone(ctx))*float64(time.Second)))
	return ctx, limited, stop
}

func workDone(ctx context.Context) float64 {
	if !work.IsMetered(ctx) {
		return 0
	}
	return work.Since(ctx, time.Time{}).Seconds()
}
