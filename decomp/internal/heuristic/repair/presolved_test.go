package repair_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/heuristic/repair"
	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// follower is a stage that sets one column to 1 more than another.
type follower struct{ from, to int }

func (follower) Name() string { return "follow" }

func (f follower) Build(_ context.Context, point []float64) (*model.Model, func(solution, point []float64) error, error) {
	stage := &model.Model{}
	stage.AddColumn(1, point[f.from]+1, math.Inf(1), false)
	return stage, func(solution, point []float64) error {
		point[f.to] = solution[0]
		return nil
	}, nil
}

func TestAStageSeesWhatTheLastWroteInANamedSum(t *testing.T) {
	m := &model.Model{}
	sum, x, y := m.AddColumn(1, math.Inf(-1), math.Inf(1), false), m.AddColumn(0, 0, 9, true), m.AddColumn(0, 0, 9, true)
	m.AddRow(0, 0, []int32{sum, x, y}, []float64{1, -2, -3})
	m.Repairs = []model.Stage{follower{from: 1, to: 0}, follower{from: 0, to: 2}}
	got, err := repair.Run(t.Context(), presolve.New(m).Model, solvertest.Highs(t), solver.Options{}, []float64{3, 0})
	if err != nil || !slices.Equal(got, []float64{3, 5}) {
		t.Errorf("the point is %v, error %v", got, err)
	}
}
