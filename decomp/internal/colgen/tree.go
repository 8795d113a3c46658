package colgen

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/pseudocost"
	"github.com/vprpc/vprpc/internal/engine/frontier"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// Start is a node from which a search can begin. It never changes.
type Start struct {
	decision *decision
	cuts     []*row
	columns  []*column
	centre   prices
}

// Open nodes keep a warm start up to frontierBytes. Beyond mostOpen of them, the search goes depth first.
const frontierBytes, mostOpen = 256 << 20, 1 << 20

// bytes returns about what a node holds, given that it shares most of its columns.
func (s Start) bytes() int {
	size := 200 + 8*len(s.centre.duals)
	for _, c := range s.columns {
		size += 8 + (200+12*len(c.cols)+12*len(c.rows))/16
	}
	return size
}

type node struct {
	Start
	// bound is proven and rounded; estimate is a guess at the node's LP.
	bound, estimate float64
	depth           int
	// origin is the branching that made it, and from its parent's LP.
	origin struct {
		key            int32
		up             bool
		distance, from float64
	}
}

// Before puts the least bound first, and among equals the deepest.
func (n *node) Before(other *node) bool {
	return cmp.Or(cmp.Compare(n.bound, other.bound), other.depth-n.depth, cmp.Compare(n.estimate, other.estimate)) < 0
}

type tree struct {
	*Search
	// partial says that it searches a neighbourhood, for solutions alone.
	partial   bool
	mostNodes int
	open      frontier.Queue[*node]
	history   pseudocost.Table
	// unsettled is the least bound of the nodes that could be neither pruned nor divided.
	unsettled float64
	// These are the time spent on relaxations, on the two phases of strong branching, and on reduced costs.
	solving, peeking, trying, fixing time.Duration
	nodes                            int
	// mostWarm is how many open nodes may keep their columns and duals.
	mostWarm int
}

// Branch searches the whole problem, least bound first. It fails only with [ErrUnsuited].
func (s *Search) Branch(ctx context.Context, hint Hint) error {
	t := &tree{Search: s, mostNodes: math.MaxInt, unsettled: math.Inf(1)}
	_, err := t.run(ctx, &node{Start: s.startFrom(hint), bound: s.Ledger.Bound()})
	return err
}

// run reports whether it has closed every node.
func (t *tree) run(ctx context.Context, next *node) (bool, error) {
	for next != nil && ctx.Err() == nil && t.nodes < t.mostNodes {
		children, err := t.process(ctx, next)
		if err != nil {
			return false, outcome(ctx, err)
		}
		if next = t.pick(children); next != nil {
			t.claim(next.bound)
		}
	}
	if next == nil {
		t.claim(math.Inf(1))
	}
	return next == nil, nil
}

// claim proves what follows from the bound of the one node that is not in the frontier.
func (t *tree) claim(bound float64) {
	if len(t.open) > 0 {
		bound = min(bound, t.open[0].bound)
	}
	if !t.partial {
		t.Prove(min(bound, t.unsettled, t.Ledger.Target()))
	}
}

// pick returns the next node. It plunges into a child while that is not far behind, since its LP is warm.
func (t *tree) pick(children []*node) *node {
	const plunge = 0.25
	var next *node
	for _, child := range children {
		if next == nil && (len(t.open) == 0 || len(t.open) > mostOpen || t.partial || child.bound <= t.open[0].bound+plunge*max(t.threshold()-t.open[0].bound, 0)) {
			next = child
			continue
		}
		if len(t.open) > t.mostWarm {
			child.columns, child.centre = nil, prices{}
		}
		t.open.Add(child)
	}
	if next == nil && len(t.open) > 0 {
		next = t.open.Next()
	}
	return next
}

// process solves a node, and returns its children, the more promising first.
func (t *tree) process(ctx context.Context, n *node) ([]*node, error) {
	if n.bound >= t.threshold() || !t.enter(n.decision, n.cuts, n.columns) {
		return nil, nil
	}
	t.nodes++
	if !t.partial {
		t.Ledger.CountNode()
		t.Ledger.Iterate()
	}
	state := &relaxation{bound: n.bound, raised: t.claim}
	if err := t.solve(ctx, n, state); err != nil || !state.solved {
		return nil, err
	}
	if t.offerSolution(); state.bound >= t.threshold() {
		return nil, nil
	}
	candidates := t.candidates()
	if len(candidates) == 0 {
		// The bound may have been left a little short of the solution.
		if err := t.generate(ctx, state, converge); err != nil || !state.solved {
			return nil, err
		}
		t.offerSolution()
		if candidates = t.candidates(); len(candidates) == 0 {
			if state.bound < t.threshold() {
				t.unsettled = min(t.unsettled, state.bound)
			}
			return nil, nil
		}
	}
	t.fix(ctx, n, state)
	n.Start = t.here(n.decision, t.binding(n.cuts))
	if t.Post != nil {
		t.Post(n.Start)
	}
	t.mostWarm = frontierBytes / n.bytes()
	return t.divide(ctx, n, state, candidates)
}

func (t *tree) solve(ctx context.Context, n *node, state *relaxation) error {
	defer func(began time.Time) { t.solving += work.Since(ctx, began) }(work.Now(ctx))
	t.smoothing.restart(n.centre)
	var err error
	if n.depth == 0 {
		err = t.solveRoot(ctx, state)
	} else if err = t.generate(ctx, state, prove); err == nil {
		t.history.Learn(n.origin.key, n.origin.up, n.origin.distance, min(t.master.objective, t.threshold())-n.origin.from)
	}
	if err == nil && state.solved {
		err = t.cut(ctx, n, state)
	}
	return err
}

func (t *tree) solveRoot(ctx context.Context, state *relaxation) error {
	defer func() {
		if t.Priced != nil && state.proof != nil {
			t.Priced(t.p.Multipliers(state.proof.duals))
		}
	}()
	if err := t.generate(ctx, state, guess); err != nil || state.bound >= t.threshold() {
		return err
	}
	if t.Post != nil && state.solved {
		t.Post(t.here(nil, nil))
	}
	return t.generate(ctx, state, converge)
}

// here returns the master's node as a place to start from.
func (s *Search) here(last *decision, cuts []*row) Start {
	m := s.master
	return Start{decision: last, cuts: cuts, columns: m.nearBasis(2 * len(m.lower)), centre: m.keep(m.duals)}
}

func (t *tree) divide(ctx context.Context, n *node, state *relaxation, candidates []candidate) ([]*node, error) {
	objective := t.master.objective
	chosen, err := t.choose(ctx, n, candidates)
	if err != nil {
		return nil, err
	}
	var children []*node
	for side, up := range []bool{false, true} {
		step := chosen.child(up)
		step.parent = n.decision
		child := &node{Start: n.Start, bound: t.Ledger.RoundUp(state.bound), estimate: objective + chosen.rises[side], depth: n.depth + 1}
		child.decision = &step
		child.origin.key, child.origin.up, child.origin.distance, child.origin.from = chosen.key, up, chosen.distance(up), objective
		children = append(children, child)
	}
	// Rounding up decides more, so it leads to a solution sooner.
	children[0], children[1] = children[1], children[0]
	return children, nil
}
