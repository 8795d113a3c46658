package main

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	bench "github.com/vprpc/vprpc/bench/internal"
	"github.com/vprpc/vprpc/solver"
)

//go:embed gcg.py
var gcgScript string

// overrun is how long after its time limit a run is killed.
const overrun = 15 * time.Second

type runner struct {
	settings
	out       io.Writer
	root, dir string
	// faults are failed runs and wrong answers. They do not stop the other runs.
	faults []error
}

// job is one instance on disk, and what is asked of a solver.
type job struct {
	name  string
	files []string
	gap   float64
	limit time.Duration
}

// answer is what a run reported, and what it took. All models here minimise.
type answer struct {
	solver.Status
	objective, bound   float64
	iterations         int
	seconds, megabytes float64
	cpuSeconds         float64
}

// The statuses of a run that reported nothing.
const (
	killed solver.Status = "killed"
	failed solver.Status = "failed"
)

func (a answer) gap() float64 { return solver.Gap(a.objective, a.bound) }

func (r *runner) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(r.out, format, args...) // a benchmark has nowhere else to report
}

func (r *runner) path(name string) string { return filepath.Join(r.dir, name) }

// warmUp keeps the one-time install of HiGHS out of the first measurement.
func (r *runner) warmUp(ctx context.Context) error {
	j, err := r.prepare(suite{limit: time.Minute}, vprp("paper", 5, 5), 1)
	if err != nil {
		return err
	}
	r.solve(ctx, j, "solve")
	return errors.Join(r.faults...)
}

func (r *runner) instancesOf(s suite) []instance {
	return slices.DeleteFunc(slices.Clone(s.instances), func(i instance) bool {
		return r.only != nil && !slices.Contains(r.only, i.size) && !slices.Contains(r.only, i.family)
	})
}

func (r *runner) seedsOf(s suite, i instance) []int64 {
	if i.seeded && r.seeds != nil {
		return r.seeds
	}
	seeds := []int64{1}
	for i.seeded && len(seeds) < s.seeds {
		seeds = append(seeds, int64(len(seeds)+1))
	}
	return seeds
}

func (r *runner) prepare(s suite, i instance, seed int64) (job, error) {
	data, err := i.data(r.shared, seed)
	if err != nil {
		return job{}, err
	}
	model := filepath.Join(r.root, filepath.FromSlash(i.model))
	if path, outside := strings.CutPrefix(i.model, sharedPrefix); outside {
		model = filepath.Join(r.shared, filepath.FromSlash(path))
	}
	j := job{
		name: i.name(seed), gap: s.gap, limit: cmp.Or(r.limit, i.limit, s.limit),
		files: []string{model, r.path("instance.dat")},
	}
	return j, os.WriteFile(j.files[1], data, 0o600)
}

// solve runs `vprpc solve` or `vprpc decompose`.
func (r *runner) solve(ctx context.Context, j job, command ...string) answer {
	if command[0] == "decompose" && r.blockSolver != "" {
		command = append(command, "--block-solver", r.blockSolver)
	}
	return r.solveWith(ctx, r.binary, j, command...)
}

func (r *runner) solveWith(ctx context.Context, binary string, j job, command ...string) answer {
	solution := r.path("solution.csv")
	return r.measure(ctx, j, solution, binary, slices.Concat(command, j.files, []string{
		"--json", "--quiet", "--solution", solution, "--threads", strconv.Itoa(r.threads),
		"--gap", fmt.Sprint(j.gap), "--time-limit", fmt.Sprint(j.limit.Seconds()),
	})...)
}

// solveByGCG leaves the writing of its MPS and .dec files out of GCG's time.
func (r *runner) solveByGCG(ctx context.Context, j job) answer {
	mps, dec, solution := r.path("model.mps"), r.path("model.dec"), r.path("gcg.sol")
	if _, err := r.command(ctx, slices.Concat([]string{"compile", "-o", mps, "--dec", dec}, j.files)...); err != nil {
		return r.fail(j, err)
	}
	return r.measure(ctx, j, solution, r.gcgPython, "-c", gcgScript, mps, dec, solution, fmt.Sprint(j.gap), fmt.Sprint(j.limit.Seconds()))
}

