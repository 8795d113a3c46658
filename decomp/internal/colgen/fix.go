package colgen

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/audit"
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
	prober, can := pr.Generator.(solver.Prober)
	eliminator, eliminates := pr.Generator.(solver.Eliminator)
	if !can && !eliminates || slices.ContainsFunc(m.rows, func(r *row) bool { return r.region != nil && r.region.class == pr.class }) {
		return limits
	}
	defer func(began time.Time) { pr.spent += time.Since(began) }(time.Now())
	ctx, join := work.Fork(ctx, pricing.Pass(c.Model))
	defer join()
	pr.SetBounds(rules.box.Lower, rules.box.Upper)
	cutoff += tolerance.Margin(tolerance.Objective, cutoff)
	request, log := solver.Request{Cost: pr.costs(m, duals), Cutoff: cutoff, Most: 1}, audit.Of(ctx)
	if eliminates {
		request.Charges = pr.charges(m, duals)
		for _, j := range eliminator.Useless(ctx, request) {
			limits = append(limits, limit{c.From + j, 0, 0})
			if log != nil {
				claim := pr.claim(m, rules.box, request, solver.Offer{Bound: cutoff})
				claim.Held = map[int32]float64{j: 1}
				log.Record(claim)
			}
		}
		return limits
	}
	atZero, atOne := make([]float64, c.Size()), make([]float64, c.Size())
	prober.Probe(ctx, request.Cost, atZero, atOne)
	if log != nil {
		log.RecordProbe(pr.claim(m, rules.box, request, solver.NoOffer()), atZero, atOne)
	}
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
