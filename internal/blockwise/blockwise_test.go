package blockwise

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
)

// copies is a source whose blocks are all one.
type copies struct{ block *Block }

func (c copies) Block(context.Context, int) (*Block, error)       { return c.block, nil }
func (c copies) Shape(context.Context, int) (*model.Model, error) { return c.block.Model, nil }

// pairs has blocks of two binaries under one linking row, coefs·x + loose ≤ limit.
func pairs(blocks int, coefs [2]float64, limit float64) *Model {
	frame, own := &model.Model{}, &model.Model{Constant: 1}
	frame.AddRow(math.Inf(-1), limit, []int32{frame.AddColumn(7, 0, 5, true)}, []float64{1})
	own.AddRow(1, 1, []int32{own.AddColumn(2, 0, 1, true), own.AddColumn(3, 0, 1, true)}, []float64{1, 1})
	block := &Block{Model: own, Links: []Term{{0, 0, coefs[0]}, {0, 1, coefs[1]}}, Shifts: []Term{{Coef: 1}}}
	return &Model{Source: copies{block}, Frame: frame, Owners: make([]int, blocks)}
}

func TestASupportIsCheckedAndPricedAsItsPoint(t *testing.T) {
	m := pairs(3, [2]float64{4, 1}, 10)
	survey, _ := m.Survey(t.Context(), 2, nil)
	block, _ := m.Block(t.Context(), 0)
	first, second := block.Support([]float64{1, 0}), block.Support([]float64{0, 1})
	// The blocks' constants leave room for 7.
	for loose, feasible := range []bool{true, true, false} {
		support, values := Point{[]float64{float64(loose)}, []*Part{&second, &first, &second}}.Support(survey.Complete(m.Frame))
		if cost := support.Objective(values); support.Feasible(values) != feasible || cost != float64(3+8+7*loose) {
			t.Errorf("at %d the cost is %v, and the violations are %v", loose, cost, support.Violations(values))
		}
	}
}

func TestALinkingRowIsJudgedByAllItsTerms(t *testing.T) {
	for _, c := range []struct {
		blocks int
		coefs  [2]float64
		limit  float64
		odd    bool
	}{
		{3, [2]float64{4, 1}, 10, false}, {3, [2]float64{4000, 1}, 10, true},
		// A huge limit matters only if the blocks together can reach it.
		{1000, [2]float64{900, 1}, 2e6, false}, {3000, [2]float64{900, 1}, 2e6, true},
	} {
		m := pairs(c.blocks, c.coefs, c.limit)
		survey, _ := m.Survey(t.Context(), 2, nil)
		if why := survey.Obstacle(survey.Complete(m.Frame)); why != "" != c.odd {
			t.Errorf("%+v: got %q", c, why)
		}
	}
}

func TestCountsPass32Bits(t *testing.T) {
	const side, blocks = 300, 60_000
	m := pairs(blocks, [2]float64{4, 1}, 1e6)
	own := m.Source.(copies).block.Model
	for range side * side / 2 {
		own.AddRow(0, 1, []int32{0, 1}, []float64{1, 1})
	}
	var total *Survey
	for rank := range 2 {
		m.Rank, m.Owners = rank, slices.Repeat([]int{0, 1}, blocks/2)
		if survey, _ := m.Survey(t.Context(), 2, nil); rank == 0 {
			total = survey
		} else {
			total.Add(survey)
		}
	}
	if got := total.String(); got != "2,700,060,001 rows, 120,001 columns (120,001 integer), 5,400,240,001 nonzeros" {
		t.Error(got)
	}
}

func TestInTurnKeepsTheOrderAndStopsAtTheFirstError(t *testing.T) {
	var finished []int
	first, second := errors.New("first"), errors.New("second")
	err := InTurn([]int{9, 8, 7, 6, 5, 4, 3}, 3, func(b int) (func() error, error) {
		return func() error {
			finished = append(finished, b)
			return nil
		}, map[int]error{5: first, 4: second}[b]
	})
	if !errors.Is(err, first) || !slices.Equal(finished, []int{9, 8, 7, 6}) {
		t.Errorf("got %v after %v", err, finished)
	}
}
