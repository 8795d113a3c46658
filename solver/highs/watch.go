package highs

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

const (
	// grace is how long HiGHS may take to notice that its context has ended.
	grace = 300 * time.Millisecond
	// moment takes its place if the result is of no use.
	moment = 5 * time.Millisecond
	// hung is when even a patient caller stops waiting for that.
	hung = 10 * time.Second
)

// callback is made once, as a process can never free one and may have few.
var callback = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(kind uintptr, _, out, in, data unsafe.Pointer) uintptr {
		(*watch)(data).hear(int32(kind), out, (*int32)(in))
		return 0
	})
})

// watch is what HiGHS's threads and the goroutine that waits for them share.
type watch struct {
	api  *api
	stop atomic.Bool
	// news wakes the waiting goroutine when there are solutions.
	news chan struct{}
	// halts asks that goroutine to report progress, and HiGHS stands still until
	// it closes the channel sent. So a caller that waits in its callback holds HiGHS up too.
	halts chan chan struct{}
	// run is the call into HiGHS that is under way.
	run atomic.Pointer[run]
	// rival is a solution from elsewhere that HiGHS has yet to be given.
	rival atomic.Pointer[[]float64]

	mutex     sync.Mutex
	columns   int
	solutions [][]float64
	bound     float64
	nodes     int
}

// run is what the callback knows of one call into HiGHS.
type run struct {
	*pace
	// left is closed once nobody waits for the run.
	left chan struct{}
}

func newWatch(a *api) *watch {
	return &watch{api: a, news: make(chan struct{}, 1), halts: make(chan chan struct{}), bound: math.Inf(-1)}
}

// hear runs inside HiGHS. The interrupt flag is the first field of the callback's input.
func (w *watch) hear(kind int32, out unsafe.Pointer, interrupt *int32) {
	if kind == callbackMipUserSolution {
		if values := w.rival.Swap(nil); values != nil {
			w.api.giveSolution(unsafe.Pointer(interrupt), int32(len(*values)), *values)
		}
		return
	}
	isSolution := kind == callbackMipImprovingSolution || kind == callbackMipSolution
	if kind == callbackMipInterrupt || isSolution {
		w.record(kind, out)
	}
	if isSolution || interrupt == nil {
		return
	}
	w.haltIfDue(kind, out)
	// HiGHS keeps the flag from one run to the next, so it is always written.
	*interrupt = 0
	if w.stop.Load() {
		*interrupt = 1
	}
}

func (w *watch) haltIfDue(kind int32, out unsafe.Pointer) {
	r := w.run.Load()
	if r == nil || !r.due(w.api, kind, out) {
		return
	}
	resume := make(chan struct{})
	select {
	case w.halts <- resume:
		select {
		case <-resume:
		case <-r.left:
		}
	case <-r.left:
	}
}

func (w *watch) record(kind int32, out unsafe.Pointer) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if kind == callbackMipInterrupt {
		w.bound = *(*float64)(w.api.getCallbackItem(out, "mip_dual_bound\x00"))
		w.nodes = int(*(*int64)(w.api.getCallbackItem(out, "mip_node_count\x00")))
		return
	}
	if values := (*float64)(w.api.getCallbackItem(out, "mip_solution\x00")); values != nil {
		w.solutions = append(w.solutions, slices.Clone(unsafe.Slice(values, w.columns)))
		select {
		case w.news <- struct{}{}:
		default:
		}
	}
}

// take returns the solutions found since the last call, the bound and the node count.
func (w *watch) take() (solutions [][]float64, bound float64, nodes int) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	solutions, w.solutions = w.solutions, nil
	return solutions, w.bound, w.nodes
}

// supervise makes a call into HiGHS on another goroutine, and meanwhile
// runs the callbacks of options on this one. If the call outlasts [await.Hurry] by
// more than the grace, supervise reports false: the instance is then abandoned, must not
// be used again, and frees itself when the call ends.
func (in *instance) supervise(ctx context.Context, options solver.Options, call func()) (finished bool) {
	in.watch.stop.Store(false)
	if options.Rival != nil {
		in.api.startCallback(in.handle, callbackMipUserSolution)
	}
	pace, news := newPace(ctx, in.rows, in.watch.columns), in.watch.news
	if pace.metered {
		// Nothing may depend on when this goroutine gets to run.
		in.watch.stop.Store(ctx.Err() != nil)
		news = nil
	}
	if options.Progress != nil || options.Rival != nil || pace.metered {
		r := &run{pace, make(chan struct{})}
		in.watch.run.Store(r)
		defer close(r.left)
		defer in.watch.run.Store(nil)
	}
	done := make(chan struct{})
	go func() {
		call()
		close(done)
	}()
	// Being deferred, this also covers a callback that panics.
	defer func() {
		if !finished {
			in.abandon(done)
		}
	}()
	var giveUp <-chan time.Time
	var hurry <-chan struct{}
	ended := ctx.Done()
	for {
		select {
		case <-done:
			pace.settle(ctx)
			in.report(options)
			return true
		case <-news:
			in.report(solver.Options{Improved: options.Improved, Met: options.Met})
		case resume := <-in.watch.halts:
			pace.settle(ctx)
			in.report(options)
			if options.Rival != nil {
				if values := options.Rival(); values != nil {
					in.watch.rival.Store(&values)
				}
			}
			if ctx.Err() != nil {
				in.watch.stop.Store(true)
			}
			pace.last = time.Now()
			close(resume)
		case <-ended:
			in.watch.stop.Store(true)
			ended, hurry, giveUp = nil, await.Hurry(ctx), time.After(hung)
			if pace.metered {
				hurry = work.Interrupted(ctx)
			} else if errors.Is(context.Cause(ctx), await.ErrNeedless) {
				hurry, giveUp = nil, time.After(moment)
			}
		case <-hurry:
			hurry, giveUp = nil, time.After(grace)
		case <-giveUp:
			in.report(options)
			return false
		}
	}
}

func (in *instance) abandon(done <-chan struct{}) {
	in.watch.stop.Store(true)
	in.abandoned = true
	go func() {
		<-done
		in.destroy()
	}()
}

func (in *instance) report(options solver.Options) {
	solutions, bound, _ := in.watch.take()
	for _, values := range solutions {
		if options.Met != nil {
			options.Met(values)
		}
		if options.Improved != nil {
			options.Improved(values)
		}
	}
	if options.Progress != nil {
		options.Progress(math.NaN(), in.unscaledBound(bound))
	}
}
