package main

import (
	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/solver"
)

func (a *app) solveCommand() *cobra.Command {
	var f searchFlags
	var relax bool
	command := &cobra.Command{
		Use:   "solve FILES",
		Short: "Solve a model whole, with a MIP solver",
		Long: `Solve a model whole, ignoring its annotations. Ctrl-C ends the search, and keeps
the best solution and bound.`,
		Example: `  vprpc solve vprp.mod sample.dat --solution best.csv
  vprpc solve model.mps.gz --solver cbc --time-limit 5m --json`,
	}
	command.Flags().BoolVar(&relax, "relax", false, "ignore integrality")
	f.addFlags(command)
	return a.modelCommand(command, &f.input, func(files []string) error { return a.solve(&f, files, relax) })
}

func (a *app) solve(f *searchFlags, files []string, relax bool) error {
	if relax && f.start != "" {
		return usagef("--start has no use with --relax")
	}
	if relax && f.solutions > 0 {
		return usagef("--solutions has no use with --relax")
	}
	s, err := a.beginSearch(f, files, job{reads: map[string]string{}, writes: map[string]string{}}, relax)
	if err != nil {
		return err
	}
	found, err := s.solveWhole()
	return s.conclude(found, err, func() error { return nil })
}

func (s *search) solveWhole() (*outcome, error) {
	f := s.flags
	lines := progress{console: s.console, start: s.start, every: f.verbose}
	s.console.Status("solving with " + s.solver.Name())
	result, err := vprpc.Solve(s.clock.search, s.solver, s.instance.Model, solver.Options{
		Gap:      f.gap,
		Threads:  f.options.Threads,
		Relax:    s.relax,
		Start:    s.from,
		Improved: s.improved,
		Met:      s.met(),
		Turn:     lines.beginTurn,
		Progress: func(objective, bound float64) { lines.update(decomp.Progress{Bound: bound, Objective: objective}) },
	})
	lines.finish(0, result.Bound, result.Objective)
	return outcomeOf(result), err
}

func outcomeOf(result solver.Result) *outcome {
	return &outcome{
		Status: result.Status, Objective: figure(result.Objective), Bound: figure(result.Bound), Nodes: result.Nodes,
		Blocks: new(1), values: result.Values, duals: result.Duals, doubts: result.Warnings, turns: result.Turns,
	}
}
