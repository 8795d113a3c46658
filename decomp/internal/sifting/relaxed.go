package sifting

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
	"github.com/vprpc/vprpc/internal/blockwise"
)

// point returns the solutions of a pass in which every block has one.
func (p *pass) point() blockwise.Point {
	point := blockwise.Point{MasterVars: p.masterVars, Parts: make([]*blockwise.Part, len(p.answers))}
	for b := range p.answers {
		// A copy, so that a solution does not keep the shortlists.
		point.Parts[b] = new(p.answers[b].Part)
	}
	return point
}

// weigh holds a pass's solutions against the linking rows, and offers them to the ledger if they come close.
func (s *sifter) weigh(p *pass) {
	const near = 1e-3
	if slices.ContainsFunc(p.answers, func(a shard.Answer) bool { return !a.Solved }) {
		return
	}
	point := p.point()
	m, values := point.Support(s.Frame)
	p.excess = make([]float64, m.NumRows())
	worst, moved, all := 0.0, 0.0, 1.0
	for i := range p.excess {
		load, terms := 0.0, 0.0
		cols, coefs := m.Matrix.Line(i)
		for e, j := range cols {
			if values[j] != 0 {
				load, terms = load+coefs[e]*values[j], terms+1
			}
		}
		p.excess[i] = max(load-m.RowUpper[i], 0) + min(load-m.RowLower[i], 0)
		share := min(math.Abs(p.excess[i])/(1+math.Abs(load)), 1)
		worst, moved, all = max(worst, share), moved+share*max(terms, 1), all+terms
	}
	if p.strain = moved / all; worst <= near && !slices.ContainsFunc(p.answers, func(a shard.Answer) bool { return !a.Feasible }) {
		s.Keeper.Offer(point)
	}
}

// nudged returns a pass's multipliers with those of the broken rows raised, so far
// that their columns lose about as much as the last ones of a shortlist have. That
// brings up the alternatives which a core needs, when it was too thin to give multipliers itself.
func (s *sifter) nudged(p *pass) []float64 {
	var floors []float64
	for b := range p.answers {
		if floor := p.answers[b].Reply.Floor; floor > 0 && !math.IsInf(floor, 1) {
			floors = append(floors, floor)
		}
	}
	multipliers := slices.Clone(p.multipliers)
	if len(floors) == 0 {
		return multipliers
	}
	slices.Sort(floors)
	for k, excess := range p.excess {
		if math.Abs(excess) > 0 && s.Typical[k] > 0 {
			multipliers[k] += math.Copysign(floors[len(floors)/2]/s.Typical[k], excess)
		}
	}
	return multipliers
}
