package colgen

import (
	"context"
	"errors"
	"math"
	"slices"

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
}

var errUnbounded = errors.New("a block is unbounded")

// answer is what a class gave at some duals. Its costs are reduced costs.
type answer struct {
	found []solver.Column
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
	answers, each := make([]answer, len(s.pricers)), s.Each
	if !s.pace.worthThreads(heuristic) {
		each = pricing.Threads(1)
	}
	most := s.pace.columns(m.base, len(s.pricers))
	tolerance := s.leastGain()
	err := each(len(s.pricers), func(k int) (err error) {
		answers[k], err = s.pricers[k].price(ctx, m, duals, solver.Request{Cutoff: -tolerance, Most: most, Heuristic: heuristic})
		return err
	})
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
		r.least[k], best[k] = a.least, max(a.best, a.least)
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

// price asks for the columns of each part of the class whose reduced cost is below the request's cutoff.
func (pr *pricer) price(ctx context.Context, m *master, duals []float64, request solver.Request) (answer, error) {
	ctx, join := work.Fork(ctx, pricing.Pass(m.p.Classes[pr.class].Model))
	defer join()
	rules := &m.classes[pr.class]
	a := answer{least: math.Inf(1)}
	if rules.count == 0 {
		return a, nil
	}
	request.Cost, request.Charges, request.Together = pr.costs(m, duals), pr.charges(m, duals), rules.together
	cutoff := request.Cutoff
	for _, part := range rules.parts {
		box, apart, possible := rules.in(part)
		if !possible {
			continue
		}
		credit := duals[m.countRow(pr.class)]
		for k, e := range m.extra {
			if e.region != nil && e.region.class == pr.class && within(part, e.region.tests) {
				credit += duals[m.base+k]
			}
		}
		request.Apart, request.Cutoff = apart, cutoff+credit
		offer, err := pr.Price(ctx, pricing.Request{Request: request, Box: box})
		if err != nil {
			return a, err
		} else if offer.Unbounded {
			return a, errUnbounded
		}
		a.least = min(a.least, offer.Bound-credit)
		for _, c := range offer.Columns {
			if a.found = append(a.found, c); c.Cost-credit < a.best {
				a.best = c.Cost - credit
				a.found[0], a.found[len(a.found)-1] = c, a.found[0]
			}
		}
	}
	return a, nil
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
