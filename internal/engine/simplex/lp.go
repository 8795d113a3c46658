// Package simplex solves a sparse LP again and again by the revised simplex
// method. It is for LPs that are so quick to solve
// again that a general solver would spend most of its time setting up. Many LPs
// may share one [Matrix], each keeping only its [Basis].
//
// Its arithmetic is not trusted. Each answer is proven by package duality, and
// one that cannot be has the status Unknown.
package simplex

import (
	"slices"

	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/model"
)

// Matrix holds an LP's coefficients both ways. It never changes.
type Matrix struct{ Rows, Cols model.Sparse }

// NewMatrix returns the matrix with these rows, which it keeps.
func NewMatrix(rows model.Sparse, width int) *Matrix {
	return &Matrix{rows, rows.Transpose(width)}
}

// LP minimises. Its variables are the columns, followed by the activity of each row.
type LP struct {
	// Lower and Upper bound the variables, and may be changed between solves.
	Lower, Upper []float64
	// Cutoff lets a solve end as Infeasible once its Bound has passed this value.
	Cutoff float64
	// Work adds up the entries that the solves have gone over: a clock that is the same on every run.
	Work int

	matrix *Matrix
	n, m   int
	cost   []float64
	// stale says that the matrix's columns lack the last edits of its rows.
	stale bool

	state []state
	// basic names the variable of each row of the factors.
	basic []int32
	// value and reduced are by variable; weight is a basic one's steepest-edge weight.
	value, reduced, weight []float64
	factors                factors
	factored, priced       bool
	prover                 duality.Prover

	iteration
}

// state says where a variable is, and for a nonbasic one which way it may move.
type state int8

const (
	atLower state = iota
	atUpper
	// atZero is for a free variable, and held for one whose bounds meet.
	atZero
	held
	inBasis
)

// New returns an LP on the matrix, with all costs and bounds at 0.
func New(matrix *Matrix) *LP {
	n, m := matrix.Cols.Lines(), matrix.Rows.Lines()
	lp := &LP{
		Lower: make([]float64, n+m), Upper: make([]float64, n+m), Cutoff: infinity, matrix: matrix, n: n, m: m, cost: make([]float64, n),
		state: make([]state, n+m), weight: make([]float64, n+m),
	}
	lp.Load(nil)
	return lp
}

// Of returns the relaxation of m, which must minimise and have no constant.
func Of(m *model.Model) *LP {
	lp := New(NewMatrix(m.Matrix, m.NumCols()))
	lp.Lower, lp.Upper = slices.Concat(m.ColLower, m.RowLower), slices.Concat(m.ColUpper, m.RowUpper)
	lp.SetCosts(m.Cost)
	return lp
}

// Basis is what an LP needs to go on from where a solve ended.
type Basis struct {
	state   []state
	weights []float32
}

// Save copies the basis into b.
func (lp *LP) Save(b *Basis) {
	b.state, b.weights = append(b.state[:0], lp.state...), slices.Grow(b.weights[:0], lp.m)
	for v, s := range lp.state {
		if s == inBasis {
			b.weights = append(b.weights, float32(lp.weight[v]))
		}
	}
}

// Load takes a basis of the same matrix; nil, or one never saved to, is that of all rows.
func (lp *LP) Load(b *Basis) {
	lp.factored, lp.priced = false, false
	if b == nil || b.state == nil {
		clear(lp.state)
		for v := lp.n; v < len(lp.state); v++ {
			lp.state[v], lp.weight[v] = inBasis, 1
		}
		return
	}
	copy(lp.state, b.state)
	weights := b.weights
	for v, s := range lp.state {
		if s == inBasis {
			lp.weight[v], weights = float64(weights[0]), weights[1:]
		}
	}
}

// SetCosts copies the cost of every column.
func (lp *LP) SetCosts(cost []float64) {
	copy(lp.cost, cost)
	lp.priced = false
}

