package decomp_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
)

// market is a market split problem, which no method finishes, and whose relaxations prove nothing.
const market = `
	param a{1..2, 1..7, 1..60} := round(Uniform(0, 99));
	param half{k in 1..2, i in 1..7} := floor(sum{j in 1..60} a[k,i,j] / 2);
	var x{1..2, 1..60} binary; var over{1..2, 1..7} >= 0; var under{1..2, 1..7} >= 0;
	var miss = sum{k in 1..2, i in 1..7} (over[k,i] + under[k,i]);
`

const softSplit = `s.t. split{k in 1..2, i in 1..7}: sum{j in 1..60} a[k,i,j] * x[k,j] + under[k,i] - over[k,i] = half[k,i];`

// bins needs far more bins than the items' sizes add up to, which only a split by bins can see.
const bins = `
	var put{1..n, 1..n} binary; var used{1..n} binary;
	s.t. packed{i in 1..n}: sum{b in 1..n} put[b,i] = 1;
	@dualize s.t. fits{b in 1..n}: sum{i in 1..n} (34 + i mod 9) * put[b,i] <= 100 * used[b];
`

// onlyStrategies leaves out all but the dual method and those named, so that a run's measurements do not hang on the machine.
func onlyStrategies(t *testing.T, kept string) {
	all := strings.Fields("master columns sweep price switches neighbourhoods support local lp splits reduced")
	t.Setenv("VPRPC_SKIP_STRATEGIES", strings.Join(slices.DeleteFunc(all, func(key string) bool { return strings.Contains(kept, key) }), ","))
}

func TestEachAdviceIsEarned(t *testing.T) {
	for want, c := range map[string]struct{ strategies, text string }{
		"No solution was found": {"local", market + `minimize z: miss; s.t. exact: miss <= 0; @dualize ` + softSplit},
		"bound converged after": {"local", market + `minimize z: 100 + miss; @dualize ` + softSplit},
		"The blocks are slow":   {"", market + `minimize z: 100 + miss; @dualize s.t. few: x[1,1] + x[2,1] <= 1;` + softSplit},
		"lost to the MIP solver": {"local reduced", market + `var y{1..20, 0..4} binary; minimize z: miss + sum{k in 1..20, i in 0..4} 1000 * y[k,i];
			@dualize s.t. cover{k in 1..20, i in 0..4, j in 0..4: i < j}: y[k,i] + y[k,j] >= 1; @dualize ` + softSplit},
	} {
		t.Run(want, func(t *testing.T) {
			onlyStrategies(t, c.strategies)
			m, advice := modelOf(t, c.text), ""
			// A busy machine needs longer.
			for limit := 1200 * time.Millisecond; !strings.Contains(advice, want); limit *= 4 {
				if limit > 30*time.Second {
					t.Fatalf("the advice is %q", advice)
				}
				ctx, stop := context.WithTimeout(t.Context(), limit)
				result, err := decomp.Solve(ctx, m, decomp.Options{Solver: solvertest.Highs(t), Threads: 2})
				if stop(); err != nil {
					t.Fatal(err)
				}
				advice = strings.Join(result.Advice, "\n")
			}
		})
	}
}

func TestARunThatWasStillGainingIsToldToGoOn(t *testing.T) {
	onlyStrategies(t, "")
	m := modelOf(t, `param cost{1..150, 1..150} := Uniform(1, 100); var x{1..150, 1..150} binary; var short{1..150} >= 0;
		minimize z: sum{j in 1..150} (1000 * short[j] + sum{i in 1..150} cost[i,j] * x[i,j]);
		s.t. one{i in 1..150}: sum{j in 1..150} x[i,j] <= 1; @dualize s.t. each{j in 1..150}: sum{i in 1..150} x[i,j] + short[j] >= 1;`)
	start := make([]float64, m.NumCols())
	for j := 150 * 150; j < len(start); j++ {
		start[j] = 1
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	result, err := decomp.Solve(ctx, m, decomp.Options{Solver: solvertest.Highs(t), Threads: 1, Start: start, Progress: func(now decomp.Progress) {
		if now.Iteration == 3 && ctx.Err() == nil {
			// Only a run of a second gets advice.
			time.Sleep(time.Second)
			stop()
		}
	}})
	if err != nil || len(result.Advice) != 1 || !strings.Contains(result.Advice[0], "Allow more time") {
		t.Errorf("the advice is %q; error %v", result.Advice, err)
	}
}

// A trial of another split is brief, so these two count work, lest a slow machine end it early.

func TestTheAdviceNamesABetterSplit(t *testing.T) {
	onlyStrategies(t, "splits sweep")
	m := modelOf(t, `param n := 10;`+market+bins+`minimize z: miss + sum{b in 1..n} 1000 * used[b]; @dualize `+softSplit)
	result, err := decomp.Solve(t.Context(), m, decomp.Options{Solver: solvertest.Highs(t), WorkLimit: 4.5})
	if err != nil || len(result.Advice) == 0 || !strings.Contains(result.Advice[0], "dualizing packed did much better") {
		t.Errorf("the advice is %q; error %v", result.Advice, err)
	}
}

func TestAGuessedSplitGivesWayToABetterOne(t *testing.T) {
	onlyStrategies(t, "local splits")
	m := modelOf(t, `param n := 30;`+bins+`minimize z: sum{b in 1..n} used[b];`)
	result, err := decomp.Solve(t.Context(), m, decomp.Options{Solver: solvertest.Highs(t), WorkLimit: 10, Guessed: true})
	if err != nil || result.Bound != 15 || result.Objective != 15 || result.Advice != nil {
		t.Errorf("%s at %v with the bound %v and the advice %q; error %v", result.Status, result.Objective, result.Bound, result.Advice, err)
	}
}
