package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"time"

	bench "github.com/vprpc/vprpc/bench/internal"
)

type runner struct {
	settings
	model, dir string
}

// outcome is what a run printed, and how long it took.
type outcome struct {
	Status                string
	Objective, Bound, Gap *float64
	Iterations            int
	Sample                struct {
		Estimate *struct {
			Low, High float64
			Scenarios int
		}
	}
	seconds, megabytes float64
}

func (o *outcome) proven() bool { return o.Status == "optimal" }

func (o *outcome) gap() float64 {
	if o.Gap == nil {
		return math.NaN()
	}
	return *o.Gap
}

func (o *outcome) String() string {
	switch {
	case o == nil:
		return "not run"
	case o.proven():
		return bench.Figure(o.seconds) + " s"
	case o.Gap == nil:
		return "no gap after " + bench.Figure(o.seconds) + " s"
	}
	return percent(o.gap()) + " after " + bench.Figure(o.seconds) + " s"
}

func percent(fraction float64) string {
	if math.IsNaN(fraction) {
		return "none"
	}
	return fmt.Sprintf("%.2f%%", 100*fraction)
}

// trial holds the runs on one instance; a peer that was not run is nil.
type trial struct{ benders, estimated, highs, paper, sppy *outcome }

func (t trial) ratio() string {
	if t.highs == nil || !t.benders.proven() {
		return "none"
	}
	ratio := bench.Figure(t.highs.seconds/t.benders.seconds) + "×"
	if !t.highs.proven() {
		return "over " + ratio
	}
	return ratio
}

// check fails if some run's bound lies above another's solution.
func (t trial) check() error {
	bound, objective := math.Inf(-1), math.Inf(1)
	for _, o := range []*outcome{t.benders, t.highs, t.paper} {
		if o != nil && o.Bound != nil {
			bound = max(bound, *o.Bound)
		}
		if o != nil && o.Objective != nil {
			objective = min(objective, *o.Objective)
		}
	}
	if bound > objective+1e-6*math.Abs(objective) {
		return fmt.Errorf("a bound of %v cuts off a solution of %v", bound, objective)
	}
	return nil
}

func (r *runner) measure(ctx context.Context, s size, seed int, peers bool) (t trial, err error) {
	data, solution := filepath.Join(r.dir, "cdn.dat"), filepath.Join(r.dir, "solution.csv")
	if err = r.call(ctx, "generate", "cdn", "--family", r.family, "--proxies", strconv.Itoa(s.proxies), "--clients", strconv.Itoa(s.clients),
		"--objects", strconv.Itoa(s.objects), "--seed", strconv.Itoa(seed), "-o", data); err != nil {
		return t, err
	}
	if t.benders, err = r.solve(ctx, r.limit, "decompose", r.model, data, "--solution", solution); err != nil {
		return t, err
	}
	if t.benders.Objective != nil {
		err = r.call(ctx, "verify", r.model, data, "--solution", solution)
	}
	if err == nil && peers && r.highs {
		t.highs, err = r.solve(ctx, r.limit, "solve", r.model, data, "--solver", "highs")
	}
	if err == nil && peers && r.paper {
		t.paper, err = r.solve(ctx, r.limit, "decompose", r.model, data, "--method", "benders-paper")
	}
	if err != nil {
		return t, err
	}
	return t, t.check()
}

func (r *runner) call(ctx context.Context, args ...string) error {
	run, err := bench.Run(ctx, 0, r.binary, args...)
	if err != nil {
		return err
	}
	return run.Failure()
}

func (r *runner) solve(ctx context.Context, limit time.Duration, args ...string) (*outcome, error) {
	const stoppedWithNoSolution = 4
	args = append(args, "--json", "--quiet", "--time-limit", limit.String(), "--threads", strconv.Itoa(r.threads))
	run, err := bench.Run(ctx, 0, r.binary, args...)
	if err == nil && run.ExitCode != stoppedWithNoSolution {
		err = run.Failure()
	}
	if err != nil {
		return nil, err
	}
	o := &outcome{seconds: run.Wall.Seconds(), megabytes: run.Megabytes()}
	return o, json.Unmarshal(run.Stdout, o)
}
