package pricing

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Beyond these, listing a block's solutions is no quicker than solving it.
const mostListedCols, mostListed, mostListingSteps = 40, 1000, 20_000

// listed prices a small integer block by looking through all its solutions.
type listed struct {
	solutions model.Sparse
	values    []float64
	// general marks the columns that are not binary.
	general []bool
}

// lister walks through a block's columns in order, while its rows can still be kept.
type lister struct {
	block *model.Model
	byCol model.Sparse
	// least and most bound each row's activity, given the columns set so far.
	least, most []float64
	steps       int
	list        *listed
}

// Enumerate is a [solver.Recognizer] of blocks that have rows, are all integer, and have few solutions.
func Enumerate(block *model.Model) solver.Pricer {
	if block.NumRows() == 0 || block.NumCols() > mostListedCols || slices.Contains(block.Integer, false) {
		return nil
	}
	l := &lister{
		block: block, byCol: block.Matrix.Transpose(block.NumCols()),
		least: make([]float64, block.NumRows()), most: make([]float64, block.NumRows()),
		list: &listed{values: make([]float64, block.NumCols())},
	}
	for j := range block.NumCols() {
		if max(math.Abs(block.ColLower[j]), math.Abs(block.ColUpper[j])) > mostListingSteps {
			return nil
		}
		l.shift(j, block.ColLower[j], block.ColUpper[j], 1)
		l.list.general = append(l.list.general, block.ColLower[j] < 0 || block.ColUpper[j] > 1)
	}
	if !l.extend(0) {
		return nil
	}
	return l.list
}

// shift adds (direction 1) or removes (-1) a column's range in its rows, and reports whether they can be kept.
func (l *lister) shift(j int, lower, upper, direction float64) bool {
	possible := true
	rows, coefs := l.byCol.Line(j)
	for k, i := range rows {
		l.least[i] += direction * min(coefs[k]*lower, coefs[k]*upper)
		l.most[i] += direction * max(coefs[k]*lower, coefs[k]*upper)
		// This only prunes, so it may allow for all the error that the running sums gather.
		slack := tolerance.Feasibility + tolerance.Precise*(math.Abs(l.least[i])+math.Abs(l.most[i])+math.Abs(coefs[k]))
		possible = possible && l.least[i] <= l.block.RowUpper[i]+slack && l.most[i] >= l.block.RowLower[i]-slack
	}
	return possible
}

// extend lists the solutions that share the first j columns' values; false if they are too many.
func (l *lister) extend(j int) bool {
	if j == l.block.NumCols() {
		if l.block.Feasible(l.list.values) {
			l.list.add()
		}
		return l.list.solutions.Lines() <= mostListed
	}
	lower, upper := l.block.ColLower[j], l.block.ColUpper[j]
	l.shift(j, lower, upper, -1)
	for value, last := tolerance.WholeRange(lower, upper); value <= last; value++ {
		l.list.values[j] = value
		if l.steps++; l.steps > mostListingSteps || l.shift(j, value, value, 1) && !l.extend(j+1) {
			return false
		}
		l.shift(j, value, value, -1)
	}
	l.shift(j, lower, upper, 1)
	return true
}

func (l *listed) add() {
	var cols []int32
	var values []float64
	for j, value := range l.values {
		if value != 0 {
			cols, values = append(cols, int32(j)), append(values, value)
		}
	}
	l.solutions.Append(cols, values)
}

func (*listed) Name() string { return "enumeration" }

func (l *listed) Price(_ context.Context, cost []float64) (solver.Result, error) {
	best, least := -1, math.Inf(1)
	for s := range l.solutions.Lines() {
		if price := l.solutions.Dot(s, cost); price < least {
			best, least = s, price
		}
	}
	if best < 0 {
		return solver.NoSolution(solver.Infeasible), nil
	}
	clear(l.values)
	cols, values := l.solutions.Line(best)
	for k, j := range cols {
		l.values[j] = values[k]
	}
	return solver.Result{Status: solver.Optimal, Objective: least, Bound: least, Values: l.values}, nil
}

// Probe implements [solver.Prober] exactly.
func (l *listed) Probe(_ context.Context, cost, atZero, atOne []float64) {
	for j := range cost {
		atZero[j], atOne[j] = math.Inf(1), math.Inf(1)
	}
	for s := range l.solutions.Lines() {
		price := l.solutions.Dot(s, cost)
		cols, _ := l.solutions.Line(s)
		for j := range int32(len(cost)) {
			side := atZero
			if len(cols) > 0 && cols[0] == j {
				side, cols = atOne, cols[1:]
			}
			side[j] = min(side[j], price)
		}
	}
	for j, general := range l.general {
		if general {
			atZero[j] = min(atZero[j], atOne[j])
			atOne[j] = atZero[j]
		}
	}
}
