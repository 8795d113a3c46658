package benders

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/pseudocost"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// branching is one side of a split: a column moved by distance from a point whose bound was before.
type branching struct {
	col              int32
	up               bool
	distance, before float64
}

func branchings(col int32, value, before float64) [2]branching {
	down := value - math.Floor(value)
	return [2]branching{{col, false, down, before}, {col, true, 1 - down, before}}
}

// pseudocosts remember how much the bound has risen per unit that a column was moved.
type pseudocosts struct{ pseudocost.Table }

func (p *pseudocosts) note(b branching, after float64) {
	p.Learn(b.col, b.up, max(b.distance, 0.01), after-b.before)
}

func (p *pseudocosts) predict(b branching) float64 {
	for _, m := range []pseudocost.Mean{p.Of(b.col, b.up), p.Overall(false).Plus(p.Overall(true))} {
		if m.Count > 0 {
			return b.distance * m.Sum / m.Count
		}
	}
	return b.distance
}

func (p *pseudocosts) reliable(col int32) bool {
	return min(p.Of(col, false).Count, p.Of(col, true).Count) > 0
}

// candidate is a column to split on, with the gain expected and the bound known on each side.
type candidate struct {
	sides         [2]branching
	gains, bounds [2]float64
}

func (c candidate) score() float64 {
	const leastGain = 1e-6
	return max(c.gains[0], leastGain) * max(c.gains[1], leastGain)
}

func byScore(a, b candidate) int { return cmp.Compare(b.score(), a.score()) }

// branch splits a node on a fractional column: the one whose pseudocosts promise
// most, after trying out those that have none yet, or any near the root.
func (t *tree) branch(ctx context.Context, n *node, e estimate, within box) ([]*node, error) {
	const mostTrials, topLevels = 8, 4
	binding := t.keepable(t.master.binding(e))
	var candidates []candidate
	for _, k := range t.problem.integers {
		if fraction(e.x[k]) > tolerance.Fractional {
			sides := branchings(k, e.x[k], e.bound)
			gains := [2]float64{t.history.predict(sides[0]), t.history.predict(sides[1])}
			candidates = append(candidates, candidate{sides, gains, [2]float64{n.bound, n.bound}})
		}
	}
	slices.SortStableFunc(candidates, byScore)
	for at, trials := 0, 0; at < len(candidates) && trials < mostTrials && len(candidates) > 1; at++ {
		if c := &candidates[at]; n.depth < topLevels || !t.history.reliable(c.sides[0].col) {
			trials++
			if err := t.try(ctx, c, e.x, within); err != nil {
				return nil, err
			}
		}
	}
	best := slices.MinFunc(candidates, byScore)
	col := best.sides[0].col
	children := n.split(col, math.Floor(e.x[col]))
	for side, child := range children {
		child.bound, child.made, child.cuts = best.bounds[side], &best.sides[side], binding
	}
	if best.sides[1].distance < best.sides[0].distance {
		slices.Reverse(children)
	}
	return children, nil
}

// keepable returns the cuts, or nil if as many for every open node would take too much memory.
func (t *tree) keepable(cuts []*cut) []*cut {
	const mostNonzeros, perCut = 30_000_000, 10
	size := 0
	for _, c := range cuts {
		size += perCut + len(c.Cols)
	}
	if size*t.open.size() > mostNonzeros {
		return nil
	}
	return cuts
}

// try solves the master on both sides of a candidate.
func (t *tree) try(ctx context.Context, c *candidate, x []float64, within box) error {
	for side, b := range c.sides {
		trial := within.clone()
		if b.up {
			trial.lower[b.col] = math.Ceil(x[b.col])
		} else {
			trial.upper[b.col] = math.Floor(x[b.col])
		}
		t.master.restrict(trial)
		e, err := t.boundSide(ctx, b.before)
		if isNumerical(err) || math.IsInf(e.bound, -1) {
			continue
		} else if err != nil {
			return err
		}
		after := min(e.bound, t.cutoff())
		c.bounds[side], c.gains[side] = max(c.bounds[side], e.bound), after-b.before
		t.history.note(b, after)
	}
	return nil
}

// boundSide solves the master on one side of a split. If that shows no gain, the
// master may only lack cuts there, so it gets one round of them.
func (t *tree) boundSide(ctx context.Context, before float64) (estimate, error) {
	const noGain = 1e-5
	e, err := t.relaxBelow(ctx)
	if err != nil || e.x == nil || e.bound-before > noGain*math.Abs(before) {
		return e, err
	}
	if _, added, err := t.separate(ctx, e, false); err != nil || added == 0 {
		return e, err
	}
	return t.relaxBelow(ctx)
}

// deepest returns the depth past which splitting is taken to gain nothing.
func (p *problem) deepest() int {
	if p.dual {
		return 10*len(p.master().Cols) + 64
	}
	return 2*len(p.integers) + 64
}

// splitIntegral goes on from an integral point that no cut removes, although
// the node's bound is short of the best solution. That comes of integer parts,
// or of rounding. It splits until every integer column that the parts see is
// fixed, and what is left then falls apart.
func (t *tree) splitIntegral(ctx context.Context, n *node, e estimate, within box) ([]*node, error) {
	x, col := e.x, int32(-1)
	if children := t.splitCopies(n, x, within); children != nil {
		children[0].cuts = t.keepable(t.master.binding(e))
		children[1].cuts = children[0].cuts
		return children, nil
	}
	for _, k := range t.problem.linking {
		if within.lower[k] < within.upper[k] && (col < 0 || fraction(x[k]) > fraction(x[col])) {
			col = k
		}
	}
	if col < 0 {
		return nil, t.finish(ctx, n, within)
	}
	last := math.Round(x[col])
	if last == within.upper[col] {
		last--
	}
	return n.split(col, last), nil
}
