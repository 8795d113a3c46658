package model

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var inf = math.Inf(1)

// sample has four columns and three rows, the last of each with no name.
func sample() *Model {
	m := &Model{Name: "sample", Maximize: true, Constant: 10}
	m.AddColumn(1, 0, 1, true)
	m.AddColumn(2, 0, 1, true)
	m.AddColumn(-3, -inf, inf, false)
	m.AddColumn(0, 2, 3, false)
	m.AddRow(-inf, 1, []int32{0, 1}, []float64{1, 1})
	m.AddRow(0, 0, []int32{2, 0, 1}, []float64{-1, 4, 5})
	m.AddRow(2.5, inf, []int32{3, 0}, []float64{1, 0})
	m.Symbols = []Symbol{{"1", true}, {"2", true}, {"New York", false}, {"it's", false}}
	m.Variables = []Family{{Name: "y", Count: 2, Dim: 2, Keys: []int32{0, 2, 1, 3}, File: "m.mod", Line: 3}, {Name: "total", First: 2, Count: 1}}
	m.Constraints = []Family{{Name: "cap", Count: 2, Dim: 1, Keys: []int32{0, 1}}}
	return m
}

func names(count int, name func(int) string) string {
	all := make([]string, count)
	for i := range all {
		all[i] = name(i)
	}
	return strings.Join(all, " ")
}

func TestBuilding(t *testing.T) {
	m := sample()
	if m.NumCols() != 4 || m.NumRows() != 3 || !m.HasIntegers() || new(Model).HasIntegers() {
		t.Errorf("%d columns, %d rows, integers: %v", m.NumCols(), m.NumRows(), m.HasIntegers())
	}
	if cols, coefs := m.Matrix.Line(2); !slices.Equal(cols, []int32{3}) || !slices.Equal(coefs, []float64{1}) {
		t.Errorf("a zero coefficient was kept: %v %v", cols, coefs)
	}
	if got := m.Objective([]float64{0, 1, 5, 3}); got != -3 {
		t.Errorf("objective %v, want -3", got)
	}
}

func TestBuildingExtendsAnnotations(t *testing.T) {
	m := sample()
	m.Block, m.BlockNames, m.Master, m.Dualized = make([]int32, 4), []string{"b"}, make([]bool, 4), make([]bool, 3)
	j := m.AddColumn(0, 0, 1, false)
	m.AddRow(0, 1, []int32{j}, []float64{1})
	if err := m.Validate(); err != nil || m.Block[j] != NoBlock {
		t.Errorf("got %v, and block %d", err, m.Block[j])
	}
}

func TestNames(t *testing.T) {
	m := sample()
	if got, want := names(4, m.ColName), "y[1,'New York'] y[2,'it''s'] total C4"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := names(3, m.RowName), "cap[1] cap[2] R3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	m.Constraints = []Family{{Name: "New", First: 1, Count: 1, Dim: 1, Keys: []int32{2}, Verbatim: true}}
	if got, want := names(3, m.RowName), "R1 New York R3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEmptyFamilyOwnsNothing(t *testing.T) {
	m := &Model{Variables: []Family{{Name: "none"}, {Name: "a", Count: 1}, {Name: "none", First: 1}, {Name: "b", First: 1, Count: 1}}}
	if got := names(3, m.ColName); got != "a b C3" {
		t.Errorf("got %s", got)
	}
}

func TestSymbolQuoting(t *testing.T) {
	for symbol, want := range map[Symbol]string{
		{"1", true}: "1", {"1", false}: "'1'", {"", false}: "''", {"a-b.c+_9", false}: "a-b.c+_9",
		{"-a", false}: "'-a'", {"a,b", false}: "'a,b'", {"é", false}: "'é'",
	} {
		if got := symbol.String(); got != want {
			t.Errorf("%#v: got %s, want %s", symbol, got, want)
		}
	}
}

