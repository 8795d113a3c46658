package blockwise

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

// Survey is what one look at some blocks has shown. Those of several processes add up.
type Survey struct {
	summary.Size
	// Blocks counts those that have a column, and ByVariable the columns of each variable.
	Blocks     int
	ByVariable map[string]int
	// Optional counts the blocks' binaries that may be 0, and their columns that must be.
	Optional int
	// Costed counts the objective's terms.
	Costed   int
	Constant float64
	Costs    Range
	Links    []RowSurvey
	// MasterCosts has the blocks' share of the cost of each column of a master.
	MasterCosts []float64
	// Mixed says that a block has both an integer column, and a copy of a continuous one.
	Mixed bool
	// Odd says that a block has crossed bounds, or numbers that call for scaling.
	Odd bool
}

// Range spans the sizes of some numbers that are not 0. It is the zero value when there are none.
type Range struct{ Least, Most float64 }

func (r *Range) add(other Range) {
	if other.Most > 0 && (r.Most == 0 || other.Least < r.Least) {
		r.Least = other.Least
	}
	if other.Most > r.Most {
		r.Most = other.Most
	}
}

func rangeOf(value float64) Range { return Range{math.Abs(value), math.Abs(value)} }

// RowSurvey sums up the terms of a linking row.
type RowSurvey struct {
	Shift float64
	// Low and High bound the activity of the columns that are integer or fixed.
	Low, High float64
	Coefs     Range
	// Continuous says that any other column is there. Fractional says that a coefficient
	// or a fixed term is, and Rounded that a coefficient is; see [numerics.IsRounded].
	Continuous, Fractional, Rounded bool
}

func (r *RowSurvey) add(other RowSurvey) {
	r.Shift, r.Low, r.High = r.Shift+other.Shift, r.Low+other.Low, r.High+other.High
	r.Coefs.add(other.Coefs)
	r.Continuous, r.Fractional, r.Rounded = r.Continuous || other.Continuous, r.Fractional || other.Fractional, r.Rounded || other.Rounded
}

// IsOptional reports whether a column of a block is a binary that may be 0, or is held at 0.
func IsOptional(m *model.Model, j int) bool {
	return m.ColLower[j] == 0 && (m.ColUpper[j] == 0 || m.Integer[j] && m.ColUpper[j] <= 1)
}

// Survey makes each block that this process owns, and shows it to visit unless that is nil. On rank 0 it covers the frame too.
func (m *Model) Survey(ctx context.Context, threads int, visit func(*model.Model)) (*Survey, error) {
	s := &Survey{ByVariable: map[string]int{}, Links: make([]RowSurvey, m.Frame.NumRows()), MasterCosts: make([]float64, len(m.Frame.Master))}
	if m.Rank == 0 {
		s.addColumns(&Block{Model: m.Frame, Links: TermsOf(m.Frame)})
		s.Rows, s.Odd = m.Frame.NumRows(), isOdd(&model.Model{Cost: m.Frame.Cost, ColLower: m.Frame.ColLower, ColUpper: m.Frame.ColUpper, Integer: m.Frame.Integer})
	}
	var judged sync.Map
	return s, InTurn(m.Own(), threads, func(b int) (func() error, error) {
		block, err := m.Block(ctx, b)
		if err != nil {
			return nil, err
		}
		_, known := judged.LoadOrStore(block.Shape, true)
		odd := !known && isOdd(block.Model)
		return func() error {
			if s.addBlock(block, odd); visit != nil {
				visit(block.Model)
			}
			return nil
		}, nil
	})
}

func isOdd(m *model.Model) bool {
	crossed := func(lower, upper []float64) bool {
		return !slices.EqualFunc(lower, upper, func(low, high float64) bool { return low <= high })
	}
	return !numerics.Ordinary(m) || crossed(m.ColLower, m.ColUpper) || crossed(m.RowLower, m.RowUpper)
}

func (s *Survey) addBlock(block *Block, odd bool) {
	m := block.Model
	s.addColumns(block)
	s.Blocks, s.Rows, s.Nonzeros = s.Blocks+min(m.NumCols()-len(block.Copies), 1), s.Rows+m.NumRows(), s.Nonzeros+len(m.Matrix.Index)
	s.Odd = s.Odd || odd
	if n := len(block.Copies); slices.Contains(m.Integer[:n], false) && slices.Contains(m.Integer[n:], true) {
		s.Mixed = true
	}
	for k, j := range block.Copies {
		s.MasterCosts[j] += m.Cost[k]
	}
	for j := range m.Cost {
		if IsOptional(m, j) {
			s.Optional++
		}
	}
	for _, shift := range block.Shifts {
		s.Links[shift.Row].Shift += shift.Coef
	}
}

