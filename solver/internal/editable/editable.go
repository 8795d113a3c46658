// Package editable holds the private, editable copy of a model that a session
// needs, and refuses edits that would break the rules of a model.
package editable

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
)

// Model is a model under edit. Each edit reports whether it was made. After
// one that was not, [Model.Err] says why, and no further edit is made.
type Model struct {
	m model.Model
	// newCols holds, by column, the entries of the last columns, until the
	// matrix is needed. Column generation seldom needs it.
	newCols model.Sparse
	err     error
}

// New copies the figures of m, without its names and annotations.
func New(m *model.Model) (*Model, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if m.Open != nil {
		return nil, errors.New("a session holds linear rows alone, and " + m.Lack(m.Open[0]))
	}
	return &Model{m: model.Model{
		Maximize: m.Maximize, Constant: m.Constant,
		Cost: slices.Clone(m.Cost), Integer: slices.Clone(m.Integer),
		ColLower: slices.Clone(m.ColLower), ColUpper: slices.Clone(m.ColUpper),
		RowLower: slices.Clone(m.RowLower), RowUpper: slices.Clone(m.RowUpper),
		Matrix: model.Sparse{Start: slices.Clone(m.Matrix.Start), Index: slices.Clone(m.Matrix.Index), Value: slices.Clone(m.Matrix.Value)},
	}}, nil
}

// Err returns the fault of the first edit that failed.
func (d *Model) Err() error { return d.err }

// Model returns the model as it stands, valid until the next edit.
func (d *Model) Snapshot() *model.Model {
	d.mergeNewCols()
	return &d.m
}

// Outline is a cheaper [Model.Snapshot] whose Matrix must not be read.
func (d *Model) Outline() *model.Model { return &d.m }

// SetCosts replaces the cost of every column.
func (d *Model) SetCosts(cost []float64) bool {
	if !d.accept("SetCosts", checkCosts(cost, d.m.NumCols())) {
		return false
	}
	copy(d.m.Cost, cost)
	return true
}

// SetColBounds replaces the bounds of some columns.
func (d *Model) SetColBounds(cols []int32, lower, upper []float64) bool {
	return d.setBounds("SetColBounds", d.m.ColLower, d.m.ColUpper, cols, lower, upper)
}

// SetRowBounds replaces the bounds of some rows.
func (d *Model) SetRowBounds(rows []int32, lower, upper []float64) bool {
	return d.setBounds("SetRowBounds", d.m.RowLower, d.m.RowUpper, rows, lower, upper)
}

func (d *Model) setBounds(edit string, allLower, allUpper []float64, picked []int32, lower, upper []float64) bool {
	if !d.accept(edit, checkIndices(picked, len(allLower)), checkBounds(lower, upper, len(picked))) {
		return false
	}
	for k, i := range picked {
		allLower[i], allUpper[i] = lower[k], upper[k]
	}
	return true
}

// AddRows appends one row per line of entries.
func (d *Model) AddRows(lower, upper []float64, entries *model.Sparse) bool {
	if !d.accept("AddRows", checkBounds(lower, upper, entries.Lines()), checkEntries(entries, d.m.NumCols())) {
		return false
	}
	d.mergeNewCols()
	for i := range lower {
		cols, coefs := entries.Line(i)
		d.m.AddRow(lower[i], upper[i], cols, coefs)
	}
	return true
}

// AddCols appends one continuous column per line of entries.
func (d *Model) AddCols(cost, lower, upper []float64, entries *model.Sparse) bool {
	n := entries.Lines()
	if !d.accept("AddCols", checkCosts(cost, n), checkBounds(lower, upper, n), checkEntries(entries, d.m.NumRows())) {
		return false
	}
	for j := range cost {
		d.m.AddColumn(cost[j], lower[j], upper[j], false)
		d.newCols.Append(entries.Line(j))
	}
	return true
}

// DeleteRows removes rows, given in rising order.
func (d *Model) DeleteRows(rows []int32) bool {
	if !d.accept("DeleteRows", checkIndices(rows, d.m.NumRows()), checkRising(rows)) {
		return false
	}
	d.mergeNewCols()
	m := &d.m
	compact(&m.Matrix, renumbering(m.NumRows(), rows), renumbering(m.NumCols(), nil))
	m.RowLower, m.RowUpper = without(m.RowLower, rows), without(m.RowUpper, rows)
	return true
}

// DeleteCols removes columns, given in rising order.
func (d *Model) DeleteCols(cols []int32) bool {
	if !d.accept("DeleteCols", checkIndices(cols, d.m.NumCols()), checkRising(cols)) {
		return false
	}
	d.mergeNewCols()
	m := &d.m
	compact(&m.Matrix, renumbering(m.NumRows(), nil), renumbering(m.NumCols(), cols))
	m.Cost, m.Integer = without(m.Cost, cols), without(m.Integer, cols)
	m.ColLower, m.ColUpper = without(m.ColLower, cols), without(m.ColUpper, cols)
	return true
}

