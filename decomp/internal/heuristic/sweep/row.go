package sweep

import (
	"math"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// row is a linking row with its load and what using it costs.
type row struct {
	load, lower, upper float64
	// price is charged per unit of load, and weight per unit of excess plus toll.
	price, weight, toll float64
	// base and boost make the weight: the row's scale, and how stubbornly it has been broken.
	base, boost float64
	// slacks widen the limits at a cost, of which the search counts slackShare.
	slacks     []slack
	slackShare float64
	// divisible says that continuous columns load the row, so that an excess need not be for good.
	divisible bool
	// drift is what the load has added to the price of a divisible capacity.
	drift float64
}

func newRow(links *reduced.Rows, i int, unit, multiplier float64) row {
	// The toll makes a slight excess cost enough to be worth mending.
	const slack, tollShare = tolerance.Feasibility / 10, 0.3
	return row{
		lower: links.Lower[i] - slack,
		upper: links.Upper[i] + slack,
		toll:  tollShare * links.Scale[i],
		base:  unit/links.Scale[i] + math.Abs(multiplier),
		boost: 1,
	}
}

func (r *row) soften(c slack) {
	if r.slacks = append(r.slacks, c); c.coef < 0 {
		r.upper -= c.coef * c.most
	} else {
		r.lower -= c.coef * c.most
	}
}

func (r *row) broken() bool { return r.load > r.upper || r.load < r.lower }

// fine returns what the row's slacks cost at a load.
func (r *row) fine(load float64) (cost float64) {
	for k := range r.slacks {
		cost += r.slacks[k].cost * r.slacks[k].at(load)
	}
	return cost
}

func (r *row) reprice(price, level float64) {
	// A row that cannot be mended must not drive the prices out of the solvers' range.
	const mostBoost = 1e4
	if r.slacks != nil {
		// The true cost takes over from the multiplier.
		r.slackShare = min(level, 1)
		price *= 1 - r.slackShare
	}
	if r.divisible && r.slacks == nil {
		r.price, r.weight, r.toll = price, min(level, 1)*r.base, 0
		if math.IsInf(r.lower, -1) && r.upper > tolerance.Feasibility {
			r.followLoad()
		}
		return
	}
	if r.broken() {
		r.boost = min(r.boost*boostRise, mostBoost)
	} else {
		r.boost = max(r.boost*boostFade, 1)
	}
	r.price, r.weight = price, min(level*r.boost, mostBoost)*r.base
}

// followLoad trades most of a divisible capacity's penalty for a price that rises
// and falls with its load. That comes near the dual that the closing LP will have.
func (r *row) followLoad() {
	const step, fade, penaltyShare = 0.3, 0.95, 0.15
	r.drift = max(fade*r.drift+step*r.base*min(r.load/r.upper-1, 2), -r.price)
	r.price, r.weight = r.price+r.drift, penaltyShare*r.weight
}

// charge returns the cost of adding amount to the load.
func (r *row) charge(amount float64) float64 {
	cost := r.price*amount + r.weight*(r.excess(r.load+amount)-r.excess(r.load))
	if r.slacks != nil {
		cost += r.slackShare * (r.fine(r.load+amount) - r.fine(r.load))
	}
	return cost
}

func (r *row) excess(load float64) float64 {
	if load > r.upper {
		return load - r.upper + r.toll
	}
	if load < r.lower {
		return r.lower - load + r.toll
	}
	return 0
}
