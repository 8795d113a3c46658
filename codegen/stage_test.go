package codegen_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/vprpc/vprpc/codegen"
)

const stagedModel = `
	set V := 1..3;
	param size{i in V} := 10 * i;
	var y{V} binary; var z binary;
	minimize cost: sum{i in V} y[i] + 5 * y[2] * z;
	@repair model Trim {
		set On := {i in V: y[i].val >= 0.5};
		@sets(y) var keep{On} binary;
		maximize cost: sum{i in On} keep[i];
		room: sum{i in On} size[i] * keep[i] <= 30 + z.val;
	}
	model Stray { @sets(y) var more{0..1} >= 1; }
	model Label { set L := setof{i in V, k in 1..500} ('at ' & y[i].val & k); var v{L} >= 1; }
	solve;
	param total := cost + sum{i in V} y[i];
	printf "%g;", total;`

func TestAStageReadsAPointAndWritesItsSolutionBack(t *testing.T) {
	m := compile(t, stagedModel, codegen.Options{}).Model
	wantEqual(t, columnNames(m), []string{"y[1]", "y[2]", "y[3]", "z", "y_times_z[2]"})
	wantEqual(t, len(m.Repairs), 1)
	wantEqual(t, m.Repairs[0].Name(), "Trim")

	point := []float64{0.2, 1, 0.7, 1, 0}
	stage, apply, err := m.Repairs[0].Build(t.Context(), point)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, rowTexts(stage), []string{"room: 20*keep[2] 30*keep[3] in [-Inf,31]"})
	wantEqual(t, apply([]float64{0.9999999, 0}, point), nil)
	wantEqual(t, point, []float64{0, 1, 0, 1, 1})
	wantError(t, apply([]float64{1}, point), "1 values for the 2 columns")
}

func TestStageErrors(t *testing.T) {
	instance := compile(t, stagedModel, codegen.Options{})
	_, err := instance.Stage("trim")
	wantError(t, err, "did you mean Trim?")
	_, err = (&codegen.Instance{}).Stage("Trim")
	wantError(t, err, "the model has none")

	stray, _ := instance.Stage("Stray")
	point := make([]float64, 5)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := stray.Build(cancelled, point); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
	_, apply, err := stray.Build(t.Context(), point)
	if err != nil {
		t.Fatal(err)
	}
	wantError(t, apply([]float64{1, 1}, point), "more[0] is 1, but y has no element")
}

func TestStagesCanBeBuiltFromManyGoroutines(t *testing.T) {
	trim := compile(t, stagedModel, codegen.Options{}).Model.Repairs[0]
	var builders sync.WaitGroup
	for on := range 4 {
		builders.Go(func() {
			point := slices.Concat(slices.Repeat([]float64{1}, on), make([]float64, 5-on))
			for range 50 {
				if stage, _, err := trim.Build(t.Context(), point); err != nil || stage.NumCols() != on {
					t.Errorf("with %d on: %v, %v", on, stage, err)
				}
			}
		})
	}
	builders.Wait()
}

func TestBuildingAStageKeepsNoMemory(t *testing.T) {
	label, _ := compile(t, stagedModel, codegen.Options{}).Stage("Label")
	heapAfter := func(from, to int) int64 {
		for i := from; i < to; i++ {
			v := float64(i)
			if _, _, err := label.Build(t.Context(), []float64{v + 0.25, v + 0.5, v + 0.75, 0, 0}); err != nil {
				t.Fatal(err)
			}
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	// Kept, the 150,000 new symbols would take over 10 MB.
	before := heapAfter(0, 5)
	if grown := heapAfter(5, 105) - before; grown > 2<<20 {
		t.Errorf("the heap grew by %d bytes", grown)
	}
	runtime.KeepAlive(label)
}

func TestFinishSeesEachSolutionAfreshAndPricesProducts(t *testing.T) {
	var out strings.Builder
	instance := compile(t, stagedModel, codegen.Options{Output: &out})
	wantEqual(t, instance.Finish(t.Context(), []float64{1, 1, 0, 1, 0}, nil), nil)
	wantEqual(t, instance.Finish(t.Context(), []float64{1, 0, 0, 1, 1}, nil), nil)
	wantEqual(t, out.String(), "9;2;")
	wantEqual(t, instance.NeedsDuals(), false)
	wantEqual(t, compile(t, `var x; c: x <= 1; solve; display c.dual;`, codegen.Options{}).NeedsDuals(), true)
}

func TestFinishIgnoresASolversNoise(t *testing.T) {
	var out strings.Builder
	instance := compile(t, `var x; var n integer; var y; c: x >= 0; solve; printf "%s %s %s %s %s", x, n, y, c, c.dual;`, codegen.Options{Output: &out})
	wantEqual(t, instance.Finish(t.Context(), []float64{9e-10, 2.9999999, 2e-9}, []float64{-1e-12}), nil)
	wantEqual(t, out.String(), "0 3 2e-09 0 0")
}
