package colgen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver"
)

// plan says how a dive goes.
type plan struct {
	// discrepancies is how often a path may pass over the first choice, which it may do down to depth.
	discrepancies, depth int
	// bulk takes every whole column at once, which is quick but decides much.
	bulk bool
	// noise shuffles the choices.
	noise float64
	// steps is how many nodes are left to it.
	steps int
}

// Dive looks for solutions by giving the master's columns to blocks one after another, with limited
// discrepancy (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa), and by a MIP over the columns met.
// Each pass goes another way, and further. It fails only with [ErrUnsuited].
func (s *Search) Dive(ctx context.Context, root, latest Start, pass int) error {
	const firstSteps = 400
	start, how := root, plan{discrepancies: min(pass, 3), depth: 2 + pass/2, bulk: pass%3 != 2, steps: firstSteps * (1 + pass/4)}
	if pass > 1 {
		how.noise = 0.3
	}
	if pass%2 == 1 && pass > 2 {
		start = latest
	}
	_, err := s.descend(ctx, start, &how, nil, 0)
	if err == nil && pass%2 == 0 {
		err = s.combine(ctx, slices.Concat(root.columns, latest.columns), pass)
	}
	return outcome(ctx, err)
}

// descend dives from a node, and reports false if that itself is of no use. It does not choose a column that is tabu.
func (s *Search) descend(ctx context.Context, at Start, how *plan, tabu []uint64, depth int) (bool, error) {
	const mostFailures = 2
	m := s.master
	if how.steps--; !s.enter(at.decision, nil, at.columns) {
		return false, nil
	}
	m.add(append(s.emptyColumns(), s.clipped(at.columns)...))
	s.smoothing.restart(at.centre)
	state := &relaxation{bound: math.Inf(-1), hasty: math.IsInf(s.threshold(), 1)}
	if err := s.generate(ctx, state, guess); err != nil || !state.solved || m.objective >= s.threshold() {
		return false, err
	}
	if s.offerSolution() {
		return true, nil
	}
	here, failures, tried := s.here(at.decision, nil), 0, 0
	here.columns = here.columns[:min(len(here.columns), len(m.lower))]
	for _, step := range s.steps(at.decision, how, tabu) {
		if len(tabu)+tried > how.discrepancies && depth < how.depth || tried > 0 && depth >= how.depth || failures > mostFailures {
			break
		}
		here.decision = step.decision
		went, err := s.descend(ctx, here, how, tabu, depth+1)
		if err != nil || how.steps <= 0 && !math.IsInf(s.threshold(), 1) {
			return true, err
		}
		if !went {
			failures++
		} else if tabu = append(slices.Clip(tabu), step.key); depth >= how.depth {
			tried++
		}
	}
	return true, nil
}

// step is a way down from a node, and the column that it rounds up.
type step struct {
	decision *decision
	key      uint64
}

// steps returns the ways down from the master's node, the best first.
func (s *Search) steps(last *decision, how *plan, tabu []uint64) (steps []step) {
	const most = 8
	m := s.master
	support := s.patterns()
	if how.bulk {
		whole, used := &decision{parent: last}, s.used()
		for k, c := range support {
			for ; c.weight > 1-tolerance.Fractional && len(c.cols) > 0 && !c.relaxed && s.fits(c.column, used, true); c.weight-- {
				s.give(whole, c.column)
			}
			support[k] = c
		}
		support = slices.DeleteFunc(support, func(c weighted) bool { return !s.fits(c.column, used, false) })
		if len(whole.taken)+len(whole.limits) > 0 {
			last = whole
			defer func() { steps = append(steps, step{decision: whole}) }()
		}
	}
	support = slices.DeleteFunc(support, func(c weighted) bool {
		return c.relaxed || len(c.cols) == 0 || !fractional(c.weight) || slices.Contains(tabu, c.key)
	})
	for k := range support {
		support[k].weight *= 1 + how.noise*s.random.Float64()
	}
	slices.SortStableFunc(support, func(a, b weighted) int { return cmp.Compare(b.weight, a.weight) })
	for _, c := range support[:min(len(support), most)] {
		next := &decision{parent: last}
		s.give(next, c.column)
		steps = append(steps, step{next, c.key})
	}
	if len(steps) > 0 {
		return steps
	}
	if candidates := s.onTotals(m.totalsOf(m.support())); len(candidates) > 0 && len(m.taken) == 0 {
		c := slices.MinFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.distance(true), b.distance(true)) })
		for _, up := range []bool{true, false} {
			next := c.child(up)
			next.parent = last
			steps = append(steps, step{decision: &next})
		}
	}
	return steps
}

// patterns returns the support, less the blocks that are settled. Where a block is alone in its
// class, one column stands for all with its integer values, as the rest stays free.
func (s *Search) patterns() (patterns []weighted) {
	m, groupOf := s.master, map[uint64]int{}
	for _, c := range m.support() {
		class := s.p.Classes[c.class]
		if len(class.Blocks) > 1 {
			patterns = append(patterns, c)
		} else if key := c.pattern(class.Model.Integer); groupOf[key] > 0 {
			patterns[groupOf[key]-1].weight += c.weight
		} else if !settled(class.Model.Integer, &m.classes[c.class]) {
			patterns = append(patterns, c)
			groupOf[key] = len(patterns)
		}
	}
	return patterns
}

func settled(integer []bool, rules *classRules) bool {
	for j, whole := range integer {
		if whole && rules.box.Lower[j] < rules.box.Upper[j] {
			return false
		}
	}
	return true
}

// give makes a column the solution of one block.
func (s *Search) give(d *decision, c *column) {
	class := s.p.Classes[c.class]
	if len(class.Blocks) > 1 {
		d.taken = append(d.taken, c)
		return
	}
	for j := range class.Size() {
		if box := s.master.classes[c.class].box; class.Model.Integer[j] && box.Lower[j] < box.Upper[j] {
			d.limits = append(d.limits, limit{class.From + j, c.value(j), c.value(j)})
		}
	}
}

// used returns the load that the taken columns put on each linking row.
func (s *Search) used() []float64 {
	used := make([]float64, s.p.Totals.NumRows())
	for _, c := range s.master.taken {
		for e, i := range c.rows {
			used[i] += c.loads[e]
		}
	}
	return used
}

// fits reports whether a column keeps within the counting rows, and if so may add its load.
func (s *Search) fits(c *column, used []float64, add bool) bool {
	for e, i := range c.rows {
		if s.counts[i] && used[i]+c.loads[e] > s.p.Totals.RowUpper[i]+tolerance.Fractional {
			return false
		}
	}
	for e, i := range c.rows {
		if add {
			used[i] += c.loads[e]
		}
	}
	return true
}

// clipped returns the columns that hold more of a trimmed row's item than is left, cut down to that.
func (s *Search) clipped(columns []*column) (clipped []*column) {
	for _, c := range columns {
		var cut solver.Column
		from, upper, changed := s.p.Classes[c.class].From, s.master.classes[c.class].box.Upper, false
		for k, j := range c.cols {
			value := c.values[k]
			if rows, _ := s.p.ByCol.Line(int(from + j)); value > upper[j] && len(rows) == 1 && s.p.Trimmed[rows[0]] {
				value, changed = upper[j], true
			}
			if value != 0 {
				cut.Cols, cut.Values = append(cut.Cols, j), append(cut.Values, value)
			}
		}
		if changed && !c.relaxed {
			clipped = append(clipped, newColumn(s.p, c.class, cut, s.scratch))
		}
	}
	return clipped
}
