package main

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func (a *app) decomposeCommand() *cobra.Command {
	var f searchFlags
	var split splitFlags
	var prices multiplierFlags
	command := &cobra.Command{
		Use:   "decompose FILES",
		Short: "Solve a model by its annotations",
		Long: `Solve a model by its annotations: by Lagrangean relaxation of its @dualize rows,
or by Benders decomposition around its @master variables. A model with neither
is split as "vprpc explain" suggests. Ctrl-C ends the search, and keeps the best
solution and bound.`,
		Example: `  vprpc decompose vprp.mod sample.dat --solution best.csv --report report.html
  vprpc decompose vprp.mod sample.dat --dualize serve --gap 0.01 --time-limit 30s
  vprpc decompose model.mps --dec model.dec --json
  vprpc decompose model.lp --master 'open*'
  vprpc decompose ssn.cor --sample 1000`,
	}
	split.addFlags(command)
	f.addFlags(command)
	prices.addFlags(command)
	command.Flags().BoolVar(&f.repeatable, "repeatable", false, "steer by counted work, so that every run gives the same result; slower")
	command.Flags().Var(flagOf(&f.workLimit, "N", "", parseWorkLimit), "work-limit", "end a repeatable run after N units of work, each about a second of one core")
	return a.modelCommand(command, &f.input, func(files []string) error {
		return a.withRanks(&f, split.blockSolvers, command.Flags(), files, func(ranks *decomp.Ranks) error { return a.decompose(&f, &split, &prices, files, ranks) })
	})
}

func parseWorkLimit(text string) (float64, error) {
	limit, err := strconv.ParseFloat(text, 64)
	if err != nil || !(limit > 0 && limit <= 1e9) {
		return 0, errors.New("give a number above 0, and at most 1e9")
	}
	return limit, nil
}

func (a *app) decompose(f *searchFlags, split *splitFlags, prices *multiplierFlags, files []string, ranks *decomp.Ranks) error {
	if err := split.check(); err != nil {
		return err
	}
	f.options.Unlisted = split.suitsPolicy(f)
	s, err := a.beginSearch(f, files, prices.addTo(split.job()), false)
	if err == nil {
		err = s.meetRanks(ranks, files)
	}
	if err != nil {
		return err
	}
	if s.unlisted() {
		s.ignoreMultipliers(prices)
		return s.trainPolicy()
	}
	lines := progress{console: a.console, start: a.start, iterative: true, every: f.verbose, untimed: f.repeatable || f.workLimit > 0}
	options := decomp.Options{
		Method:   split.method,
		Solver:   s.solver,
		Gap:      f.gap,
		Threads:  f.options.Threads,
		Seed:     f.options.Seed,
		Start:    s.from,
		Ranks:    ranks,
		Met:      s.met(),
		Turn:     lines.beginTurn,
		Progress: lines.update,
		Improved: func(values []float64, _ float64) { s.improved(values) },
	}
	options.OnlyBlockSolvers, options.Repeatable, options.WorkLimit = split.blockSolvers, f.repeatable, f.workLimit
	if !vprpc.Annotated(s.instance.Model) && !split.annotates() {
		options.Early = decomp.BeginEarly(a.clock.search, s.instance.Model, options)
		defer options.Early.Close()
	}
	m, err := a.annotate(split, &f.input, s.instance.Model)
	if err != nil {
		return err
	}
	a.tellOfGuess(split)
	s.annotated = m
	if !vprpc.Annotated(m) && split.method == decomp.Auto {
		a.console.Notef("The model has no annotations, and no choice of rows splits it; solving it as it is.")
	}
	options.Guessed = split.guess != nil
	options.ExactMultipliers = prices.save != "" || s.instance.NeedsDuals()
	if options.StartMultipliers, err = s.prepareMultipliers(prices, m, split.method); err != nil {
		return err
	}
	options.Priced = s.saveMultipliers()
	writeReport, err := s.showSplit(split, files, m, options)
	if err != nil {
		return err
	}
	began := time.Since(a.start)
	a.console.Status("decomposing")
	result, err := vprpc.Decompose(a.clock.search, m, options)
	lines.finish(result.Iterations, result.Bound, result.Objective)
	if result.SwitchedTo != nil {
		a.console.Notef("Dualizing %s did much better than the first split, so the search went on with that.", diag.Printable(strings.Join(result.SwitchedTo, ", ")))
	}
	run := runOf(result, began, time.Since(a.start))
	found := &outcome{
		Status:       result.Status,
		Objective:    figure(result.Objective),
		Bound:        figure(result.Bound),
		Iterations:   &result.Iterations,
		Method:       result.Method,
		Ranks:        s.accountOf(ranks),
		Advice:       result.Advice,
		Strategies:   effortsOf(result.Phases),
		BlockSolvers: effortsOf(result.BlockTimes),
		values:       result.Values,
		multipliers:  result.Multipliers,
		doubts:       result.Warnings,
		turns:        result.Turns,
	}
	if found.Work = result.Work; f.workLimit > 0 && result.Work >= f.workLimit && (result.Status == solver.Feasible || result.Status == solver.Unknown) {
		found.Stopped = "the work limit was reached"
	}
	// A search that was left behind never said how many blocks it had.
	if result.Blocks > 0 || a.clock.search.Err() == nil {
		found.Blocks = &result.Blocks
	}
	return s.conclude(found, err, func() error { return writeReport(run, found.scenarios) })
}

// showSplit does the work of --dump and --report that need not wait for the
// search, and returns the rest.
func (s *search) showSplit(split *splitFlags, files []string, m *model.Model, options decomp.Options) (writeReport reportWriter, err error) {
	var plan *vprpc.Plan
	if split.dump != "" || split.report != "" {
		if plan, err = s.plan(m, options); err != nil {
			return nil, err
		}
	}
	if split.dump != "" {
		if err := s.dump(split.dump, m, plan, s.solver, s.instance.Inputs); err != nil {
			return nil, err
		}
	}
	return s.prepareReport(split.report, files, s.instance, m, plan, s.solver.Name())
}
