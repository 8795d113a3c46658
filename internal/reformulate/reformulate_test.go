package reformulate_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

var inf = math.Inf(1)

// sample is a model to maximise, whose columns are called C1, C2, ...
type sample struct {
	*model.Model
	*reformulate.Builder
	site *reformulate.Site
	x    []model.Linear
}

// column is a cost, a lower and an upper bound, and 1 for an integer.
type column [4]float64

func newSample(columns ...column) sample {
	s := sample{Model: &model.Model{Maximize: true}}
	for _, c := range columns {
		s.x = append(s.x, reformulate.Column(s.AddColumn(c[0], c[1], c[2], c[3] == 1)))
	}
	s.Builder = reformulate.New(s.Model)
	s.site = s.Named("c", "c", "sample.lp", 7)
	return s
}

func (s sample) limitSum(upper float64) {
	sum := model.Sum(s.x...)
	s.AddRow(-inf, upper, sum.Columns, sum.Coefs)
}

func (s sample) wantOptimum(t *testing.T, want float64) {
	t.Helper()
	s.Finish()
	result, err := solvertest.Highs(t).Solve(t.Context(), s.Model, solver.Options{Threads: 1})
	if err != nil || result.Status != solver.Optimal || math.Abs(result.Objective-want) > 1e-5 {
		t.Fatalf("got %+v, %v; want %v", result, err, want)
	}
	clear(result.Values[len(s.x):])
	if s.Complete(result.Values); !s.Feasible(result.Values) {
		t.Errorf("the completed solution %v breaks %v", result.Values, s.Violations(result.Values))
	}
}

func TestMComesFromPropagation(t *testing.T) {
	s := newSample(column{1, 0, inf}, column{0, 2, inf}, column{10, 0, 1, 1})
	s.AddRow(-inf, 9, []int32{0, 1}, []float64{1, 1})
	s.Require(s.site, reformulate.Implies(reformulate.Equal(s.x[2], reformulate.Constant(1)), reformulate.AtMost(s.x[0], reformulate.Constant(3))))
	s.wantOptimum(t, 13)
	if cols, coefs := s.Matrix.Line(1); s.NumRows() != 2 || s.RowName(1) != "c" || !slices.Equal(cols, []int32{0, 2}) || !slices.Equal(coefs, []float64{1, 4}) || s.RowUpper[1] != 7 {
		t.Errorf("got %s: %v %v <= %v, and want c: C1 + 4 C3 <= 7", s.RowName(1), cols, coefs, s.RowUpper[1])
	}
}

func TestAConvexUseGetsNoBinary(t *testing.T) {
	s := newSample(column{2, -inf, inf}, column{1, -inf, inf})
	s.AddToRow(s.AddRow(-inf, 5, nil, nil), model.Sum(s.Abs(s.site, s.x[0]), s.Max(s.site, s.x[1], reformulate.Constant(0)), reformulate.Constant(1)))
	if s.wantOptimum(t, 8); s.HasIntegers() {
		t.Error("the model has a binary")
	}
}

func TestWithoutABoundTheSolverBranchesAndAWriterIsTold(t *testing.T) {
	s := newSample(column{-1, 0, inf}, column{-2, 0, inf})
	s.Require(s.site, reformulate.Or(reformulate.AtMost(s.x[0].Shifted(3e7), s.x[1]), reformulate.AtMost(s.x[1].Shifted(5e7), s.x[0])))
	s.wantOptimum(t, -5e7)
	if err := reformulate.Unbounded(s.Model); err == nil || !strings.Contains(err.Error(), "sample.lp:7") || !strings.Contains(err.Error(), "c needs an upper bound on C1") {
		t.Errorf("got %v", err)
	}
	if _, err := solver.Open(solvertest.Highs(t), s.Model); err == nil {
		t.Error("a session takes the model, though it would leave the indicators out")
	}
	if s.Feasible(make([]float64, s.NumCols())) {
		t.Error("a point that keeps neither side is feasible")
	}
}

func TestProductsWithAndWithoutBounds(t *testing.T) {
	for _, upper := range []float64{20, inf} {
		s := newSample(column{-1, 0, upper}, column{-1, 0, 1, 1})
		product, err := s.Times(s.site, s.x[0].Shifted(1), s.x[1])
		if err != nil {
			t.Fatal(err)
		}
		s.AddToRow(s.AddRow(6, inf, nil, nil), product)
		s.wantOptimum(t, -6)
	}
	s := newSample(column{0, 0, 5}, column{0, 0, 5, 1})
	if _, err := s.Times(s.site, s.x[0], s.x[1]); err == nil || !strings.Contains(err.Error(), "neither C1 nor C2") {
		t.Errorf("got %v", err)
	}
}

func TestOrderedSets(t *testing.T) {
	for setType, want := range map[int]float64{1: 10, 2: 14} {
		s := newSample(column{5, 0, 2}, column{1, 0, 2}, column{4, -1, 2}, column{3, 0, 2})
		if err := s.OrderedSet(s.site, setType, []int32{3, 0, 1, 2}, []float64{4, 1, 2, 3}); err != nil {
			t.Fatal(err)
		}
		s.wantOptimum(t, want)
		native := reformulate.Native(s.Model)
		if native.Model.NumCols() != 4 || native.Model.NumRows() != 0 || len(native.Indicators) != 0 || !slices.Equal(native.Sets[0].Columns, []int32{0, 1, 2, 3}) {
			t.Errorf("got %+v", native)
		}
	}
}

func TestSemiContinuousColumnsAndIndicatorsCanBeRecovered(t *testing.T) {
	s := newSample(column{3, 0, 0}, column{2, 0, 9}, column{0.5, 0, 1, 1})
	s.limitSum(4)
	s.SemiContinuous(s.Named("semi", "semi", "", 0), 0, 5, inf)
	s.Require(s.site, reformulate.Implies(reformulate.Equal(s.x[2], reformulate.Constant(0)), reformulate.AtMost(s.x[1], reformulate.Constant(1))))
	s.wantOptimum(t, 6.5)
	native := reformulate.Native(s.Model)
	m := native.Model
	if m.NumCols() != 3 || m.NumRows() != 2 || m.ColLower[0] != 5 || m.RowUpper[1] != 1 || m.RowName(1) != "c" ||
		!slices.Equal(native.SemiContinuous, []int32{0}) || !slices.Equal(native.Indicators, []reformulate.NativeIndicator{{Row: 1, Binary: 2}}) {
		t.Errorf("got %+v with %+v", native, m)
	}
}

func TestACurveThatBendsTheWrongWayNeedsNoBound(t *testing.T) {
	s := newSample(column{-1, 0, inf})
	value := s.Piecewise(s.site, model.Curve{Breakpoints: []float64{2, 6}, Slopes: []float64{0, 3, 0.5}}, s.x[0])
	s.Cost[value.Columns[0]] = 1
	s.wantOptimum(t, 6)
}
