package codegen_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/model"
)

func compile(t *testing.T, text string, options codegen.Options) *codegen.Instance {
	t.Helper()
	instance, err := codegen.CompileText(t.Context(), text, options)
	if err != nil {
		t.Fatal(err)
	}
	if err := instance.Model.Validate(); err != nil {
		t.Fatal(err)
	}
	return instance
}

func printed(t *testing.T, text string, options codegen.Options) string {
	t.Helper()
	var out strings.Builder
	options.Output = &out
	compile(t, text, options)
	return out.String()
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %.500v; want one with %q", err, part)
	}
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func columnNames(m *model.Model) []string {
	names := make([]string, m.NumCols())
	for j := range names {
		names[j] = m.ColName(j)
	}
	return names
}

// rowTexts spells each row as "name: coef*column ... in [lower,upper]", with its columns in order.
func rowTexts(m *model.Model) []string {
	texts := make([]string, m.NumRows())
	for i := range texts {
		cols, coefs := m.Matrix.Line(i)
		texts[i] = m.RowName(i) + ":"
		for _, j := range slices.Sorted(slices.Values(cols)) {
			texts[i] += fmt.Sprintf(" %g*%s", coefs[slices.Index(cols, j)], m.ColName(int(j)))
		}
		texts[i] += fmt.Sprintf(" in [%g,%g]", m.RowLower[i], m.RowUpper[i])
	}
	return texts
}

// inFolder makes a working folder that holds the given files.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAnnotationsReachTheModel(t *testing.T) {
	m := compile(t, `
		@block(k) var x{k in {'a', 'b'}, 1..2} binary;
		@master @block('a', 1) var y >= 0;
		var z;
		keep{k in {'a', 'b'}}: x[k,1] + x[k,2] <= 1;
		@dualize s.t. link{j in 1..2}: 1 <= x['a',j] + x['b',j] + y + 1 <= 2;
		maximize gain: z - y + 3;`, codegen.Options{}).Model
	wantEqual(t, m.Block, []int32{0, 0, 1, 1, 2, model.NoBlock})
	wantEqual(t, m.BlockNames, []string{"a", "b", "(a,1)"})
	wantEqual(t, m.Master, []bool{false, false, false, false, true, false})
	wantEqual(t, m.Dualized, []bool{false, false, true, true})
	wantEqual(t, rowTexts(m)[3], "link[2]: 1*x[a,2] 1*x[b,2] 1*y in [0,1]")
	wantEqual(t, []any{m.ObjectiveName, m.Maximize, m.Constant, m.Cost}, []any{"gain", true, 3.0, []float64{0, 0, 0, 0, -1, 1}})
	wantEqual(t, []any{m.Constraints[1].File, m.Constraints[1].Line}, []any{"model", 6})
}

func TestStagesReachTheModel(t *testing.T) {
	m := compile(t, `
		@master var open binary; @stage(2 * t) var x{t in 1..2} >= 1 <= 5; var last >= 1;
		minimize cost: open * x[1] + abs(x[2] - x[1]) + open * abs(x[2] - 3) + last;`, codegen.Options{}).Model
	wantEqual(t, m.Stages(), []int32{1, 2, 4, 0})
	wantEqual(t, m.StageOf[:5], []int32{1, 2, 4, 0, 2})
	wantEqual(t, slices.Compact(m.StageOf[5:]), []int32{4})
	wantEqual(t, slices.Compact(m.Master), []bool{true, false})

	m = compile(t, `@stage(t) var x{t in 3..4} >= 1;`, codegen.Options{}).Model
	wantEqual(t, []any{m.StageOf == nil, m.Master}, []any{true, []bool{true, false}})
}

func TestWhichUnusedElementsGetColumns(t *testing.T) {
	m := compile(t, `
		param low{1..3};
		var spare >= 2, <= 3; var free; var idle{1..1000} >= 0;
		var floor{i in 1..3} >= low[i];
		var crossed{1..2} >= 2, <= 1;
		var huge{1..1e5, 1..1e5, 1..1e5};
		var diagonal{i in 1..1e5, j in 1..1e5: i < j};
		c: huge[7,1,1] + huge[2,9,9] + idle[5] + 0 * idle[6] + diagonal[3,4] <= 1;
		data; param low := 1 0 2 5;`, codegen.Options{}).Model
	wantEqual(t, columnNames(m), []string{"spare", "free", "idle[5]", "floor[2]", "huge[2,9,9]", "huge[7,1,1]", "diagonal[3,4]"})
}

