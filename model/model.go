// Package model holds a mixed-integer linear program in flat sparse arrays,
// with the annotations that say how to decompose it.
//
// Names are not stored per column or row: they are built on demand from a
// [Family] and a table of symbols. A finished Model is never changed by the
// packages that read it, so it may be shared between goroutines.
package model

import "context"

// NoBlock in [Model.Block] marks a column with no declared block.
const NoBlock = -1

// Model is: optimise Constant + Cost·x subject to RowLower ≤ Ax ≤ RowUpper and
// ColLower ≤ x ≤ ColUpper. A missing bound is ±Inf.
type Model struct {
	Name          string
	ObjectiveName string
	Maximize      bool
	Constant      float64
	// Objectives, if there are several, are optimised in turn; see [Model.SetObjectives].
	Objectives []Objective

	Cost     []float64
	ColLower []float64
	ColUpper []float64
	Integer  []bool

	RowLower []float64
	RowUpper []float64

	// Matrix is A by rows. A row names a column at most once, never with a zero.
	Matrix Sparse

	// Variables and Constraints name the columns and rows, in order. What they
	// do not cover is called C1, C2, ... and R1, R2, ...
	Variables   []Family
	Constraints []Family
	Symbols     []Symbol

	// Dualized marks the rows that move into the objective; nil if none do.
	Dualized []bool
	// Block gives each column's index into BlockNames, or NoBlock; nil if no
	// block is declared.
	Block      []int32
	BlockNames []string
	// Master marks the columns of the Benders master problem; nil if none.
	Master []bool
	// StageOf gives each column's stage of a nested Benders decomposition, from 1; 0 comes after
	// all others. It is nil unless that makes more than two stages. See [Model.SetStages].
	StageOf []int32
	// Repairs turn a relaxed point into a feasible one, run in order.
	Repairs []Stage
	// Products lists the columns that stand for a product of two others.
	Products []Product
	// Logic says what was added to make logic linear; nil if nothing was.
	Logic *Logic
	// Open lists the indicators that no row holds, for want of an M. A feasible point keeps them too.
	Open []OpenIndicator
}

// Product says that Column equals Left × Right in every feasible point. A
// factor may itself be the Column of an earlier Product.
type Product struct{ Column, Left, Right int32 }

// Stage is a model whose data depends on a point of an outer model.
type Stage interface {
	Name() string
	// Build returns the stage's model at point, which has one value per outer
	// column, and a function that writes a solution of that model into a point.
	Build(ctx context.Context, point []float64) (stage *Model, apply func(solution, point []float64) error, err error)
}

// NumCols returns the number of columns.
func (m *Model) NumCols() int { return len(m.Cost) }

// NumRows returns the number of rows; the objective is not one.
func (m *Model) NumRows() int { return len(m.RowLower) }

// HasIntegers reports whether any column is integer.
func (m *Model) HasIntegers() bool {
	for _, integer := range m.Integer {
		if integer {
			return true
		}
	}
	return false
}

// Objective prices a point, which has one value per column.
func (m *Model) Objective(point []float64) float64 {
	sum := m.Constant
	for j, value := range point {
		sum += m.Cost[j] * value
	}
	return sum
}
