package bundle

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// Restrict applies a node's holds, one per column, and drops the atoms that
// break them. It keeps the slice. Call [Dual.Evaluate] next.
func (d *Dual) Restrict(holds []Hold) {
	d.holds, d.promise = holds, unknown
	for b, block := range d.problem.Blocks {
		required := 0
		for _, hold := range holds[block.From:block.To] {
			if hold == AtOne {
				required++
			}
		}
		p := &d.pools[b]
		p.entries = slices.DeleteFunc(p.entries, func(e entry) bool {
			present := 0
			for _, j := range e.Cols {
				switch holds[j] {
				case AtZero:
					return true
				case AtOne:
					present++
				}
			}
			return present < required
		})
		p.normalize()
	}
}

// Rebase returns the dual carried over to a problem narrowed from its own:
// multipliers, cuts and the atoms that still fit. Call [Dual.Evaluate] on it first.
func (d *Dual) Rebase(p *reduced.Problem, pricers *reduced.Pricers) *Dual {
	next := New(p, pricers)
	next.Each, next.Sweeps, next.stride = d.Each, d.Sweeps, d.stride
	position := func(j int32) int32 { return p.Position[d.problem.Origin[j]] }
	for b := range d.pools {
		for _, e := range d.pools[b].entries {
			next.adopt(e, position)
		}
	}
	for b := range next.pools {
		next.dropAtomsOutsideBox(b)
	}

	center, isActive := make([]float64, p.Links.Len()), make([]bool, p.Links.Len())
	var cuts []reduced.Row
	for i, origin := range d.rows.Origin {
		if origin != reduced.Cut {
			if at, kept := slices.BinarySearch(p.Links.Origin, origin); kept {
				center[at], isActive[at] = d.center[i], d.isActive[i]
			}
		} else if d.center[i] != 0 {
			cuts = append(cuts, renumber(d.rows.Row(i), position))
			center, isActive = append(center, d.center[i]), append(isActive, true)
		}
	}
	next.setRows(withCuts(p, cuts), center, isActive)
	return next
}

// adopt adds an atom of another problem, unless it uses a column that is gone.
func (d *Dual) adopt(e entry, position func(int32) int32) {
	solution := reduced.Solution{Cols: make([]int32, len(e.Cols)), Values: e.Values, Cost: e.Cost}
	for k, j := range e.Cols {
		at := position(j)
		if at < 0 || e.Values[k] < d.problem.Lower[at]-tolerance.Precise || e.Values[k] > d.problem.Upper[at]+tolerance.Precise {
			return
		}
		solution.Cols[k] = at
	}
	if len(solution.Cols) > 0 {
		p := &d.pools[d.problem.BlockOf(solution.Cols[0])]
		p.entries = append(p.entries, entry{atom: &atom{Solution: solution}, weight: e.weight})
	}
}

// dropAtomsOutsideBox drops the atoms that leave at 0 a column whose bounds exclude it.
func (d *Dual) dropAtomsOutsideBox(b int) {
	problem, block, p := d.problem, d.problem.Blocks[b], &d.pools[b]
	for j := block.From; j < block.To; j++ {
		if problem.Lower[j] > 0 || problem.Upper[j] < 0 {
			p.entries = slices.DeleteFunc(p.entries, func(e entry) bool {
				_, present := slices.BinarySearch(e.Cols, j)
				return !present
			})
		}
	}
	p.normalize()
}

func renumber(row reduced.Row, position func(int32) int32) reduced.Row {
	moved := reduced.Row{Lower: row.Lower, Upper: row.Upper}
	for k, j := range row.Cols {
		if at := position(j); at >= 0 {
			moved.Cols, moved.Coefs = append(moved.Cols, at), append(moved.Coefs, row.Coefs[k])
		}
	}
	return moved
}

func withCuts(p *reduced.Problem, cuts []reduced.Row) *reduced.Rows {
	if len(cuts) == 0 {
		return p.Links
	}
	rows := &reduced.Rows{}
	for i, origin := range p.Links.Origin {
		rows.Add(origin, p.Links.Row(i))
	}
	for _, cut := range cuts {
		rows.Add(reduced.Cut, cut)
	}
	rows.Index(len(p.Cost))
	return rows
}

// AddCuts dualizes further valid rows, and drops the old cuts that have no multiplier.
func (d *Dual) AddCuts(cuts []reduced.Row) {
	links := d.problem.Links.Len()
	center, isActive := slices.Clone(d.center[:links]), slices.Clone(d.isActive[:links])
	var kept []reduced.Row
	for i := links; i < d.rows.Len(); i++ {
		if d.center[i] != 0 || d.work.trial[i] != 0 {
			kept, center = append(kept, d.rows.Row(i)), append(center, d.center[i])
		}
	}
	kept = append(kept, cuts...)
	center = append(center, make([]float64, len(cuts))...)
	isActive = append(isActive, slices.Repeat([]bool{true}, len(kept))...)
	d.setRows(withCuts(d.problem, kept), center, isActive)
	d.promise = unknown
}

// ActivateAll gives every row a multiplier, so that clones can share the rows' state.
func (d *Dual) ActivateAll() {
	d.isActive = slices.Repeat([]bool{true}, d.rows.Len())
	d.refreshAtoms()
}

// Probe solves the blocks at the best multipliers and fills in the penalties there.
func (d *Dual) Probe(ctx context.Context, penalties *Penalties) error {
	n := len(d.problem.Cost)
	if len(penalties.AtZero) != n {
		penalties.AtZero, penalties.AtOne = make([]float64, n), make([]float64, n)
	}
	var err error
	if penalties.Bound, err = d.Evaluate(ctx, Exact); err != nil || math.IsInf(penalties.Bound, 0) {
		clear(penalties.AtZero)
		clear(penalties.AtOne)
		return err
	}
	err = d.pricers.ProbeAll(ctx, d.Each, func(b int) []float64 { return d.pricesOf(b, d.center) }, penalties.AtZero, penalties.AtOne)
	for b, block := range d.problem.Blocks {
		atZero, atOne := penalties.AtZero[block.From:block.To], penalties.AtOne[block.From:block.To]
		least := d.work.answers[b].Bound
		for k := range atZero {
			atZero[k], atOne[k] = above(atZero[k], least), above(atOne[k], least)
		}
	}
	return err
}

// above returns by how much value exceeds floor; 0 if it does not, or is NaN.
func above(value, floor float64) float64 {
	if value > floor {
		return value - floor
	}
	return 0
}

// Pressure returns how strongly the multipliers act on column j.
func (d *Dual) Pressure(j int32) float64 {
	rows, coefs := d.rows.ByCol.Line(int(j))
	sum := 0.0
	for e, i := range rows {
		sum += math.Abs(coefs[e] * d.center[i])
	}
	return sum
}
