package portfolio

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// neighbourhood is one way to fix most of the model. Its size grows while it
// is searched to the end, and shrinks otherwise.
type neighbourhood struct {
	kind neighbourhoodKind
	// size is the share of the blocks, columns or rows that is left free.
	size float64
	// spent is the time that it has had, less a share for each better solution. The least goes next.
	spent time.Duration
}

type neighbourhoodKind int

const (
	// freeBlocks frees a few blocks of the best solution.
	freeBlocks neighbourhoodKind = iota
	// pooledBlocks lets blocks differ from the best solution only where a pooled solution does.
	pooledBlocks
	// agreement fixes columns that are 1 in both the best solution and the averaged point.
	agreement
	// freeRows frees what some consecutive linking rows hold, in every block: a few periods, say.
	freeRows
	// related frees choices that stand in each other's way.
	related
	// cheapest keeps only the binaries with the least penalties.
	cheapest
	// rounding lets each integer be only its value in the averaged point, rounded up or down. It need not hold the best solution.
	rounding
)

func (n *neighbourhood) adapt(complete bool, blocks int) {
	if complete {
		n.size = min(1.2*n.size, 1)
	} else {
		n.size = max(n.size/1.4, min(0.05, 1/float64(blocks)))
	}
}

// nextOf returns the neighbourhood whose turn it is.
func nextOf(kinds []neighbourhood) *neighbourhood {
	next := &kinds[0]
	for k := range kinds {
		if kinds[k].spent < next.spent {
			next = &kinds[k]
		}
	}
	return next
}

// charge counts a search's time, and whether it found a better solution.
func (n *neighbourhood) charge(took time.Duration, gained bool) {
	if n.spent += took + time.Millisecond; gained {
		n.spent = n.spent * 2 / 3
	}
}

func (r *run) boxOf(n *neighbourhood, g *guide, best []float64, random *rand.Rand) bounds.Box {
	box := g.problem.ModelBox()
	box.Admit(best)
	switch n.kind {
	case agreement:
		n.fixAgreement(box, g, best, random)
	case freeRows:
		n.fixOutsideRows(box, g.problem, best, random)
	case cheapest:
		n.fixDearest(box, g, best)
	case rounding:
		box = r.roundingOf(g.problem.Lift(g.dual.Average(nil)), 0.3*(1-n.size)*(0.5+random.Float64()))
	case related:
		box = r.coreBox(g, best, random.IntN(2))
		n.fixUnrelated(box, g, r.byCol(), best, random)
	default:
		if n.kind == freeBlocks && float64(len(r.model.Matrix.Index))*n.size > 4*smallLP {
			box = r.coreBox(g, best, 0)
		}
		n.fixBlocks(box, g, best, random)
	}
	return box
}

// fixDearest leaves free the binaries that the averaged point uses, and some times as many more.
func (n *neighbourhood) fixDearest(box bounds.Box, g *guide, best []float64) {
	const mostPerUsed = 30
	p, used := g.problem, 1
	var idle []int32
	for j, value := range g.dual.Average(nil) {
		if value > 0 {
			used++
		} else if p.Binary(int32(j)) && p.Lower[j] == 0 {
			idle = append(idle, int32(j))
		}
	}
	if g.penalties != nil {
		slices.SortStableFunc(idle, func(a, b int32) int { return cmp.Compare(g.penalties.AtOne[a], g.penalties.AtOne[b]) })
		idle = idle[min(int(n.size*mostPerUsed*float64(used)), len(idle)):]
	}
	for _, j := range idle {
		box.Upper[p.Origin[j]] = 0
	}
	box.Admit(best)
}

func (n *neighbourhood) fixAgreement(box bounds.Box, g *guide, best []float64, random *rand.Rand) {
	p := g.problem
	type candidate struct {
		column int32
		score  float64
	}
	var ones []candidate
	for j, value := range g.dual.Average(nil) {
		if origin := p.Origin[j]; p.Binary(int32(j)) && best[origin] == 1 {
			ones = append(ones, candidate{origin, value + 0.7*random.Float64()})
		}
	}
	slices.SortFunc(ones, func(a, b candidate) int { return cmp.Compare(a.score, b.score) })
	for _, one := range ones[int(n.size*float64(len(ones))):] {
		box.Fix(one.column, 1)
	}
}

