package main

import (
	"context"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/nl"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// isAMPLCall recognises "STUB -AMPL", and "-=", which asks an AMPL solver for its options.
func isAMPLCall(args []string) bool {
	return len(args) >= 2 && args[1] == "-AMPL" || len(args) == 1 && args[0] == "-="
}

// amplCommand stands in for the root, as AMPL's words are no flags and a stub may be named like a command.
func (a *app) amplCommand() *cobra.Command {
	return &cobra.Command{
		Use:                "vprpc",
		DisableFlagParsing: true,
		SilenceErrors:      true,
		SilenceUsage:       true,
		CompletionOptions:  cobra.CompletionOptions{DisableDefaultCmd: true},
		RunE: a.action(func(args []string) error {
			o := a.newAMPLOptions()
			if len(args) == 1 {
				return a.answer(nil, o.list)
			}
			if err := o.read(os.Getenv(optionsVariable), args[2:]); err != nil {
				return err
			}
			return a.guarded(&o.input, func([]string) error { return a.answerCaller(o, args[0]) })(nil)
		}),
	}
}

// amplFiles returns the files of a stub, which callers give with or without its extension.
func amplFiles(stub string) (problem, answer string) {
	for _, extension := range []string{".nl", ".nl.gz"} {
		if base, found := strings.CutSuffix(stub, extension); found {
			if _, err := os.Stat(stub + ".nl"); err != nil {
				return stub, base + ".sol"
			}
		}
	}
	return stub + ".nl", stub + ".sol"
}

// answerCaller succeeds whenever it writes the .sol file: callers read no file after another exit code.
func (a *app) answerCaller(o *amplOptions, stub string) error {
	problemPath, answerPath := amplFiles(stub)
	if o.verbose = o.level == 2; o.level == 0 {
		a.console.Silence()
		a.stdout = io.Discard
	}
	o.options.Threads = keepToCores(o.options.Threads)
	if err := checkOutputs(map[string]string{"-AMPL": answerPath}, []string{problemPath}); err != nil {
		return err
	}
	a.noteOldFiles([]string{answerPath})
	problem, err := step(a.clock.search, a, "reading the model", func(context.Context) (*nl.Problem, error) {
		return nl.ReadFile(problemPath, nl.Options{Objective: o.objective, Encoding: o.options.Encoding, Limits: o.options.Limits})
	})
	if err != nil {
		return err
	}
	// The limit counts from the start all the same, but there is no answer without the file.
	a.clock.limit(o.solver.timeLimit)
	a.clock.watchMemory()
	for _, warning := range problem.Warnings {
		a.console.Report(warning)
	}
	call := amplCall{options: o, problem: problem, search: &search{
		app: a, flags: &o.searchFlags, instance: &codegen.Instance{Model: problem.Model}, relax: o.relax,
	}}
	found, err := call.run()
	if err != nil && a.clock.search.Err() == nil && found.values == nil {
		return err
	}
	// A search that was stopped, or that failed with a solution in hand, still has an answer.
	a.console.Report(err)
	a.exit = exitDone
	return a.save(context.Background(), answerPath, func(w io.Writer) error { return problem.WriteSolution(w, call.solution(found, err)) })
}

// amplCall is one search for a caller.
type amplCall struct {
	*search
	options *amplOptions
	problem *nl.Problem
}

func (c *amplCall) run() (*outcome, error) {
	m, nothing := c.problem.Model, outcomeOf(solver.NoSolution(solver.Unknown))
	var err error
	if c.solver, err = c.openSolver(&c.options.solver); err != nil {
		return nothing, err
	}
	c.console.Notef("Model: %v", summary.SizeOf(m))
	if point := c.problem.Start; point != nil && !c.relax && m.Feasible(point) {
		c.from = point
		c.console.Notef("Starting from the variables' values, with objective %s", summary.Number(m.Objective(point)))
	}
	split, err := c.chooseSplit()
	if err != nil {
		return nothing, err
	}
	var found *outcome
	if split == nil {
		found, err = c.solveWhole()
	} else {
		c.annotated = split
		found, err = c.decompose(split)
	}
	return found, c.conclude(found, err, func() error { return c.completeDuals(found) })
}

// completeDuals adds the other rows' duals to the multipliers. The caller may
// never read them, so they get no longer than the search took, and only a moment past its end.
func (c *amplCall) completeDuals(found *outcome) error {
	if found.multipliers == nil {
		return nil
	}
	late, stop := await.Grace(c.clock.search, 3*moment)
	defer stop()
	ctx, cancel := context.WithTimeout(late, max(time.Since(c.start), time.Second))
	defer cancel()
	return c.settleDuals(ctx, found)
}

// chooseSplit returns the annotated model, or nil to solve it whole.
func (c *amplCall) chooseSplit() (*model.Model, error) {
	m, flags := c.problem.Model, &c.options.split
	unasked := flags.method == decomp.Auto && flags.dualize == nil && flags.master == nil && !vprpc.Annotated(m)
	// An LP's bound gains nothing from a split, and only a whole solve gives every dual.
	if c.relax || flags.method == whole || unasked && !m.HasIntegers() {
		return nil, nil
	}
	split, err := c.annotate(flags, &c.options.input, m)
	if err != nil {
		return nil, err
	}
	if unasked && (flags.guess == nil || !paysUnasked(flags.guess)) {
		c.console.Notef("No suffix splits the model, and no good split was found; solving it whole.")
		return nil, nil
	}
	if flags.guess != nil {
		c.console.Notef("No suffix splits the model; %s. The option method=whole does not.", describeSplit(flags.guess))
	}
	return split, nil
}

// paysUnasked reports whether a split is likely to beat a MIP solver on the
// whole model. Most of its blocks must have a fast solver of their own; or it must
// be a promising master, which integer parts do not leave too much to enumerate.
func paysUnasked(s *decomp.Suggestion) bool {
	const mostForIntegerParts = 32
	if s.MasterCols != nil {
		return s.Promising && (s.IntegerBlocks == 0 || len(s.MasterCols) <= mostForIntegerParts)
	}
	return 2*s.FastBlocks > s.Blocks
}

func (c *amplCall) decompose(m *model.Model) (*outcome, error) {
	o := c.options
	lines := progress{console: c.console, start: c.start, iterative: true, every: o.verbose}
	c.console.Status("decomposing")
	result, err := vprpc.Decompose(c.clock.search, m, decomp.Options{
		Method: o.split.method, Solver: c.solver, Gap: o.gap, Threads: o.options.Threads, Seed: o.options.Seed,
		Start: c.from, StartMultipliers: c.startMultipliers(m), ExactMultipliers: o.multipliers, Turn: lines.beginTurn,
		Progress: lines.update,
	})
	lines.finish(result.Iterations, result.Bound, result.Objective)
	found := outcomeOf(solver.Result{
		Status: result.Status, Objective: result.Objective, Bound: result.Bound, Values: result.Values, Warnings: result.Warnings, Turns: result.Turns,
	})
	found.Method, found.Iterations, found.Blocks = result.Method, &result.Iterations, nil
	if o.multipliers {
		found.multipliers = result.Multipliers
	}
	if result.Blocks > 0 {
		found.Blocks = &result.Blocks
	}
	return found, err
}

// startMultipliers returns the caller's duals of the dualized rows, as an earlier answer may have set them.
func (c *amplCall) startMultipliers(m *model.Model) []float64 {
	if c.problem.StartDuals == nil || m.Dualized == nil || m.Master != nil || isBenders(c.options.split.method) {
		return nil
	}
	multipliers := make([]float64, m.NumRows())
	for i, dualized := range m.Dualized {
		if dualized {
			multipliers[i] = c.problem.StartDuals[i]
		}
	}
	return multipliers
}
