package bundle

import "math"

// firstStride lets a violation of one typical coefficient move a price by a
// small share of a typical cost: of the linked columns, or else of any.
func (d *Dual) firstStride() float64 {
	const share = 0.02
	var linked, all struct{ total, count float64 }
	for j, cost := range d.problem.Cost {
		if cost == 0 {
			continue
		}
		all.total, all.count = all.total+math.Abs(cost), all.count+1
		if d.rows.ByCol.Start[j+1] > d.rows.ByCol.Start[j] {
			linked.total, linked.count = linked.total+math.Abs(cost), linked.count+1
		}
	}
	switch {
	case linked.count > 0:
		return share * linked.total / linked.count
	case all.count > 0:
		return share * all.total / all.count
	}
	return 1
}

// adaptStride lengthens the stride while the pools predict the gain well, and
// shortens it after poor steps, or when the proximal problem was too hard to solve.
func (d *Dual) adaptStride(predicted, gained float64, solved bool) {
	const shortest, longest = 1e-30, 1e30
	switch good := gained > 0 && gained > 0.1*predicted; {
	case good && gained > 0.5*predicted && solved:
		d.stride, d.failures = min(2*d.stride, longest), 0
	case good:
		d.failures = 0
	default:
		if d.failures++; d.failures >= 3 || !solved {
			d.stride, d.failures = max(0.7*d.stride, shortest), 0
		}
	}
}

// Lengthen tries a far longer stride, which shows whether a short one was hiding a gain.
func (d *Dual) Lengthen() { d.stride, d.promise = 10*d.stride, unknown }
