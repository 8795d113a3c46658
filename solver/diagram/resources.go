package diagram

import (
	"math"
	"slices"
)

// Labels count at most mostResources rows, and the table of what the nodes leave of them has at most mostRanges entries.
const mostResources, mostRanges = 64, 4 << 20

// resources are the rows that reach too far for the diagram to remember. A search adds them up along each path.
type resources struct {
	// limits include the tolerance.
	limits []span
	// soft is nil for a resource with no penalty.
	soft []*softRow
	// uses are by label.
	uses [][]use
	// ahead[node*len(limits)+k] encloses what the paths from a node add to resource k.
	ahead []span
}

type span struct{ least, most float64 }

type use struct {
	resource int
	amount   float64
}

// mayCount reports whether some rows are marked, and so few that the diagram would still do most of the work.
func (p *problem) mayCount(marked []bool) bool {
	count := 0
	for _, mark := range marked {
		if mark {
			count++
		}
	}
	return count > 0 && count <= mostResources && 4*count <= len(p.rows)
}

// count makes resources of the marked rows, and reports false if it cannot.
func (d *diagram) count(p *problem, order []int, marked []bool) bool {
	if !slices.Contains(marked, true) {
		return true
	}
	place := placesIn(order)
	d.uses = make([][]use, len(d.variableOf))
	var memory []float64
	for i, r := range p.rows {
		if !marked[i] {
			continue
		}
		noise, sound := p.noiseOf(r)
		if !sound {
			return false
		}
		for k, v := range r.variables {
			for value, amount := range p.terms(r, k, &memory) {
				if label := int(d.labels[place[v]]) + value; amount != 0 {
					d.uses[label] = append(d.uses[label], use{len(d.limits), amount})
				}
			}
		}
		d.limits = append(d.limits, span{r.lower - r.give - noise, r.upper + r.give + noise})
		if d.soft = append(d.soft, r.soft); r.soft != nil {
			r.soft.give = r.give + noise
		}
	}
	nodes, width := len(d.first)-1, len(d.limits)
	if nodes*width > mostRanges {
		return false
	}
	d.ahead = make([]span, nodes*width)
	step := make([]float64, width)
	for node := nodes - 2; node >= 0; node-- {
		own := d.ahead[node*width:][:width]
		for k := range own {
			own[k] = span{math.Inf(1), math.Inf(-1)}
		}
		for _, a := range d.arcs[d.first[node]:d.first[node+1]] {
			clear(step)
			d.addUse(step, a.label)
			for k, then := range d.ahead[int(a.to)*width:][:width] {
				own[k] = span{min(own[k].least, step[k]+then.least), max(own[k].most, step[k]+then.most)}
			}
		}
	}
	return true
}

// addUse adds to the sums what a label uses of each resource.
func (d *diagram) addUse(sums []float64, label int32) {
	for _, u := range d.uses[label] {
		sums[u.resource] += u.amount
	}
}
