package benders

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/model"
)

// withProductRows returns m with rows that tighten its linearised products, and
// their number. The result shares m's columns.
//
// Where p ≤ x and p ≤ z for a binary z, p is at most x·z. A master row Σ a·z ≤ b
// times x ≥ 0 then gives Σ a·p ≤ b·x: one step of Sherali and Adams's
// reformulation-linearisation technique. Such a row cuts off no solution, yet
// it stops a fraction of x from enjoying the whole of b.
func withProductRows(m *model.Model) (*model.Model, int) {
	products := findProducts(m)
	if len(products) == 0 {
		return m, 0
	}
	tight := extensible(m)
	for i := 0; i < m.NumRows() && len(tight.Matrix.Index) < 2*len(m.Matrix.Index); i++ {
		if cols, _ := m.Matrix.Line(i); !slices.ContainsFunc(cols, func(j int32) bool { return !m.Master[j] }) {
			for _, row := range halves(m, i) {
				row.limit += duality.RowLeeway(m, i)
				multiplyRow(tight, products, row)
			}
		}
	}
	capSurplus(tight, m)
	return tight, tight.NumRows() - m.NumRows()
}

// extensible returns a copy of m to which rows may be added.
func extensible(m *model.Model) *model.Model {
	copied := *m
	copied.Dualized = nil
	copied.RowLower, copied.RowUpper = slices.Clip(m.RowLower), slices.Clip(m.RowUpper)
	copied.Matrix = model.Sparse{Start: slices.Clip(m.Matrix.Start), Index: slices.Clip(m.Matrix.Index), Value: slices.Clip(m.Matrix.Value)}
	return &copied
}

// timesCuts returns the problem with the product rows of some feasibility cuts, or nil if they have none.
func (p *problem) timesCuts(products map[int32][]product, cuts []*cut) (*problem, error) {
	tight := *p
	tight.Model = extensible(p.Model)
	for _, c := range cuts {
		row := half{coefs: c.Coefs, sign: 1, limit: -c.Constant}
		for _, k := range c.Cols {
			row.cols = append(row.cols, p.master().Cols[k])
		}
		multiplyRow(tight.Model, products, row)
	}
	if tight.NumRows() == p.NumRows() {
		return nil, nil
	}
	layout, err := Split(tight.Model)
	tight.Parts = layout.Parts
	return &tight, err
}

// capSurplus adds p ≤ x for each p of the new rows that stands only in a row
// p ≥ x - z and has no cause to be larger. Some best solution keeps that, and
// without it one large p would pay for the whole of a new row.
func capSurplus(tight, m *model.Model) {
	uses, inNewRow := make([]int32, m.NumCols()), make([]bool, m.NumCols())
	for k, j := range tight.Matrix.Index {
		if k < len(m.Matrix.Index) {
			uses[j]++
		} else {
			inNewRow[j] = true
		}
	}
	for i := range m.NumRows() {
		sides := halves(m, i)
		if len(sides) != 1 {
			continue
		}
		row, ok := readShortRow(m, sides[0])
		p := row.low
		if !ok || p < 0 || row.z < 0 || row.limit != max(row.weight, 0) || m.ColLower[row.high] < 0 {
			continue
		}
		unwanted := m.Cost[p] == 0 || (m.Cost[p] < 0) == m.Maximize
		if inNewRow[p] && uses[p] == 1 && unwanted && m.ColLower[p] == 0 && !m.Integer[p] {
			tight.AddRow(math.Inf(-1), 0, []int32{p, row.high}, []float64{row.down, -row.up})
		}
	}
}

// half is one side of a row: sign × Σ coefs·cols ≤ limit.
type half struct {
	cols        []int32
	coefs       []float64
	sign, limit float64
}

func halves(m *model.Model, i int) []half {
	cols, coefs := m.Matrix.Line(i)
	both := []half{{cols, coefs, 1, m.RowUpper[i]}, {cols, coefs, -1, -m.RowLower[i]}}
	return slices.DeleteFunc(both, func(h half) bool { return math.IsInf(h.limit, 0) })
}

// product says that carrier × z, for a binary master column z, is at least or
// at most coef × col + rest × carrier. Both are columns of the subproblem.
type product struct {
	col, carrier int32
	coef, rest   float64
	atLeast      bool
}