func (n *neighbourhood) fixOutsideRows(box bounds.Box, p *reduced.Problem, best []float64, random *rand.Rand) {
	m, rows := p.Structure.Model, p.Structure.Linking
	width := min(max(int(n.size*float64(len(rows))), 2), len(rows))
	from := min(max(random.IntN(len(rows)+width/2)-width*3/4, 0), len(rows)-width)
	held := make([]bool, m.NumCols())
	for _, i := range rows[from : from+width] {
		cols, _ := m.Matrix.Line(int(i))
		for _, j := range cols {
			held[j] = true
		}
	}
	// A setup may be in no linking row, and only switch a column that is.
	free := slices.Clone(held)
	for i := range m.NumRows() {
		if cols, _ := m.Matrix.Line(i); len(cols) <= 3 && slices.ContainsFunc(cols, func(j int32) bool { return held[j] }) {
			for _, j := range cols {
				free[j] = true
			}
		}
	}
	for j, integer := range m.Integer {
		if integer && !free[j] {
			box.Fix(int32(j), best[j])
		}
	}
}

// roundingBox keeps the integer columns of a share of the blocks within the
// range that their pooled solutions span.
func roundingBox(g *guide, fixedShare float64, random *rand.Rand) bounds.Box {
	p := g.problem
	box := p.ModelBox()
	for b, block := range p.Blocks {
		if block.Source == model.NoBlock || random.Float64() >= fixedShare {
			continue
		}
		for j := block.From; j < block.To; j++ {
			if p.Integer[j] {
				box.Lower[p.Origin[j]], box.Upper[p.Origin[j]] = math.Inf(1), math.Inf(-1)
			}
		}
		admitAtoms(box, g, b)
	}
	return box
}

func (n *neighbourhood) fixBlocks(box bounds.Box, g *guide, best []float64, random *rand.Rand) {
	p := g.problem
	large := p.Free() > largeReduced
	for rank, b := range random.Perm(len(p.Blocks)) {
		freed := float64(rank) < max(math.Round(n.size*float64(len(p.Blocks))), 1)
		if p.Blocks[b].Source == model.NoBlock || freed && n.kind == freeBlocks {
			continue
		}
		for _, j := range p.Structure.Blocks[p.Blocks[b].Source].Cols {
			if p.Structure.Model.Integer[j] || large && !freed {
				box.Fix(j, best[j])
			}
		}
		if freed {
			admitAtoms(box, g, b)
		}
	}
}

// admitAtoms widens the box to hold each pooled solution of block b.
func admitAtoms(box bounds.Box, g *guide, b int) {
	p := g.problem
	for _, atom := range g.atoms[b] {
		for j, value := range p.Values(b, atom.Solution) {
			if origin := p.Origin[j]; p.Integer[j] {
				box.Lower[origin], box.Upper[origin] = min(box.Lower[origin], value), max(box.Upper[origin], value)
			}
		}
	}
}

// coreBox holds the best solution, and the columns whose penalties are small beside the gap. Each round tries another share of that.
func (r *run) coreBox(g *guide, best []float64, round int) bounds.Box {
	shares := [...]float64{0.25, 0.5, 0.12, 1}
	box := g.problem.ModelBox()
	if g.penalties != nil {
		gap := min(r.openGap(g.penalties.Bound), narrowGap*math.Abs(g.penalties.Bound)*float64(1+round/len(shares)))
		box = g.penalties.Box(g.problem, g.penalties.Bound+shares[round%len(shares)]*gap+tolerance.Margin(tolerance.Feasibility, g.penalties.Bound))
	}
	box.Admit(best)
	return box
}

// roundingOf returns the box of the ways to round a point's integers (RENS). A value nearly whole has only one.
func (r *run) roundingOf(point []float64, nearly float64) bounds.Box {
	box := r.whole.ModelBox()
	nearly = max(nearly, 1e-3)
	for j, value := range point {
		if r.model.Integer[j] {
			box.Lower[j], box.Upper[j] = max(box.Lower[j], math.Floor(value+nearly)), min(box.Upper[j], math.Ceil(value-nearly))
		}
	}
	return box
}
