package subproblems

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// hull is a part with its own copy z of the master columns that it sees. Priced
// in place of z = x, the part is a MIP whose bound at any prices gives a cut:
// cost ≥ min(cost - prices·z) + prices·x. The best prices give the convex hull of
// the part's cost over the box, as dual decomposition does.
type hull struct {
	// lp has the part's columns and then the copies.
	lp      *simplex.Backed
	integer []bool
	loosen  duality.Loosener
	// samples are the solutions met so far.
	samples []sample
}

// sample is the cost of some solution, and its copy of the master columns.
type sample struct {
	point []float64
	cost  float64
}

// ascent looks for the best prices by cutting planes within a trust region.
type ascent struct {
	*visit
	// These count by position among the columns that the part sees. The aim lies a
	// hair from the point towards the middle, which picks the best of many ties.
	point, aim, lower, upper []float64
	prices, radius           []float64
	// constant is the bound at the prices.
	constant float64
	// planes maximises constant + prices·aim, with a row for each sample.
	planes  *simplex.LP
	samples []sample
	work    int
}

func (v *visit) convexify(ctx context.Context) (Answer, error) {
	const hair = 1e-5
	seen := v.link.seen
	a := &ascent{visit: v, point: pick(v.request.Point, seen), lower: pick(v.request.Lower, seen), upper: pick(v.request.Upper, seen)}
	a.prices, a.aim = make([]float64, len(seen)), slices.Clone(a.point)
	whole := true
	for k, j := range seen {
		if math.IsInf(a.upper[k]-a.lower[k], 0) {
			return unsolved(solver.Unknown), nil
		}
		a.aim[k] += hair * ((a.lower[k]+a.upper[k])/2 - a.point[k])
		whole = whole && (!v.model.Integer[v.colOf(j)] || math.Abs(a.point[k]-math.Round(a.point[k])) <= tolerance.Fractional)
	}
	answer := unsolved(solver.Unknown)
	if whole {
		var err error
		if answer, err = v.exact(ctx); err != nil {
			return answer, err
		}
	}
	status, err := a.begin(ctx)
	if err != nil || status != solver.Optimal {
		return unsolved(status), err
	}
	var shares []float64
	if answer.Cost-a.value(a.point) > tolerance.Objective {
		if shares, err = a.climb(ctx, answer.Cost); err != nil {
			return answer, err
		}
	}
	for k, j := range seen {
		// A solution may miss both a row and the copy's bound.
		if v.stepped && !v.model.Integer[v.colOf(j)] {
			a.constant -= 2 * tolerance.Feasibility * math.Abs(a.prices[k])
		}
	}
	v.builder.Add(1, a.constant, seen, a.prices)
	answer.Status, answer.Cut, answer.Bound = solver.Optimal, v.builder.Take(), a.value(a.point)
	if whole {
		answer.Spread = a.spread(shares, answer.Cost-answer.Bound)
	}
	answer.Work += a.work
	return answer, nil
}

func inner(a, b []float64) (sum float64) {
	for k, value := range a {
		sum += value * b[k]
	}
	return sum
}

func (a *ascent) value(x []float64) float64 { return a.constant + inner(a.prices, x) }

// begin takes the prices of the LP's cut, so that the first round gives the
// strengthened Benders cut of Zou, Ahmed and Sun. A listing is cheap enough to start from 0.
func (a *ascent) begin(ctx context.Context) (solver.Status, error) {
	if a.integerState().listed == nil {
		relaxed, err := a.relax(ctx)
		if err != nil {
			return solver.Unknown, err
		}
		if relaxed.Status == solver.Optimal && relaxed.Cut != nil {
			for at, j := range relaxed.Cut.Cols {
				k, _ := slices.BinarySearch(a.link.seen, j)
				a.prices[k] = relaxed.Cut.Coefs[at]
			}
		}
		for _, s := range a.hull().samples {
			if within(bounds.Box{Lower: s.point, Upper: s.point}, bounds.Box{Lower: a.lower, Upper: a.upper}) {
				a.samples = append(a.samples, s)
			}
		}
	}
	var status solver.Status
	var err error
	a.constant, status, err = a.price(ctx, a.prices)
	return status, err
}

