package branchprice

import (
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// domain holds the binaries decided on the path to a node, with what the
// linking rows imply, and can take decisions back.
type domain struct {
	problem *reduced.Problem
	holds   []bundle.Hold
	trail   []int32
	// settled counts the trail's entries whose rows have been propagated.
	settled int
	// least and most bound each linking row's activity; widest is its largest coefficient.
	least, most, widest []float64
}

func newDomain(p *reduced.Problem) *domain {
	links := p.Links
	d := &domain{
		problem: p,
		holds:   make([]bundle.Hold, len(p.Cost)),
		least:   make([]float64, links.Len()),
		most:    make([]float64, links.Len()),
		widest:  make([]float64, links.Len()),
	}
	for i := range links.Len() {
		cols, coefs := links.Entries.Line(i)
		for k, j := range cols {
			low, high := coefs[k]*p.Lower[j], coefs[k]*p.Upper[j]
			d.least[i] += min(low, high)
			d.most[i] += max(low, high)
			d.widest[i] = max(d.widest[i], high-low, low-high)
		}
	}
	return d
}

// open reports whether column j is a binary that is still to be decided.
func (d *domain) open(j int32) bool {
	p := d.problem
	return d.holds[j] == bundle.Free && p.Integer[j] && p.Lower[j] == 0 && p.Upper[j] == 1
}

// hold decides an open column. Call propagate afterwards.
func (d *domain) hold(j int32, hold bundle.Hold) {
	d.holds[j] = hold
	d.trail = append(d.trail, j)
	d.account(j, 1)
}

// account narrows (direction 1) or widens again (-1) the rows of a held column.
func (d *domain) account(j int32, direction float64) {
	rows, coefs := d.problem.Links.ByCol.Line(int(j))
	for e, i := range rows {
		change := coefs[e]
		if d.holds[j] == bundle.AtZero {
			change = -change
		}
		if change > 0 {
			d.least[i] += direction * change
		} else {
			d.most[i] += direction * change
		}
	}
}

// undo takes back the decisions after the first mark entries of the trail.
func (d *domain) undo(mark int) {
	for _, j := range d.trail[mark:] {
		d.account(j, -1)
		d.holds[j] = bundle.Free
	}
	d.trail, d.settled = d.trail[:mark], min(d.settled, mark)
}

// propagate holds the columns that the linking rows leave no choice for, and
// reports false if a row cannot be kept.
func (d *domain) propagate() bool {
	for ; d.settled < len(d.trail); d.settled++ {
		rows, _ := d.problem.Links.ByCol.Line(int(d.trail[d.settled]))
		for _, i := range rows {
			if !d.propagateRow(i) {
				return false
			}
		}
	}
	return true
}

func (d *domain) propagateRow(i int32) bool {
	links := d.problem.Links
	margin := tolerance.Feasibility + tolerance.Precise*d.widest[i]
	roomAbove, roomBelow := links.Upper[i]-d.least[i]+margin, d.most[i]-links.Lower[i]+margin
	if roomAbove < 0 || roomBelow < 0 {
		return false
	}
	if min(roomAbove, roomBelow) >= d.widest[i] {
		return true
	}
	cols, coefs := links.Entries.Line(int(i))
	for k, j := range cols {
		switch coef := coefs[k]; {
		case !d.open(j):
		case coef > roomAbove || -coef > roomBelow:
			d.hold(j, bundle.AtZero)
		case coef > roomBelow || -coef > roomAbove:
			d.hold(j, bundle.AtOne)
		}
	}
	return true
}
