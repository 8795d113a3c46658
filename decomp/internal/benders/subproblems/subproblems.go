// Package subproblems solves the parts of a Benders subproblem at a point of the master.
//
// All such work goes through [Solver]. Its [Problem], [Request] and [Answer] are
// plain data, so a Solver may spread the parts over processes, each with a
// [Local] of its own.
package subproblems

import (
	"context"
	"slices"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Problem is a model split around its master columns.
type Problem struct {
	// Model minimises, and has no constant.
	Model *model.Model
	// Master lists the master's columns. Points, boxes and cuts count by position in it.
	Master []int32
	Pieces []Piece
	// General sends every LP to the general solver, and takes no short cut for a known shape.
	General bool
}

// Piece is some columns and rows of a model, each in rising order. That of a block need
// not be connected: it may have a column in none of its rows, and a row with none of its columns.
type Piece struct{ Cols, Rows []int32 }

// HasIntegers reports whether the piece has an integer column of m.
func (p Piece) HasIntegers(m *model.Model) bool {
	return slices.ContainsFunc(p.Cols, func(j int32) bool { return m.Integer[j] })
}

// Solver solves parts. One goroutine uses it at a time.
type Solver interface {
	// Solve returns one answer for each part of the request, in its order. An
	// answer depends only on the requests that parts of its matrix have had. If ctx
	// ends, it may return with the error those that it has; the rest have no status.
	Solve(ctx context.Context, request Request) ([]Answer, error)
	Close()
}

// Task is what to do with each part.
type Task uint8

const (
	// Relax solves the part's LP at the point, and gives an optimality cut, or if
	// the status is Infeasible a feasibility cut.
	Relax Task = iota
	// Exact solves the part at the point with its integer columns whole, and gives no cut.
	Exact
	// Convexify gives a Lagrangean cut, which holds inside the request's box at
	// points whose integer columns are whole. Infeasible is said of the whole box.
	Convexify
)

// Request asks for one task on some parts.
type Request struct {
	Task Task
	// Parts are positions in [Problem.Pieces], each at most once.
	Parts []int32
	Point []float64
	// Solutions asks Relax and Exact for the values of the parts' columns.
	Solutions bool
	// Slack is how far below its cost the bound of an Exact answer may stay.
	Slack float64
	// Room, if not 0, lets Exact stop once its bound is that far above the part's LP.
	Room float64
	// Quick lets Exact stop after a short search, with the status Feasible or Unknown.
	Quick bool
	// Lower and Upper are the box of Convexify, and Rounds the most MIPs that it solves for a part.
	Lower, Upper []float64
	Rounds       int
}

// Answer is what one part says.
type Answer struct {
	// Status is Unknown where a solver failed.
	Status solver.Status
	// Cost is that of the best solution found at the point, or +Inf. None there is below Bound.
	Cost, Bound float64
	Cut         *Cut
	// Sharp says that the cut has the best of the duals that tie at the point.
	Sharp bool
	// Solution has the nonzero values, by position in the piece's columns. Fractional says that an integer column has one that is not whole.
	Solution   Vector
	Fractional bool
	// Spread, from Convexify, shares out Cost - Bound among the master columns
	// on which the part's mixed solutions disagree.
	Spread Vector
	// Work is a rough count of operations, the same on every run.
	Work int
}

// Vector is sparse.
type Vector struct {
	Index []int32
	Value []float64
}

func (v *Vector) reset() { v.Index, v.Value = v.Index[:0], v.Value[:0] }

func (v *Vector) add(at int32, value float64) {
	v.Index, v.Value = append(v.Index, at), append(v.Value, value)
}

func nonzeros(values []float64) Vector {
	count := 0
	for _, value := range values {
		if value != 0 {
			count++
		}
	}
	v := Vector{make([]int32, 0, count), make([]float64, 0, count)}
	for at, value := range values {
		if value != 0 {
			v.add(int32(at), value)
		}
	}
	return v
}
