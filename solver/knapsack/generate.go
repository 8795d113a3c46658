package knapsack

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/columnpool"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/groups"
	"github.com/vprpc/vprpc/solver/internal/siderows"
)

const (
	mostCharges = 250
	// mostCopies is the most of one item for which trying each number pays.
	mostCopies = 1000
	// A table sees several rows as one, which bounds well enough while a bin holds at most shortPattern average items.
	shortPattern = 6
)

// bin is a variant in which whole items only use room.
type bin struct {
	box bounds.Box
	// weights has an entry for each row of each column of the block, and rooms is what their lower bounds leave.
	weights, rooms []float64
	// sparse rows leave the table good for finding patterns, but too weak to prove that there are none.
	sparse bool
}

// newBin reports false for a variant of another kind, or with several dense rows and long patterns.
func newBin(v *variant, columns int) (b bin, ok bool) {
	rows := len(v.capacity)
	b = bin{box: bounds.Box{Lower: make([]float64, columns), Upper: make([]float64, columns)}, weights: make([]float64, columns*rows), rooms: v.capacity, sparse: v.sparse}
	v.constants.Reset(b.box.Lower)
	v.constants.Reset(b.box.Upper)
	if slices.ContainsFunc(b.box.Lower, func(value float64) bool { return value != math.Floor(value) || value < 0 }) {
		return b, false
	}
	sums := make([]float64, rows)
	for at, c := range v.columns {
		if !c.integer || c.direction < 0 || c.start < 0 || c.span > mostCopies {
			return b, false
		}
		b.box.Lower[c.index], b.box.Upper[c.index] = c.start, c.start+c.span
		for r, weight := range v.weightsOf(int32(at)) {
			b.weights[int(c.index)*rows+r], sums[r] = weight, sums[r]+weight
		}
	}
	for r, sum := range sums {
		ok = ok || rows == 1 || b.rooms[r]*float64(len(v.columns)) <= shortPattern*sum
	}
	return b, ok || b.sparse
}

// packer answers requests for a block whose variants are all bins.
type packer struct {
	// bins is nil for any other block.
	bins     []bin
	set      groups.Set
	pool     columnpool.Pool
	patterns patterns
}

func (p *pricer) newPacker() *packer {
	k := &packer{}
	for _, v := range p.own {
		b, ok := newBin(v, len(p.values))
		if !ok {
			return &packer{}
		}
		k.bins = append(k.bins, b)
	}
	return k
}

func (p *pricer) packs() bool {
	if p.packer == nil {
		p.packer = p.newPacker()
	}
	return p.packer.bins != nil
}

func (p *pricer) MostCharges() int {
	if p.packs() && !slices.ContainsFunc(p.packer.bins, func(b bin) bool { return b.sparse }) {
		return mostCharges
	}
	return 0
}

func (p *pricer) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	if !p.packs() {
		return siderows.Generate(ctx, below{p, request}, p.box, request)
	}
	offer, settled := p.packer.generate(ctx, p.box, request)
	if settled || request.Heuristic || ctx.Err() != nil {
		return offer, nil
	}
	return siderows.Generate(ctx, below{p, request}, p.box, request)
}

// generate reports false if no table that fits in memory was fine enough to settle the request.
func (k *packer) generate(ctx context.Context, box bounds.Box, request solver.Request) (offer solver.Offer, settled bool) {
	k.pool.Reset(request)
	defer k.patterns.table.release()
	open, s := math.Inf(1), &k.patterns
	settled = true
	for _, b := range k.bins {
		if !k.set.Load(b.box, box, request, nil) || !s.load(&k.set, b, request.Charges) {
			continue
		}
		s.chooseGauge(&k.set)
		base := k.set.Cost + columnpool.Charged(request.Charges, k.set.Base)
		if b.sparse {
			s.relax(base - request.Cutoff)
		}
		keep := func(picks []groups.Pick) bool { return k.pool.Add(k.set.Column(picks)) }
		bound, proven := s.best(ctx, base-request.Cutoff, request, b.sparse)
		if !proven {
			open, settled = min(open, base-bound), false
		}
		if s.found {
			keep(s.picks())
			s.others(ctx, base-request.Cutoff, request.Most-1, keep)
		}
	}
	return k.pool.Offer(open), settled || request.Most > 1 && k.pool.Len() > 0
}