func TestValidate(t *testing.T) {
	for want, spoil := range map[string]func(m *Model){
		"ColUpper has length 3":         func(m *Model) { m.ColUpper = m.ColUpper[:3] },
		"Dualized has length 1":         func(m *Model) { m.Dualized = []bool{true} },
		"Matrix has length 2":           func(m *Model) { m.Matrix.Start = m.Matrix.Start[:3] },
		"Matrix.Value has length 1":     func(m *Model) { m.Matrix.Value = m.Matrix.Value[:1] },
		"Matrix.Start[2] is 1":          func(m *Model) { m.Matrix.Start[2] = 1 },
		"Matrix.Start[3] is 9":          func(m *Model) { m.Matrix.Start[3] = 9 },
		"column total has cost NaN":     func(m *Model) { m.Cost[2] = math.NaN() },
		"bounds [+Inf, 3]":              func(m *Model) { m.ColLower[3] = inf },
		"row R3 has bounds [2.5, NaN]":  func(m *Model) { m.RowUpper[2] = math.NaN() },
		"is in block 0":                 func(m *Model) { m.Block = make([]int32, 4) },
		"row cap[1] uses column 4":      func(m *Model) { m.Matrix.Index[0] = 4 },
		"row cap[1] uses column -1":     func(m *Model) { m.Matrix.Index[0] = -1 },
		"row cap[2] uses total twice":   func(m *Model) { m.Matrix.Index[3] = 2 },
		"the coefficient 0 for total":   func(m *Model) { m.Matrix.Value[2] = 0 },
		"the coefficient +Inf for y[1,": func(m *Model) { m.Matrix.Value[0] = inf },
	} {
		m := sample()
		if spoil(m); m.Validate() == nil || !strings.Contains(m.Validate().Error(), want) {
			t.Errorf("got %v, want an error with %q", m.Validate(), want)
		}
	}
	crossed := sample()
	crossed.ColLower[3], crossed.RowLower[0] = 9, 9
	for _, m := range []*Model{sample(), crossed, {}} {
		if err := m.Validate(); err != nil {
			t.Error(err)
		}
	}
}

func TestViolationsWorstFirst(t *testing.T) {
	m := sample()
	if point := []float64{0, 1, 5, 3}; !m.Feasible(point) || len(m.Violations(point)) > 0 {
		t.Errorf("a solution has the violations %v", m.Violations(point))
	}
	point := []float64{0.25, 2, 4, 2}
	want := []Violation{{RowViolation, 1, 7, 0}, {RowViolation, 0, 2.25, 1}, {BoundViolation, 1, 2, 1}, {RowViolation, 2, 2, 2.5}, {IntegralityViolation, 0, 0.25, 0}}
	if got := m.Violations(point); !slices.Equal(got, want) || m.Feasible(point) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTolerances(t *testing.T) {
	// x <= 1e9 y, and x <= 1e6, with y binary.
	m := &Model{}
	x, y := m.AddColumn(0, 0, inf, false), m.AddColumn(0, 0, 1, true)
	m.AddRow(-inf, 0, []int32{x, y}, []float64{1, -1e9})
	m.AddRow(-inf, 1e6, []int32{x}, []float64{1})
	for _, c := range []struct {
		why      string
		x, y     float64
		feasible bool
	}{
		{"nearly whole", 5, 1 - 9e-6, true},
		{"not whole", 5, 1 - 2e-5, false},
		{"big M behind the integrality tolerance", 5, 1e-8, false},
		{"within the absolute tolerance", 9e-7, 0, true},
		{"past the absolute tolerance", 2e-6, 0, false},
		{"within the tolerance at a large value", 1e6 + 9e-7, 1, true},
		{"past the tolerance at a large value", 1e6 + 2e-6, 1, false},
		{"past a bound", -2e-6, 1, false},
		{"not a number", math.NaN(), 1, false},
		{"infinite", 0, inf, false},
	} {
		if got := m.Feasible([]float64{c.x, c.y}); got != c.feasible {
			t.Errorf("%s: feasible is %v", c.why, got)
		}
	}
}

func TestARowThatOverflowsIsBroken(t *testing.T) {
	inf := math.Inf(1)
	for _, limits := range [][3]float64{{-inf, 5, 1e308}, {5, inf, -1e308}} {
		m := &Model{}
		m.AddRow(limits[0], limits[1], []int32{m.AddColumn(0, -inf, inf, false)}, []float64{10})
		if m.Feasible(limits[2:]) {
			t.Errorf("10 times %v is taken to be from %v to %v", limits[2], limits[0], limits[1])
		}
	}
}

func TestLargeIntegerRowIsExact(t *testing.T) {
	m := &Model{}
	m.AddRow(-inf, 1e8, []int32{m.AddColumn(0, 0, 1, true)}, []float64{1e8 + 1})
	if m.Feasible([]float64{1}) {
		t.Error("an item 1 over the capacity fits")
	}
}

func TestSparseAgainstDense(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		height, width := random.IntN(5), random.IntN(5)
		var s Sparse
		dense := map[[2]int]float64{}
		for i := range height {
			var index []int32
			var value []float64
			for _, j := range random.Perm(width)[:random.IntN(width+1)] {
				dense[[2]int{i, j}] = float64(1 + random.IntN(9))
				index, value = append(index, int32(j)), append(value, dense[[2]int{i, j}])
			}
			s.Append(index, value)
		}
		turned := s.Transpose(width)
		if s.Lines() != height || turned.Lines() != width || len(turned.Index) != len(dense) {
			t.Fatalf("%+v turns into %+v", s, turned)
		}
		weights := []float64{1, 10, 100, 1000}
		for j := range width {
			want := 0.0
			for i := range height {
				want += weights[i] * dense[[2]int{i, j}]
			}
			if index, _ := turned.Line(j); turned.Dot(j, weights) != want || !slices.IsSorted(index) {
				t.Fatalf("%+v turns into %+v", s, turned)
			}
		}
	}
}

