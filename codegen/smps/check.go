package smps

import "github.com/vprpc/vprpc/internal/lang/diag"

// constrainsFirstStage reports whether an entry is part of a row or a bound of the first stage.
func (p *Program) constrainsFirstStage(e entry) bool {
	switch e.kind {
	case rightSide, rangeWidth, coefficient:
		return p.rowStage[e.row] == firstStage
	case lowerBound, upperBound:
		return p.colStage[e.col] == firstStage
	}
	return false
}

// checkFirstStage checks that all outcomes agree on the first stage's rows and
// bounds, as they do when the first scenario sets them and the others inherit.
func (r *stochReader) checkFirstStage() *diag.Diagnostic {
	p := r.p
	values, settings := make([]float64, len(p.entries)), make([]int, len(p.entries))
	differs := make([]bool, len(p.entries))
	for _, f := range p.factors {
		for _, o := range f.outcomes {
			for _, c := range o.changes {
				differs[c.entry] = differs[c.entry] || settings[c.entry] > 0 && values[c.entry] != c.value
				values[c.entry] = c.value
				settings[c.entry]++
			}
		}
	}
	for at, e := range p.entries {
		note := r.notes[at]
		keepsCore := settings[at] < len(p.factors[note.factor].outcomes)
		if p.constrainsFirstStage(e) && (differs[at] || keepsCore && values[at] != p.base[at]) {
			return r.Errorf(note.place, "%s is in the first stage, so it cannot differ between scenarios", r.describe(e))
		}
	}
	return nil
}
