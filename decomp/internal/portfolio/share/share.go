// Package share divides a few threads among more tasks of work, in proportion
// to each task's weight and to the pace at which it has lately closed the gap.
package share

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/vprpc/vprpc/internal/engine/work"
)

// quantum is how long a task runs before it may have to give way.
const quantum = 10 * time.Millisecond

// Forever is a grace that does not run out.
const Forever = 1000 * time.Hour

// Scheduler hands out threads. Once its context ends, no task waits any longer.
type Scheduler struct {
	ctx   context.Context
	spend func(name string, took time.Duration)
	began time.Time

	mu      sync.Mutex
	idle    int
	waiting []*Task
	// claims is the sum of the claims of the tasks that run or wait.
	claims float64
	// clock is the virtual time of the task that started last.
	clock float64
}

// New returns a scheduler for the given number of threads, which tells spend how long each task has run.
func New(ctx context.Context, threads int, spend func(name string, took time.Duration)) *Scheduler {
	if work.IsMetered(ctx) {
		// The tasks take turns, and only their teams use more threads.
		threads = 1
	}
	return &Scheduler{ctx: ctx, spend: spend, began: work.Now(ctx), idle: threads}
}

// Task is one line of work. One goroutine uses it at a time.
type Task struct {
	// Name is what the task's time is charged to, and Letter marks its solutions in a log.
	Name   string
	Letter rune
	// Weight is the task's claim on the threads before it has gained or failed to.
	Weight float64
	// Need, if set, gives a factor on the part of its claim that does not come from its gains.
	Need func() float64
	// Reserved replaces that claim by twice all the others' together: a whole thread, if there are two.
	Reserved bool

	scheduler *Scheduler
	wake      chan struct{}
	running   bool
	// since is on the run's clock, and started on the wall clock.
	since, started time.Time
	// virtual is the time used, divided by the weight in force; the least runs next.
	virtual, claim          float64
	used, usedAtGain, grace time.Duration
	// gained adds up gains since usedAtGain, and lately is their sum with the older ones faded.
	gained, lately float64
}

// Task adds a task. Its share has halved once it has run for grace, plus as long
// as it took to its last gain, without another.
func (s *Scheduler) Task(name string, weight float64, grace time.Duration) *Task {
	return &Task{Name: name, Weight: weight, scheduler: s, wake: make(chan struct{}, 1), grace: grace}
}

// Start waits for a thread.
func (l *Task) Start() {
	s := l.scheduler
	s.mu.Lock()
	// Time spent asleep earns no credit.
	l.virtual = max(l.virtual, s.clock)
	s.enqueue(l)
	s.mu.Unlock()
	l.await()
}

// Stop gives the thread back.
func (l *Task) Stop() {
	if !l.running {
		return
	}
	l.charge()
	s := l.scheduler
	s.mu.Lock()
	defer s.mu.Unlock()
	s.release(l)
	s.dispatch()
}

// Pause lets a task that is further behind run first.
func (l *Task) Pause() {
	if !l.running || work.Since(l.scheduler.ctx, l.since) < quantum {
		return
	}
	l.charge()
	s := l.scheduler
	work.Yield(s.ctx)
	s.mu.Lock()
	s.release(l)
	s.enqueue(l)
	s.mu.Unlock()
	l.await()
}

// Gain credits the task with a part of all that was left to gain. Once such
// parts add up to something worth having, the task gets its full share back.
func (l *Task) Gain(part float64) {
	const worthHaving = 0.02
	l.lately += part
	if l.gained += part; l.gained >= worthHaving {
		l.gained, l.usedAtGain = 0, l.Used()
	}
}

// Become turns a running task to other work, of whose pace its gains so far say nothing.
func (l *Task) Become(name string) {
	l.Stop()
	l.Name, l.lately = name, 0
	l.Start()
}

// Used returns how long the task has run.
func (l *Task) Used() time.Duration {
	if l.running {
		return l.used + work.Since(l.scheduler.ctx, l.since)
	}
	return l.used
}

func (l *Task) charge() {
	elapsed := work.Since(l.scheduler.ctx, l.since)
	l.scheduler.spend(l.Name, time.Since(l.started))
	l.used += elapsed
	l.running = false
	l.lately *= math.Exp(-float64(elapsed) / float64(l.memory()))
	l.virtual += elapsed.Seconds() / l.claim
}

// memory is about how much of its own time a task's gains count for.
func (l *Task) memory() time.Duration { return l.used/2 + 5*quantum }

func (s *Scheduler) release(l *Task) {
	s.idle++
	s.claims -= l.claim
}

func (s *Scheduler) enqueue(l *Task) {
	const leastShare, promiseFactor = 0.03, 12
	barren := float64(l.used-l.usedAtGain) / float64(l.usedAtGain+l.grace)
	// promise is the part of the gap that it would close, at its late pace, in as long as the run has lasted.
	promise := min(l.lately*float64(work.Since(s.ctx, s.began))/float64(l.memory()), 1)
	hope := max(1/(1+barren*barren), leastShare)
	if l.Need != nil {
		hope *= l.Need()
	}
	claim := l.Weight * (hope + promiseFactor*promise)
	if l.Reserved {
		claim = max(claim, 2*s.claims)
		// What it owes from a time of small claims is forgiven, and it saves up nothing.
		l.virtual = max(min(l.virtual, s.clock+(l.virtual-s.clock)*l.claim/claim), s.clock-1/claim)
	}
	l.claim = claim
	s.claims += claim
	s.waiting = append(s.waiting, l)
	s.dispatch()
}

func (l *Task) await() {
	if ctx := l.scheduler.ctx; work.Await(ctx, l.wake, work.Forever) {
		l.running, l.since, l.started = true, work.Now(ctx), time.Now()
	}
}

func (s *Scheduler) dispatch() {
	for ; s.idle > 0 && len(s.waiting) > 0 && s.ctx.Err() == nil; s.idle-- {
		next := 0
		for k, task := range s.waiting {
			if task.virtual < s.waiting[next].virtual {
				next = k
			}
		}
		task := s.waiting[next]
		s.waiting = slices.Delete(s.waiting, next, next+1)
		s.clock = max(s.clock, task.virtual)
		task.wake <- struct{}{}
	}
}
