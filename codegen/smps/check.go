package smps

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

// stageOf returns the stage in which an entry is needed.
func (p *Program) stageOf(e entry) stage {
	switch e.kind {
	case rightSide, rangeWidth, coefficient:
		return p.rowStage[e.row]
	case objectiveSide:
		return firstStage
	}
	return p.colStage[e.col]
}

// averaged reports whether an entry counts as its mean: a cost of the first stage, or the constant.
func (p *Program) averaged(e entry) bool {
	return e.kind == objectiveSide || e.kind == cost && p.colStage[e.col] == firstStage
}

// placeInTime gives a factor with no period that of its earliest entry, and the scenarios their tree.
func (r *stochReader) placeInTime() *diag.Diagnostic {
	p := r.p
	earliest := slices.Repeat([]stage{stage(p.Stages() - 1)}, len(p.factors))
	for at, e := range p.entries {
		if f, s := r.notes[at].factor, p.stageOf(e); s > firstStage {
			earliest[f] = min(earliest[f], s)
		}
	}
	for k := range p.factors {
		if f := &p.factors[k]; f.period == unplaced {
			f.period = earliest[k]
		}
	}
	if r.tree < 0 {
		return nil
	}
	if len(r.scenarios) > p.limits.SetSize/p.Stages() {
		fault := r.Errorf(r.sources[r.tree].place, "the scenarios times the stages are more than the limit of %d", p.limits.SetSize)
		fault.Notes = []string{"raise the limit with --max-set-size"}
		return fault.Coded(diag.Limit)
	}
	p.factors[r.tree].branch(p.Stages())
	return nil
}

// branch finds the nodes of the scenarios in each stage.
func (f *factor) branch(stages int) {
	f.branches = make([]branching, stages)
	for s := range f.branches {
		b, core := &f.branches[s], int32(-1)
		for k, o := range f.outcomes {
			node := int32(len(b.first))
			switch {
			case o.fork <= stage(s):
			case o.parent >= 0:
				node = b.nodeOf[o.parent]
			case core >= 0:
				node = core
			default:
				core = node
			}
			if b.nodeOf = append(b.nodeOf, node); int(node) == len(b.first) {
				b.first, b.probability = append(b.first, int32(k)), append(b.probability, 0)
			}
			b.probability[node] += o.probability
		}
	}
	f.branches[firstStage].probability[0] = 1
}

// checkKnown checks that each entry is known by the stage that needs it: the outcomes
// that cannot be told apart there agree on it, as they do when one inherits it from another.
func (r *stochReader) checkKnown() *diag.Diagnostic {
	p := r.p
	// values has an entry's value in each node of its stage, and settings the outcomes there that give one.
	type key struct{ entry, node int32 }
	values, settings := map[key]float64{}, map[key]int{}
	members := map[[3]int32]int{}
	late := len(p.entries)
	for k := range p.factors {
		f := &p.factors[k]
		for o, outcome := range f.outcomes {
			for s := range stage(len(f.branches)) {
				members[[3]int32{int32(k), s, f.nodeOf(s, int32(o))}]++
			}
			for _, c := range outcome.changes {
				e := p.entries[c.entry]
				if s := p.stageOf(e); !p.averaged(e) && f.nodes(s) < len(f.outcomes) {
					at := key{c.entry, f.nodeOf(s, int32(o))}
					if settings[at] > 0 && values[at] != c.value {
						late = min(late, int(c.entry))
					}
					values[at] = c.value
					settings[at]++
				}
			}
		}
	}
	for at, count := range settings {
		k := r.notes[at.entry].factor
		all := len(p.factors[k].outcomes)
		if p.factors[k].branches != nil {
			all = members[[3]int32{int32(k), p.stageOf(p.entries[at.entry]), at.node}]
		}
		if keepsCore := count < all; keepsCore && values[at] != p.base[at.entry] {
			late = min(late, int(at.entry))
		}
	}
	if late == len(p.entries) {
		return nil
	}
	e, place := p.entries[late], r.notes[late].place
	if s := p.stageOf(e); s > firstStage {
		return r.Errorf(place, "%s is in %s, but differs between scenarios that part only later", r.describe(e), stageName(s))
	}
	return r.Errorf(place, "%s is in the first stage, so it cannot differ between scenarios", r.describe(e))
}
