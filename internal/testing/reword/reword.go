// Package reword writes a model in the ways that practitioners do. The optimum stays the same.
package reword

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/model"
)

// Way is one kind of rewording. It changes a model in place, and adds columns and rows at the end.
type Way struct {
	Name  string
	Apply func(*rand.Rand, *model.Model)
}

// Ways lists them all, in an order in which they can follow each other.
func Ways() []Way {
	return []Way{
		{"closed switches", closedSwitches},
		{"complemented binaries", complements},
		{"named sums", namedSums},
		{"subtotals of the cost", subtotals},
		{"an objective variable", objectiveVariable},
		{"slack columns", slacks},
		{"bounds as rows", boundsAsRows},
	}
}

// Some applies each way or not, at random, and names those it did.
func Some(rng *rand.Rand, m *model.Model) (names []string) {
	for _, way := range Ways() {
		if rng.IntN(2) == 0 {
			way.Apply(rng, m)
			names = append(names, way.Name)
		}
	}
	return names
}

var inf = math.Inf(1)

func rowOf(m *model.Model, i int) model.Linear {
	cols, coefs := m.Matrix.Line(i)
	return model.Linear{Columns: cols, Coefs: coefs}
}

func term(coef float64, j int32) model.Linear {
	return model.Linear{Columns: []int32{j}, Coefs: []float64{coef}}
}

func within(lower, upper float64, f model.Linear) model.Row {
	return model.Row{Lower: lower - f.Constant, Upper: upper - f.Constant, Columns: f.Columns, Coefs: f.Coefs}
}

func dualized(m *model.Model, i int) bool { return m.Dualized != nil && m.Dualized[i] }

// binary reports whether column j is one that no product holds.
func binary(m *model.Model, j int32) bool {
	return m.Products == nil && m.Integer[j] && m.ColLower[j] == 0 && m.ColUpper[j] == 1
}

// name adds a column that equals f: free, or not negative if f cannot be.
func name(rng *rand.Rand, m *model.Model, f model.Linear) (j, row int32) {
	lower := -inf
	if least, _ := f.Range(m.ColLower, m.ColUpper); least >= 0 && rng.IntN(2) == 0 {
		lower = 0
	}
	j = m.AddColumn(0, lower, inf, false)
	f = term(1, j).Minus(f)
	return j, m.AddRow(0, 0, f.Columns, f.Coefs)
}

// byBlock parts a form by the blocks that the kept rows make.
func byBlock(forest unionfind.Forest, f model.Linear) (parts []model.Linear) {
	of := map[int32]model.Linear{}
	for k, j := range f.Columns {
		part := of[forest.Root(j)]
		part.Columns, part.Coefs = append(part.Columns, j), append(part.Coefs, f.Coefs[k])
		of[forest.Root(j)] = part
	}
	for _, root := range slices.Sorted(maps.Keys(of)) {
		parts = append(parts, of[root])
	}
	return parts
}

func blocksOf(m *model.Model) unionfind.Forest {
	forest := unionfind.New(m.NumCols())
	for i := range m.NumRows() {
		first := int32(-1)
		for _, j := range rowOf(m, i).Columns {
			if dualized(m, i) || m.Master != nil && m.Master[j] {
				continue
			}
			if first < 0 {
				first = j
			}
			forest.Join(first, j)
		}
	}
	return forest
}

// namedSums names the left side of some rows, its positive terms, or each block's part of a linking row.
func namedSums(rng *rand.Rand, m *model.Model) {
	rows, forest := map[int32]model.Row{}, blocksOf(m)
	for i := range m.NumRows() {
		row, way := rowOf(m, i), rng.IntN(4)
		parts := []model.Linear{row}
		switch {
		case way > 1 || len(row.Columns) < 3:
			continue
		case way == 1 && dualized(m, i):
			parts = byBlock(forest, row)
		case way == 1:
			parts[0] = model.Linear{}
			for k, j := range row.Columns {
				if row.Coefs[k] > 0 {
					parts[0].Columns, parts[0].Coefs = append(parts[0].Columns, j), append(parts[0].Coefs, row.Coefs[k])
				}
			}
		}
		for _, part := range parts {
			if len(part.Columns) < 2 {
				continue
			}
			j, definition := name(rng, m, part)
			row = model.Sum(row.Minus(part), term(1, j))
			// The bound that the row implies is written as well.
			if least, _ := row.Minus(term(1, j)).Range(m.ColLower, m.ColUpper); len(parts) == 1 && len(row.Columns) == 2 && least > -inf && !dualized(m, i) {
				m.ColUpper[j] = m.RowUpper[i] - least
			}
			if way == 0 && dualized(m, i) {
				m.Dualized[i], m.Dualized[definition] = false, true
			}
		}
		rows[int32(i)] = within(m.RowLower[i], m.RowUpper[i], row)
	}
	m.ReplaceRows(rows)
}

