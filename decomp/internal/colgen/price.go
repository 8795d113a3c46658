package colgen

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// pricer is one class's pricing problem.
type pricer struct {
	*pricing.Oracle
	class int
	cost  []float64
	// request is the latest, and credit what the class's own rows pay a column in its part.
	request pricing.Request
	credit  float64
}

var errUnbounded = errors.New("a block is unbounded in its integer columns")

// answer is what a class gave at some duals. Its costs are reduced costs.
type answer struct {
	found []solver.Column
	ray   solver.Column
	// unbounded says that some part has no cheapest column.
	unbounded bool
	// least is a bound on all the class's columns, and best the cost of found[0], or 0.
	least, best float64
}

// round is one pricing of every class.
type round struct {
	columns []*column
	// cheapest has each class's best new column, or nil.
	cheapest []*column
	least    []float64
	// bound is the Lagrangean bound, and estimate what it would be if the best columns found were the best there are.
	bound, estimate float64
	cutShort        bool
}

// price solves the pricing problems at some duals.
func (s *Search) price(ctx context.Context, duals []float64, heuristic bool) (round, error) {
	m, began := s.master, work.Now(ctx)
	if s.pace.mayLast(heuristic) {
		var stop context.CancelFunc
		ctx, stop = work.WithTimeout(ctx, s.pace.patience())
		defer stop()
	}
	request := solver.Request{Cutoff: -s.leastGain(), Most: s.pace.columns(m.base, len(s.pricers)), Heuristic: heuristic}
	answers, err := s.askClasses(ctx, duals, request)
	r := round{cheapest: make([]*column, len(answers)), least: make([]float64, len(answers)), cutShort: ctx.Err() != nil}
	s.pace.note(heuristic, work.Since(ctx, began), r.cutShort)
	if err != nil {
		return r, err
	}
	best := make([]float64, len(answers))
	for k, a := range answers {
		for at, found := range a.found {
			if r.columns = append(r.columns, newColumn(s.p, k, found, s.scratch)); at == 0 {
				r.cheapest[k] = r.columns[len(r.columns)-1]
			}
		}
		if a.ray.Cols != nil {
			r.columns = append(r.columns, newRay(s.p, k, a.ray, s.scratch))
		} else if a.unbounded && ctx.Err() == nil {
			return r, errUnbounded
		}
		if r.least[k], best[k] = a.least, max(a.best, a.least); a.unbounded {
			best[k] = math.Inf(-1)
		}
	}
	r.bound, r.estimate = s.lagrangean(duals, r.least), s.lagrangean(duals, best)
	return r, nil
}

// leastGain is how negative a reduced cost must be to count.
func (s *Search) leastGain() float64 {
	return tolerance.Precise + tolerance.Closed*math.Abs(s.master.objective)/float64(1+len(s.p.Source.Blocks))
}

// lagrangean returns the bound that follows from each class's least reduced cost.
func (s *Search) lagrangean(duals, least []float64) float64 {
	m := s.master
	value, most := m.dualValue(duals), math.Inf(1)
	for k, c := range s.p.Classes {
		count := float64(m.classes[k].count)
		switch {
		case count == 0:
			continue
		case math.IsInf(least[k], 1):
			return least[k]
		case c.Opener >= 0 && !m.farkas:
			// A solution that beats the LP's has only so many blocks in use (Farley's bound).
			inUse := (m.objective - s.leastCost) / c.Model.Cost[c.Opener]
			if ofEmpty := m.reducedCost(&column{class: k}, duals); inUse > 0 && inUse < count && ofEmpty > least[k] {
				value, count, most = value+(count-inUse)*ofEmpty, inUse, m.objective
			}
		}
		value += count * least[k]
	}
	if math.IsNaN(value) {
		return math.Inf(-1)
	}
	return min(value, most)
}

