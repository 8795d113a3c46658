package benders

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
)

// ceiling says that some column is at most ratio × col.
type ceiling struct {
	col   int32
	ratio float64
}

// product is a subproblem column that is at most ratio × carrier × z for some
// binary master column z, where the carrier is a subproblem column.
type product struct {
	col     int32
	carrier ceiling
}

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
	tight := *m
	tight.Dualized = nil
	tight.RowLower, tight.RowUpper = slices.Clip(m.RowLower), slices.Clip(m.RowUpper)
	tight.Matrix = model.Sparse{Start: slices.Clip(m.Matrix.Start), Index: slices.Clip(m.Matrix.Index), Value: slices.Clip(m.Matrix.Value)}
	for i := 0; i < m.NumRows() && len(tight.Matrix.Index) < 2*len(m.Matrix.Index); i++ {
		cols, coefs := m.Matrix.Line(i)
		if slices.ContainsFunc(cols, func(j int32) bool { return !m.Master[j] }) {
			continue
		}
		multiplyRow(&tight, products, cols, coefs, 1, m.RowUpper[i])
		multiplyRow(&tight, products, cols, coefs, -1, -m.RowLower[i])
	}
	return &tight, tight.NumRows() - m.NumRows()
}

// findProducts returns the products of each binary master column.
func findProducts(m *model.Model) map[int32][]product {
	carriers := map[int32][]ceiling{}
	var switches [][2]int32
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		if len(cols) != 2 || coefs[0]*coefs[1] > 0 {
			continue
		}
		for k, p := range cols {
			if m.Master[p] || coefs[k] > 0 && m.RowUpper[i] != 0 || coefs[k] < 0 && m.RowLower[i] != 0 {
				continue
			}
			switch q := cols[1-k]; {
			case m.ColLower[q] < 0:
			case !m.Master[q]:
				carriers[p] = append(carriers[p], ceiling{q, -coefs[1-k] / coefs[k]})
			case m.Integer[q] && m.ColUpper[q] <= 1:
				switches = append(switches, [2]int32{p, q})
			}
		}
	}
	products := map[int32][]product{}
	for _, pair := range switches {
		// A column under very many carriers is no product, and would cost quadratic time.
		const mostCarriers = 4
		p, z := pair[0], pair[1]
		for _, carrier := range carriers[p][:min(len(carriers[p]), mostCarriers)] {
			products[z] = append(products[z], product{p, carrier})
		}
	}
	return products
}

// productRow is a master row times one carrier, under construction.
type productRow struct {
	cols  []int32
	coefs []float64
	// last is the master column of the newest term.
	last int32
	// weight and least add up, over the master columns that have a term, the
	// coefficient and the least that the column contributes to the master row.
	weight, least float64
}

// multiplyRow adds the product of the master row side × Σ coefs·cols ≤ limit
// with each carrier for which it says something new.
func multiplyRow(m *model.Model, products map[int32][]product, cols []int32, coefs []float64, side, limit float64) {
	rows := map[int32]*productRow{}
	var carriers []int32
	for k, z := range cols {
		a := side * coefs[k]
		least := leastTerm(a, m.ColLower[z], m.ColUpper[z])
		if limit -= least; math.IsInf(limit, 0) {
			return
		}
		if a < 0 {
			continue
		}
		for _, p := range products[z] {
			row := rows[p.carrier.col]
			if row == nil {
				row = &productRow{last: -1}
				rows[p.carrier.col], carriers = row, append(carriers, p.carrier.col)
			}
			if row.last != z && !slices.Contains(row.cols, p.col) {
				row.cols, row.coefs = append(row.cols, p.col), append(row.coefs, a/p.carrier.ratio)
				row.last, row.weight, row.least = z, row.weight+a, row.least+least
			}
		}
	}
	for _, carrier := range carriers {
		row := rows[carrier]
		if room := limit + row.least; len(row.cols) > 1 && row.weight > room {
			m.AddRow(math.Inf(-1), 0, append(row.cols, carrier), append(row.coefs, -room))
		}
	}
}
