package decomp

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/solver"
)

// adviser says what limited a run that has ended with a gap, from the run's own measurements.
type adviser struct {
	Result
	notes ledger.Notes
	// sense is -1 for a maximising model, and general names the MIP solver.
	sense   float64
	general string
}

// advice returns at most three sentences, the most telling first. A run too short to measure gets none.
func (a adviser) advice(took time.Duration) (lines []string) {
	const shortest, mostLines = time.Second, 3
	if a.Status != solver.Feasible && a.Status != solver.Unknown || took < shortest || a.Method != Auto && a.Method != Benders {
		return nil
	}
	lines = []string{a.onSplits(), a.onSolution(), a.onBlocks(), cmp.Or(a.onFloor(), a.onBound())}
	if lines = slices.DeleteFunc(lines, func(line string) bool { return line == "" }); len(lines) == 0 {
		return []string{a.onTime()}
	}
	return lines[:min(len(lines), mostLines)]
}

func (a adviser) onSplits() string {
	if a.notes.BetterSplit == nil || a.notes.Switched {
		return ""
	}
	return "In a brief trial, dualizing " + inWords(a.notes.BetterSplit) + " did much better than this split. Try that."
}

func (a adviser) onSolution() string {
	if a.Values != nil {
		return ""
	}
	return "No solution was found. Give one with --start, or let the tightest constraints be broken at a high cost."
}

func timeOf(phases []Phase) (total time.Duration, longest Phase) {
	for _, phase := range phases {
		if total += phase.Time; phase.Time > longest.Time {
			longest = phase
		}
	}
	return total, longest
}

func (a adviser) onBlocks() string {
	const slowCall, muchShare = 20 * time.Millisecond, 0.25
	total, _ := timeOf(a.Phases)
	_, slowest := timeOf(a.BlockTimes)
	if slowest.Time < slowCall*time.Duration(slowest.Calls) || slowest.Time.Seconds() <= muchShare*total.Seconds() {
		return ""
	}
	next := "Dualize more, so that they are smaller."
	if slowest.Name == a.general || strings.HasSuffix(slowest.Name, "side rows") {
		next = "vprpc explain names the constraint that keeps them from a quicker solver."
	}
	return fmt.Sprintf("The blocks are slow: %s took %s a call, and %.0f%% of the time. %s",
		slowest.Name, summary.Seconds(slowest.Time.Seconds()/float64(slowest.Calls)), 100*slowest.Time.Seconds()/total.Seconds(), next)
}

// onFloor compares the bound of the MIP solver with the best of the split's.
func (a adviser) onFloor() string {
	const clearShare = 0.1
	whole, split := math.Inf(-1), math.Inf(-1)
	for _, phase := range a.Phases {
		if bound := a.sense * phase.Bound; phase.Name == portfolio.FloorName && bound > whole {
			whole = bound
		} else if phase.Name != portfolio.FloorName && bound > split {
			split = bound
		}
	}
	if a.notes.Converged == 0 || !(whole-split > clearShare*(a.sense*a.Objective-whole)) {
		return ""
	}
	return fmt.Sprintf("This split lost to the MIP solver, whose bound is %s against %s. Dualize other constraints, or fewer, or use vprpc solve.",
		summary.Short(a.sense*whole), summary.Short(a.sense*split))
}

func (a adviser) onBound() string {
	if a.notes.Converged == 0 || a.Values == nil {
		return ""
	}
	return fmt.Sprintf("The Lagrangean bound converged after %s, so only branching or a better solution can close the rest. Dualize fewer constraints for a stronger bound, or accept a --gap of %s.",
		summary.Seconds(a.notes.Converged.Seconds()), summary.Short(math.Ceil(1e4*a.Gap)/1e4))
}

func (a adviser) onTime() string {
	total, longest := timeOf(a.Phases)
	if total == 0 {
		return "The bound had not converged. Allow more time."
	}
	return fmt.Sprintf("The bound had not converged, and %.0f%% of the time went to: %s. Allow more time, or more threads.", 100*longest.Time.Seconds()/total.Seconds(), longest.Name)
}