func TestNoNegativeZeroReachesTheModel(t *testing.T) {
	m := compile(t, `var x >= -0; minimize z: -x * 1 + -0; c: x <= -0;`, codegen.Options{}).Model
	if slices.ContainsFunc([]float64{m.ColLower[0], m.RowUpper[0], m.Constant}, math.Signbit) {
		t.Errorf("bounds %v and %v, constant %v", m.ColLower[0], m.RowUpper[0], m.Constant)
	}
}

func TestNumbersThatPrintAlikeGetDifferentNames(t *testing.T) {
	m := compile(t, `var x{{0.3, 0.1 + 0.2, 1, 1 - 1e-16}} >= 1;`, codegen.Options{}).Model
	wantEqual(t, columnNames(m), []string{"x[0.3]", "x[0.30000000000000004]", "x[1]", "x[0.99999999999999989]"})
}

func TestOrderedSets(t *testing.T) {
	got := printed(t, `
		set D ordered := {'mon', 'tue', 'wed'}; set C circular := D;
		printf "%s %s %s %s %s %d %d\n", first(D), last(D), member(2, D), next('mon', D, 2), prevw('mon', D), ord('wed', D), ord0('sun', D);
		printf{d in C} "%s>%s ", d, next(d);
		printf{i in {k in 1..5: k mod 2 = 1}, j in 1..1: ord(i) > 1} "%d<%d,%d ", prev(i), i, j;`, codegen.Options{})
	wantEqual(t, got, "mon wed tue wed wed 3 0\nmon>tue tue>wed wed>mon 1<3,1 3<5,1 ")
}

func TestSetOverridesScalarParameters(t *testing.T) {
	const text = `param given > 0; param computed := 2; param city symbolic default 'Rome'; param cost{1..2};
		printf "%g %g %s", given, computed, city; data; param given := 1;`
	wantEqual(t, printed(t, text, codegen.Options{Set: map[string]string{"given": "1e3", "computed": "-4", "city": "New York"}}), "1000 -4 New York")
	for setting, want := range map[[2]string]string{
		{"givn", "1"}:   "there is no parameter givn; did you mean given?",
		{"cost", "1"}:   "cost is not a scalar parameter",
		{"given", "x"}:  "given must be a finite number",
		{"given", "-1"}: "--set given=-1: error: given = -1 is not > 0",
	} {
		_, err := codegen.CompileText(t.Context(), text, codegen.Options{Set: map[string]string{setting[0]: setting[1]}})
		wantError(t, err, want)
	}
}

func TestIncludeAndDataFiles(t *testing.T) {
	inFolder(t, map[string]string{
		"m/main.mod":     `include "parts/a.mod"; include "parts/b.mod"; c: x <= n + k; data; param n := 100;`,
		"m/parts/a.mod":  `include "b.mod"; var x; end; not read`,
		"m/parts/b.mod":  `param n; param k; data; param k := 2;`,
		"n.dat":          `param n := 5;`,
		"loop.mod":       `include "m/back.mod";`,
		"m/back.mod":     `include "../loop.mod";`,
		"incomplete.mod": "include 'absent.mod';\nc: x <= 1;",
	})
	instance, err := codegen.Compile(t.Context(), []string{"n.dat", "m/main.mod"}, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, rowTexts(instance.Model), []string{"c: 1*x in [-Inf,7]"})
	wantEqual(t, len(instance.Inputs), 4)
	wantError(t, errors.Join(instance.Warnings...), "this data section is ignored")

	_, err = codegen.Compile(t.Context(), []string{"loop.mod"}, codegen.Options{})
	wantError(t, err, "include cycle: loop.mod includes back.mod includes loop.mod")
	_, err = codegen.Compile(t.Context(), []string{"incomplete.mod"}, codegen.Options{})
	wantError(t, err, "cannot include absent.mod")
	wantEqual(t, strings.Count(err.Error(), "error:"), 1)
	_, err = codegen.Compile(t.Context(), []string{"m/main.mod"}, codegen.Options{Limits: codegen.Limits{IncludeDepth: 1}})
	wantError(t, err, "--max-include-depth")
}