// takeCost returns the objective, and leaves the model with none.
func takeCost(m *model.Model) (f model.Linear) {
	for j, cost := range m.Cost {
		if cost != 0 {
			f.Columns, f.Coefs, m.Cost[j] = append(f.Columns, int32(j)), append(f.Coefs, cost), 0
		}
	}
	return f
}

func subtotals(rng *rand.Rand, m *model.Model) {
	for _, part := range byBlock(blocksOf(m), takeCost(m)) {
		j, _ := name(rng, m, part)
		m.Cost[j] = 1
	}
}

func objectiveVariable(rng *rand.Rand, m *model.Model) {
	j, row := name(rng, m, takeCost(m))
	if m.Cost[j] = 1; m.Dualized != nil {
		m.Dualized[row] = rng.IntN(2) == 0
	}
	if rng.IntN(2) == 0 {
		open := numerics.Sense(m) * inf
		m.RowLower[row], m.RowUpper[row] = min(0, open), max(0, open)
	}
}

func slacks(rng *rand.Rand, m *model.Model) {
	rows := map[int32]model.Row{}
	for i := range m.NumRows() {
		lower, upper := m.RowLower[i], m.RowUpper[i]
		if lower >= upper || lower == -inf && upper == inf || rng.IntN(2) == 0 {
			continue
		}
		limit, sign := upper, 1.0
		if upper == inf {
			limit, sign = lower, -1
		}
		rows[int32(i)] = within(limit, limit, model.Sum(rowOf(m, i), term(sign, m.AddColumn(0, 0, upper-lower, false))))
	}
	m.ReplaceRows(rows)
}

func boundsAsRows(rng *rand.Rand, m *model.Model) {
	for j := range int32(m.NumCols()) {
		if m.Products != nil || rng.IntN(2) == 0 {
			continue
		}
		if lower := m.ColLower[j]; lower > -inf && rng.IntN(2) == 0 {
			m.AddRow(lower, inf, []int32{j}, []float64{1})
			m.ColLower[j] = -inf
		}
		if upper := m.ColUpper[j]; upper < inf {
			m.AddRow(-inf, 2*upper, []int32{j}, []float64{2})
			m.ColUpper[j] = inf
		}
	}
}

// complement writes 1 − other[x] for each column x that has another: in the objective, and in the rows wanted.
func complement(m *model.Model, other map[int32]int32, wanted func(row int) bool) {
	rows := map[int32]model.Row{}
	for i := range m.NumRows() {
		if !wanted(i) {
			continue
		}
		row := rowOf(m, i)
		row.Columns, row.Coefs = slices.Clone(row.Columns), slices.Clone(row.Coefs)
		for k, x := range row.Columns {
			if y, has := other[x]; has {
				row.Columns[k], row.Coefs[k], row.Constant = y, -row.Coefs[k], row.Constant+row.Coefs[k]
			}
		}
		rows[int32(i)] = within(m.RowLower[i], m.RowUpper[i], row)
	}
	m.ReplaceRows(rows)
	for _, x := range slices.Sorted(maps.Keys(other)) {
		cost := m.Cost[x]
		m.Cost[x] = 0
		m.Cost[other[x]], m.Constant = 0-cost, m.Constant+cost
	}
}

// complements gives some binaries an opposite, which stands for them in the objective and in some rows.
func complements(rng *rand.Rand, m *model.Model) {
	other, cols, height := map[int32]int32{}, int32(m.NumCols()), m.NumRows()
	for x := range cols {
		if binary(m, x) && rng.IntN(4) == 0 {
			y := m.AddColumn(0, 0, 1, true)
			if other[x] = y; m.Master != nil {
				m.Master[y] = m.Master[x]
			}
			m.AddRow(1, 1, []int32{x, y}, []float64{1, 1})
		}
	}
	complement(m, other, func(i int) bool { return i < height && rng.IntN(3) == 0 })
}

// closedSwitches has each y whose inequalities all read x ≤ M·y say "closed" in place of "open".
func closedSwitches(_ *rand.Rand, m *model.Model) {
	other, spared := map[int32]int32{}, map[int32]bool{}
	for i := range m.NumRows() {
		row := rowOf(m, i)
		if dualized(m, i) {
			continue
		}
		negative := func(coef float64) bool { return coef < 0 }
		at := slices.IndexFunc(row.Coefs, negative)
		switched := at >= 0 && m.RowUpper[i] == 0 && m.RowLower[i] == -inf && !slices.ContainsFunc(row.Coefs[at+1:], negative)
		for k, j := range row.Columns {
			if switched && k == at && binary(m, j) {
				other[j] = j
			} else if m.RowLower[i] != m.RowUpper[i] {
				spared[j] = true
			}
		}
	}
	maps.DeleteFunc(other, func(j, _ int32) bool { return spared[j] })
	complement(m, other, func(int) bool { return true })
}