// newProduct restates that col is at most (under) or at least ratio × carrier × [z = on].
func newProduct(col, carrier int32, ratio float64, on, under bool) product {
	if on {
		return product{col, carrier, 1 / ratio, 0, under}
	}
	return product{col, carrier, -1 / ratio, 1, !under}
}

// shortRow is a half with at most one subproblem column of each sign and one
// binary master column: up × high - down × low + weight × z ≤ limit. What it lacks is -1.
type shortRow struct {
	high, low, z            int32
	up, down, weight, limit float64
}

func readShortRow(m *model.Model, h half) (shortRow, bool) {
	row := shortRow{high: -1, low: -1, z: -1, limit: h.limit}
	for k, j := range h.cols {
		switch coef := h.sign * h.coefs[k]; {
		case !m.Master[j] && coef > 0 && row.high < 0:
			row.high, row.up = j, coef
		case !m.Master[j] && coef < 0 && row.low < 0:
			row.low, row.down = j, -coef
		case m.Master[j] && m.Integer[j] && m.ColLower[j] >= 0 && m.ColUpper[j] <= 1 && row.z < 0:
			row.z, row.weight = j, coef
		default:
			return row, false
		}
	}
	// For some z, the row must say up × high ≤ down × low.
	return row, row.high >= 0 && row.limit <= max(row.weight, 0) && (row.low < 0 || m.ColLower[row.low] >= 0)
}

// findProducts returns the products of each binary master column. It knows them
// by their rows, so it also finds those that were linearised by hand.
func findProducts(m *model.Model) map[int32][]product {
	// A column under very many others is no product, and would cost quadratic time.
	const mostUpperRows = 4
	products, upperRows := map[int32][]product{}, map[int32][]shortRow{}
	var switches []shortRow
	for i := range m.NumRows() {
		for _, h := range halves(m, i) {
			switch row, ok := readShortRow(m, h); {
			case !ok:
			case row.z >= 0 && row.low < 0:
				switches = append(switches, row)
			case row.z >= 0 && m.ColLower[row.high] >= 0:
				products[row.z] = append(products[row.z], newProduct(row.low, row.high, row.up/row.down, row.weight > 0, false))
			case row.z < 0 && row.low >= 0 && len(upperRows[row.high]) < mostUpperRows:
				upperRows[row.high] = append(upperRows[row.high], row)
			}
		}
	}
	for _, row := range switches {
		for _, upper := range upperRows[row.high] {
			products[row.z] = append(products[row.z], newProduct(row.high, upper.low, upper.down/upper.up, row.weight < 0, true))
		}
	}
	return products
}

// productRow is a master row times one carrier, under construction.
type productRow struct {
	terms
	// last is the master column of the newest term.
	last int32
	// These add up, over the master columns that have a term, the least and the
	// most that they give the master row, and the carrier's coefficient.
	least, most, rest float64
}

// multiplyRow adds the product of a master row with each carrier for which that says something new.
func multiplyRow(m *model.Model, products map[int32][]product, h half) {
	rows, slack := map[int32]*productRow{}, h.limit
	var carriers []int32
	for k, z := range h.cols {
		a := h.sign * h.coefs[k]
		least := subproblems.LeastTerm(a, m.ColLower[z], m.ColUpper[z])
		if slack -= least; math.IsInf(slack, 0) {
			return
		}
		for _, p := range products[z] {
			if p.atLeast != (a > 0) {
				continue
			}
			row := rows[p.carrier]
			if row == nil {
				row = &productRow{last: -1}
				rows[p.carrier], carriers = row, append(carriers, p.carrier)
			}
			if row.last != z && !slices.Contains(row.cols, p.col) {
				row.add(p.col, a*p.coef)
				row.last, row.least, row.most, row.rest = z, row.least+least, row.most+max(a, 0), row.rest+a*p.rest
			}
		}
	}
	for _, carrier := range carriers {
		row := rows[carrier]
		if room := slack + row.least; len(row.cols) > 1 && row.most > room {
			row.add(carrier, row.rest-room)
			m.AddRow(math.Inf(-1), 0, row.cols, row.coefs)
		}
	}
}
