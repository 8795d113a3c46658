package highs

import (
	"context"
	"time"
	"unsafe"

	"github.com/vprpc/vprpc/internal/engine/work"
)

// progressInterval is how long HiGHS runs between two halts.
const progressInterval = 50 * time.Millisecond

// pace says when a call into HiGHS is due to halt. It follows the wall clock, or
// in a metered run HiGHS's own counts, which are the same on every run.
// HiGHS's thread uses it, except during a halt.
type pace struct {
	metered bool
	last    time.Time
	// iteration is the work of a simplex iteration, and done the work since the last halt.
	iteration, done time.Duration
	iterations      int64
}

func newPace(ctx context.Context, rows, columns int) *pace {
	iteration := time.Duration(4000 + 20*(rows+columns))
	return &pace{metered: work.IsMetered(ctx), last: time.Now(), iteration: iteration}
}

func (p *pace) due(a *api, kind int32, out unsafe.Pointer) bool {
	if !p.metered {
		return time.Since(p.last) >= progressInterval
	}
	switch kind {
	case callbackMipInterrupt:
		// Cuts, propagation and heuristics take about twice as long as the LPs.
		iterations := *(*int64)(a.getCallbackItem(out, "mip_total_lp_iterations\x00"))
		p.done += p.iteration * time.Duration(5+3*max(iterations-p.iterations, 0))
		p.iterations = iterations
	case callbackIpmInterrupt:
		p.done += 10 * p.iteration
	default:
		p.done += p.iteration
	}
	return p.done >= progressInterval/5
}

// settle counts the work done.
func (p *pace) settle(ctx context.Context) {
	work.Add(ctx, int(p.done))
	p.done = 0
}
