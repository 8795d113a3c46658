package main

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strings"

	bench "github.com/vprpc/vprpc/bench/internal"
	"github.com/vprpc/vprpc/solver"
)

// skipVariable makes the driver leave strategies out.
const skipVariable = "VPRPC_SKIP_STRATEGIES"

// compareStrategies runs the whole without each strategy, and each alone beside the dual method, which guides them.
func (r *runner) compareStrategies(ctx context.Context, s suite) error {
	keys := []string{"master", "columns", "sweep", "price", "switches", "neighbourhoods", "support", "local", "repair", "lp", "reduced"}
	// These run on few models, and are tried on one.
	onlyFor := map[string]string{"switches": "servers", "support": "network", "repair": "tight"}
	table := bench.NewTable(r.out, append([]string{"Instance", "All"}, keys...)...)
	for _, i := range r.instancesOf(s) {
		j, err := r.prepare(s, i, r.seedsOf(s, i)[0])
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		var answers []answer
		run := func(skip ...string) string {
			if err := os.Setenv(skipVariable, strings.Join(skip, ",")); err != nil {
				r.fail(j, err)
			}
			answers = append(answers, r.solve(ctx, j, "decompose"))
			return answers[len(answers)-1].brief()
		}
		cells := []string{j.name, run()}
		for k, key := range keys {
			if family, rare := onlyFor[key]; rare && i.family != family {
				cells = append(cells, "")
				continue
			}
			others := slices.Delete(slices.Clone(keys), k, k+1)
			if key == "columns" {
				others = others[1:] // It dives from the nodes of the LP master.
			}
			cells = append(cells, run(key)+" / "+run(others...))
		}
		table.Row(cells...)
		r.crossCheck(j, i.optimum, answers)
	}
	table.Note("Each cell is without that strategy / with it alone beside the dual method: the time of a proof, or else the gap after %s.", cmp.Or(r.limit, s.limit))
	return cmp.Or(os.Unsetenv(skipVariable), ctx.Err())
}

// compareWithHalf gives solve half the time of decompose.
func (r *runner) compareWithHalf(ctx context.Context, s suite) error {
	table := bench.NewTable(r.out, "Instance", "decompose", "CPU / (cores × wall)", "solve", "CPU / (cores × wall)")
	for _, i := range r.instancesOf(s) {
		j, err := r.prepare(s, i, 1)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		ours := r.solve(ctx, j, "decompose")
		j.limit /= 2
		whole := r.solve(ctx, j, "solve")
		load := func(a answer) string { return bench.Figure(a.cpuSeconds / a.seconds / float64(r.threads)) }
		table.Row(i.family+" "+j.name, ours.brief(), load(ours), whole.brief(), load(whole))
		r.crossCheck(j, i.optimum, []answer{ours, whole})
	}
	return ctx.Err()
}

// brief returns the time of a proof, or else the gap.
func (a answer) brief() string {
	if a.Status == solver.Optimal || a.Status == solver.Infeasible {
		return bench.Figure(a.seconds) + " s"
	}
	return percent(a.gap())
}
