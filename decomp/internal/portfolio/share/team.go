package share

import (
	"sync"
	"sync/atomic"

	"github.com/vprpc/vprpc/internal/engine/work"
)

// Team lets a task spread a loop over whichever other threads it can get.
type Team struct {
	leader  *Task
	jobs    chan *job
	helpers sync.WaitGroup
	// metered says that the helpers need not wait for threads, and that nobody pauses within a loop.
	metered bool
}

type job struct {
	name    string
	count   int
	work    func(i int) error
	next    atomic.Int64
	done    sync.WaitGroup
	failure atomic.Pointer[error]
}

// Team starts helpers for the task, each with the given weight. Close it afterwards.
func (l *Task) Team(helpers int, weight float64) *Team {
	t := &Team{leader: l, jobs: make(chan *job, helpers), metered: work.IsMetered(l.scheduler.ctx)}
	for range helpers {
		task := l.scheduler.Task(l.Name, weight, Forever)
		t.helpers.Go(func() {
			for j := range t.jobs {
				if j.next.Load() < int64(j.count) {
					t.help(task, j)
				}
			}
		})
	}
	return t
}

func (t *Team) help(task *Task, j *job) {
	if t.metered {
		j.run(func() {})
		return
	}
	task.Name = j.name
	task.Start()
	defer task.Stop()
	j.run(task.Pause)
}

// Each calls work(0) to work(count-1), and returns one of their errors. Only the leader may call it.
func (t *Team) Each(count int, work func(i int) error) error {
	j := &job{name: t.leader.Name, count: count, work: work}
	j.done.Add(count)
	for range min(cap(t.jobs), count-1) {
		select {
		case t.jobs <- j:
		default:
		}
	}
	pause := t.leader.Pause
	if t.metered {
		defer pause()
		pause = func() {}
	}
	j.run(pause)
	j.done.Wait()
	if err := j.failure.Load(); err != nil {
		return *err
	}
	return nil
}

func (j *job) run(pause func()) {
	for i := int(j.next.Add(1) - 1); i < j.count; i = int(j.next.Add(1) - 1) {
		if err := j.work(i); err != nil {
			failure := err
			j.failure.Store(&failure)
		}
		j.done.Done()
		if i%16 == 0 || j.count < 1024 {
			pause()
		}
	}
}

// Close ends the helpers. The leader must have stopped, since they may be waiting for its thread.
func (t *Team) Close() {
	close(t.jobs)
	t.helpers.Wait()
}
