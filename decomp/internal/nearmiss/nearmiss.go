// Package nearmiss tests decomposition on models that almost have a shape which a
// special solver knows, or whose numbers are a little unusual.
//
// [Run] draws a model of a [Shape] and changes it a little. It solves it with HiGHS and
// glpsol, and decomposes it with and without heuristics. Every solution must pass the
// model's check, and no bound at any moment may cut off the best of them all. The
// answers of the blocks' and subproblems' solvers are held to HiGHS in the same way.
//
//	go test ./decomp/internal/nearmiss -models 5000 -first 1000 -timeout 0
package nearmiss

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/internal/testing/testenv"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/external"
)

var (
	models  = flag.Int("models", 0, "how many models to draw of each shape; by default a few")
	first   = flag.Int("first", 0, "the first seed")
	audited = flag.Int("audit", 4, "how many of a model's block answers to check, drawn at random; -1 checks all")
	keep    = flag.String("keep", "", "a folder for the models that fail, in the modelling language")
)

// Shape is a family of small annotated models.
type Shape struct {
	// Draw returns a new model, which [Run] may change.
	Draw func(*rand.Rand) *model.Model
	// Models is how many to draw by default.
	Models int
	// Solver, if set, is part of the name of a block solver that must answer in a fifth of the models.
	Solver string
	// Patience limits each run that cannot be expected to end with a proof; by default 0.1 s.
	Patience time.Duration
}

// auditTime is what the audit may take for each claim.
const auditTime = 250 * time.Millisecond

// heuristics are the strategies that could find the optimum before a false bound cuts it off.
const heuristics = "columns,sweep,price,switches,neighbourhoods,support,local,repair,lp,reduced,heuristics"

// Run tests a shape, with one subtest for each seed.
func Run(t *testing.T, shape Shape) {
	t.Helper()
	testenv.Program(t, "glpsol")
	glpk, err := external.New("glpk")
	if err != nil {
		t.Fatal(err)
	}
	drawn, reached, unproven := 0, 0, 0
	for seed := *first; seed < *first+cmp.Or(*models, shape.Models); seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(uint64(seed), 21))
			trial := trial{T: t, m: shape.Draw(rng), highs: solvertest.Highs(t), rng: rng}
			changes, costs := Change(rng, trial.m)
			trial.solve(glpk, cmp.Or(shape.Patience, 100*time.Millisecond))
			trial.judge(costs)
			drawn++
			if slices.ContainsFunc(trial.claims, func(c audit.Claim) bool { return strings.Contains(c.Solver, shape.Solver) }) {
				reached++
			}
			if trial.unproven {
				unproven++
			}
			if t.Failed() {
				t.Logf("the changes were %q", changes)
				trial.save()
			}
		})
	}
	t.Logf("%d models: %d reached the solver %q, and %d ended with no proof", drawn, reached, shape.Solver, unproven)
	if drawn >= 10 && (shape.Solver != "" && 5*reached < drawn || 10*unproven > drawn) {
		t.Error("too few reached the solver, or too many ended with no proof")
	}
}

// trial is one model, and all that was said of it.
type trial struct {
	*testing.T
	m     *model.Model
	highs solver.Solver
	rng   *rand.Rand

	// results are judged; witness is the best solution of any solver.
	results  map[string]decomp.Result
	witness  []float64
	claims   []audit.Claim
	unproven bool
}

