package ledger

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/solver"
)

// Progress is the state of a run at one moment, in the model's own sense.
type Progress struct {
	Iteration int
	// Bound, Objective and Gap are NaN while not known.
	Bound, Objective, Gap float64
	Elapsed               time.Duration
	Nodes                 int
	Finder                rune
	Phase                 string
}

// Strategy is who has found a solution or a bound. The letter stands for it in a log.
type Strategy struct {
	Name   string
	Letter rune
}

// Phase is what one kind of work took and gave, added up over threads.
type Phase struct {
	Name             string
	Time             time.Duration
	Calls, Solutions int
	// Bound is in the model's own sense, or NaN.
	Bound float64
}

// Record is the closed account of a run.
type Record struct {
	Status solver.Status
	Progress
	Values      []float64
	Multipliers []float64
	History     []Progress
	Phases      []Phase
	BlockTimes  []Phase
	Notes
}

// Notes are what a run has noticed beside its figures.
type Notes struct {
	// Converged is when the root's bound had gone as far as it can, or 0.
	Converged time.Duration
	// BetterSplit names the constraints of a split that did much better, and Switched says that the run went on with it.
	BetterSplit []string
	Switched    bool
}

// NoteConvergence records the first time that the root's bound has converged.
func (l *Ledger) NoteConvergence() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.notes.Converged = cmp.Or(l.notes.Converged, time.Since(l.started))
}

// NoteSplit records a better split. After a switch, the multipliers and the convergence so far are of no use.
func (l *Ledger) NoteSplit(constraints []string, switched bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.notes.BetterSplit, l.notes.Switched = constraints, switched; switched {
		l.notes.Converged, l.multipliers, l.repriced = 0, nil, false
	}
}

// Iterate counts one iteration of the method and reports progress.
func (l *Ledger) Iterate() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.closed {
		l.iterations++
		l.report(l.progress())
	}
}

// Spend charges the time since start to a phase, as in `defer l.Spend("blocks", time.Now())`.
func (l *Ledger) Spend(phase string, start time.Time) { l.Charge(phase, time.Since(start)) }

// Charge adds one turn to a phase.
func (l *Ledger) Charge(phase string, took time.Duration) { l.charge(&l.phases, phase, took, 1) }

// ChargeBlocks adds to the time of a kind of block solver, which is also part of some phase.
func (l *Ledger) ChargeBlocks(solver string, took time.Duration, calls int) {
	l.charge(&l.blockTimes, solver, took, calls)
}

func (l *Ledger) charge(phases *[]Phase, name string, took time.Duration, calls int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	own := entry(phases, name)
	own.Time, own.Calls = own.Time+took, own.Calls+calls
}

func entry(phases *[]Phase, name string) *Phase {
	at := slices.IndexFunc(*phases, func(p Phase) bool { return p.Name == name })
	if at < 0 {
		at, *phases = len(*phases), append(*phases, Phase{Name: name, Bound: math.NaN()})
	}
	return &(*phases)[at]
}

// CountNode counts a node of a tree that works on the bound.
func (l *Ledger) CountNode() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.nodes++
}

// SetMultipliers records the multipliers of the given rows. A method adds
// multiplier × activity to what it minimises, so a binding upper bound has a
// positive one.
func (l *Ledger) SetMultipliers(rows []int32, multipliers []float64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed || l.notes.Switched {
		return
	}
	if l.multipliers == nil {
		l.multipliers, l.repriced = memory.Zeros[float64](l.model.NumRows()), true
	}
	for k, i := range rows {
		// A method may dualize rows of its own accord.
		if int(i) < len(l.model.Dualized) && l.model.Dualized[i] {
			dual := 0 - l.Sign*multipliers[k]
			l.multipliers[i], l.repriced = dual, l.repriced || dual != l.multipliers[i]
		}
	}
}

// NewMultipliers returns a copy of the multipliers, as in [Record], or nil if they are those of the last call or have proven no bound.
func (l *Ledger) NewMultipliers() []float64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.repriced || math.IsInf(l.bound, 0) {
		return nil
	}
	l.repriced = false
	multipliers := memory.Zeros[float64](len(l.multipliers))
	for i, dualized := range l.model.Dualized {
		if dualized {
			multipliers[i] = l.multipliers[i]
		}
	}
	return multipliers
}

// Close ends the run and returns its record. Later offers and bounds are ignored.
func (l *Ledger) Close() Record {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = true
	l.stop(await.ErrNeedless)
	record := Record{Notes: l.notes, Status: l.status(), Progress: l.progress(), Multipliers: l.multipliers, Phases: slices.Clone(l.phases), BlockTimes: slices.Clone(l.blockTimes)}
	if l.unbounded {
		record.Bound, record.Objective, record.Gap = math.NaN(), math.NaN(), math.NaN()
	} else {
		record.Values = l.point
	}
	record.History = append(slices.Clone(l.history), record.Progress)
	return record
}

func (l *Ledger) progress() Progress {
	return Progress{
		Iteration: l.iterations,
		Bound:     l.reported(l.bound),
		Objective: l.reported(l.objective),
		Gap:       solver.Gap(l.objective, l.bound),
		Elapsed:   time.Since(l.started),
		Nodes:     l.nodes,
		Finder:    l.finder.Letter,
		Phase:     l.prover.Name,
	}
}

func (l *Ledger) reported(value float64) float64 {
	if math.IsInf(value, 0) {
		return math.NaN()
	}
	return 0 + l.Sign*value
}

func (l *Ledger) report(now Progress) {
	if l.config.Progress != nil {
		l.config.Progress(now)
	}
}

// changed notes a better bound or solution.
func (l *Ledger) changed() {
	const mostHistory = 2048
	if len(l.history) == mostHistory {
		for i := range mostHistory / 2 {
			l.history[i] = l.history[2*i]
		}
		l.history = l.history[:mostHistory/2]
	}
	now := l.progress()
	l.history = append(l.history, now)
	l.report(now)
	if l.settled() {
		l.stop(await.ErrNeedless)
	}
}

// Blank returns the record of a run that never began.
func Blank() Record {
	return Record{Status: solver.Unknown, Progress: Progress{Bound: math.NaN(), Objective: math.NaN(), Gap: math.NaN()}}
}
