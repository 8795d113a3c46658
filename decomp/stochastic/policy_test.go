package stochastic_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen/smps"
	"github.com/vprpc/vprpc/decomp/stochastic"
	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/solver"
)

// randomStages returns the files of a program of four stages. The first builds a capacity, which all the
// others read; each makes and keeps stock, at a random cost and with a random loss, for a random demand.
func randomStages(seed uint64) (core, time, stoch string) {
	random, sign, sense := rand.New(rand.NewPCG(seed, 4)), 1, ""
	if seed%3 == 0 {
		sign, sense = -1, "OBJSENSE\n MAX\n"
	}
	rows, columns := " N obj\n L site\n", fmt.Sprintf(" size obj %d site 1\n size cap1 -3 cap2 -3\n size cap3 -3\n", 7*sign)
	if seed%4 == 1 {
		columns = " M 'MARKER' 'INTORG'\n" + columns + " M 'MARKER' 'INTEND'\n"
	}
	time, stoch = "PERIODS\n size site T0\n", "INDEP DISCRETE\n"
	for t := 1; t <= 3; t++ {
		rows += fmt.Sprintf(" L cap%d\n E meet%[1]d\n", t)
		columns += fmt.Sprintf(" make%d cap%[1]d 1 meet%[1]d 1\n keep%[1]d obj %d meet%[1]d -1\n", t, sign)
		if seed%2 == 0 {
			columns += fmt.Sprintf(" short%d obj %d meet%[1]d 1\n", t, 30*sign)
		}
		time += fmt.Sprintf(" make%d cap%[1]d T%[1]d\n", t)
		stoch += fmt.Sprintf(" RHS meet%d %d .3\n RHS meet%[1]d %[3]d .7\n", t, random.IntN(9), 4+random.IntN(12))
		stoch += fmt.Sprintf(" make%d obj %d .5\n make%[1]d obj %[3]d .5\n", t, sign*(1+random.IntN(3)), sign*(3+random.IntN(6)))
		if t > 1 {
			stoch += fmt.Sprintf(" keep%d meet%d 1 .8\n keep%[1]d meet%[2]d .5 .2\n", t-1, t)
		}
	}
	core = fmt.Sprintf("NAME\n%sROWS\n%sCOLUMNS\n%sRHS\n RHS site %d obj 5\nBOUNDS\n UP B size 9\nENDATA\n", sense, rows, columns, 2+random.IntN(6))
	return core, time + "ENDATA\n", stoch + "ENDATA\n"
}