func (t *trial) solve(glpk solver.Solver, patience time.Duration) {
	// A run that should end with a proof gets this many times the patience.
	const proofTime = 50
	t.results = map[string]decomp.Result{}
	t.within(proofTime*patience, "solve", func(ctx context.Context) (decomp.Result, error) {
		whole, err := t.highs.Solve(ctx, t.m, solver.Options{Threads: 1})
		return decomp.Result{Status: whole.Status, Objective: whole.Objective, Bound: whole.Bound, Values: whole.Values}, err
	})
	decompose := func(ctx context.Context) (decomp.Result, error) {
		ctx, log := audit.Start(ctx)
		defer func() { t.claims = append(t.claims, log.Claims()...) }()
		return decomp.Solve(ctx, t.m, decomp.Options{Solver: t.highs, Threads: 1, Seed: t.rng.Int64()})
	}
	t.within(proofTime*patience, "decompose", decompose)
	status := t.results["decompose"].Status
	t.unproven = status == solver.Feasible || status == solver.Unknown
	t.Setenv("VPRPC_SKIP_STRATEGIES", heuristics)
	t.within(patience, "decompose without heuristics", decompose)

	// The peer is only a witness: its own faults are no concern here.
	ctx, stop := context.WithTimeout(t.Context(), 5*patience)
	defer stop()
	if peer, _ := glpk.Solve(ctx, t.m, solver.Options{}); peer.Values != nil {
		t.see("glpsol", peer.Values)
	}
}

func (t *trial) within(limit time.Duration, way string, run func(context.Context) (decomp.Result, error)) {
	ctx, stop := context.WithTimeout(t.Context(), limit)
	defer stop()
	result, err := run(ctx)
	if err != nil {
		t.Errorf("%s: %v", way, err)
	}
	if t.results[way] = result; result.Values != nil {
		t.see(way, result.Values)
	}
}

func (t *trial) see(way string, point []float64) {
	if broken := t.m.Violations(point); broken != nil {
		t.Errorf("%s: the solution breaks %+v", way, broken[0])
	} else if t.witness == nil || numerics.Sense(t.m)*(t.m.Objective(point)-t.m.Objective(t.witness)) < 0 {
		t.witness = point
	}
}

// judge takes the costs that the model had before any rewording.
func (t *trial) judge(costs []float64) {
	whole, gain := t.results["solve"].Status, worthOfTolerance(t.m.Cost, t.witness)
	if t.witness != nil && numerics.Leans(t.m, t.witness) {
		// What it gains by missing rows is no less where an objective variable hides the costs.
		gain = max(gain, worthOfTolerance(costs, t.witness))
	}
	for way, result := range t.results {
		bounds := []float64{result.Bound}
		for _, moment := range result.History {
			bounds = append(bounds, moment.Bound)
		}
		switch result.Status {
		case solver.Optimal:
			bounds = append(bounds, result.Objective)
		case solver.Infeasible:
			bounds = append(bounds, numerics.Sense(t.m)*math.Inf(1))
		case solver.Unbounded:
			if whole == solver.Optimal || whole == solver.Infeasible {
				t.Errorf("%s says unbounded, and solve %s", way, whole)
			}
		}
		for _, bound := range bounds {
			if whole == solver.Unbounded && !math.IsNaN(bound) {
				t.Errorf("%s: %s with the bound %v, and solve says unbounded", way, result.Status, bound)
				break
			}
			if cutsOff(t.m, bound, t.witness, gain) {
				t.Errorf("%s: %s, but the bound %v cuts off a solution of value %v", way, result.Status, bound, t.m.Objective(t.witness))
				break
			}
		}
	}
	claims := sample(t.rng, t.claims, *audited)
	// HiGHS can take minutes to prove one route, and only the solutions that it finds count.
	ctx, stop := context.WithTimeout(t.Context(), auditTime*time.Duration(len(claims)))
	defer stop()
	for _, fault := range Audit(ctx, t.highs, claims) {
		t.Error(fault)
	}
}

func sample(rng *rand.Rand, claims []audit.Claim, count int) []audit.Claim {
	if count < 0 || count >= len(claims) {
		return claims
	}
	rng.Shuffle(len(claims), func(a, b int) { claims[a], claims[b] = claims[b], claims[a] })
	return claims[:count]
}

func (t *trial) save() {
	if *keep == "" {
		return
	}
	path := filepath.Join(*keep, strings.ReplaceAll(t.Name(), "/", "-")+".mod")
	if err := os.WriteFile(path, []byte(Text(t.m)), 0o600); err != nil {
		t.Error(err)
	}
}
