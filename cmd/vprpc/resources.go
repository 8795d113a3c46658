package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/vprpc/vprpc/cmd/vprpc/internal/guard"
)

// tuneMemory suits the garbage collector to models, unless GOGC is set. A large
// heap is mostly arrays of numbers, which cost nothing to scan, so collecting
// twice as often lowers the peak at no cost in time. A small heap would then be
// collected all the time, were it not for the ballast, which counts as live but
// is never touched, and so takes no memory. The caller must keep it alive.
func tuneMemory() (ballast []byte) {
	if os.Getenv("GOGC") != "" {
		return nil
	}
	ballast = make([]byte, 16<<20)
	paceCollector(struct{}{})
	return ballast
}

// paceCollector sets how far the heap may grow, now and after every collection:
// by half, but in a huge heap by no more than makes up for the scanning.
func paceCollector(struct{}) {
	const huge, leastGrowth, growthPerScanned = 512 << 20, 32 << 20, 4
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}, {Name: "/memory/classes/heap/free:bytes"}}
	metrics.Read(heap)
	percent := uint64(50)
	if live, scanned := heap[0].Value.Uint64(), heap[1].Value.Uint64(); live > huge {
		percent = min(percent, 1+100*(leastGrowth+growthPerScanned*scanned)/live)
		// Gaps between long arrays seldom fit the next one, and the runtime is slow to give them back.
		if idle := heap[2].Value.Uint64(); idle > 2*leastGrowth+live/32 {
			debug.FreeOSMemory()
		}
	}
	debug.SetGCPercent(int(percent))
	runtime.AddCleanup(new(*int), paceCollector, struct{}{})
}

// keepToCores returns the threads to use, all for 0, and keeps the garbage collector off any other core.
func keepToCores(threads int) int {
	if threads == 0 {
		return runtime.GOMAXPROCS(0)
	}
	runtime.GOMAXPROCS(min(threads, runtime.GOMAXPROCS(0)))
	return threads
}

// guarded leaves work to a child process where an allocation may fail, so that the failure is an error like any other.
func (a *app) guarded(in *input, work func(args []string) error) func([]string) error {
	return func(args []string) (err error) {
		if in.solves {
			a.failed = a.failedSearch
		}
		if !a.needsGuard {
			return work(args)
		}
		a.clock.hasChild.Store(true)
		a.exit, err = guard.Run(a.clock.search)
		return err
	}
}