// SetColBounds changes the bounds of some columns.
func (lp *LP) SetColBounds(cols []int32, lower, upper []float64) {
	for k, j := range cols {
		lp.Lower[j], lp.Upper[j] = lower[k], upper[k]
	}
}

// edit gives the LP rows of its own, since the matrix may be shared.
func (lp *LP) edit() *model.Sparse {
	if !lp.ownsMatrix {
		rows := lp.matrix.Rows
		lp.matrix = &Matrix{Rows: model.Sparse{Start: slices.Clone(rows.Start), Index: slices.Clone(rows.Index), Value: slices.Clone(rows.Value)}}
		lp.ownsMatrix = true
	}
	lp.stale, lp.factored, lp.priced = true, false, false
	return &lp.matrix.Rows
}

// AddRows appends one row per line of entries.
func (lp *LP) AddRows(lower, upper []float64, entries *model.Sparse) {
	rows := lp.edit()
	for i := range lower {
		rows.Append(entries.Line(i))
		lp.state, lp.weight = append(lp.state, inBasis), append(lp.weight, unweighed)
	}
	lp.Lower, lp.Upper, lp.m = append(lp.Lower, lower...), append(lp.Upper, upper...), lp.m+len(lower)
}

// DeleteRows removes rows, given in rising order; later rows move up. The basis
// stays optimal if those rows were in it.
func (lp *LP) DeleteRows(gone []int32) {
	rows, kept, size := lp.edit(), 0, 0
	for i := range lp.m {
		if len(gone) > 0 && int(gone[0]) == i {
			gone = gone[1:]
			continue
		}
		cols, coefs := rows.Line(i)
		rows.Start[kept] = size
		copy(rows.Index[size:], cols)
		size += copy(rows.Value[size:], coefs)
		to, from := lp.n+kept, lp.n+i
		lp.Lower[to], lp.Upper[to], lp.state[to], lp.weight[to] = lp.Lower[from], lp.Upper[from], lp.state[from], lp.weight[from]
		kept++
	}
	rows.Start, rows.Index, rows.Value = append(rows.Start[:kept], size), rows.Index[:size], rows.Value[:size]
	end := lp.n + kept
	lp.m, lp.Lower, lp.Upper, lp.state, lp.weight = kept, lp.Lower[:end], lp.Upper[:end], lp.state[:end], lp.weight[:end]
}

// Model returns the LP as it stands. It shares the LP's memory, so it holds until the next change.
func (lp *LP) Model() *model.Model {
	n := lp.n
	return &model.Model{
		Cost: lp.cost, ColLower: lp.Lower[:n:n], ColUpper: lp.Upper[:n:n], Integer: make([]bool, n),
		RowLower: lp.Lower[n:], RowUpper: lp.Upper[n:], Matrix: lp.matrix.Rows,
	}
}

// transpose brings the matrix's columns up to date, in the memory that they have.
func (lp *LP) transpose() {
	rows, cols := &lp.matrix.Rows, &lp.matrix.Cols
	start := zeroed(cols.Start, lp.n+2)
	for _, j := range rows.Index {
		start[j+2]++
	}
	for j := 2; j < len(start); j++ {
		start[j] += start[j-1]
	}
	index, value := sized(cols.Index, len(rows.Index)), sized(cols.Value, len(rows.Index))
	for i := range lp.m {
		line, coefs := rows.Line(i)
		for k, j := range line {
			at := start[j+1]
			start[j+1]++
			index[at], value[at] = int32(i), coefs[k]
		}
	}
	*cols, lp.stale = model.Sparse{Start: start[:lp.n+1], Index: index, Value: value}, false
	lp.Work += 2 * len(index)
}

// sized returns a slice of that length, in the old one's memory if that will do.
func sized[T any](old []T, length int) []T { return slices.Grow(old[:0], length)[:length] }

func zeroed[T any](old []T, length int) []T {
	old = sized(old, length)
	clear(old)
	return old
}
