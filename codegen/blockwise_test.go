package codegen_test

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/internal/testing/blocktext"
	"github.com/vprpc/vprpc/model"
)

// numbers holds all that a model says, by name. Sums holds those that the blocks add up in another order.
type numbers struct{ exact, sums map[string]float64 }

func (n numbers) put(t *testing.T, key string, value float64) {
	if _, twice := n.exact[key]; twice {
		t.Fatalf("%s is made twice", key)
	}
	n.exact[key] = value
}

// add leaves out so many columns, which are copies.
func (n numbers) add(t *testing.T, m *model.Model, copies int) {
	n.sums["constant"] += m.Constant
	for j := copies; j < m.NumCols(); j++ {
		name := m.ColName(j)
		if key := fmt.Sprint("cost of ", name, " integer ", m.Integer[j]); m.Master != nil && m.Master[j] {
			n.sums[key] = m.Cost[j]
		} else {
			n.put(t, key, m.Cost[j])
		}
		n.put(t, "lower bound of "+name, m.ColLower[j])
		n.put(t, "upper bound of "+name, m.ColUpper[j])
	}
	for i := range m.NumRows() {
		name, limits := m.RowName(i), n.exact
		if m.Dualized != nil && m.Dualized[i] && m.Master == nil {
			limits = n.sums
		}
		limits["lower limit of "+name], limits["upper limit of "+name] = m.RowLower[i], m.RowUpper[i]
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			n.put(t, name+" "+m.ColName(int(j)), coefs[k])
		}
	}
}

func (n numbers) compare(t *testing.T, want numbers) {
	for key, value := range want.exact {
		if got, has := n.exact[key]; !has || got != value {
			t.Fatalf("%s is %v (made: %v), want %v", key, got, has, value)
		}
	}
	for key, value := range want.sums {
		if got := n.sums[key]; got != value && !(math.Abs(got-value) <= 1e-12*(1+math.Abs(value))) {
			t.Fatalf("%s is %v, want %v", key, got, value)
		}
	}
	if len(n.exact) != len(want.exact) || len(n.sums) != len(want.sums) {
		t.Fatalf("there are %d and %d numbers, want %d and %d", len(n.exact), len(n.sums), len(want.exact), len(want.sums))
	}
}

func blocksOf(t *testing.T, text string, byBlock codegen.ByBlock) *codegen.Blocks {
	t.Helper()
	instance, err := codegen.CompileText(t.Context(), text, codegen.Options{Threads: 2, ByBlock: &byBlock})
	if err != nil || instance.Blocks == nil {
		t.Fatalf("%v %+v", err, instance)
	}
	return instance.Blocks
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func withColumns(m *model.Model, cols []int32) *model.Model {
	rows := make([]int32, m.NumRows())
	for i := range rows {
		rows[i] = int32(i)
	}
	sub := m.Submodel(cols, rows)
	if sub.Constant, sub.Dualized = m.Constant, m.Dualized; m.Master != nil {
		sub.Master = m.Master[:len(cols)]
	}
	return sub
}

func eachDrawing(t *testing.T, draw func(uint64) string, seeds uint64, test func(t *testing.T, seed int, text string, whole *model.Model)) {
	for seed := range seeds {
		text := draw(seed)
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, int(seed), text, compile(t, text, codegen.Options{}).Model) }) {
			t.Fatal(text)
		}
	}
}

func TestTheBlocksOfAllRanksAddUpToTheWholeModel(t *testing.T) { addUp(t, blocktext.Draw, 120) }

func TestTheSubproblemsOfAllRanksAddUpToTheWholeModel(t *testing.T) {
	addUp(t, blocktext.DrawTwoStage, 60)
}