func TestTheModelDoesNotDependOnThreads(t *testing.T) {
	const text = `
		set V := 1..60;
		param cost{i in V, j in V} := round(Uniform(1, 9));
		param name{i in V} symbolic := 'n' & (i * 7 mod 60);
		var x{V, V} binary; var huge{1..1e6, 1..1e6} >= 0, <= 3; var y{setof{i in V} name[i]};
		minimize z: sum{i in V, j in V} cost[i,j] * x[i,j];
		c{i in V, j in V: Uniform01() < 0.5}: Normal(5, 1) * x[i,j] * x[j,i] + x[i,j] * huge[j,i] + y[name[i]] <= cost[j,i];`
	one := compile(t, text, codegen.Options{Threads: 1, Seed: 3}).Model
	if !reflect.DeepEqual(one, compile(t, text, codegen.Options{Threads: 7, Seed: 3}).Model) {
		t.Error("the models on 1 and on 7 threads differ")
	}
	if reflect.DeepEqual(one.Cost, compile(t, text, codegen.Options{Seed: 4}).Model.Cost) {
		t.Error("the seed changes nothing")
	}
	for _, threads := range []int{1, 7} {
		_, err := codegen.CompileText(t.Context(), `var x; c{i in 1..9999}: x <= 1 / (i mod 500);`, codegen.Options{Threads: threads})
		wantError(t, err, "c[i=500]: division by zero")
	}
}

func TestRandomFunctionsHaveTheirDistributions(t *testing.T) {
	compile(t, `
		set I := 1..20000;
		param u{I} := Uniform(2, 6), >= 2, < 6; param n{I} := Normal(10, 3); param r{I} := Irand224(), integer, >= 0, < 2^24;
		check abs(sum{i in I} u[i] / card(I) - 4) < 0.05;
		check abs(sum{i in I} n[i] / card(I) - 10) < 0.1 and abs(sum{i in I} (n[i] - 10)^2 / card(I) - 9) < 0.4;
		check abs(sum{i in I} r[i] / card(I) / 2^24 - 0.5) < 0.01;
		check abs(sum{I} Uniform01() * Uniform01() / card(I) - 0.25) < 0.01;`, codegen.Options{})
}

func TestRandomValuesDoNotDependOnLayoutOrOnOtherDeclarations(t *testing.T) {
	const show = `printf "%.17g %.17g %.17g %.17g", a, b[1], b[2], Uniform01();`
	want := printed(t, `param a := Uniform(0, 9); param b{1..2} := Normal01() - Normal01();`+show, codegen.Options{})
	inFolder(t, map[string]string{"other.mod": "# A note.\nparam spare := Irand224();\nparam b {1..2}\n := Normal01()\n - Normal01();\nparam a:=Uniform(0,9);" + show})
	var got strings.Builder
	if _, err := codegen.Compile(t.Context(), []string{"other.mod"}, codegen.Options{Output: &got}); err != nil {
		t.Fatal(err)
	}
	wantEqual(t, got.String(), want)
	wantEqual(t, len(slices.Compact(slices.Sorted(strings.FieldsSeq(want+" 0")))), 5)
}

// Each sum is written so that the compiler can narrow it, and then so that it cannot.
func TestNarrowedLoopsGiveTheSameRows(t *testing.T) {
	const prelude = `
		set V := setof{i in 1..40} (i * 7 mod 41);
		set A := {i in V, j in V: Uniform01() < 0.06};
		set Out{i in V} := setof{(i,j) in A} j;
		param a{V, V} default 0; var x{V, V};`
	const data = `data; param a := 3 4 2  3 9 -1  9 3 5  40 3 0  12 12 7;`
	for fast, plain := range map[string]string{
		"{(i,t) in A} x[i,t]":                                       "{(i,j) in A: not j <> t} x[i,t]",
		"{(i,j) in A: j = t + 1} x[i,j]":                            "{(i,j) in A: not j <> t + 1} x[i,j]",
		"{(i,j) in A: i = t or t = j} x[i,j]":                       "{(i,j) in A: not (i <> t and t <> j)} x[i,j]",
		"{j in V: (j,t) in A} x[j,t]":                               "{j in V: not (j,t) not in A} x[j,t]",
		"{j in V, k in V: (t,j) in A && (j,k) in A} x[j,k]":         "{j in V, k in V: not ((t,j) not in A or (j,k) not in A)} x[j,k]",
		"{j in V: j in Out[t]} x[t,j]":                              "{j in V: not j not in Out[t]} x[t,j]",
		"{j in V: 0 < a[t,j]} x[t,j]":                               "{j in V: not a[t,j] <= 0} x[t,j]",
		"{j in V: a[t,j] >= 0} x[t,j]":                              "{j in V: not a[t,j] < 0} x[t,j]",
		"{j in V, k in V} -a[j,k] * x[t,k] / 2":                     "{j in V, k in V} -(a[j,k] + 0) * x[t,k] / 2",
		"{s in -9..90: s <= t and t - s < 3} x[t,t] * s":            "{s in -9..90: not (s > t or t - s >= 3)} x[t,t] * s",
		"{s in -9..90: 5 > -s + t and t + 1.5 >= s + 1} x[t,t] * s": "{s in -9..90: not (5 <= -s + t or t + 1.5 < s + 1)} x[t,t] * s",
		"{s in -9..90: t - s = 2} x[t,t] * s":                       "{s in -9..90: not t - s <> 2} x[t,t] * s",
		"{s in -9..90: s > t and s < '5'} x[t,t] * s":               "{s in -9..90: s > t} x[t,t] * s",
		"{s in 90..1 by -1: s > t and s < t + 3} x[t,t] * s":        "{s in 90..1 by -1: not (s <= t or s >= t + 3)} x[t,t] * s",
		"{j in V: exists{k in V} a[k,j]} x[t,j]":                    "{j in V: exists{k in V} (a[k,j] + 0)} x[t,j]",
	} {
		rows := func(sum string) *model.Model {
			return compile(t, prelude+"c{t in V}: sum"+sum+" <= 1;"+data, codegen.Options{}).Model
		}
		if got, want := rows(fast), rows(plain); len(want.Matrix.Index) == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("sum%s gives\n%v\nand not\n%v", fast, rowTexts(got), rowTexts(want))
		}
	}
}

