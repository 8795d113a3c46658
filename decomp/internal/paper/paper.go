// Package paper is the subgradient algorithm of Bektaş, Oğuz and Ouveysi, "A
// Lagrangean Relaxation and Decomposition Algorithm for the Video Placement and
// Routing Problem", as printed. It is the baseline for the automatic method, so
// its weaknesses stay.
//
// It departs from the text only where the text leaves a case undefined. Until
// there is a solution, step (7) aims at a level above the best bound, and stalls
// shorten the step but do not end the run. A family whose subgradient is 0 does
// not move. A step that leaves a block unbounded is halved.
package paper

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/heuristic/repair"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
)

// The parameters of the preprint's section 4.
const (
	firstLambda    = 2.0
	lambdaFactor   = 0.87
	stallsToShrink = 5
	stallsToStop   = 9
	mostIterations = 100
	stoppingGap    = 0.01
	targetMargin   = 0.05
	// stageGap is what "to optimality" means for CPLEX at its defaults.
	stageGap = 1e-4
)

// Config says what solves the blocks and repairs their solution.
type Config struct {
	// Picker.General also solves the repair stages.
	Picker  pricing.Picker
	Threads int
	// Relax selects the variant of section 4.1: blocks are LPs, rounded at 0.5.
	Relax bool
	// Multipliers, if set, has the first for each of the model's rows, with the sign of a dual.
	Multipliers []float64
	// Repair, if set, is tried beside the model's own stages.
	Repair func(ctx context.Context, relaxed []float64) ([]float64, error)
}

// Run reports to account until one of the paper's stopping rules holds or ctx ends.
func Run(ctx context.Context, structure *split.Structure, account *ledger.Ledger, config Config) error {
	r := &run{
		config: config, structure: structure, account: account,
		relaxation: newRelaxation(structure, account.Sign, config),
		dual:       newMultipliers(structure),
		schedule:   schedule{lambda: firstLambda},
		bestValue:  math.Inf(-1),
	}
	defer r.relaxation.close()
	copy(r.dual.values, structure.Prices(structure.Linking, config.Multipliers))
	for range mostIterations {
		if done, err := r.iterate(ctx); done || err != nil {
			return err
		}
	}
	return nil
}

type run struct {
	config     Config
	structure  *split.Structure
	account    *ledger.Ledger
	relaxation *relaxation
	dual       *multipliers
	schedule   schedule
	// bestValue is the paper's lb, which the ledger may have rounded up.
	bestValue float64
	// lead is how far above lb a step aims while there is no solution.
	lead float64
	// repaired is the last point given to the repair stages.
	repaired []float64
}

func (r *run) iterate(ctx context.Context) (done bool, err error) {
	start := time.Now()
	relaxed, err := r.relaxation.solve(ctx, r.dual)
	r.account.Spend("blocks", start)
	if err != nil {
		return true, err
	}
	defer r.account.Iterate()
	switch relaxed.status {
	case solver.Infeasible:
		r.account.ProveInfeasible()
		return true, nil
	case solver.Unbounded:
		if !r.dual.retreat() {
			return true, fmt.Errorf("the paper's method needs bounded blocks, but %s is unbounded without the dualized rows: bound its variables, or use the method auto", relaxed.culprit)
		}
		return false, nil
	}

	r.adaptLead(relaxed.value)
	if relaxed.value > r.bestValue {
		r.bestValue = relaxed.value
		r.account.SetMultipliers(r.structure.Linking, r.dual.values)
		r.account.RaiseBound(relaxed.value)
	}
	if relaxed.status == solver.Unknown {
		return true, nil
	}
	before := r.account.Objective()
	if err := r.findSolution(ctx, relaxed.point); err != nil {
		return true, err
	}
	ub := r.account.Objective()
	stalled := r.schedule.record(ub < before) && !math.IsInf(ub, 1)
	if stalled || solver.Gap(ub, r.bestValue) < stoppingGap || ctx.Err() != nil {
		return true, nil
	}
	r.dual.step(relaxed.point, r.schedule.lambda*(r.target(ub)-relaxed.value))
	return false, nil
}

// target is the 1.05·ub of step (7), taken on the right side of a negative ub.
func (r *run) target(ub float64) float64 {
	if math.IsInf(ub, 1) {
		return r.bestValue + r.lead
	}
	return ub + targetMargin*math.Abs(ub)
}

// adaptLead starts the lead at the largest cost, and then lengthens it after a
// step that raised the bound and shortens it after one that did not. The bound's
// own size is no guide, since it may start at 0.
func (r *run) adaptLead(value float64) {
	// On an infeasible model the bound rises forever, and would take the prices beyond what solvers accept.
	const growth, decay, longest = 1.5, 0.7, 1e12
	switch {
	case r.lead == 0:
		for _, cost := range r.structure.Model.Cost {
			r.lead = max(r.lead, math.Abs(cost))
		}
		r.lead = cmp.Or(r.lead, 1)
	case value > r.bestValue:
		r.lead = min(growth*r.lead, longest)
	default:
		r.lead *= decay
	}
}

// findSolution offers the rounded relaxed point, and what the repairs make of it.
func (r *run) findSolution(ctx context.Context, relaxed []float64) error {
	m := r.structure.Model
	point := roundHalfUp(relaxed, m.Integer)
	if slices.Equal(point, r.repaired) {
		return nil
	}
	r.repaired = point
	r.account.Offer(point)
	defer r.account.Spend("repair", time.Now())
	if len(m.Repairs) > 0 && ctx.Err() == nil {
		mended, err := repair.Run(ctx, m, r.config.Picker.General, solver.Options{Gap: stageGap, Threads: r.config.Threads}, point)
		if err != nil {
			return err
		}
		r.account.Offer(mended)
	}
	if r.config.Repair != nil && ctx.Err() == nil {
		mended, err := r.config.Repair(ctx, slices.Clone(point))
		if err != nil && ctx.Err() == nil {
			return err
		}
		r.account.Offer(mended)
	}
	return nil
}

func roundHalfUp(point []float64, integer []bool) []float64 {
	// An LP solver's 0.5 may fall a hair short.
	const half = 0.5 + tolerance.Whole
	rounded := slices.Clone(point)
	for j, value := range point {
		if integer[j] {
			rounded[j] = math.Floor(value + half)
		}
	}
	return rounded
}

// schedule holds λ and the count of iterations without a better solution.
type schedule struct {
	lambda float64
	stalls int
}

// record notes one iteration, and reports whether the run has stalled.
func (s *schedule) record(improved bool) bool {
	if improved {
		s.stalls = 0
		return false
	}
	if s.stalls++; s.stalls%stallsToShrink == 0 {
		s.lambda *= lambdaFactor
	}
	return s.stalls >= stallsToStop
}