func addUp(t *testing.T, draw func(uint64) string, seeds uint64) {
	shared := 0
	eachDrawing(t, draw, seeds, func(t *testing.T, seed int, text string, whole *model.Model) {
		got, want := numbers{map[string]float64{}, map[string]float64{}}, numbers{map[string]float64{}, map[string]float64{}}
		want.add(t, whole, 0)
		var survey *blockwise.Survey
		var frame *model.Model
		ranks := 1 + seed%3
		for rank := range ranks {
			// At 1 all data is split, and at 6 only some.
			m := blocksOf(t, text, codegen.ByBlock{Rank: rank, Ranks: ranks, LeastColumns: 1 + 5*(seed%2)})
			shapes := map[int]*model.Model{}
			for _, b := range m.Own() {
				block := must(m.Block(t.Context(), b))
				own := *block.Model
				own.Constant = 0
				got.add(t, &own, len(block.Copies))
				for k, j := range block.Copies {
					wantEqual(t, []any{own.ColName(k), own.ColLower[k], own.ColUpper[k]}, []any{m.Frame.ColName(int(j)), m.Frame.ColLower[j], m.Frame.ColUpper[j]})
				}
				for _, term := range block.Links {
					got.put(t, m.Frame.RowName(int(term.Row))+" "+own.ColName(int(term.Col)), term.Coef)
				}
				if shapes[block.Shape] == nil {
					shapes[block.Shape] = &own
				} else if shared++; !blockwise.SameShape(&own, shapes[block.Shape]) {
					t.Fatalf("block %d has not the shape of its number", b)
				}
				if !blockwise.SameShape(&own, must(m.Shape(t.Context(), b))) {
					t.Fatalf("block %d has another shape when made alone", b)
				}
			}
			if own := must(m.Survey(t.Context(), 2, nil)); rank == 0 {
				survey, frame = own, m.Frame
			} else {
				survey.Add(own)
			}
		}
		// A master has the elements that nothing names too.
		complete := survey.Complete(frame)
		var named []int32
		for j := range complete.NumCols() {
			if _, has := want.exact["lower bound of "+complete.ColName(j)]; has || frame.Master == nil || complete.Cost[j] != 0 {
				named = append(named, int32(j))
			} else if survey.Columns--; complete.Integer[j] {
				survey.Integers--
			}
		}
		got.add(t, withColumns(complete, named), 0)
		got.compare(t, want)
		wantEqual(t, survey.Size, summary.SizeOf(whole))
		wantEqual(t, frame.Maximize, whole.Maximize)
	})
	if shared < 10 {
		t.Errorf("only %d blocks shared a shape", shared)
	}
}

func TestAStreamedFileIsThatOfTheWholeModel(t *testing.T) {
	inOrder := 0
	eachDrawing(t, blocktext.Draw, 50, func(t *testing.T, seed int, text string, whole *model.Model) {
		m, options := blocksOf(t, text, codegen.ByBlock{LeastColumns: 1}), mps.Options{ObjSense: seed%2 == 0, Threads: 2}
		var streamed, written bytes.Buffer
		notes := must(must(mps.NewStream(t.Context(), m, must(m.Survey(t.Context(), 2, nil)), options)).Write(t.Context(), &streamed))
		wantNotes := must(mps.Write(&written, whole, options))
		read := func(text []byte) numbers {
			n := numbers{map[string]float64{}, map[string]float64{}}
			back, _, err := mps.Read("file", text)
			must(0, err)
			// A limit may differ in its last bit.
			back.Dualized = make([]bool, back.NumRows())
			for i := range back.Dualized {
				back.Dualized[i] = true
			}
			n.add(t, back, 0)
			return n
		}
		read(streamed.Bytes()).compare(t, read(written.Bytes()))
		if shifted := must(m.Survey(t.Context(), 1, nil)).Constant != m.Frame.Constant; m.InOrder && !shifted {
			inOrder++
			wantEqual(t, streamed.String(), written.String())
			wantEqual(t, notes, wantNotes)
		}
	})
	if inOrder < 3 {
		t.Errorf("only %d files were compared byte for byte", inOrder)
	}
}

const separable = `set K := 1..3; param c{K, 1..2} >= 0; @block(k) var x{k in K, j in 1..2} binary;
minimize z: sum{k in K, j in 1..2} c[k,j] * x[k,j]; s.t. one{k in K}: x[k,1] + x[k,2] = 1;
@dualize s.t. cap{j in 1..2}: sum{k in K} x[k,j] <= 2; MORE
data; param c: 1 2 := 1 1 2  2 3 4  3 5 6;`