func (s *Survey) addColumns(block *Block) {
	m, first := block.Model, len(block.Copies)
	s.Columns, s.Nonzeros, s.Constant = s.Columns+m.NumCols()-first, s.Nonzeros+len(block.Links), s.Constant+m.Constant
	s.Costed += costed(m)
	for _, family := range m.Variables {
		if family.First >= first {
			s.ByVariable[family.Name] += family.Count
		}
	}
	for j, cost := range m.Cost {
		if s.Costs.add(rangeOf(cost)); m.Integer[j] && j >= first {
			s.Integers++
		}
	}
	for _, term := range block.Links {
		row := &s.Links[term.Row]
		if row.Coefs.add(rangeOf(term.Coef)); term.Coef != math.Floor(term.Coef) {
			row.Fractional, row.Rounded = true, row.Rounded || numerics.IsRounded(term.Coef)
		}
		low, high := term.Coef*m.ColLower[term.Col], term.Coef*m.ColUpper[term.Col]
		if !m.Integer[term.Col] && low != high {
			row.Continuous = true
			continue
		}
		row.Low, row.High = row.Low+min(low, high), row.High+max(low, high)
		row.Fractional = row.Fractional || low == high && low != math.Floor(low)
	}
}

// Add takes in the survey of other blocks.
func (s *Survey) Add(other *Survey) {
	s.Rows, s.Columns, s.Integers, s.Nonzeros = s.Rows+other.Rows, s.Columns+other.Columns, s.Integers+other.Integers, s.Nonzeros+other.Nonzeros
	s.Blocks, s.Optional, s.Constant, s.Odd = s.Blocks+other.Blocks, s.Optional+other.Optional, s.Constant+other.Constant, s.Odd || other.Odd
	s.Costed, s.Mixed = s.Costed+other.Costed, s.Mixed || other.Mixed
	for j, cost := range other.MasterCosts {
		s.MasterCosts[j] += cost
	}
	s.Costs.add(other.Costs)
	for name, count := range other.ByVariable {
		s.ByVariable[name] += count
	}
	for i, row := range other.Links {
		s.Links[i].add(row)
	}
}

// Whole returns the size that the compiler meets in the whole model, where the objective's terms are nonzeros too.
func (s *Survey) Whole() summary.Size {
	size := s.Size
	size.Nonzeros += s.Costed
	return size
}

func costed(m *model.Model) (count int) {
	for _, cost := range m.Cost {
		if cost != 0 {
			count++
		}
	}
	return count
}

// Complete returns the frame with the blocks' constants, and their share of a master's costs. The survey must be of all blocks.
func (s *Survey) Complete(frame *model.Model) *model.Model {
	complete := *frame
	complete.Constant, complete.RowLower, complete.RowUpper = s.Constant, slices.Clone(frame.RowLower), slices.Clone(frame.RowUpper)
	for i, row := range s.Links {
		complete.RowLower[i] -= row.Shift
		complete.RowUpper[i] -= row.Shift
	}
	complete.Cost = slices.Clone(frame.Cost)
	for j, cost := range s.MasterCosts {
		complete.Cost[j] += cost
	}
	return &complete
}

// Obstacle says why the model needs the care that only a whole model gets, or is "". The frame must be complete.
func (s *Survey) Obstacle(frame *model.Model) string {
	if s.Odd {
		return "a block has crossed bounds, or very large or very small numbers"
	}
	if s.Mixed {
		return "an integer subproblem has continuous master variables"
	}
	// Two columns stand for all of a row's: they have its extreme coefficients, and the first its whole range.
	stand := &model.Model{Cost: make([]float64, 2), ColLower: make([]float64, 2), ColUpper: make([]float64, 2), Integer: make([]bool, 2)}
	for i, row := range s.Links {
		lower, upper, least, most := frame.RowLower[i], frame.RowUpper[i], row.Coefs.Least, row.Coefs.Most
		isOddWith := func(coefs ...float64) bool {
			stand.RowLower, stand.RowUpper, stand.Matrix = stand.RowLower[:0], stand.RowUpper[:0], model.Sparse{Start: stand.Matrix.Start[:0], Index: stand.Matrix.Index[:0], Value: stand.Matrix.Value[:0]}
			stand.AddRow(lower, upper, []int32{0, 1}, coefs)
			unit := cmp.Or(coefs[0], 1)
			stand.ColLower[0], stand.ColUpper[0], stand.Integer[0], stand.Integer[1] = min(row.Low/unit, 0), max(row.High/unit, 0), true, !row.Continuous
			return isOdd(stand)
		}
		var odd bool
		if frame.Master != nil {
			// A master's rows are at hand, and its own tree bears an M that is too small to leak.
			odd = isOddWith(least, least) || isOddWith(most, most) || most > numerics.LeakRatio*least
		} else {
			odd = isOddWith(least, most) || row.Continuous && (row.Rounded || numerics.IsRounded(lower) || numerics.IsRounded(upper))
		}
		if odd {
			return frame.RowName(i) + " has crossed limits, or very large, very small or rounded numbers"
		}
	}
	return ""
}