func TestAPolicysBoundMeetsTheExtensiveForm(t *testing.T) {
	highs, infeasible := solvertest.Highs(t), 0
	for seed := range uint64(16) {
		core, time, stoch := randomStages(seed)
		load := func(limit int) *smps.Form {
			p, _, err := smps.Read(smps.Files{}, []byte(core), []byte(time), []byte(stoch), dsl.Limits{Scenarios: limit})
			if err != nil {
				t.Fatal(err)
			}
			form, err := p.Unlisted(t.Context(), 0, 1)
			if err != nil || form.Unlisted != (limit < 256) {
				t.Fatalf("seed %d, limit %d: %v", seed, limit, err)
			}
			return form
		}
		whole := load(256).Model
		want, err := highs.Solve(t.Context(), whole, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		sign := map[bool]float64{false: 1, true: -1}[whole.Maximize]
		policy, err := stochastic.NewPolicy(load(255), stochastic.Options{Solver: highs, Seed: int64(seed), Fresh: 4000})
		if err != nil {
			t.Fatal(err)
		}
		defer policy.Close()
		err = policy.Train(t.Context(), func() {
			if sign*(policy.Bound-want.Objective) > 1e-6 {
				t.Fatalf("seed %d: a bound of %v passes the optimum, %v", seed, policy.Bound, want.Objective)
			}
		})
		if want.Status == solver.Infeasible && policy.Infeasible {
			infeasible++
			continue
		}
		if err != nil || !(math.Abs(policy.Bound-want.Objective) <= 1e-6) {
			t.Fatalf("seed %d: a bound of %v, %v; want %s %v", seed, policy.Bound, err, want.Status, want.Objective)
		}
		// Twice the interval is missed once in 10,000 times.
		e, err := policy.Estimate(t.Context())
		if err != nil || !e.Finite() || e.Scenarios != 4000 || !(math.Abs(e.Mean-want.Objective) <= e.High-e.Low+1e-9) || e.High-e.Low > 0.02*math.Abs(e.Mean) {
			t.Errorf("seed %d: the estimate is %v, %v; the optimum is %v", seed, e, err, want.Objective)
		}
	}
	if infeasible == 0 || infeasible > 7 {
		t.Errorf("%d programs are infeasible", infeasible)
	}
}

func TestLaterIntegersNeedTheWholeTree(t *testing.T) {
	core, time, stoch := randomStages(2)
	core = strings.Replace(core, "BOUNDS\n", "BOUNDS\n UI B make2 20\n", 1)
	p, _, err := smps.Read(smps.Files{}, []byte(core), []byte(time), []byte(stoch), dsl.Limits{Scenarios: 100})
	if err == nil {
		_, err = p.Unlisted(t.Context(), 0, 1)
	}
	if err == nil || !strings.Contains(fmt.Sprint(err), "make2, in stage 3, is integer") {
		t.Errorf("the error is %v", err)
	}
}

// In stage 2, y may be a gain without end. What z costs in stage 3 holds it back, or does not.
func TestAPolicyIsUnboundedOnlyIfTheProgramIs(t *testing.T) {
	const (
		core  = "ROWS\n N obj\n L a\n G b\n G c\nCOLUMNS\n x obj 1 a 1\n x b 1\n y obj 2 b 1\n y c -1\n z obj 3 c 1\nRHS\n RHS a 1 b 2\nENDATA\n"
		time  = "PERIODS\n x a T1\n y b T2\n z c T3\nENDATA\n"
		stoch = "INDEP\n y obj %v %v\n y obj 2 %v\n RHS c -4 .5\n RHS c -6 .5\nENDATA\n"
	)
	for _, c := range []struct{ cost, chance, want float64 }{{-4, 0, 3}, {-1, 0.001, 2.994}, {-4, 0.5, math.NaN()}, {-4, 0.001, math.NaN()}} {
		p, _, err := smps.Read(smps.Files{}, []byte(core), []byte(time), fmt.Appendf(nil, stoch, c.cost, c.chance, 1-c.chance), dsl.Limits{Scenarios: 3})
		if err != nil {
			t.Fatal(err)
		}
		form, err := p.Unlisted(t.Context(), 0, 1)
		if err != nil {
			t.Fatal(err)
		}
		policy, err := stochastic.NewPolicy(form, stochastic.Options{Solver: solvertest.Highs(t)})
		if err != nil {
			t.Fatal(err)
		}
		defer policy.Close()
		err = policy.Train(t.Context(), nil)
		unbounded := strings.Contains(fmt.Sprint(err), "in stage 2, the cost falls without end") && math.IsNaN(policy.Bound)
		if unbounded != math.IsNaN(c.want) || !unbounded && (err != nil || !(math.Abs(policy.Bound-c.want) <= 1e-6)) {
			t.Errorf("%+v: a bound of %v, %v", c, policy.Bound, err)
		}
	}
}

// The second stage can sell without end, and the third cannot always meet its demand.
func TestAnUnboundedStageDoesNotHideInfeasibility(t *testing.T) {
	const (
		core = "NAME\nROWS\n N obj\n L site\n G floor\n G meet\nCOLUMNS\n size obj 1 site 1\n size meet 1\n sell obj -1 floor 1\n buy obj 1 meet 1\n" +
			"RHS\n RHS site 3\nBOUNDS\n UP B buy 2\nENDATA\n"
		time  = "PERIODS\n size site T0\n sell floor T1\n buy meet T2\nENDATA\n"
		stoch = "INDEP DISCRETE\n RHS floor 1 .5\n RHS floor 2 .5\n RHS meet 1 .5\n RHS meet %d .5\nENDATA\n"
	)
	for demand, infeasible := range map[int]bool{5: false, 6: true} {
		p, _, err := smps.Read(smps.Files{}, []byte(core), []byte(time), fmt.Appendf(nil, stoch, demand), dsl.Limits{Scenarios: 3})
		if err != nil {
			t.Fatal(err)
		}
		form, err := p.Unlisted(t.Context(), 0, 1)
		if err != nil {
			t.Fatal(err)
		}
		policy, err := stochastic.NewPolicy(form, stochastic.Options{Solver: solvertest.Highs(t)})
		if err != nil {
			t.Fatal(err)
		}
		defer policy.Close()
		if err := policy.Train(t.Context(), nil); policy.Infeasible != infeasible || (err == nil) != infeasible {
			t.Errorf("a demand of %d: infeasible is %v, with the error %v", demand, policy.Infeasible, err)
		}
	}
}
