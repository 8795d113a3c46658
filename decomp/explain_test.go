package decomp_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
)

func modelOf(t *testing.T, text string) *model.Model {
	t.Helper()
	instance, err := codegen.CompileText(context.Background(), text, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return instance.Model
}

const twoMachines = `
@block(i) var x{i in 1..2, 1..3} binary;
var overtime{1..2} >= 0, <= 2;
var unmet >= 0;
minimize z: sum{i in 1..2, j in 1..3} (i + j) * x[i,j] + sum{i in 1..2} overtime[i] + 9 * unmet;
@dualize s.t. done{j in 1..3}: sum{i in 1..2} x[i,j] + unmet >= 1;
s.t. hours{i in 1..2}: sum{j in 1..3} j * x[i,j] <= 2 + overtime[i];
`

func TestUndeclaredColumnsJoinTheBlockOfTheirRows(t *testing.T) {
	m := modelOf(t, twoMachines)
	plan, err := decomp.Explain(m, decomp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, block := range plan.Blocks {
		got = append(got, block.Name+" "+m.ColName(int(block.Cols[3]))+" "+m.RowName(int(block.Rows[0])))
	}
	if want := []string{"1 overtime[1] hours[1]", "2 overtime[2] hours[2]"}; !slices.Equal(got, want) {
		t.Errorf("blocks %q, want %q", got, want)
	}
	if len(plan.Linking) != 3 || len(plan.Loose) != 1 || m.ColName(int(plan.Loose[0])) != "unmet" {
		t.Errorf("linking rows %v, loose columns %v", plan.Linking, plan.Loose)
	}
}

func TestKeptRowAcrossBlocksIsNamed(t *testing.T) {
	_, err := decomp.Explain(modelOf(t, twoMachines+"s.t. tie: x[1,2] <= overtime[2];"), decomp.Options{})
	for _, want := range []string{":8: error: tie is not dualized", "x[1,2] is in block 1", "overtime[2] is tied by other rows to block 2"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
}

func TestDualizeReplacesTheAnnotations(t *testing.T) {
	m := modelOf(t, twoMachines)
	for pattern, want := range map[string][]bool{
		"hours":   {false, false, false, true, true},
		"done[2]": {false, true, false, false, false},
		"*[1]":    {true, false, false, true, false},
		"d?ne":    {true, true, true, false, false},
	} {
		changed, err := decomp.Dualize(m, []string{pattern})
		if err != nil || !slices.Equal(changed.Dualized, want) || changed.Block != nil {
			t.Errorf("%s: got %+v, %v", pattern, changed, err)
		}
	}
	if _, err := decomp.Dualize(m, []string{"hours", "hour"}); err == nil || !strings.Contains(err.Error(), "done, hours") {
		t.Errorf("a pattern that matches nothing gave %v", err)
	}
}

func TestExplainNamesTheConstraintThatSpoilsAShape(t *testing.T) {
	const items = `set I := 1..60; var x{1..2, I} binary; var z{1..2, 1..3} >= 0, <= 7.3;
		@dualize s.t. once{i in I}: x[1,i] + x[2,i] <= 1;
		minimize cost: sum{k in 1..2} (sum{i in I} -Uniform(1, 9) * x[k,i] + sum{r in 1..3} z[k,r]);
	`
	const odd = `s.t. odd{k in 1..2}: sum{i in I} Uniform(-9, 9) * x[k,i] + sum{r in 1..3} r * z[k,r] = 2.5;`
	for nearest, text := range map[string]string{
		"knapsack":     items + odd + `s.t. fits{k in 1..2}: sum{i in I} Uniform(1, 9) * x[k,i] <= 90;`,
		"stable set":   items + odd + `s.t. apart{k in 1..2, i in I, j in I: i < j and (i * j + i + j) mod 3 = 0}: x[k,i] + x[k,j] <= 1;`,
		"network flow": items + odd + `s.t. rest{k in 1..2, i in 5..60}: 2 <= sum{j in i-4..i} x[k,j] <= 3;`,
		"lot sizing": `set T := 1..20; var make{1..2, T} >= 0; var stock{1..2, 0..20} >= 0; var setup{1..2, T} binary;
			minimize cost: sum{k in 1..2, t in T} (stock[k,t] + 90 * setup[k,t]);
			@dualize s.t. machine{t in T}: make[1,t] + make[2,t] <= 200;
			s.t. balance{k in 1..2, t in T}: stock[k,t-1] + make[k,t] = 20 + t + stock[k,t];
			s.t. odd{k in 1..2}: sum{t in T} Uniform(1, 2) * stock[k,t] <= 300;
			s.t. set_up{k in 1..2, t in T}: make[k,t] <= 150 * setup[k,t];`,
		"shortest path": `set V := 0..9; set A := {i in V, j in V: i <> j}; var go{1..2, A} binary; var at{1..2, V} >= 0, <= 90;
			minimize cost: sum{k in 1..2, (i,j) in A} (i + j) * go[k,i,j];
			@dualize s.t. visit{j in V: j > 0}: sum{k in 1..2, (i,j) in A} go[k,i,j] = 1;
			s.t. leave{k in 1..2}: sum{(0,j) in A} go[k,0,j] <= 1;
			s.t. pass{k in 1..2, v in V}: sum{(i,v) in A} go[k,i,v] = sum{(v,j) in A} go[k,v,j];
			s.t. clock{k in 1..2, (i,j) in A: j > 0}: at[k,j] >= at[k,i] + 1 + abs(i - j) - 100 * (1 - go[k,i,j]);
			var late{1..2, 1..5} binary;
			s.t. odd{k in 1..2, r in 1..5}: at[k,r] + at[k,r+1] + at[k,r+2] <= 50 + 99 * late[k,r];`,
	} {
		m := modelOf(t, text)
		plan, err := decomp.Explain(m, decomp.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if block := plan.Blocks[0]; !strings.HasPrefix(block.Nearest, nearest) || !strings.HasPrefix(m.RowName(int(block.Spoilers[0])), "odd[") {
			t.Errorf("%s: the solver is %q, and %q without the rows %v", nearest, block.Solver, block.Nearest, block.Spoilers)
		}
	}
}

// Jobs that take consecutive slots are a flow and a schedule alike.
func TestExplainAndTheRunPickTheSameRival(t *testing.T) {
	m := modelOf(t, `set J := 1..12; set T := 1..40; var start{1..2, J, T} binary;
		minimize cost: sum{k in 1..2, j in J, t in T} (k + j) * t * start[k,j,t];
		@dualize s.t. once{j in J}: sum{k in 1..2, t in T} start[k,j,t] = 1;
		s.t. crew{k in 1..2, t in T}: sum{j in J, u in max(1, t - j mod 5)..t} start[k,j,u] <= 2;`)
	names := map[string]bool{}
	for _, kinds := range [][]string{{"flow"}, {"diagram"}, nil} {
		options := decomp.Options{Solver: solvertest.Highs(t), OnlyBlockSolvers: kinds, Threads: 1, Gap: 0.05}
		plan, err := decomp.Explain(m, options)
		if err != nil {
			t.Fatal(err)
		}
		onlyStrategies(t, "sweep local")
		result, err := decomp.Solve(t.Context(), m, options)
		name := plan.Blocks[0].Solver
		if names[name] = true; err != nil || !slices.ContainsFunc(result.BlockTimes, func(p decomp.Phase) bool { return p.Name == name }) {
			t.Errorf("with %v, explain names %q and the run %v; error %v", kinds, name, result.BlockTimes, err)
		}
	}
	if len(names) != 2 || names[""] {
		t.Errorf("the solvers are %v", names)
	}
}

func TestTheRaceGivesPackingWithConflictsToTheKnapsack(t *testing.T) {
	m := modelOf(t, `set I := 1..120; set B := 1..60; var x{B, I} binary; var use{B} binary;
		minimize bins: sum{b in B} use[b];
		@dualize s.t. once{i in I}: sum{b in B} x[b,i] = 1;
		s.t. fits{b in B}: sum{i in I} (20 + i * 37 mod 80) * x[b,i] <= 150 * use[b];
		s.t. apart{b in B, i in I, j in 1..i-1: i * j mod 19 = 1}: x[b,i] + x[b,j] <= use[b];`)
	plan, err := decomp.Explain(m, decomp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if name := plan.Blocks[0].Solver; name != "knapsack with side rows" {
		t.Errorf("the solver is %q", name)
	}
}