func TestWhatCannotBeCutIsCompiledWholeWithItsReason(t *testing.T) {
	for more, why := range map[string]string{
		"s.t. next{k in 1..2}: x[k,1] <= x[k+1,1];":                                  "x[k+1,1] does not lie in the block",
		"s.t. all{j in 1..2}: sum{k in K} x[k,j] >= 1;":                              "all is not dualized",
		"var w; s.t. tie{k in K}: x[k,1] <= w;":                                      "w does not lie in the block",
		"@dualize s.t. own{k in K}: x[k,1] <= 1;":                                    "not under a sum over its blocks",
		"@dualize s.t. two: sum{k in K, l in K} (x[k,1] - 2 * x[l,2]) <= 1;":         "x[l,2] does not lie",
		"@dualize s.t. low{j in 1..2}: sum{k in 1..j} x[k,j] <= 2;":                  "depends on another index",
		"s.t. both{k in K}: x[k,1] * x[k,2] <= 0;":                                   "a product or a function",
		"s.t. either{k in K}: x[k,1] = 1 or x[k,2] = 1;":                             "a logical constraint",
		"@block(k mod 2) var v{k in K} >= 0;":                                        "not just one of its subscripts",
		"s.t. top{k in K}: x[k,1] <= x[k,2].ub;":                                     "reads a suffix",
		"maximize other: sum{k in K} x[k,1];":                                        "not just one objective",
		"fix x[1,1] := 1;":                                                           "statements change the model",
		"@master var w;":                                                             "none of the subscripts of cap",
		"display K;":                                                                 "prints",
		"solve; display x;":                                                          "after solve",
		"@dualize s.t. odd: sum{k in K} (if x[k,1] = 1 then x[k,2] else 0) <= 2;":    "a product or a function",
		"@dualize s.t. mixed: sum{k in K} (x[k,1] + sum{l in K} 2 * x[l,2]) <= 100;": "x[l,2] does not lie",
	} {
		text := strings.Replace(separable, "MORE", more, 1)
		instance := compile(t, text, codegen.Options{ByBlock: &codegen.ByBlock{LeastColumns: 1}})
		if !strings.Contains(instance.WhyWhole, why) {
			t.Errorf("%s: got %q, want %q", more, instance.WhyWhole, why)
		}
		wantEqual(t, instance.Model.Cost, compile(t, text, codegen.Options{}).Model.Cost)
	}
	text := strings.Replace(separable, "MORE", "", 1)
	wantEqual(t, compile(t, text, codegen.Options{ByBlock: &codegen.ByBlock{}}).WhyWhole, "its blocks have fewer than 2,000,000 columns")
	// The flag's statement comes only after the data has been split.
	changed := compile(t, text, codegen.Options{Set: map[string]string{"c[2,1]": "9"}, ByBlock: &codegen.ByBlock{LeastColumns: 1}})
	wantEqual(t, changed.Model.Cost, []float64{1, 2, 9, 4, 5, 6})
}

func TestAMasterTooLargeToListIsCompiledWholeWithItsData(t *testing.T) {
	const text = `@master var x{1..1e5, 1..1e5} >= 0; param c{1..2} default 0; @block(s) var y{s in 1..2} >= 0;
minimize z: sum{s in 1..2} c[s] * y[s]; s.t. r{s in 1..2}: x[1,1] + y[s] >= 1; data; param c := 1 3  2 4;`
	instance := compile(t, text, codegen.Options{ByBlock: &codegen.ByBlock{LeastColumns: 1}})
	wantEqual(t, instance.WhyWhole, "the elements of x cannot be listed")
	wantEqual(t, instance.Model.Cost, []float64{0, 3, 4})
}

func TestAFaultInABlockIsThatOfTheWholeModel(t *testing.T) {
	for _, row := range []string{"3 5 -6", "3 5 .", "3 5 6  4 7 8", "3 5 6  2 . 1"} {
		text := strings.NewReplacer("MORE", "", "3 5 6", row).Replace(separable)
		_, want := codegen.CompileText(t.Context(), text, codegen.Options{})
		_, got := blocksOf(t, text, codegen.ByBlock{LeastColumns: 1}).Survey(t.Context(), 2, nil)
		if want == nil || fmt.Sprint(got) != want.Error() {
			t.Errorf("%s: got %v, want %v", row, got, want)
		}
	}
}

func TestLimitsHoldForEachBlockAlone(t *testing.T) {
	options := codegen.Options{Limits: codegen.Limits{SetSize: 4, ModelSize: 8}, ByBlock: &codegen.ByBlock{LeastColumns: 1}}
	m := must(codegen.CompileText(t.Context(), strings.Replace(separable, "MORE", "", 1), options)).Blocks
	size := must(m.Survey(t.Context(), 1, nil)).Size
	wantEqual(t, size, summary.Size{Rows: 5, Columns: 6, Integers: 6, Nonzeros: 12})
	wantEqual(t, m.FitsWhole(size, 0), false)

	_, err := codegen.CompileText(t.Context(), "@block(k) var x{k in 1..1e6, 1..1e6}; minimize z: sum{k in 1..1e6, j in 1..1e6} x[k,j];", codegen.Options{ByBlock: &codegen.ByBlock{}})
	wantError(t, err, "raises the limit")
}
