package numerics

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

// Leak is a row in which an integer column, off a whole number by no more than a
// solver allows, frees the other columns by an amount that matters.
type Leak struct {
	Row, Column int
	// M is the column's coefficient, and Ratio its size over what matters in the row.
	M, Ratio float64
	// Open is set for an indicator that has no M. Then Ratio is infinite, and M is a safe one.
	Open *model.OpenIndicator
}

// The ratios from which a solver cannot be believed.
const (
	// LeakRatio is for the usual integrality tolerances, 1e-5 and 1e-6.
	LeakRatio = 2e4
	// PreciseRatio is for a tolerance of 1e-9.
	PreciseRatio = 2e6
)

// Above returns the leaks whose ratio is at least the given one.
func Above(leaks []Leak, ratio float64) []Leak {
	return slices.DeleteFunc(slices.Clone(leaks), func(leak Leak) bool { return leak.Ratio < ratio })
}

// findLeaks lists the leaks of a model in Model's units, worst first.
func (c *Conditioned) findLeaks(m *model.Model) []Leak {
	leaks := c.openLeaks(m)
	for i := range m.NumRows() {
		if leak := c.leakOf(m, i); leak.Ratio >= LeakRatio && !(math.IsInf(m.RowLower[i], -1) && math.IsInf(m.RowUpper[i], 1)) {
			leaks = append(leaks, leak)
		}
	}
	slices.SortStableFunc(leaks, func(a, b Leak) int { return cmp.Compare(b.Ratio, a.Ratio) })
	return leaks
}

func (c *Conditioned) leakOf(m *model.Model, i int) Leak {
	cols, coefs := m.Matrix.Line(i)
	leak, matters := Leak{Row: i}, 0.0
	for k, j := range cols {
		if m.Integer[j] && m.ColLower[j] < m.ColUpper[j] && math.Abs(coefs[k]) > math.Abs(leak.M) {
			leak.Column, leak.M = int(j), coefs[k]
		}
	}
	if leak.M == 0 {
		return leak
	}
	for k, j := range cols {
		size, width := math.Abs(coefs[k]), m.ColUpper[j]-m.ColLower[j]
		switch {
		case width <= 0:
		case !m.Integer[j]:
			// Values well below the typical one matter too.
			matters = max(matters, size*min(c.typical[j], math.Sqrt(c.typical[j])))
		case width > 1 && int(j) != leak.Column:
			matters = max(matters, size)
		}
	}
	if matters > 0 {
		leak.Ratio = math.Abs(leak.M) / matters
	}
	return leak
}

// Doubt says why a proof is withheld from a model with these leaks.
func (c *Conditioned) Doubt(leaks []Leak) string {
	m, worst := c.Original, leaks[0]
	if worst.Open != nil {
		return fmt.Sprintf("no proof: %s%s, and branching without one has not ended; give it one", m.Lack(*worst.Open), andOthers(len(leaks)-1))
	}
	name, _ := m.WrittenRow(worst.Row)
	return fmt.Sprintf("no proof: the coefficient %g of %s in %s%s is too large for a solver's tolerances, and nothing bounds the row's other variables; bound them, or use a smaller M",
		math.Abs(coefficient(m, worst.Row, worst.Column)), m.ColName(worst.Column), name, andOthers(len(leaks)-1))
}

func coefficient(m *model.Model, row, column int) float64 {
	cols, coefs := m.Matrix.Line(row)
	return coefs[slices.Index(cols, int32(column))]
}

func andOthers(count int) string {
	switch count {
	case 0:
		return ""
	case 1:
		return " (and 1 more row)"
	}
	return fmt.Sprintf(" (and %d more rows)", count)
}

// Warnings names the rows of m whose M would mislead a solver that is given m
// as it stands: one for each of the first few constraints.
func Warnings(m *model.Model) []*diag.Diagnostic {
	const mostWarnings = 5
	if !m.HasIntegers() || ordinary(m) {
		return nil
	}
	var groups [][]Leak
	groupOf := map[*model.Family]int{}
	c := Condition(m)
	for _, leak := range c.leaksAsWritten() {
		_, family := m.WrittenRow(leak.Row)
		if _, known := groupOf[family]; !known {
			groupOf[family], groups = min(len(groups), mostWarnings-1), append(groups, nil)[:min(len(groups)+1, mostWarnings)]
		}
		groups[groupOf[family]] = append(groups[groupOf[family]], leak)
	}
	var warnings []*diag.Diagnostic
	for _, group := range groups {
		leak := group[0]
		name, family := m.WrittenRow(leak.Row)
		warning := &diag.Diagnostic{Warning: true, Notes: []string{"bound the row's other variables, and make M no larger than they need"}}
		warning.Message = fmt.Sprintf("%s%s has a big M: within its integrality tolerance a solver may take %s, whose coefficient is %g, as whole, and answer wrongly",
			name, andOthers(len(group)-1), m.ColName(leak.Column), math.Abs(leak.M))
		if tight := math.Abs(c.inOriginalUnits(leak)); tight < math.Abs(leak.M) {
			warning.Notes[0] = fmt.Sprintf("the other rows imply that %.4g is enough", tight)
		}
		if family != nil {
			warning.File, warning.Line = family.File, family.Line
		}
		warnings = append(warnings, warning)
	}
	return warnings
}

// inOriginalUnits returns what has become of a leak's M in Model.
func (c *Conditioned) inOriginalUnits(leak Leak) float64 {
	return coefficient(c.Model, leak.Row, leak.Column) / factorAt(c.rowFactor, leak.Row)
}

// leaksAsWritten lists by row the original's leaks: those that remain, and those that tightening has mended.
func (c *Conditioned) leaksAsWritten() []Leak {
	m, remains := c.Original, map[int]bool{}
	for _, leak := range c.Leaks {
		remains[leak.Row] = leak.Open == nil
	}
	var leaks []Leak
	for i := range m.NumRows() {
		leak := c.leakOf(m, i)
		if leak.M != 0 && (remains[i] || math.Abs(leak.M) >= LeakRatio*math.Abs(c.inOriginalUnits(leak))) {
			leaks = append(leaks, leak)
		}
	}
	return leaks
}
