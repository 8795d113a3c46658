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
	role   role
	// onMaster says that it works on the LP master. Where that leads, the others start late.
	onMaster bool
	// unguided says that it does not wait for the first strategy's guides.
	unguided bool
	// needs, if set, reports whether it applies.
	needs func(r *run) bool
	// perThreads, if set, gives it a copy for every so many threads.
	perThreads int
	run        func(r *run, ctx context.Context, task *share.Task, copy int) error
}

// role is what a strategy may claim of the threads until it has shown what it gains, and how long it has to show that.
type role struct {
	weight float64
	grace  time.Duration
}

var (
	// The others work from what the first method finds. The second can prove an optimum too, and a heuristic cannot.
	first, second, heuristic = role{8, 500 * time.Millisecond}, role{3, time.Second}, role{1, 500 * time.Millisecond}
	// A brief task gains nothing until it ends. Nor may the leading method on identical blocks, whose bound is rounded to whole blocks.
	brief, leading = role{30, 3 * time.Second}, role{60, 20 * time.Second}
	// The fallback mostly has a thread to itself, or else is behind.
	fallback = role{0.5, 10 * time.Second}
)

// FloorName is that of the strategy in which the MIP solver has the whole model.
const FloorName = "MIP on the reduced problem"

// strategies lists them all. The first posts the guides that most others work from.
func strategies() []strategy {
	return []strategy{
		{key: "dual", letter: 'L', name: "Lagrangean dual", role: first, run: (*run).raiseBound},
		{key: "master", letter: 'B', name: "branch and price on an LP master", role: second, onMaster: true, needs: (*run).hasMaster, unguided: true, run: (*run).branchOnMaster},
		{key: "columns", letter: 'D', name: "diving by columns", role: heuristic, onMaster: true, needs: (*run).hasMaster, unguided: true, perThreads: 2, run: (*run).diveOnMaster},
		{key: "sweep", letter: 'S', name: "block by block search", role: heuristic, perThreads: 2, run: (*run).sweepBlocks},
		{key: "price", letter: 'P', name: "neighbourhoods by branch and price", role: heuristic, needs: (*run).canBranch, run: (*run).searchByPrice},
		{key: "switches", letter: 'W', name: "search on master binaries", role: heuristic, needs: (*run).hasSwitches, run: (*run).searchSwitches},
		{key: "neighbourhoods", letter: 'N', name: "neighbourhoods by MIP", role: heuristic, run: (*run).searchByMIP},
		{key: "support", letter: 'U', name: "MIP on the columns in use", role: heuristic, needs: (*run).hasSparseFlows, run: (*run).searchSupport},
		{key: "local", letter: 'J', name: "local search", role: heuristic, unguided: true, run: (*run).searchLocally},
		{key: "repair", letter: 'R', name: "repair stages", role: heuristic, needs: (*run).hasRepairs, run: (*run).runRepairs},
		{key: "lp", letter: 'A', name: "root LP", role: brief, needs: (*run).hasRootLP, run: (*run).solveRootLP},
		{key: "splits", letter: 'O', name: "other splits", role: brief, needs: (*run).hasRivals, unguided: true, run: (*run).raceSplits},
		// Package floor says when it has a thread to itself instead.
		{key: "reduced", letter: 'M', name: FloorName, role: fallback, unguided: true, run: (*run).finishByMIP},
	}
}

func (r *run) canBranch() bool { return branchable(r.whole) }

func (r *run) hasRepairs() bool { return len(r.model.Repairs) > 0 }

// taskFor adds a task whose grace grows with the model, as every step's time does.
func (r *run) taskFor(s strategy) *share.Task {
	if s.onMaster && r.columns.leads {
		s.role = leading
	}
	task := r.scheduler.Task(s.name, s.role.weight, s.role.grace+r.sizeTime()/2)
	if task.Letter = s.letter; s.role == heuristic {
		task.Need = r.needOfSolutions
	}
	return task
}

// mostNeed caps the factors by which the gap shifts the claims.
const mostNeed = 8

// needOfSolutions grows with the gap, since a wide one is mostly for lack of a good solution.
func (r *run) needOfSolutions() float64 {
	if need := 1 + 3*solver.Gap(r.ledger.Objective(), r.ledger.Bound())/narrowGap; need < mostNeed {
		return need
	}
	return mostNeed
}

// needOfProof grows as the gap narrows. A tree may then finish, though it shows a gain only when one of its searches ends.
func (r *run) needOfProof() float64 {
	if need := 2 * narrowGap / solver.Gap(r.ledger.Objective(), r.ledger.Bound()); need > 1 {
		return min(need, mostNeed)
	}
	return 1
}