// askClasses asks for the columns of each part of each class whose reduced cost is below the request's cutoff.
func (s *Search) askClasses(ctx context.Context, duals []float64, request solver.Request) ([]answer, error) {
	m, each := s.master, s.Each
	if !s.pace.worthThreads(request.Heuristic) {
		each = pricing.Threads(1)
	}
	answers, parts := slices.Repeat([]answer{{least: math.Inf(1)}}, len(s.pricers)), 0
	for _, rules := range m.classes {
		parts = max(parts, len(rules.parts))
	}
	for part := range parts {
		var classes []int
		for k := range s.pricers {
			if s.pricers[k].enter(m, duals, part, request) {
				classes = append(classes, k)
			}
		}
		// A class that is left out proves nothing.
		offers := slices.Repeat([]pricing.Answer{{Offer: solver.NoOffer()}}, len(s.pricers))
		err := s.rounds.Solve(ctx, dispatch.Round{
			Blocks: classes, Each: each,
			Here: func(k int) (err error) {
				ctx, join := work.Fork(ctx, pricing.Pass(m.p.Classes[k].Model))
				defer join()
				offers[k], err = s.pricers[k].Price(ctx, s.pricers[k].priced(m, duals))
				return err
			},
			Ask:  func(k int) dispatch.Question { return dispatch.Question{Request: s.pricers[k].priced(m, duals)} },
			Take: func(k int, reply dispatch.Reply) { offers[k] = reply.Answer },
		})
		if err != nil {
			return nil, err
		}
		for _, k := range classes {
			answers[k].add(offers[k], s.pricers[k].credit)
		}
	}
	return answers, nil
}

// enter sets the request for one of the class's parts, but for its costs. It reports false if that has no column.
func (pr *pricer) enter(m *master, duals []float64, part int, request solver.Request) (possible bool) {
	rules := &m.classes[pr.class]
	if rules.count == 0 || part >= len(rules.parts) {
		return false
	}
	pr.credit = duals[m.countRow(pr.class)]
	for k, e := range m.extra {
		if e.region != nil && e.region.class == pr.class && within(rules.parts[part], e.region.tests) {
			pr.credit += duals[m.base+k]
		}
	}
	request.Together, request.Cutoff = rules.together, request.Cutoff+pr.credit
	pr.request = pricing.Request{Request: request}
	pr.request.Box, pr.request.Apart, possible = rules.in(rules.parts[part])
	return possible
}

// priced returns the request, with its costs.
func (pr *pricer) priced(m *master, duals []float64) pricing.Request {
	if pr.request.Cost == nil {
		pr.request.Cost, pr.request.Charges = pr.costs(m, duals), pr.charges(m, duals)
	}
	return pr.request
}

// add takes in what one part has given.
func (a *answer) add(offer pricing.Answer, credit float64) {
	if offer.Unbounded {
		a.unbounded, a.ray = true, offer.Ray
	}
	a.least = min(a.least, offer.Bound-credit)
	for _, c := range offer.Columns {
		if a.found = append(a.found, c); c.Cost-credit < a.best {
			a.best = c.Cost - credit
			a.found[0], a.found[len(a.found)-1] = c, a.found[0]
		}
	}
}

// costs returns the class's costs less the duals of the rows over totals.
func (pr *pricer) costs(m *master, duals []float64) []float64 {
	c, weight := m.p.Classes[pr.class], m.costWeight()
	for j, cost := range c.Model.Cost {
		pr.cost[j] = weight*cost - m.p.ByCol.Dot(int(c.From)+j, duals)
	}
	for k, e := range m.extra {
		if dual := duals[m.base+k]; dual != 0 {
			for at, _ := slices.BinarySearch(e.cols, c.From); at < len(e.cols) && e.cols[at] < c.From+c.Size(); at++ {
				pr.cost[e.cols[at]-c.From] -= dual * e.coefs[at]
			}
		}
	}
	return pr.cost
}

func (pr *pricer) charges(m *master, duals []float64) (charges []solver.Charge) {
	c := m.p.Classes[pr.class]
	for k, e := range m.extra {
		if dual := duals[m.base+k]; e.subset != nil && dual < 0 && len(charges) < pr.MostCharges() {
			charge := solver.Charge{Price: -dual}
			for _, i := range e.subset {
				cols, _ := m.p.Totals.Matrix.Line(int(i))
				for at, _ := slices.BinarySearch(cols, c.From); at < len(cols) && cols[at] < c.From+c.Size(); at++ {
					charge.Cols = append(charge.Cols, cols[at]-c.From)
				}
			}
			if len(charge.Cols) > 0 {
				charges = append(charges, charge)
			}
		}
	}
	return charges
}
