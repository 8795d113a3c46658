package portfolio

import (
	"context"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/solver"
)

// strategy is one way to raise the bound or to find solutions. All that apply run side by side.
type strategy struct {
	// key names it in [Config.Skip], and name in the account of time.
	key, name string
	// letter marks its solutions in the log.
	letter rune
	// weight is its claim on the threads, and nativeWeight that claim where the MIP solver is not needed.
	weight, nativeWeight float64
	// mixedWeight, if set, is its claim where the blocks' shapes are known, but more than binaries link them.
	mixedWeight float64
	// leadWeight, if set, is its claim where the LP master leads. The others then start late.
	leadWeight float64
	// wideFactor, if set, multiplies its claim while the gap is wide, which is mostly for lack of a good solution.
	wideFactor float64
	// unguided says that it does not wait for the first strategy's guides.
	unguided bool
	// grace is how long it may go without a gain before its claim starts to shrink.
	grace time.Duration
	// needs, if set, reports whether it applies.
	needs func(r *run) bool
	// perThreads, if set, gives it a copy for every so many threads.
	perThreads int
	run        func(r *run, ctx context.Context, task *share.Task, copy int) error
}

// FloorName is that of the strategy in which the MIP solver has the whole model.
const FloorName = "MIP on the reduced problem"

// strategies lists them all. The first posts the guides that most others work from.
func strategies() []strategy {
	return []strategy{
		{key: "dual", letter: 'L', name: "Lagrangean dual", weight: 4, nativeWeight: 4, mixedWeight: 25, grace: 2 * time.Second, run: (*run).raiseBound},
		{key: "master", letter: 'B', name: "branch and price on an LP master", weight: 2, nativeWeight: 0.7, mixedWeight: 20, wideFactor: 2, leadWeight: 60, grace: 2 * time.Second, needs: (*run).hasMaster, unguided: true, run: (*run).branchOnMaster},
		{key: "columns", letter: 'D', name: "diving by columns", weight: 1, nativeWeight: 0.4, mixedWeight: 16, leadWeight: 40, wideFactor: 6, grace: time.Second, needs: (*run).hasMaster, unguided: true, perThreads: 2, run: (*run).diveOnMaster},
		{key: "sweep", letter: 'S', name: "block by block search", weight: 1, nativeWeight: 4, mixedWeight: 4, grace: 200 * time.Millisecond, perThreads: 2, run: (*run).sweepBlocks},
		{key: "price", letter: 'P', name: "neighbourhoods by branch and price", weight: 1, nativeWeight: 3, grace: 500 * time.Millisecond, needs: (*run).canBranch, run: (*run).searchByPrice},
		{key: "switches", letter: 'W', name: "search on loose binaries", weight: 4, nativeWeight: 4, grace: 2 * time.Second, needs: (*run).hasSwitches, run: (*run).searchSwitches},
		{key: "neighbourhoods", letter: 'N', name: "neighbourhoods by MIP", weight: 3, nativeWeight: 1, mixedWeight: 3, wideFactor: 3, grace: time.Second, run: (*run).searchByMIP},
		{key: "support", letter: 'U', name: "MIP on the columns in use", weight: 4, nativeWeight: 1, mixedWeight: 16, grace: 3 * time.Second, needs: (*run).hasSparseFlows, run: (*run).searchSupport},
		{key: "local", letter: 'J', name: "local search", weight: 4, nativeWeight: 2, grace: 300 * time.Millisecond, unguided: true, run: (*run).searchLocally},
		{key: "repair", letter: 'R', name: "repair stages", weight: 2, nativeWeight: 0.5, grace: 500 * time.Millisecond, needs: (*run).hasRepairs, run: (*run).runRepairs},
		{key: "lp", letter: 'A', name: "root LP", weight: 40, nativeWeight: 40, grace: 3 * time.Second, needs: (*run).hasRootLP, run: (*run).solveRootLP},
		{key: "splits", letter: 'O', name: "other splits", weight: 4, nativeWeight: 4, mixedWeight: 16, grace: 3 * time.Second, needs: (*run).hasRivals, unguided: true, run: (*run).raceSplits},
		// Package floor says when it has a thread to itself instead.
		{key: "reduced", letter: 'M', name: FloorName, weight: 4, nativeWeight: 0.5, grace: 10 * time.Second, unguided: true, run: (*run).finishByMIP},
	}
}

func (r *run) canBranch() bool { return branchable(r.whole) }

func (r *run) hasRepairs() bool { return len(r.model.Repairs) > 0 }

// taskFor adds a task whose grace grows with the model, as every step's time does.
func (r *run) taskFor(s strategy) *share.Task {
	weight := s.weight
	if r.native {
		weight = s.nativeWeight
	} else if r.shaped && s.mixedWeight > 0 {
		weight = s.mixedWeight
	}
	grace := s.grace + r.sizeTime()/2
	if s.leadWeight > 0 && r.columns.leads {
		// A bound that is rounded to whole blocks may show no gain until the proof.
		weight, grace = s.leadWeight, 10*grace
	}
	task := r.scheduler.Task(s.name, weight, grace)
	if task.Letter = s.letter; s.wideFactor > 0 && !r.columns.leads {
		task.Scale = func() float64 {
			if solver.Gap(r.ledger.Objective(), r.ledger.Bound()) < narrowGap/2 {
				return 1
			}
			return s.wideFactor
		}
	}
	return task
}