// Without narrowing these loops would be refused, as they would take over 10^10 turns.
func TestSparseLoopsCostWhatTheyYield(t *testing.T) {
	wantEqual(t, printed(t, `
		set V := 1..1e6; set A within V cross V; param a{V, V} default 0;
		printf "%d %d %d %d %d", sum{i in 1..2e4, j in V: j > i and j - i <= 2} 1, card({i in V, j in V: (i,j) in A}), sum{i in V, j in V} a[i,j] * i,
			card({i in V, j in V: a[i,j] > 2}), sum{i in V, j in V: j = 2 * i} 1;
		data; param: A: a := 5 6 2  999999 3 3;`, codegen.Options{}), "40000 2 3000007 1 500000")
}

func TestShortCutsNeitherRaiseNorHideErrors(t *testing.T) {
	const prelude = `set V := 1..30; param p{V}; param a{1..20, V} default 0; var x{V};`
	const data = `data; param p := 1 5;`
	for text, want := range map[string]string{
		"c{i in V, j in V: j < 2 - i + 1 and p[i] > 0}: x[j] <= 1;":      "",
		"c{i in V, j in V: j < 2 - i + 1 and j = p[i]}: x[j] <= 1;":      "",
		"c{i in V}: sum{j in 1..2 - i} x[j] / sum{k in 1..1} p[i] <= 1;": "",
		"c{i in V, j in V: j > 1 and p[i] > 0}: x[j] <= 1;":              "p[2] has no value",
		"c{i in V, j in V: j = p[i]}: x[j] <= 1;":                        "p[2] has no value",
		"c{i in V}: sum{j in V} a[i,j] * x[j] <= 1;":                     "a[21,1] is out of its domain",
		"c{j in V}: sum{i in V} a[i,j] * x[j] <= 1;":                     "a[21,1] is out of its domain",
	} {
		if _, err := codegen.CompileText(t.Context(), prelude+text+data, codegen.Options{}); want != "" {
			wantError(t, err, want)
		} else if err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestCancellationEndsLongLoops(t *testing.T) {
	for _, text := range []string{
		`display sum{i in 1..9e4, j in 1..9e4} i * j;`,
		`var x; c{i in 1..9e3}: x <= sum{j in 1..9e5} i * j;`,
		`param f{i in 1..9e4} := sum{j in 1..9e4} i * j; set S := {i in 1..9e4: f[i] > 0}; var x{S} >= 1;`,
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if _, err := codegen.CompileText(ctx, text, codegen.Options{}); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", text, err)
		}
		cancel()
	}
}

func TestAttributesMayNameOtherElementsAndTheirDefaults(t *testing.T) {
	wantEqual(t, printed(t, `
		param p{i in 1..3} default 1, >= if i > 1 then p[i-1];
		set S{i in 1..3} default {1, 2}, within if i > 1 then S[i-1] else 1..9;
		printf "%d %d", p[3], card(S[3]);
		data; param p := 2 3  3 4; set S[3] := 2; set S[2] := 2 1;`, codegen.Options{}), "4 1")
}
