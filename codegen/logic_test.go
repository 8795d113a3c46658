package codegen_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/solution"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func TestOptimaOfLogic(t *testing.T) {
	highs := solvertest.Highs(t)
	for text, want := range map[string]float64{
		"var a >= 0 <= 9; var b >= 0 <= 9; minimize z: max(a, b); c: a + b >= 6;":                                                 3,
		"var a >= -9 <= 9; var b >= -9 <= 9; maximize z: 2 * a + b; c: abs(a) + abs(b) <= 4;":                                     8,
		"var x{1..3} >= 0; maximize z: min{i in 1..3} i * x[i] + min(0, Infinity); c: sum{i in 1..3} x[i] = 11;":                  6,
		"var x{i in 1..3} >= 0 <= i; maximize z: max({i in 1..3} 2 * x[i] - 1, 1) - sum{i in 1..3} x[i];":                         2,
		"var x <= 7; maximize z: x; c: not x >= 5;":                                                                               4.9999,
		"var x integer <= 7; maximize z: x; c: 0.5 * x < 2;":                                                                      3,
		"var n integer <= 5; maximize z: n; c: n / 1e5 <> 5e-5;":                                                                  4,
		"var n{1..2} integer >= 0; maximize z: n[1] + n[2]; c: (n[1] + 2 * n[2]) / 3e4 < 1;":                                      29999,
		"var n integer >= 0 <= 1.5; var y >= 0 <= 9; maximize z: n - y; c: n <= 1 or y >= 3;":                                     1,
		"var n integer >= -0.5 <= 1; minimize z: n + count(n >= 0) + 4 * count(n > 1);":                                           1,
		"var x >= 0 <= 1; var b binary; maximize z: 1e4 * x - 3e4 * b; c: x > 0 ==> b;":                                           0,
		"var x{1..4} in 1..4; maximize z: sum{i in 1..4} i * x[i]; c: alldiff{i in 1..4} x[i];":                                   30,
		"var x{1..3} in 0..99; maximize z: sum{i in 1..3} x[i]; c: alldiff({i in 1..3} x[i] + i, 100);":                           296,
		"var x{1..4} in 1..3; minimize z: sum{i in 1..4} x[i]; c{k in 1..3}: numberof k in ({i in 1..4} x[i]) <= k;":              8,
		"var x{1..4} >= 0 <= 5; maximize z: sum{i in 1..4} i * x[i]; c: atmost 2 {i in 1..4} (x[i] > 1);":                         38,
		"var x{1..3} >= 0; minimize z: sum{i in 1..3} x[i]; c: exists{i in 1..3} forall{j in 1..i} x[j] >= 9 / i^2;":              3,
		"var x{1..3} >= 1; minimize z: x[3]; c{t in 1..3}: t > 1 ==> x[t] >= 2 * x[t-1] else x[t] >= 2;":                          8,
		"var x >= 0; minimize z: x; c{i in 1..3}: x >= 4 * i or x = i; drop c[2]; drop c[3];":                                     1,
		"var x in {0} union interval[5, Infinity]; var y >= 0; minimize z: x + 3 * y; c: x + y >= 2;":                             5,
		"var x >= 1, in {0} union integer[3.5, 9] union {1.5}; minimize z: abs(x - 3.4);":                                         0.6,
		"set S := {2, 7, 4}; var x{i in 1..2} in if i = 1 then S else interval[0, 2]; maximize z: x[1] + x[2]; c: x[1] <= 6;":     6,
		"var x in {1, 3}; minimize z: x; fix x := 2;":                                                                             2,
		"var w{k in 1..4} >= 0 <= 1 suffix sosno -1 suffix ref k; maximize z: 2 * w[1] + 3 * w[3] + w[4];":                        4,
		"var w{1..3} <= 2; maximize z: w[1] + 2 * w[2] + w[3]; suffix sosno IN; let {k in 1..2} w[k].sosno := 7;":                 6,
		"var x >= 0; var b binary; maximize z: b * max(x, 2) - 2 * x - b;":                                                        1,
		"var x; var y = abs(x - 3); minimize z: x; c: y <= 5 and y >= 1;":                                                         -2,
		"var x >= 0 <= 1; var y <= 2 >= 0; maximize z: x + y; c: x = 0 or y = 0; option relax_integrality 1;":                     2,
		"param count := 2; var atmost <= 3; var alldiff <= count; maximize exactly: atmost + alldiff; numberof: atmost <= count;": 4,
	} {
		result, err := highs.Solve(t.Context(), compile(t, text, codegen.Options{}).Model, solver.Options{Threads: 1})
		if err != nil || result.Status != solver.Optimal || math.Abs(result.Objective-want) > 1e-6 {
			t.Errorf("%s\ngot %+v, %v; want %v", text, result, err, want)
		}
	}
}

func TestLogicGetsTheRowsThatOneWouldWrite(t *testing.T) {
	const variables = "var x >= 0 <= 10; var y >= 2 <= 6; var a binary; var b binary;"
	for text, want := range map[string][]string{
		"c: a = 1 ==> x <= y;":            {"c: 1*x -1*y 8*a in [-Inf,8]"},
		"r: x + y <= 7; c: a ==> x <= y;": {"r: 1*x 1*y in [-Inf,7]", "c: 1*x -1*y 3*a in [-Inf,3]"},
		"c: a and not b ==> x >= 4;":      {"c: -1*x 4*a -4*b in [-Inf,0]"},
		"c: a or not b;":                  {"c: 1*a -1*b in [0,+Inf]"},
		"c: a ==> x <= 10;":               {},
		"c: x <= 1 or y >= 5;":            {"c: 1*x 9*c_aux[1] in [-Inf,10]", "c_row[1]: -1*y -3*c_aux[1] in [-Inf,-5]"},
		"minimize z: abs(x) + max(x, y);": {"z_row[1]: -1*x 1*z_aux[1] in [0,+Inf]", "z_row[2]: -1*y 1*z_aux[1] in [0,+Inf]"},
		"minimize z: if x > 0 then 5;":    {"z_row[1]: 1*x 10*z_aux[1] in [-Inf,10]"},
		"var s in {0} union interval[2, 8]; c: s <= x;": {
			"c: -1*x 1*s in [-Inf,0]", "s_in: -1*s 2*s_in_aux[1] in [-Inf,0]", "s_in_row[1]: 1*s -8*s_in_aux[1] in [-Inf,0]",
		},
	} {
		wantEqual(t, rowTexts(compile(t, variables+text, codegen.Options{}).Model), want)
	}
}