func (d *Model) mergeNewCols() {
	if d.newCols.Lines() == 0 {
		return
	}
	first := int32(d.m.NumCols() - d.newCols.Lines())
	added, old := d.newCols.Transpose(d.m.NumRows()), d.m.Matrix
	size := len(old.Index) + len(added.Index)
	merged := model.Sparse{Start: make([]int, 1, d.m.NumRows()+1), Index: make([]int32, 0, size), Value: make([]float64, 0, size)}
	for i := range d.m.NumRows() {
		merged.Append(old.Line(i))
		cols, coefs := added.Line(i)
		for k, j := range cols {
			if coefs[k] != 0 {
				merged.Index, merged.Value = append(merged.Index, first+j), append(merged.Value, coefs[k])
			}
		}
		merged.Start[i+1] = len(merged.Index)
	}
	d.m.Matrix, d.newCols = merged, model.Sparse{}
}

const deleted = -1

// renumbering gives each of n places its number once the rising places in gone are deleted.
func renumbering(n int, gone []int32) []int32 {
	number := make([]int32, n)
	passed := 0
	for i := range number {
		number[i] = int32(i - passed)
		if passed < len(gone) && int(gone[passed]) == i {
			number[i] = deleted
			passed++
		}
	}
	return number
}

// compact renumbers a matrix in place.
func compact(a *model.Sparse, newRow, newCol []int32) {
	if len(newRow) == 0 {
		return
	}
	from, to, rows := a.Start[0], 0, 0
	a.Start[0] = 0
	for i, row := range newRow {
		end := a.Start[i+1]
		if row != deleted {
			for k := from; k < end; k++ {
				if j := newCol[a.Index[k]]; j != deleted {
					a.Index[to], a.Value[to] = j, a.Value[k]
					to++
				}
			}
			rows++
			a.Start[rows] = to
		}
		from = end
	}
	a.Start, a.Index, a.Value = a.Start[:rows+1], a.Index[:to], a.Value[:to]
}

func without[T any](all []T, gone []int32) []T {
	kept := all[:0]
	for i, item := range all {
		if len(gone) > 0 && int(gone[0]) == i {
			gone = gone[1:]
			continue
		}
		kept = append(kept, item)
	}
	return kept
}

func (d *Model) accept(edit string, faults ...error) bool {
	for _, fault := range faults {
		if fault != nil && d.err == nil {
			d.err = fmt.Errorf("%s: %w", edit, fault)
		}
	}
	return d.err == nil
}

func checkCosts(cost []float64, want int) error {
	if len(cost) != want {
		return fmt.Errorf("%d costs for %d columns", len(cost), want)
	}
	return checkFinite("cost", cost)
}

func checkFinite(what string, values []float64) error {
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("a %s is %v", what, v)
		}
	}
	return nil
}

func checkBounds(lower, upper []float64, want int) error {
	if len(lower) != want || len(upper) != want {
		return fmt.Errorf("%d lower and %d upper bounds where %d are needed", len(lower), len(upper), want)
	}
	for k := range lower {
		if valid := lower[k] < math.Inf(1) && upper[k] > math.Inf(-1); !valid {
			return fmt.Errorf("[%v, %v] are not bounds", lower[k], upper[k])
		}
	}
	return nil
}

func checkIndices(indices []int32, limit int) error {
	for _, i := range indices {
		if i < 0 || int(i) >= limit {
			return fmt.Errorf("index %d is outside 0 to %d", i, limit-1)
		}
	}
	return nil
}

func checkRising(indices []int32) error {
	if !Rising(indices) {
		return errors.New("the indices must rise")
	}
	return nil
}

func checkEntries(entries *model.Sparse, width int) error {
	for i := range entries.Lines() {
		from, to := entries.Start[i], entries.Start[i+1]
		if from < 0 || to < from || to > len(entries.Index) || to > len(entries.Value) {
			return fmt.Errorf("line %d has its entries at %d to %d, outside the matrix", i, from, to)
		}
		index, value := entries.Line(i)
		if err := checkIndices(index, width); err != nil {
			return err
		}
		if err := checkFinite("coefficient", value); err != nil {
			return err
		}
		if Rising(index) {
			continue
		}
		sorted := slices.Clone(index)
		if slices.Sort(sorted); !Rising(sorted) {
			return fmt.Errorf("line %d has an index twice", i)
		}
	}
	return nil
}

// Rising reports whether each index exceeds the one before.
func Rising(indices []int32) bool {
	for k := 1; k < len(indices); k++ {
		if indices[k] <= indices[k-1] {
			return false
		}
	}
	return true
}