func TestAppendingToALineSparesTheNext(t *testing.T) {
	m := sample()
	cols, coefs := m.Matrix.Line(0)
	_, _ = append(cols, 99), append(coefs, 99)
	if !reflect.DeepEqual(m, sample()) {
		t.Errorf("the matrix is now %+v", m.Matrix)
	}
}

func TestSubmodel(t *testing.T) {
	m := sample()
	m.Symbols = slices.Grow(m.Symbols, 10)
	sub := m.Submodel([]int32{3, 1, 2}, []int32{2, 1})
	if got, want := names(3, sub.ColName)+" "+names(2, sub.RowName), "C4 y[2,'it''s'] total R3 cap[2]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	matrix := Sparse{Start: []int{0, 1, 3}, Index: []int32{0, 2, 1}, Value: []float64{1, -1, 5}}
	if !reflect.DeepEqual(sub.Matrix, matrix) || !slices.Equal(sub.Cost, []float64{0, 2, -3}) || !slices.Equal(sub.RowLower, []float64{2.5, 0}) {
		t.Errorf("got %+v", sub)
	}
	if err := sub.Validate(); err != nil || !sub.Maximize || sub.Constant != 0 || sub.VariableOf(1).Line != 3 {
		t.Errorf("got %+v, %v", sub, err)
	}
	if spare := m.Symbols[:5][4]; !reflect.DeepEqual(m, sample()) || spare != (Symbol{}) {
		t.Error("the whole model's memory was written to")
	}
}

func TestARowOfTinyCoefficientsCanBeBroken(t *testing.T) {
	m := &Model{}
	cols := []int32{m.AddColumn(0, 0, 9, true), m.AddColumn(0, 0, 9, false)}
	m.AddRow(math.Inf(-1), 5e-9, cols, []float64{1e-9, 2e-9})
	for _, c := range []struct {
		point    []float64
		feasible bool
	}{{[]float64{1, 2}, true}, {[]float64{1, 2.0000001}, true}, {[]float64{1, 2.001}, false}, {[]float64{6, 0}, false}} {
		if m.Feasible(c.point) != c.feasible {
			t.Errorf("%v: feasible is not %v", c.point, c.feasible)
		}
	}
}

func TestALargeCoefficientMakesNoRoomOfABoundsTolerance(t *testing.T) {
	for coefficient, feasible := range map[float64]bool{10: true, 1e6: false} {
		m := &Model{}
		m.AddRow(-inf, -coefficient*5e-7, []int32{m.AddColumn(0, 0, 1, false)}, []float64{coefficient})
		if m.Feasible([]float64{-5e-7}) != feasible {
			t.Errorf("with the coefficient %v, feasible should be %v", coefficient, feasible)
		}
	}
}
