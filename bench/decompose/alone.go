package main

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strconv"

	bench "github.com/vprpc/vprpc/bench/internal"
)

func (r *runner) compareMethods(ctx context.Context, s suite) error {
	methods := []string{"paper", "paper-lp", "auto"}
	table := bench.NewTable(r.out, "Instance", "Method", "Iterations", "Solution", "Bound", "Gap", "Time (s)", "MB")
	byMethod := map[string][]answer{}
	for _, i := range r.instancesOf(s) {
		for _, seed := range r.seedsOf(s, i) {
			j, err := r.prepare(s, i, seed)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			var answers []answer
			for _, method := range methods {
				a := r.solve(ctx, j, "decompose", "--method", method)
				answers, byMethod[method] = append(answers, a), append(byMethod[method], a)
				table.Row(append([]string{j.name, method, strconv.Itoa(a.iterations)}, a.cells()...)...)
			}
			r.crossCheck(j, i.optimum, answers)
		}
	}
	for _, method := range methods {
		if len(byMethod[method]) > 0 {
			table.Note("%s, asked for %s: %s", method, percent(s.gap), summary(byMethod[method]))
		}
	}
	return ctx.Err()
}

// measureScaling gives each instance's figures as multiples of the first one's.
func (r *runner) measureScaling(ctx context.Context, s suite) error {
	table := bench.NewTable(r.out, "Instance", "Command", "Nonzeros", "Time (s)", "MB", "Nonzeros ×", "Time ×", "Memory ×")
	type sample struct{ nonzeros, seconds, megabytes float64 }
	first := map[string]sample{}
	for _, i := range r.instancesOf(s) {
		j, err := r.prepare(s, i, r.seedsOf(s, i)[0])
		if err != nil {
			return err
		}
		nonzeros, err := r.countNonzeros(ctx, j)
		if err != nil {
			return err
		}
		compiled, err := r.command(ctx, slices.Concat([]string{"compile", "-o", r.path("model.mps"), "--threads", strconv.Itoa(r.threads)}, j.files)...)
		if err != nil {
			return err
		}
		row := func(command string, now sample) {
			first[command] = cmp.Or(first[command], now)
			base := first[command]
			table.Row(j.name, command, bench.Figure(now.nonzeros), bench.Figure(now.seconds), bench.Figure(now.megabytes),
				bench.Figure(now.nonzeros/base.nonzeros), bench.Figure(now.seconds/base.seconds), bench.Figure(now.megabytes/base.megabytes))
		}
		row("compile", sample{nonzeros, compiled.Wall.Seconds(), compiled.Megabytes()})
		a := r.solve(ctx, j, "decompose")
		row("decompose ("+string(a.Status)+")", sample{nonzeros, a.seconds, a.megabytes})
	}
	return ctx.Err()
}

func (r *runner) countNonzeros(ctx context.Context, j job) (float64, error) {
	run, err := r.command(ctx, append([]string{"check", "--json"}, j.files...)...)
	if err != nil {
		return 0, err
	}
	var size struct{ Nonzeros float64 }
	err = json.Unmarshal(run.Stdout, &size)
	return size.Nonzeros, err
}
