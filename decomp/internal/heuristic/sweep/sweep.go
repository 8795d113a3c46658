// Package sweep finds solutions by solving the blocks one after another against
// what the others leave of the linking rows. Breaking a row is allowed at a
// penalty, so that blocks can trade places. All penalties rise over a run, and
// a row's own rises further for as long as it stays broken.
package sweep

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// The schedule of a run. Results on tight instances change little within a factor of two.
const (
	// firstLevel is the penalty at the start, as a share of that at the end.
	firstLevel = 0.1
	// lastPriceShare is how much of the multipliers still counts at the end.
	lastPriceShare = 0.7
	// A row's boost rises in each sweep that leaves it broken, and fades in the others.
	boostRise, boostFade = 1.1, 0.98
	// After the schedule, penalties soar for up to mostOvertime sweeps until no row is broken.
	overtimeRise, mostOvertime = 1.2, 60
)

// Search holds one solution per block, and the state of the linking rows under them.
type Search struct {
	problem *reduced.Problem
	pricers *reduced.Pricers
	random  *rand.Rand
	pause   func()

	current []reduced.Solution
	cost    float64
	rows    []row
	broken  int
	prices  []float64
	// amounts holds the value at which each column is priced; nil if that is always 1.
	amounts []float64
	slacks  []slack
	// divisible marks the rows that hold a continuous column of a block; nil if none does.
	divisible []bool
	// searched lists the blocks that are not slacks.
	searched []int
	// unit is the cost of a typical column in the solution.
	unit     float64
	best     []reduced.Solution
	bestCost float64
}

// New returns a search on p. It calls pause between blocks, to let other work run.
func New(p *reduced.Problem, pricers *reduced.Pricers, random *rand.Rand, pause func()) *Search {
	s := &Search{
		problem: p, pricers: pricers, random: random, pause: pause,
		rows: make([]row, p.Links.Len()), prices: make([]float64, len(p.Cost)),
	}
	s.slacks = findSlacks(p)
	for b, next := 0, 0; b < len(p.Blocks); b++ {
		if next < len(s.slacks) && s.slacks[next].block == b {
			next++
		} else {
			s.searched = append(s.searched, b)
		}
	}
	if !p.BlocksLinkedByBinaries() {
		s.amounts = slices.Repeat([]float64{1}, len(p.Cost))
		s.divisible = make([]bool, len(s.rows))
		for j := range int(p.FirstMasterVar()) {
			rows, _ := p.Links.ByCol.Line(j)
			for _, i := range rows {
				s.divisible[i] = s.divisible[i] || !p.Integer[j]
			}
		}
		for j, upper := range p.Upper {
			if upper > 0 && !math.IsInf(upper, 1) {
				s.amounts[j] = upper
			}
		}
	}
	return s
}

// Run goes from one solution per block through a schedule of so many sweeps,
// hurried if need be to end before ctx's deadline. It returns the best
// solutions that kept all linking rows together, or nil.
func (s *Search) Run(ctx context.Context, start []reduced.Solution, multipliers []float64, sweeps int) ([]reduced.Solution, error) {
	s.reset(start, multipliers)
	began := work.Now(ctx)
	left, limited := work.Left(ctx)
	for pass, overtime := 0, 0; ctx.Err() == nil; pass++ {
		progress := float64(pass) / float64(sweeps)
		if limited {
			progress = max(progress, float64(work.Since(ctx, began))/(0.8*float64(left)))
		}
		level := firstLevel * math.Pow(1/firstLevel, progress)
		if progress > 1 {
			if overtime++; s.broken == 0 || overtime > mostOvertime || s.onlyDivisibleBroken() {
				break
			}
			progress, level = 1, math.Pow(overtimeRise, float64(overtime))
		}
		for i := range s.rows {
			s.rows[i].reprice((1-(1-lastPriceShare)*progress)*multipliers[i], level)
		}
		if _, err := s.sweep(ctx); err != nil {
			return nil, err
		}
	}
	err := s.polish(ctx)
	return s.withSlacks(s.best), err
}

func (s *Search) onlyDivisibleBroken() bool {
	return s.divisible != nil && !slices.ContainsFunc(s.rows, func(r row) bool { return r.broken() && !r.divisible })
}

// Last returns the solutions that the last run ended on, if they break no row but
// those that splitting continuous columns could mend; or nil.
func (s *Search) Last() []reduced.Solution {
	if !s.onlyDivisibleBroken() {
		return nil
	}
	return s.current
}

func (s *Search) reset(start []reduced.Solution, multipliers []float64) {
	total, count := 0.0, 1
	for _, solution := range start {
		for k, j := range solution.Cols {
			total += math.Abs(s.problem.Cost[j] * solution.Values[k])
			count++
		}
	}
	if s.unit = total / float64(count); s.unit == 0 {
		s.unit = 1
	}
	s.current, s.cost, s.broken = slices.Clone(start), s.problem.Constant, 0
	s.best, s.bestCost = nil, math.Inf(1)
	for i := range s.rows {
		s.rows[i] = newRow(s.problem.Links, i, s.unit, multipliers[i])
		s.rows[i].divisible = s.divisible != nil && s.divisible[i]
	}
	for _, c := range s.slacks {
		s.rows[c.row].soften(c)
		s.current[c.block] = reduced.Solution{}
	}
	for i := range s.rows {
		if s.cost += s.rows[i].fine(0); s.rows[i].broken() {
			s.broken++
		}
	}
	for b, solution := range s.current {
		s.pricers.Start(b, solution)
		s.apply(solution, 1)
	}
	s.remember()
}

// polish goes back to the best solutions, and lets each block use what room is left at its true cost.
func (s *Search) polish(ctx context.Context) (err error) {
	const mostSweeps = 20
	if s.best == nil {
		return nil
	}
	for b, solution := range s.best {
		s.replace(b, solution)
	}
	s.forbidOverloads()
	for pass, changed := 0, true; changed && err == nil && pass < mostSweeps; pass++ {
		changed, err = s.sweep(ctx)
	}
	return err
}

func (s *Search) replace(b int, solution reduced.Solution) {
	s.apply(s.current[b], -1)
	s.apply(solution, 1)
	s.current[b] = solution
}

// forbidOverloads leaves the true costs, and a prohibitive penalty on breaking a row.
func (s *Search) forbidOverloads() {
	const prohibitive = 1e3
	for i := range s.rows {
		s.rows[i].boost = 1
		s.rows[i].reprice(0, prohibitive)
	}
}

// sweep solves each block once, in random order, and reports whether any changed.
func (s *Search) sweep(ctx context.Context) (changed bool, err error) {
	s.random.Shuffle(len(s.searched), func(a, b int) { s.searched[a], s.searched[b] = s.searched[b], s.searched[a] })
	for _, b := range s.searched {
		if s.pause(); ctx.Err() != nil {
			break
		}
		moved, err := s.resolve(ctx, b)
		if err != nil {
			return false, err
		}
		changed = changed || moved
		s.remember()
	}
	return changed, nil
}

func (s *Search) remember() {
	if s.broken == 0 && s.cost < s.bestCost-tolerance.Objective*s.unit {
		s.best, s.bestCost = append(s.best[:0], s.current...), s.cost
	}
}
