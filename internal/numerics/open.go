package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// An indicator with no M is the worst of leaks: it is left out or cut down, bounded by a solution's cost, or branched on.

// withOpenForms returns m with the form of each open indicator replaced.
func withOpenForms(m *model.Model, replace func(open model.OpenIndicator) model.Linear) *model.Model {
	if m.Open == nil {
		return m
	}
	variant := *m
	variant.Open = slices.Clone(m.Open)
	for k, open := range m.Open {
		variant.Open[k].Form = replace(open)
	}
	return &variant
}

// convertOpen puts the open indicators into Model's units.
func (c *Conditioned) convertOpen() {
	if c.Model.Open == nil {
		return
	}
	origin := c.ToOriginal(make([]float64, c.Model.NumCols()))
	c.Model = withOpenForms(c.Model, func(open model.OpenIndicator) model.Linear {
		f := model.Linear{Columns: open.Form.Columns, Constant: open.Form.Value(origin)}
		for k, j := range f.Columns {
			f.Coefs = append(f.Coefs, open.Form.Coefs[k]*factorAt(c.unit, int(j)))
		}
		return f.Times(factorAt(c.rowFactor, int(open.Row)))
	})
}

// openWithoutConstants moves the fixed columns of open indicators into their constants.
func openWithoutConstants(m *model.Model, fixed func(j int32) bool) *model.Model {
	return withOpenForms(m, func(open model.OpenIndicator) model.Linear {
		f := model.Linear{Constant: open.Form.Constant}
		for k, j := range open.Form.Columns {
			if coef := open.Form.Coefs[k]; fixed(j) {
				f.Constant += coef * m.ColLower[j]
			} else {
				f.Columns, f.Coefs = append(f.Columns, j), append(f.Coefs, coef)
			}
		}
		return f
	})
}

// openLeaks gives each open indicator, as its M, a size that a solver can be believed on.
func (c *Conditioned) openLeaks(m *model.Model) (leaks []Leak) {
	for k := range m.Open {
		open, matters := &m.Open[k], 0.0
		for at, j := range open.Form.Columns {
			matters = max(matters, math.Abs(open.Form.Coefs[at])*min(c.typical[j], math.Sqrt(c.typical[j])))
		}
		binary, _, _ := open.Binary()
		leaks = append(leaks, Leak{Row: int(open.Row), Column: int(binary), M: safeRatio*matters + math.Abs(open.Form.Constant), Ratio: math.Inf(1), Open: open})
	}
	return leaks
}

// restrictOpen gives the open indicators the M of their leaks.
func restrictOpen(m *model.Model, leaks []Leak) *model.Model {
	sizes := map[int32]float64{}
	for _, leak := range leaks {
		sizes[int32(leak.Row)] = leak.M
	}
	return reformulate.Close(m, func(i model.Indicator) float64 { return sizes[i.Row] })
}

// closeDecided makes a plain row of each open indicator whose binary is fixed to turn it on, and drops those turned off.
func closeDecided(m *model.Model) *model.Model {
	return reformulate.Close(m, func(i model.Indicator) float64 {
		switch least, most := i.Off.Range(m.ColLower, m.ColUpper); {
		case most < 1:
			return 0
		case least > 0:
			return math.Inf(-1)
		}
		return math.Inf(1)
	})
}

// closeOpen gives the open indicators the M that the solutions need whose minimised cost is at most cutoff.
func closeOpen(m *model.Model, cutoff float64) *model.Model {
	if m = closeDecided(m); m.Open == nil {
		return m
	}
	box := impliedBox(m, cutoff)
	return reformulate.Close(m, func(i model.Indicator) float64 {
		_, most := i.Form.Range(box.Lower, box.Upper)
		if most <= 0 || math.IsInf(most, 1) {
			return max(most, 0)
		}
		return roundUp(most)
	})
}

// Excess returns by how much a point breaks the leak's row of m.
func (leak Leak) Excess(m *model.Model, point []float64) float64 {
	if leak.Open != nil {
		return leak.Open.Form.Value(point) * (1 - leak.Open.Off.Value(point))
	}
	activity := m.Matrix.Dot(leak.Row, point)
	return max(activity-m.RowUpper[leak.Row], m.RowLower[leak.Row]-activity)
}
