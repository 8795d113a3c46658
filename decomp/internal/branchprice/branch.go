package branchprice

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/decomp/internal/pseudocost"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Rule picks what to branch on.
type Rule interface {
	// Choose returns one of the candidates, and the hold to try first.
	Choose(m *bundle.Dual, candidates []Candidate) (Candidate, bundle.Hold)
	// Learn says by how much a hold raised the bound.
	Learn(c Candidate, hold bundle.Hold, rise float64)
}

// Candidate is an open binary that is fractional in the averaged point.
type Candidate struct {
	// Column is the problem's, and Origin the model's.
	Column, Origin int32
	Value          float64
}

// Pseudocosts is the rule that aims at a small tree. It carries what it has
// learnt from one search to the next; the zero value knows nothing.
type Pseudocosts struct{ table pseudocost.Table }

// Learn implements [Rule].
func (p *Pseudocosts) Learn(c Candidate, hold bundle.Hold, rise float64) {
	if change := distance(hold, c.Value); change >= 0.01 {
		p.table.Learn(c.Origin, hold == bundle.AtOne, change, rise)
	}
}

// Choose implements [Rule].
func (p *Pseudocosts) Choose(m *bundle.Dual, candidates []Candidate) (Candidate, bundle.Hold) {
	typical := tolerance.Noise
	for _, c := range candidates {
		typical += stake(m, c) / float64(len(candidates))
	}
	best, bestScore := candidates[0], -1.0
	for _, c := range candidates {
		prior := 0.05 + stake(m, c)/typical
		if score := (p.expect(c, bundle.AtZero, prior) + tolerance.Objective) * (p.expect(c, bundle.AtOne, prior) + tolerance.Objective); score > bestScore {
			best, bestScore = c, score
		}
	}
	return best, nearer(best.Value)
}

// stake returns how strongly the multipliers act on a candidate, or else its cost does.
func stake(m *bundle.Dual, c Candidate) float64 {
	return cmp.Or(m.Pressure(c.Column), math.Abs(m.Problem().Cost[c.Column]))
}

// expect blends a column's own record with the overall one, scaled by prior.
func (p *Pseudocosts) expect(c Candidate, hold bundle.Hold, prior float64) float64 {
	if overall := p.table.Overall(hold == bundle.AtOne); overall.Count > 0 {
		prior *= overall.Sum / overall.Count
	}
	guess := p.table.Of(c.Origin, hold == bundle.AtOne).Plus(pseudocost.Mean{Sum: prior, Count: 1})
	return distance(hold, c.Value) * guess.Sum / guess.Count
}

// Dive is the rule that heads for solutions: it sets the largest fraction to 1, give or take some noise.
type Dive struct {
	// Pseudocosts learns from the dive.
	*Pseudocosts
	Noise *rand.Rand
}

// Choose implements [Rule].
func (d Dive) Choose(_ *bundle.Dual, candidates []Candidate) (Candidate, bundle.Hold) {
	const nearlyWhole, noise = 0.9, 0.1
	best, bestScore := candidates[0], math.Inf(-1)
	for _, c := range candidates {
		// Holding a column that is nearly 1 already would waste the node.
		if score := c.Value - 5*max(c.Value-nearlyWhole, 0) + noise*d.Noise.Float64(); score > bestScore {
			best, bestScore = c, score
		}
	}
	return best, bundle.AtOne
}

func fractional(value float64) bool {
	return value > tolerance.Fractional && value < 1-tolerance.Fractional
}

func nearer(value float64) bundle.Hold {
	if value >= 0.5 {
		return bundle.AtOne
	}
	return bundle.AtZero
}

// switchesOf marks the binaries that open or shut much else: those in no block, and the blocks' fixed charges.
func switchesOf(p *reduced.Problem) []bool {
	switches := make([]bool, len(p.Cost))
	for b, block := range p.Blocks {
		if charge := p.Charge(b); charge >= 0 {
			switches[charge] = true
		} else if block.Source == model.NoBlock {
			switches[block.From] = true
		}
	}
	return switches
}

// branch picks an open column and the hold to try first; Free if there is none.
// Where only binaries link the blocks, the blocks can be left to decide the others.
func (s *Search) branch(m *bundle.Dual) (Candidate, bundle.Hold) {
	const undecided = 0.05
	byCol := &s.problem.Links.ByCol
	var candidates, switches []Candidate
	spare := Candidate{Column: -1}
	for j := range int32(len(s.average)) {
		if !s.mixed && byCol.Start[j] == byCol.Start[j+1] && !s.switches[j] || !s.domain.open(j) {
			continue
		}
		switch c := (Candidate{j, s.problem.Origin[j], s.average[j]}); {
		case s.switches[j] && min(c.Value, 1-c.Value) >= undecided:
			switches = append(switches, c)
		case !s.mixed && byCol.Start[j] == byCol.Start[j+1]:
		case fractional(c.Value):
			candidates = append(candidates, c)
		case spare.Column < 0 || c.Value > 0.5 && (spare.Value < 0.5 || m.Pressure(j) > m.Pressure(spare.Column)):
			spare = c
		}
	}
	switch {
	case len(switches) > 0:
		// A switch opens or shuts much else, so it is decided first.
		return s.Rule.Choose(m, switches)
	case len(candidates) > 0:
		return s.Rule.Choose(m, candidates)
	case spare.Column < 0:
		return spare, bundle.Free
	}
	return spare, nearer(spare.Value)
}
