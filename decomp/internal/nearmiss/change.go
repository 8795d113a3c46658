package nearmiss

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/testing/reword"
	"github.com/vprpc/vprpc/model"
)

// large is an offset, or a bound that means none.
const large = 1e9

type changer struct {
	*rand.Rand
	m *model.Model
}

var changes = []struct {
	name  string
	apply func(changer)
}{
	{"a coefficient", changer.coefficient},
	{"a sign", changer.sign},
	{"a bound", changer.bound},
	{"a limit", changer.limit},
	{"continuous items", changer.continuousItems},
	{"rounded data", changer.roundedData},
	{"large data", changer.largeData},
	{"large bounds", changer.largeBounds},
	{"an offset", changer.offset},
}

// Change makes up to three small changes to m, rewords one model in four, and names what it did.
// It also returns the costs from before the rewording, which may move them into a row.
func Change(rng *rand.Rand, m *model.Model) (names []string, costs []float64) {
	if len(m.Matrix.Index) == 0 {
		return nil, m.Cost
	}
	picked := rng.Perm(len(changes))[:[]int{0, 1, 1, 1, 2, 2, 3}[rng.IntN(7)]]
	// In the table's order, so that an offset moves the model as the others have left it.
	slices.Sort(picked)
	for _, k := range picked {
		changes[k].apply(changer{rng, m})
		names = append(names, changes[k].name)
	}
	if costs = slices.Clone(m.Cost); rng.IntN(4) == 0 {
		names = append(names, "a rewording with "+strings.Join(reword.Some(rng, m), ", "))
	}
	return names, costs
}

func (c changer) among(values ...float64) float64 { return values[c.IntN(len(values))] }

func (c changer) entry() *float64 { return &c.m.Matrix.Value[c.IntN(len(c.m.Matrix.Value))] }

// plainColumn reports whether no product holds column j to its kind and its bounds.
func (c changer) plainColumn(j int) bool {
	return !slices.ContainsFunc(c.m.Products, func(p model.Product) bool {
		return slices.Contains([]int32{p.Column, p.Left, p.Right}, int32(j))
	})
}

func (c changer) coefficient() {
	if c.m.Products == nil {
		*c.entry() *= c.among(2, 0.5, 1.1, 0.99, 1.0001, 1+1e-8, 1-1e-8)
	}
}

func (c changer) sign() {
	if c.IntN(3) == 0 || c.m.Products != nil {
		c.m.Cost[c.IntN(len(c.m.Cost))] *= -1
	} else {
		*c.entry() *= -1
	}
}

func (c changer) bound() {
	m, j := c.m, c.IntN(len(c.m.Cost))
	if !c.plainColumn(j) {
		return
	}
	switch c.IntN(4) {
	case 0:
		m.ColLower[j] = min(max(m.ColLower[j], 0)+1, m.ColUpper[j])
	case 1:
		m.ColLower[j]--
	case 2:
		m.ColUpper[j]++
	default:
		m.ColUpper[j] = max(min(m.ColUpper[j]/2, 10), m.ColLower[j])
	}
}

func (c changer) limit() {
	m, i, step := c.m, c.IntN(c.m.NumRows()), c.among(1, -1, 0.5, -0.5, 1e-4, -1e-4, 2e-8, -2e-8)
	if m.Products == nil {
		m.RowLower[i], m.RowUpper[i] = m.RowLower[i]+step, m.RowUpper[i]+step
	}
}

func (c changer) continuousItems() {
	for range int(c.among(1, 1, 2, 5)) {
		if j := c.IntN(len(c.m.Cost)); c.plainColumn(j) {
			c.m.Integer[j] = false
		}
	}
}

// rewriteRows passes the numbers of one row, or of all that are not counts, through a function.
func (c changer) rewriteRows(change func(value float64, integers bool) float64) {
	m, only, all := c.m, c.IntN(c.m.NumRows()), c.IntN(3) > 0
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		integers := !slices.ContainsFunc(cols, func(j int32) bool { return !m.Integer[j] })
		rewrite := func(value float64) float64 { return change(value, integers) }
		weighted := slices.ContainsFunc(coefs, func(coef float64) bool { return math.Abs(coef) != 1 })
		if m.Products != nil || i != only && (!all || !weighted) {
			continue
		}
		for k, coef := range coefs {
			if rewritten := rewrite(coef); rewritten != 0 {
				coefs[k] = rewritten
			}
		}
		equation := m.RowLower[i] == m.RowUpper[i]
		if m.RowLower[i], m.RowUpper[i] = rewrite(m.RowLower[i]), rewrite(m.RowUpper[i]); equation || m.RowLower[i] > m.RowUpper[i] {
			m.RowLower[i] = m.RowUpper[i]
		}
	}
}

func (c changer) roundedData() {
	divisor, places := c.among(3, 7), c.among(1e4, 1e7, 1e8, 1e9)
	c.rewriteRows(func(value float64, _ bool) float64 { return math.Round(value/divisor*places) / places })
}

// largeData gives budgets of 1e8 that are kept or missed by a few units.
func (c changer) largeData() {
	c.rewriteRows(func(value float64, integers bool) float64 {
		if math.Abs(value) <= 1 {
			return value * 1e6
		}
		if integers {
			return value*1e6 + c.among(0, 0, 1, -1, 20)
		}
		// A continuous column that is off by just its tolerance would make up for one unit.
		return value*1e6 + c.among(0, 0, 50, -50, 1000)
	})
}

func (c changer) largeBounds() {
	for j := range c.m.Cost {
		c.m.ColLower[j], c.m.ColUpper[j] = max(c.m.ColLower[j], -large), min(c.m.ColUpper[j], large)
	}
}

// offset moves the origin of the continuous columns, or of one column, and keeps the problem the same.
func (c changer) offset() {
	m, only, all := c.m, c.IntN(len(c.m.Cost)), c.IntN(4) > 0
	shift := make([]float64, len(m.Cost))
	for j := range shift {
		if c.plainColumn(j) && (all && !m.Integer[j] || !all && j == only) {
			shift[j] = large
			m.ColLower[j], m.ColUpper[j] = m.ColLower[j]+large, m.ColUpper[j]+large
			m.Constant -= m.Cost[j] * large
		}
	}
	for i := range m.NumRows() {
		moved := m.Matrix.Dot(i, shift)
		m.RowLower[i], m.RowUpper[i] = m.RowLower[i]+moved, m.RowUpper[i]+moved
	}
}