// climb improves the prices, and returns the weights that mix the samples into the point.
func (a *ascent) climb(ctx context.Context, cost float64) (shares []float64, err error) {
	const mostWidenings, leastWidth = 5, 1e-3
	d, scale := len(a.prices), 0.0
	for _, j := range a.Cols {
		scale = max(scale, math.Abs(a.model.Cost[j]))
	}
	planes := &model.Model{}
	for k, price := range a.prices {
		a.radius = append(a.radius, math.Abs(price)/2+(scale+1)/max(a.upper[k]-a.lower[k], leastWidth))
		planes.AddColumn(a.point[k]-a.aim[k], 0, 0, false)
	}
	// The last column is the cut's value at the point.
	planes.AddColumn(-1, math.Inf(-1), cost, false)
	a.planes = simplex.Of(planes)
	every, lower, upper := sequence(d+1), make([]float64, d), make([]float64, d)
	for round, widenings, known := 1, 0, 0; round < a.request.Rounds; round++ {
		a.addPlanes(a.samples[known:], every)
		known = len(a.samples)
		for k, price := range a.prices {
			lower[k], upper[k] = price-a.radius[k], price+a.radius[k]
		}
		a.planes.SetColBounds(every[:d], lower, upper)
		result, _ := a.planes.Solve(ctx, solver.Options{})
		if a.work += 20 * d * known; result.Status != solver.Optimal {
			break
		}
		shares = append(shares[:0], result.Duals...)
		prices, hoped, noise := result.Values[:d], -result.Objective, tolerance.Margin(tolerance.Objective, scale)
		if hoped <= a.value(a.aim)+noise {
			break
		}
		constant, status, err := a.price(ctx, prices)
		if err != nil || status != solver.Optimal {
			return shares, err
		}
		value, edge := constant+inner(prices, a.aim), false
		for k, price := range prices {
			edge = edge || a.lower[k] < a.upper[k] && (price == lower[k] || price == upper[k])
		}
		if value > a.value(a.aim) {
			a.constant = constant
			copy(a.prices, prices)
		}
		if value < hoped-noise {
			continue
		}
		if widenings++; !edge || widenings > mostWidenings {
			break
		}
		for k := range a.radius {
			a.radius[k] *= 4
		}
	}
	return shares, nil
}

func sequence(n int) []int32 {
	all := make([]int32, n)
	for k := range all {
		all[k] = int32(k)
	}
	return all
}

// addPlanes says that the cut may not lie above the samples.
func (a *ascent) addPlanes(samples []sample, every []int32) {
	size := len(samples) * len(every)
	rows := model.Sparse{Start: make([]int, 1, len(samples)+1), Index: make([]int32, 0, size), Value: make([]float64, 0, size)}
	lower, upper, coefs := make([]float64, len(samples)), make([]float64, len(samples)), make([]float64, len(every))
	for at, s := range samples {
		for k, value := range s.point {
			coefs[k] = value - a.point[k]
		}
		coefs[len(s.point)], lower[at], upper[at] = 1, math.Inf(-1), s.cost
		rows.Append(every, coefs)
	}
	a.planes.AddRows(lower, upper, &rows)
}

// spread shares out a gap among the master columns, by how far the mixed samples lie from the point.
func (a *ascent) spread(shares []float64, gap float64) (spread Vector) {
	distances, total := make([]float64, len(a.point)), 0.0
	for at, share := range shares {
		for k, value := range a.samples[at].point {
			distance := math.Abs(share*(value-a.point[k])) * (math.Abs(a.prices[k]) + tolerance.Objective)
			distances[k], total = distances[k]+distance, total+distance
		}
	}
	for k, distance := range distances {
		if distance > 0 && gap > 0 {
			spread.add(a.link.seen[k], gap*(distance/total))
		}
	}
	return spread
}

// price returns a bound on cost - prices·z over the box, and notes the best solution as a sample.
func (a *ascent) price(ctx context.Context, prices []float64) (float64, solver.Status, error) {
	// Any prices give a cut, and these would be lost on a general solver.
	for k, price := range prices {
		if math.Abs(price) < 10*tolerance.Simplex {
			prices[k] = 0
		}
	}
	if listed := a.integerState().listed; listed != nil {
		least, best := listed.price(prices, a.lower, a.upper)
		if a.work += 500 + 8*len(prices)*len(listed.options); best.point == nil {
			return least, solver.Infeasible, nil
		}
		a.samples = append(a.samples, best)
		return least, solver.Optimal, nil
	}
	const mostSamples = 200
	h, n := a.hull(), len(a.Cols)
	cost := pick(a.model.Cost, a.Cols)
	for k, price := range prices {
		cost, h.lp.Lower[n+k], h.lp.Upper[n+k] = append(cost, -price), a.lower[k], a.upper[k]
	}
	h.lp.SetCosts(cost)
	mip := h.lp.Model()
	mip.Integer = h.integer
	loose := bounds.Box{Lower: h.lp.Lower, Upper: h.lp.Upper}.Clone()
	h.loosen(loose.Lower, loose.Upper)
	result, err := a.solveMIP(ctx, mip, loose, h.lp, false)
	if a.work, h.lp.Work = a.work+h.lp.Work, 0; err != nil || result.Status != solver.Optimal {
		if result.Status != solver.Infeasible {
			result.Status = solver.Unknown
		}
		return 0, result.Status, err
	}
	best := sample{slices.Clone(result.Values[n:]), inner(cost[:n], result.Values)}
	a.samples, h.samples = append(a.samples, best), append(h.samples[max(len(h.samples)-mostSamples, 0):], best)
	return result.Bound, solver.Optimal, nil
}

func (v *visit) hull() *hull {
	state := v.integerState()
	if state.hull != nil {
		return state.hull
	}
	copied := v.withCopies()
	state.hull = &hull{lp: simplex.Back(simplex.Of(copied), v.picker.General, v.plain), integer: copied.Integer, loosen: duality.Loosening(copied)}
	return state.hull
}

// withCopies returns the part as a model, with the master columns that it sees after its own.
func (v *visit) withCopies() *model.Model {
	cols := slices.Clone(v.Cols)
	for _, k := range v.link.seen {
		cols = append(cols, v.colOf(k))
	}
	return v.model.Submodel(cols, v.Rows)
}