func TestLogicJoinsTheBlocksOfItsVariables(t *testing.T) {
	const text = `
		@block(k) var x{k in 1..2} >= 0 <= 9; @master var m{1..2} binary;
		own{k in 1..2}: x[k] <= 1 or x[k] >= 8;
		first: m[1] + m[2] = 1 <==> m[1] = 0;
		@dualize any: exists{k in 1..2} x[k] >= 3;`
	m := compile(t, text, codegen.Options{Threads: 1}).Model
	blocks, dualized := map[string]int32{}, []string{}
	for j, name := range columnNames(m) {
		if blocks[name] = m.Block[j]; m.Master[j] != (name[0] == 'm' || name[0] == 'f') {
			t.Errorf("%s is in the master: %v", name, m.Master[j])
		}
	}
	for i, isDualized := range m.Dualized {
		if isDualized {
			dualized = append(dualized, rowTexts(m)[i])
		}
	}
	wantEqual(t, []int32{blocks["own_aux[1,1]"], blocks["own_aux[2,1]"], blocks["any_aux[1]"], blocks["any_aux[2]"]}, []int32{0, 1, 0, 1})
	wantEqual(t, dualized, []string{"any: 1*any_aux[1] 1*any_aux[2] in [1,+Inf]"})
}

func TestLogicDoesNotDependOnThreads(t *testing.T) {
	const text = `var x{1..60} in 0..5; var b{1..60} binary;
		minimize z: sum{i in 1..59} abs(x[i] - x[i+1]);
		c{i in 2..60}: b[i] * max(x[i], x[i-1]) >= count{j in 1..3} (x[i] = j) or <<2; 1, -1>> x[i] <= b[i] * x[i-1];`
	if !reflect.DeepEqual(compile(t, text, codegen.Options{Threads: 1}).Model, compile(t, text, codegen.Options{Threads: 5}).Model) {
		t.Error("the models on 1 and on 5 threads differ")
	}
}

func TestLogicOnNumbers(t *testing.T) {
	var out strings.Builder
	instance := compile(t, `
		var x{1..3} >= 0 <= 9; minimize z: sum{i in 1..3} x[i]; maximize spread: max{i in 1..3} x[i] - min{i in 1..3} x[i];
		far: abs(x[1] - x[3]) >= 9; drop far; objective z; solve;
		printf "%d %d %d %d %d ", count{i in 1..3} (x[i] > 1), numberof 'a' in ('a', 1, {1..2} 'a'), alldiff{i in 1..3} x[i], exactly 1 (1 > 2, 3), (1 <==> 0);
		printf "%d %d %g %g %d", (0 ==> 1 / 0), (0 ==> 1 else 0), spread, far, _nvars;`, codegen.Options{Output: &out})
	point := make([]float64, instance.Model.NumCols())
	copy(point, []float64{1, 5, 5})
	if err := instance.Finish(t.Context(), point, nil); err != nil {
		t.Fatal(err)
	}
	wantEqual(t, out.String(), "2 3 0 1 0 1 0 4 4 3")
}

func TestPrioritiesOrderTheObjectives(t *testing.T) {
	const text = `var x; var y; minimize report: x; @priority(i) minimize low{i in 1..2}: i * x + 1; @priority(5) maximize top: y;`
	instance := compile(t, text, codegen.Options{})
	wantEqual(t, instance.Model.Objectives, []model.Objective{
		{Name: "low[1]", Constant: 1, Columns: []int32{0}, Coefs: []float64{1}, Priority: 1, Weight: 1},
		{Name: "low[2]", Constant: 1, Columns: []int32{0}, Coefs: []float64{2}, Priority: 2, Weight: 1},
		{Name: "top", Maximize: true, Columns: []int32{1}, Coefs: []float64{1}, Priority: 5, Weight: 1},
	})
	wantEqual(t, []any{instance.Model.ObjectiveName, len(instance.Warnings)}, []any{"top", 0})
	chosen := compile(t, text, codegen.Options{Objective: "report"}).Model
	wantEqual(t, []any{chosen.ObjectiveName, len(chosen.Objectives)}, []any{"report", 0})
}

func TestASolutionOpensWhateverPartsItsCurvesHad(t *testing.T) {
	m := compile(t, "var x >= 0 <= 9; minimize z: <<2, 4; 3, 2, 1>> x; least: x >= 5;", codegen.Options{}).Model
	const stored = "variable,value\nx,6\nz_pw,12\nz_pw_part[1],2\nz_pw_part[2],2\nz_pw_part[3],1\nz_pw_part(4),2\nz_pw_part[5],1\n"
	if values, err := solution.Read("s.csv", []byte(stored), m); err != nil || !m.Feasible(values) || m.Objective(values) != 12 {
		t.Errorf("got %v, %v", values, err)
	}
	if _, err := solution.Read("s.csv", []byte(stored+"x_part[1],1\n"), m); err == nil {
		t.Error("x_part[1] is taken")
	}
}
