package mpi

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"os"
	"regexp"
	"runtime"
	"slices"
	"time"
)

// Group is the processes of a job. The first calls [Group.Start], and all others [Group.Serve].
type Group struct {
	Rank, Size int
	// Neighbours counts the processes that have the same cores as this one, itself included.
	Neighbours int

	// jobs run on the one thread that may call the library, which owns all below.
	jobs chan func()

	lib     *library
	control control
	out, in buffer
	// turn counts the exchanges.
	turn uint64
}

// Join starts MPI. Every process of the job must call it, and then [Group.Close].
func Join(launch Launch) (*Group, error) {
	g, joined := &Group{jobs: make(chan func())}, make(chan error)
	go func() {
		runtime.LockOSThread()
		err := g.init(launch)
		if joined <- err; err == nil {
			g.work()
		}
	}()
	if err := <-joined; err != nil {
		return nil, err
	}
	return g, nil
}

func (g *Group) init(launch Launch) (err error) {
	const funneled = 1
	if g.lib, err = launch.load(); err != nil {
		return err
	}
	var provided, rank, size int32
	if code := g.lib.initThread(0, 0, funneled, &provided); code != 0 {
		return fmt.Errorf("MPI fails to start, with error %d", code)
	}
	g.lib.rank(g.lib.world, &rank)
	g.lib.size(g.lib.world, &size)
	if g.Rank, g.Size = int(rank), int(size); g.Size != launch.Size {
		g.lib.finalize()
		return fmt.Errorf("the launcher has started %d processes, but the MPI library sees %d, so it is not the launcher's own\n%s", launch.Size, size, launch.advice())
	}
	g.out.lib, g.in.lib = g.lib, g.lib
	g.openControl()
	own, nth := placeOfProcess(), 0
	for rank, place := range g.shareNumber(own, nil) {
		if rank == g.Rank {
			nth = g.Neighbours
		}
		if place == own {
			g.Neighbours++
		}
	}
	bindToCore(nth, g.Neighbours)
	return nil
}

// placeOfProcess is the same for processes that may use the same cores of one machine.
func placeOfProcess() uint64 {
	host, _ := os.Hostname()
	status, _ := os.ReadFile("/proc/self/status")
	return hashOf(fmt.Sprintf("%s %s", host, regexp.MustCompile(`Cpus_allowed:.*`).Find(status)))
}

func hashOf(text string) uint64 {
	hash := fnv.New64a()
	fmt.Fprint(hash, text)
	return hash.Sum64()
}

// Agree reports whether every process has the same text. All must call it, before any exchange.
func (g *Group) Agree(text string) (agree bool) {
	g.do(func() { agree = len(slices.Compact(g.shareNumber(hashOf(text), nil))) == 1 })
	return agree
}

func (g *Group) work() {
	ticker := time.NewTicker(idleTending)
	defer ticker.Stop()
	for {
		select {
		case job, open := <-g.jobs:
			if !open {
				return
			}
			job()
		case <-ticker.C:
			g.tend()
		}
	}
}

func (g *Group) do(job func()) {
	done := make(chan struct{})
	g.jobs <- func() {
		defer close(done)
		job()
	}
	<-done
}

// Start sends requests[r] to rank r, for all but 0, and returns while they work.
// The channel is closed once all have replied, and wait returns the replies by rank.
// When ctx ends, so does that of their work. It must not be called beside Close.
func (g *Group) Start(ctx context.Context, requests [][]byte) (_ <-chan struct{}, wait func() [][]byte) {
	sent, awaited, done := make(chan struct{}), make(chan struct{}), make(chan struct{})
	var replies [][]byte
	g.jobs <- func() {
		defer close(done)
		g.scatter(requests, false)
		close(sent)
		g.control.cancelled = ctx.Done()
		replies = g.gather(nil, awaited)
		g.control.cancelled = nil
	}
	<-sent
	return done, func() [][]byte {
		close(awaited)
		<-done
		return replies
	}
}

// Serve answers requests until the first process closes the group.
func (g *Group) Serve(answer func(ctx context.Context, request []byte) []byte) {
	g.do(func() {
		for {
			request, last := g.scatter(nil, false)
			if last {
				return
			}
			g.gather(g.oversee(func(ctx context.Context) []byte { return answer(ctx, request) }), nil)
		}
	})
}

// oversee runs work on another thread, and ends its context when the first process says so.
func (g *Group) oversee(work func(context.Context) []byte) []byte {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	result := make(chan []byte, 1)
	go func() { result <- work(ctx) }()
	ticker := time.NewTicker(busyTending)
	defer ticker.Stop()
	for {
		select {
		case reply := <-result:
			return reply
		case <-ticker.C:
			if g.tend(); g.control.halted == g.turn {
				cancel()
			}
		}
	}
}

// Close ends MPI, once an exchange that is under way has ended. On the first process it ends the others' [Group.Serve].
func (g *Group) Close() {
	g.do(func() {
		if g.Rank == 0 {
			g.scatter(make([][]byte, g.Size), true)
		}
		g.closeControl()
		// In this call MPICH 4.0 on UCX has each peer acknowledge a disconnection, and then waits at the launcher's barrier,
		// where it answers nobody. So all must have stopped making progress before any begins, or the last waits for ever.
		const silence = 50 * time.Millisecond
		time.Sleep(silence)
		g.lib.finalize()
	})
	close(g.jobs)
}

func putNumber(into []byte, k int, number uint64) { binary.LittleEndian.PutUint64(into[8*k:], number) }

func numberAt(from []byte, k int) uint64 { return binary.LittleEndian.Uint64(from[8*k:]) }
