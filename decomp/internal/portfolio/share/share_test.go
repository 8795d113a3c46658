package share_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/engine/work"
)

func TestNoMoreLanesRunThanThereAreThreads(t *testing.T) {
	const threads = 2
	scheduler := share.New(context.Background(), threads, func(string, time.Duration) {})
	var running atomic.Int32
	var tasks sync.WaitGroup
	for weight := range 5 {
		task := scheduler.Task("task", float64(1+weight), time.Millisecond)
		tasks.Go(func() {
			task.Start()
			defer task.Stop()
			for range 10 {
				if now := running.Add(1); now > threads {
					t.Errorf("%d tasks run at once", now)
				}
				time.Sleep(3 * time.Millisecond)
				running.Add(-1)
				task.Pause()
			}
		})
	}
	tasks.Wait()
}

func TestAShareFollowsTheGain(t *testing.T) {
	ctx, stop := work.WithTimeout(work.Metered(t.Context()), 10*time.Second)
	defer stop()
	scheduler, used := share.New(ctx, 1, func(string, time.Duration) {}), map[float64]time.Duration{}
	gaining := func(perSecond float64) func(context.Context) error {
		return func(ctx context.Context) error {
			task := scheduler.Task("task", 1, time.Second)
			for task.Start(); !work.Ended(ctx, int(time.Millisecond)); task.Pause() {
				task.Gain(perSecond / 1000)
			}
			used[perSecond] = task.Used()
			task.Stop()
			return nil
		}
	}
	if err := work.All(ctx, gaining(0), gaining(0.02), gaining(0.2)); err != nil || !(used[0] > 0 && 3*used[0] < 2*used[0.02] && 3*used[0.02] < used[0.2]) {
		t.Errorf("by their gain in a second, the tasks had %v; error %v", used, err)
	}
}

func TestTeamDoesEachItemOnce(t *testing.T) {
	for _, threads := range []int{1, 4} {
		task := share.New(context.Background(), threads, func(string, time.Duration) {}).Task("leader", 1, share.Forever)
		team := task.Team(3, 1)
		task.Start()
		visits, failure := make([]int, 1000), errors.New("item 7 fails")
		err := team.Each(len(visits), func(i int) error {
			if visits[i]++; i == 7 {
				return failure
			}
			return nil
		})
		task.Stop()
		team.Close()
		if !errors.Is(err, failure) {
			t.Errorf("got error %v", err)
		}
		for i, count := range visits {
			if count != 1 {
				t.Fatalf("item %d was done %d times", i, count)
			}
		}
	}
}
