package choice

import (
	"math"
	"slices"
)

// gains returns the sum of the negative entries of a + b.
func gains(a, b []float64) float64 {
	var one, two, three, four float64
	for len(a) >= 4 && len(b) >= 4 {
		p, q, r, s := a[0]+b[0], a[1]+b[1], a[2]+b[2], a[3]+b[3]
		one, two, three, four = one+(p-math.Abs(p)), two+(q-math.Abs(q)), three+(r-math.Abs(r)), four+(s-math.Abs(s))
		a, b = a[4:], b[4:]
	}
	for k, value := range a {
		p := value + b[k]
		one += p - math.Abs(p)
	}
	return (one + two + three + four) / 2
}

// price appends the value of each setting: its own cost, less all that the parts
// would save on their prices by choosing it. Settings in rising order are the quickest.
func (b *block) price(values []float64, settings []uint64, prices []float64) []float64 {
	rest := make([]float64, len(prices))
	for at, setting := range settings {
		if at == 0 || setting>>8 != settings[at-1]>>8 {
			for part, price := range prices {
				rest[part] = -price
			}
			for table := 1; table < len(b.tables); table++ {
				for part, cost := range b.line(setting, table) {
					rest[part] += cost
				}
			}
		}
		values = append(values, b.ownCost(setting)+gains(b.line(setting, 0), rest))
	}
	return values
}

// core is the few settings of a block that are in play, with their charges written out.
type core struct {
	settings []uint64
	own      []float64
	charges  [][]float64
	// floor is a bound on each one's value, which spares most of them from being priced.
	floor []float64
	// share is how much of each is in the averaged solution.
	share []float64
	best  int
}

func (c *core) add(b *block, setting uint64) {
	if !slices.Contains(c.settings, setting) {
		charges := make([]float64, len(b.base))
		b.charges(setting, charges)
		c.settings, c.own, c.charges = append(c.settings, setting), append(c.own, b.ownCost(setting)), append(c.charges, charges)
		c.floor, c.share = append(c.floor, math.Inf(-1)), append(c.share, 0)
	}
}

// price finds the best setting at the negated prices, and returns its value. No
// value has fallen by more than fall since the last call.
func (c *core) price(negated []float64, fall float64) float64 {
	first := c.best
	least := c.own[first] + gains(c.charges[first], negated)
	c.floor[first] = least + fall
	for at := range c.floor {
		if c.floor[at] -= fall; c.floor[at] < least && at != first {
			if c.floor[at] = c.own[at] + gains(c.charges[at], negated); c.floor[at] < least {
				c.best, least = at, c.floor[at]
			}
		}
	}
	return least
}

// ascend improves the prices over the cores by the volume algorithm of Barahona and
// Anbil, and returns them with their bound, which holds only if the cores are all.
func (p *Problem) ascend(cores []core, start []float64, target float64, steps int) (prices []float64, bound float64) {
	const flat = 1e-9
	prices, bound = slices.Clone(start), math.Inf(-1)
	negated, slope, direction := make([]float64, p.parts), make([]float64, p.parts), make([]float64, p.parts)
	pace, length, failures := 0.1, 0.0, 0
	for step := range steps {
		value, fall := p.constant, 0.0
		for part, price := range prices {
			price += length * direction[part]
			if rise := price + negated[part]; rise > 0 {
				fall += rise
			}
			negated[part], slope[part], value = -price, 1, value+price
		}
		if step == 0 {
			fall = math.Inf(1)
		}
		weight := max(1/float64(step+1), 0.04)
		for at := range cores {
			c := &cores[at]
			value += c.price(negated, min(fall, never))
			for part, charge := range c.charges[c.best] {
				if charge+negated[part] < 0 {
					slope[part]--
				}
			}
			for k := range c.share {
				c.share[k] *= 1 - weight
			}
			c.share[c.best] += weight
		}
		agreement, size := 0.0, 0.0
		for part, s := range slope {
			agreement += s * direction[part]
			direction[part] += weight * (s - direction[part])
			size += direction[part] * direction[part]
		}
		if value > bound {
			for part := range prices {
				prices[part] = -negated[part]
			}
			if bound, failures = value, 0; agreement >= 0 {
				pace = min(1.1*pace, 2)
			}
		} else if failures++; failures%10 == 0 {
			pace *= 0.66
		}
		if bound >= target || size < flat {
			break
		}
		length = pace * (target - bound) / size
	}
	return prices, bound
}
