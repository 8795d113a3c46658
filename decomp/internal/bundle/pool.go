package bundle

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// atom is a block solution with its activity in the active rows. It never changes.
type atom struct {
	reduced.Solution
	rows []int32
	acts []float64
}

func (a *atom) priceAt(multipliers []float64) float64 {
	price := a.Cost
	acts := a.acts[:len(a.rows)]
	for k, i := range a.rows {
		price += acts[k] * multipliers[i]
	}
	return price
}

// entry is an atom's place in a pool.
type entry struct {
	*atom
	weight, price float64
	// idle counts the steps since the atom had weight.
	idle int
}

// pool is a block's atoms, whose weights add up to 1.
type pool struct{ entries []entry }

// Add puts a solution of block b into its pool.
func (d *Dual) Add(b int, solution reduced.Solution) {
	p := &d.pools[b]
	for k := range p.entries {
		if p.entries[k].Equal(solution) {
			p.entries[k].idle = 0
			return
		}
	}
	added := entry{atom: d.newAtom(solution)}
	if len(p.entries) == 0 {
		added.weight = 1
	}
	p.entries = append(p.entries, added)
}

// AddPoint pools each block's part of a solution of the model, if that lies in the problem's box.
func (d *Dual) AddPoint(point []float64) {
	for b := range d.pools {
		if solution, inside := d.problem.Project(b, point); inside {
			d.Add(b, solution)
		}
	}
}

func (d *Dual) newAtom(solution reduced.Solution) *atom {
	dense, touched := d.work.dense, d.work.order[:0]
	for k, j := range solution.Cols {
		rows, coefs := d.rows.ByCol.Line(int(j))
		for e, i := range rows {
			if d.isActive[i] {
				if dense[i] == 0 {
					touched = append(touched, i)
				}
				dense[i] += coefs[e] * solution.Values[k]
			}
		}
	}
	slices.Sort(touched)
	d.work.order = touched
	a := &atom{Solution: solution, rows: make([]int32, 0, len(touched)), acts: make([]float64, 0, len(touched))}
	for _, i := range touched {
		if dense[i] != 0 {
			a.rows, a.acts = append(a.rows, i), append(a.acts, dense[i])
			dense[i] = 0
		}
	}
	return a
}

// refreshAtoms follows a change of the rows, or of which are active.
func (d *Dual) refreshAtoms() {
	d.active = nil
	for i, active := range d.isActive {
		if active {
			d.active = append(d.active, int32(i))
		}
	}
	for b := range d.pools {
		for k := range d.pools[b].entries {
			e := &d.pools[b].entries[k]
			e.atom = d.newAtom(e.Solution)
		}
	}
}

// age drops the atoms that have long had no weight.
func (p *pool) age() {
	const patience = 12
	kept := p.entries[:0]
	for _, e := range p.entries {
		if e.idle++; e.weight > 0 {
			e.idle = 0
		}
		if e.idle <= patience {
			kept = append(kept, e)
		}
	}
	p.entries = kept
}

// normalize makes the weights add up to 1 again after atoms have gone.
func (p *pool) normalize() {
	total := 0.0
	for _, e := range p.entries {
		total += e.weight
	}
	for k := range p.entries {
		if total > 0 {
			p.entries[k].weight /= total
		} else {
			p.entries[k].weight = 1 / float64(len(p.entries))
		}
	}
}

// Atoms calls visit for each pooled solution of block b, with its weight in the averaged point.
func (d *Dual) Atoms(b int, visit func(solution reduced.Solution, weight float64)) {
	for _, e := range d.pools[b].entries {
		visit(e.Solution, e.weight)
	}
}

// Average fills point with the averaged primal point, one value per column of the problem.
func (d *Dual) Average(point []float64) []float64 {
	point = slices.Grow(point[:0], len(d.problem.Cost))[:len(d.problem.Cost)]
	clear(point)
	for b := range d.pools {
		for _, e := range d.pools[b].entries {
			if e.weight == 0 {
				continue
			}
			for k, j := range e.Cols {
				point[j] += e.weight * e.Values[k]
			}
		}
	}
	return point
}

// Activate gives a multiplier to each row that the averaged point or the last
// block solutions break, and reports whether there was a new one.
func (d *Dual) Activate() bool {
	if len(d.active) == d.rows.Len() {
		return false
	}
	load, found := d.work.dense, false
	isActive := slices.Clone(d.isActive)
	mark := func() {
		for i := range int32(d.rows.Len()) {
			if !isActive[i] && d.rows.Excess(i, load[i]) > tolerance.Precise*d.rows.Scale[i] {
				isActive[i], found = true, true
			}
		}
		clear(load)
	}
	for b := range d.pools {
		for _, e := range d.pools[b].entries {
			if e.weight > 0 {
				d.rows.Load(load, e.Solution, e.weight)
			}
		}
	}
	mark()
	if relaxed := d.Relaxed(); relaxed != nil {
		for _, solution := range relaxed {
			d.rows.Load(load, solution, 1)
		}
		mark()
	}
	if found {
		d.isActive, d.promise = isActive, unknown
		d.refreshAtoms()
	}
	return found
}

// cheapest returns the atom of least price at the multipliers, and that price; nil and +Inf if there is none.
func (p *pool) cheapest(multipliers []float64) (found *atom, least float64) {
	least = math.Inf(1)
	for _, entry := range p.entries {
		if price := entry.priceAt(multipliers); price < least {
			found, least = entry.atom, price
		}
	}
	return found, least
}
