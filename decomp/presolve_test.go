package decomp_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// namedSums is an assignment model with subtotals. The columns that presolve takes out come first.
const namedSums = `
	set A := 1..3; set J := 1..14;
	var total; var load{A} >= 0; var done{J} >= 0, <= 1; var x{A, J} binary;
	maximize worth: total;
	s.t. total_is: total = sum{j in J} 20 * done[j] + sum{a in A, j in J} ((a * j) mod 7) * x[a,j];
	s.t. load_is{a in A}: load[a] = sum{j in J} (3 + (a + 2 * j) mod 9) * x[a,j];
	s.t. fits{a in A}: load[a] <= 40;
	@dualize s.t. done_is{j in J}: done[j] = sum{a in A} x[a,j];`

func compileNamedSums(t *testing.T) *model.Model {
	t.Helper()
	instance, err := codegen.CompileText(t.Context(), namedSums, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return instance.Model
}

func TestExplainShowsThePresolvedSplitAsWritten(t *testing.T) {
	m := compileNamedSums(t)
	plan, err := decomp.Explain(m, decomp.Options{})
	if err != nil || len(plan.Blocks) != 3 || len(plan.Linking) != 14 || plan.Presolve != "substituted 18 defined variables, made bounds of 3 rows" {
		t.Fatalf("the plan is %+v, error %v", plan, err)
	}
	block := plan.Blocks[1]
	if block.Solver != "knapsack" || len(block.Cols) != 15 || m.ColName(int(block.Cols[0])) != "load[2]" || !slices.Equal(block.Rows, []int32{2, 5}) {
		t.Errorf("the second block is %+v", block)
	}
	if plan, err = decomp.Explain(m, decomp.Options{Method: decomp.Paper}); err != nil || len(plan.Blocks) != 1 || plan.Presolve != "" {
		t.Errorf("the paper's plan is %+v, error %v", plan, err)
	}
	if suggestions := decomp.Suggest(m); len(suggestions) == 0 || suggestions[0].Dualize != "done_is" || suggestions[0].Solver != "knapsack" {
		t.Errorf("the suggestions are %+v", suggestions)
	}
}

func TestRunsWithoutPresolveAreSplitAsWritten(t *testing.T) {
	m, widest := compileNamedSums(t), 0
	own := []solver.Recognizer{func(block *model.Model) solver.Pricer {
		widest = max(widest, block.NumCols())
		return nil
	}}
	for _, options := range []decomp.Options{{Method: decomp.Paper}, {BlockSolvers: own, Threads: 1}} {
		plan, err := decomp.Explain(decomp.SuggestFor(m, options)[0].Apply(m), options)
		if err != nil || len(plan.Blocks) < 3 || plan.Presolve != "" {
			t.Errorf("method %q: the plan is %+v, error %v", options.Method, plan, err)
		}
	}
	if _, err := decomp.Explain(m, decomp.Options{BlockSolvers: own, Threads: 1}); err != nil || widest != m.NumCols() {
		t.Errorf("the caller's recognizer saw %d columns of %d; error %v", widest, m.NumCols(), err)
	}
}

func TestAPresolvedPlanHoldsForTheModelAsWritten(t *testing.T) {
	m := compileNamedSums(t)
	plan, err := decomp.Explain(m, decomp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if plan, err = decomp.Explain(plan.Annotate(m), decomp.Options{Method: decomp.Paper}); err != nil || len(plan.Blocks) != 3 || len(plan.Linking) != 15 {
		t.Errorf("the plan is %+v, error %v", plan, err)
	}
}

func TestPresolveProvesNothingByRoundingError(t *testing.T) {
	for text, want := range map[string]float64{
		// With x[1], the row's tolerance is worth 0.81 in s.
		`var x{1..4} binary; var s >= 0; minimize c: 900 * s + 0.1 * x[1] - 0.3 * x[3];
		s.t. d: 0.001 * s + 1.0000009 * x[1] + 2 * x[2] + x[3] + 0.5 * x[4] = 1; s.t. e: sum{i in 1..4} x[i] >= 1; @dualize s.t. f: x[1] + x[3] <= 1;`: -0.3,
		`var a >= 1e12 + 0.1, <= 1e12 + 0.1; var b >= 1e12, <= 1e12; var x{1..2} binary; minimize c: x[1] + 2 * x[2];
		s.t. apart: a - b = 0.1; @dualize s.t. f: x[1] + x[2] >= 1;`: 1,
	} {
		instance, err := codegen.CompileText(t.Context(), text, codegen.Options{})
		if err != nil {
			t.Fatal(err)
		}
		result, err := decomp.Solve(t.Context(), instance.Model, decomp.Options{Solver: solvertest.Highs(t), Threads: 1})
		if err != nil || result.Status != solver.Optimal || math.Abs(result.Objective-want) > 1e-6 {
			t.Errorf("%s\nis %s at %v, not optimal at %v; error %v", text, result.Status, result.Objective, want, err)
		}
	}
}

func TestCallersSeeTheModelAsWritten(t *testing.T) {
	m, highs := compileNamedSums(t), solvertest.Highs(t)
	whole, err := highs.Solve(t.Context(), m, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var improved []float64
	repairs := 0
	options := decomp.Options{
		Solver: highs, Threads: 1, ExactMultipliers: true,
		Improved: func(values []float64, objective float64) {
			if improved = append(improved, objective); !m.Feasible(values) || m.Objective(values) != objective {
				t.Errorf("a solution of value %v breaks %v", objective, m.Violations(values))
			}
		},
		Repair: func(_ context.Context, relaxed []float64) ([]float64, error) {
			if repairs++; len(relaxed) != m.NumCols() {
				t.Errorf("the relaxed point has %d values", len(relaxed))
			}
			return whole.Values, nil
		},
	}
	t.Setenv("VPRPC_SKIP_STRATEGIES", "lp,reduced,sweep,columns")
	result, err := decomp.Solve(t.Context(), m, options)
	if err != nil || result.Status != solver.Optimal || math.Abs(result.Objective-whole.Objective) > 1e-6 || !m.Feasible(result.Values) || repairs == 0 {
		t.Fatalf("%s at %v after %d repairs, not %v; error %v", result.Status, result.Objective, repairs, whole.Objective, err)
	}

	// The multipliers must bound the model as written.
	relaxed := *m
	relaxed.Cost, relaxed.RowLower, relaxed.RowUpper = slices.Clone(m.Cost), slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
	for i, dual := range result.Multipliers {
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			relaxed.Cost[j] -= dual * coefs[k]
		}
		if m.Dualized[i] {
			relaxed.RowLower[i], relaxed.RowUpper[i] = math.Inf(-1), math.Inf(1)
		}
	}
	if bound, err := highs.Solve(t.Context(), &relaxed, solver.Options{}); err != nil || bound.Objective > whole.Objective+1 {
		t.Errorf("the multipliers give %v, and the optimum is %v; error %v", bound.Objective, whole.Objective, err)
	}

	improved, options.Start, options.StartMultipliers = nil, whole.Values, result.Multipliers
	if _, err := decomp.Solve(t.Context(), m, options); err != nil || len(improved) != 1 {
		t.Errorf("from the optimum the solutions are %v; error %v", improved, err)
	}
}
