package colgen

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// fix adds to a node's decisions the binaries that reduced costs settle, while that takes a small share of the time.
func (t *tree) fix(ctx context.Context, n *node, state *relaxation) {
	m, threshold := t.master, t.threshold()
	if state.proof == nil || math.IsInf(threshold, 1) || 3*t.fixing > t.solving {
		return
	}
	defer func(began time.Time) { t.fixing += work.Since(ctx, began) }(work.Now(ctx))
	// The proof's rows must all be held still, or its least costs are those of other duals.
	for k, r := range state.proof.rows {
		if state.proof.duals[m.base+k] != 0 && !slices.Contains(m.extra, extraRow{r, true}) {
			return
		}
	}
	duals := m.recall(state.proof.prices)
	bound := m.dualValue(duals)
	for k, least := range state.proof.least {
		bound += float64(m.classes[k].count) * least
	}
	ctx, stop := work.WithTimeout(ctx, t.pace.patience())
	defer stop()
	var limits []limit
	for k := range t.pricers {
		// A block whose priced cost reaches this would prune the node.
		limits = t.pricers[k].fixed(ctx, m, duals, threshold-bound+state.proof.least[k]+duals[m.countRow(k)], limits)
	}
	if len(limits) > 0 {
		n.decision = &decision{parent: n.decision, limits: limits}
	}
}

// fixed appends limits for the binaries that cannot take a value without a block's priced cost reaching cutoff.
func (pr *pricer) fixed(ctx context.Context, m *master, duals []float64, cutoff float64, limits []limit) []limit {
	c, rules := m.p.Classes[pr.class], &m.classes[pr.class]
	if slices.ContainsFunc(m.rows, func(r *row) bool { return r.region != nil && r.region.class == pr.class }) {
		return limits
	}
	ctx, join := work.Fork(ctx, pricing.Pass(c.Model))
	defer join()
	cutoff += tolerance.Margin(tolerance.Objective, cutoff)
	request := solver.Request{Cost: pr.costs(m, duals), Cutoff: cutoff, Most: 1, Charges: pr.charges(m, duals)}
	atZero, atOne := make([]float64, c.Size()), make([]float64, c.Size())
	pr.Probe(ctx, pricing.Request{Request: request, Box: rules.box}, atZero, atOne)
	for j := range c.Size() {
		if !c.Model.Integer[j] || c.Model.ColLower[j] != 0 || c.Model.ColUpper[j] != 1 || rules.box.Lower[j] == rules.box.Upper[j] {
			continue
		}
		if atOne[j] >= cutoff {
			limits = append(limits, limit{c.From + j, 0, 0})
		} else if atZero[j] >= cutoff {
			limits = append(limits, limit{c.From + j, float64(rules.count), math.Inf(1)})
		}
	}
	return limits
}
