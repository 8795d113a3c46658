package shard

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/problemtest"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/model"
)

type single struct{ block *blockwise.Block }

func (s single) Block(context.Context, int) (*blockwise.Block, error) { return s.block, nil }
func (s single) Shape(context.Context, int) (*model.Model, error)     { return s.block.Model, nil }

func TestAColumnHeldAtZeroShiftsNoOther(t *testing.T) {
	// The most valuable item is barred, and two of the other three fit.
	own, frame := &model.Model{}, &model.Model{Maximize: true}
	for j, gain := range []float64{100, 5, 4, 3} {
		own.AddColumn(gain, 0, float64(min(j, 1)), true)
	}
	own.AddRow(math.Inf(-1), 5, []int32{0, 1, 2, 3}, []float64{2, 2, 3, 2})
	frame.AddRow(math.Inf(-1), 0, nil, nil)
	block := &blockwise.Block{Model: own, Links: []blockwise.Term{{Col: 1, Coef: 2}}}
	worker := NewLocal(&blockwise.Model{Source: single{block}, Frame: frame, Owners: []int{0}}, problemtest.Picker(t), 1)
	defer worker.Close()
	do := func(request Request) Answer {
		request.CostFactor = 2
		response, err := worker.Do(t.Context(), request)
		if err != nil {
			t.Fatal(err)
		}
		return response.Answers[0]
	}
	priced := do(Request{Task: Price, Orders: Everything(1), Multipliers: []float64{4}, Share: 1})
	if priced.Reply.Bound != -14 || !priced.Feasible || !slices.Equal(priced.Part.Cols, []int32{2, 3}) || !slices.Equal(priced.Reply.Shortlist, []int32{1, 2, 3}) {
		t.Errorf("pricing gives %+v", priced)
	}
	if piece := do(Request{Task: Restrict, Orders: []Order{{Cols: []int32{1, 3}}}}).Piece; piece.Model.NumRows() != 0 || !slices.Equal(piece.Model.Cost, []float64{10, 6}) {
		t.Errorf("the piece is %+v", piece)
	}
	for _, cols := range [][]int32{{0}, {1, 2, 3}} {
		if do(Request{Task: Check, Orders: []Order{{Cols: cols, Values: []float64{1, 1, 1}}}}).Feasible {
			t.Errorf("the columns %v pass the check", cols)
		}
	}
}