//go:embed whole.py
var wholeScript string

func (r *runner) solveWholeBy(name string) func(context.Context, job) answer {
	return func(ctx context.Context, j job) answer {
		mps, solution := r.path("model.mps"), r.path(name+".sol")
		if _, err := r.command(ctx, slices.Concat([]string{"compile", "-o", mps}, j.files)...); err != nil {
			return r.fail(j, err)
		}
		return r.measure(ctx, j, solution, r.wholePython, "-c", wholeScript, name, mps, solution, fmt.Sprint(j.gap), fmt.Sprint(j.limit.Seconds()))
	}
}

// command runs vprpc with no limit, and demands success.
func (r *runner) command(ctx context.Context, args ...string) (bench.Measurement, error) {
	run, err := bench.Run(ctx, 0, r.binary, args...)
	return run, cmp.Or(err, run.Failure())
}

// report is the JSON that the commands and the peers' scripts print.
type report struct {
	Status           solver.Status
	Objective, Bound *float64
	Iterations       int
}

func known(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}

func (r *runner) measure(ctx context.Context, j job, solution, program string, args ...string) answer {
	if err := os.Remove(solution); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return r.fail(j, err)
	}
	run, err := bench.Run(ctx, j.limit+overrun, program, args...)
	if err != nil {
		return r.fail(j, err)
	}
	said := report{Status: killed}
	if !run.Capped && json.Unmarshal(run.Stdout, &said) != nil {
		return r.fail(j, cmp.Or(run.Failure(), fmt.Errorf("not JSON: %q", run.Stdout)))
	}
	a := answer{
		Status: said.Status, objective: known(said.Objective), bound: known(said.Bound),
		iterations: said.Iterations, seconds: run.Wall.Seconds(), megabytes: run.Megabytes(), cpuSeconds: run.CPU.Seconds(),
	}
	if said.Objective != nil {
		if err := r.verify(ctx, j, solution, a.objective); err != nil {
			return r.fail(j, err)
		}
	}
	return a
}

func (r *runner) verify(ctx context.Context, j job, solution string, objective float64) error {
	run, err := r.command(ctx, slices.Concat([]string{"verify", "--json", "--solution", solution}, j.files)...)
	if err != nil {
		return fmt.Errorf("verify: %w", err)
	}
	var said report
	if err := json.Unmarshal(run.Stdout, &said); err != nil {
		return fmt.Errorf("verify: %w", err)
	}
	if price := known(said.Objective); !(math.Abs(price-objective) <= tolerance(objective)) {
		return fmt.Errorf("the solution costs %v, but %v was reported", price, objective)
	}
	return nil
}

func tolerance(value float64) float64 { return 1e-6 * max(1, math.Abs(value)) }

func (r *runner) fail(j job, err error) answer {
	r.faults = append(r.faults, fmt.Errorf("%s: %w", j.name, err))
	nan := math.NaN()
	return answer{Status: failed, objective: nan, bound: nan, seconds: nan, megabytes: nan}
}

// crossCheck holds every bound to every solution, and both to the optimum unless that is NaN.
func (r *runner) crossCheck(j job, optimum float64, answers []answer) {
	answers = append(slices.Clip(answers), answer{objective: optimum, bound: optimum})
	for _, a := range answers {
		bound := a.bound
		if a.Status == solver.Infeasible {
			bound = math.Inf(1)
		}
		for _, other := range answers {
			if bound > other.objective+tolerance(other.objective) {
				r.fail(j, fmt.Errorf("the bound %v is above the objective %v", bound, other.objective))
			}
		}
	}
}
