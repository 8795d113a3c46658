package colgen

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/colgen/aggregate"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// reachOf returns a guess at how much fixing each total decides, from the rows of its block that hold it.
func reachOf(p *aggregate.Problem) []float64 {
	reach := make([]float64, p.FirstMasterVar)
	for _, c := range p.Classes {
		for _, j := range c.Model.Matrix.Index {
			reach[c.From+j]++
		}
	}
	for j, rows := range reach {
		reach[j] = math.Sqrt(1 + rows)
	}
	return reach
}

// choice is a candidate, with a guess at how far its children raise the LP: down, then up.
type choice struct {
	candidate
	rises [2]float64
}

func (c choice) score(floor float64) float64 { return max(c.rises[0], floor) * max(c.rises[1], floor) }

// choose ranks the candidates by pseudocosts, peeks at the best on the restricted master, and prices
// the children of the best of those that it knows little about. That leaves the master in another node.
func (t *tree) choose(ctx context.Context, n *node, candidates []candidate) (choice, error) {
	m := t.master
	objective, room := m.objective, t.threshold()-m.objective
	// Gains below the floor count alike.
	const shareOfObjective, shareOfRoom = 1e-6, 1e-3
	floor := tolerance.Margin(shareOfObjective, objective)
	if !math.IsInf(room, 1) {
		floor = shareOfRoom * room
	}
	choices := make([]choice, len(candidates))
	for k, c := range candidates {
		choices[k] = choice{c, [2]float64{t.expect(c, false, floor), t.expect(c, true, floor)}}
	}
	keepBest := func(count int, floor float64) {
		slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(b.score(floor), a.score(floor)) })
		choices = choices[:min(len(choices), count)]
	}
	peeks, trials := t.tries(n)
	if keepBest(peeks, 0); len(choices) == 1 {
		return choices[0], nil
	}
	began := work.Now(ctx)
	for k, c := range choices {
		t.Pause()
		for side, up := range []bool{false, true} {
			child := c.child(up)
			choices[k].rises[side] = min(max(m.peek(ctx, &child, objective+room)-objective, 0), room)
		}
	}
	t.peeking += work.Since(ctx, began)
	if keepBest(trials, floor); len(choices) == 1 {
		return choices[0], nil
	}
	defer func(began time.Time) { t.trying += work.Since(ctx, began) }(work.Now(ctx))
	for k, c := range choices {
		if k > 0 && c.score(floor) <= slices.MaxFunc(choices[:k], func(a, b choice) int { return cmp.Compare(a.score(floor), b.score(floor)) }).score(floor) {
			break
		}
		for side, up := range []bool{false, true} {
			reached, err := t.try(ctx, n, c.child(up))
			if err != nil {
				return c, err
			}
			choices[k].rises[side] = min(max(reached-objective, 0), room)
			t.history.Learn(c.key, up, c.distance(up), choices[k].rises[side])
		}
	}
	keepBest(1, floor)
	return choices[0], nil
}

// try returns a child's LP value after heuristic pricing.
func (t *tree) try(ctx context.Context, n *node, step decision) (float64, error) {
	if step.parent = n.decision; !t.enter(&step, n.cuts, n.columns) {
		return math.Inf(1), nil
	}
	t.smoothing.restart(n.centre)
	state := &relaxation{bound: n.bound}
	if err := t.generate(ctx, state, guess); err != nil || !state.solved {
		return math.Inf(1), err
	}
	return t.master.objective, nil
}

// expect returns the rise that the pseudocosts promise.
func (t *tree) expect(c candidate, up bool, floor float64) float64 {
	own, overall := t.history.Of(c.key, up), t.history.Overall(up)
	usual := floor
	if overall.Sum > 0 {
		usual = overall.Sum / overall.Count
	}
	const trust = 0.5
	return c.distance(up) * (own.Sum + trust*usual*c.prior) / (own.Count + trust)
}

// tries returns how many candidates a node may peek at and try: many near the root, and
// below as many as keep each to a share of the time.
func (t *tree) tries(n *node) (peeks, trials int) {
	const shallow, shallowPeeks, usualPeeks, largeTree, usualTrials = 3, 32, 12, 32, 3
	peeks, trials = 1, 1
	if t.partial {
		return usualPeeks / 3, 1
	}
	if n.depth < shallow {
		peeks = shallowPeeks
	} else if t.peeking < t.solving+t.trying {
		peeks = usualPeeks
	}
	if t.trying < t.solving && t.nodes > largeTree {
		trials = usualTrials
	}
	return peeks, trials
}
