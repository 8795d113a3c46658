package main

import (
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

func (a *app) decomposeCommand() *cobra.Command {
	var f searchFlags
	var split splitFlags
	var prices multiplierFlags
	command := &cobra.Command{
		Use:   "decompose FILES",
		Short: "Solve a model by Lagrangean or Benders decomposition",
		Long: `Solve a model by its annotations: by Lagrangean relaxation of its @dualize rows,
or by Benders decomposition around its @master or @stage variables. A model with
no annotation is split as "vprpc explain" suggests. Ctrl-C ends the search, and
keeps the best solution and bound.`,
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

// decomposition is one run of decompose.
type decomposition struct {
	*search
	split       *splitFlags
	multipliers *multiplierFlags
	files       []string
	ranks       *decomp.Ranks
	lines       progress
	// columns and wholeFits are what the survey of a model in blocks has found.
	columns   map[string]int
	wholeFits bool
}

func (a *app) decompose(f *searchFlags, split *splitFlags, prices *multiplierFlags, files []string, ranks *decomp.Ranks) error {
	if err := split.check(); err != nil {
		return err
	}
	f.options.Unlisted = split.suitsPolicy(f)
	j := prices.addTo(split.job())
	if split.needsWhole() == "" && f.solutions == 0 {
		if j.byBlock = byBlock(0, 1); ranks != nil {
			j.byBlock.Ranks = ranks.Size()
		}
	}
	s, err := a.beginSearch(f, files, j, false)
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
	d := &decomposition{search: s, split: split, multipliers: prices, files: files, ranks: ranks}
	d.lines = progress{console: a.console, start: a.start, iterative: true, every: f.verbose, untimed: f.repeatable || f.workLimit > 0}
	if s.instance.Blocks == nil {
		return d.decomposeWhole(nil)
	}
	earlier, done, err := d.decomposeBlocks()
	if done || err != nil {
		return err
	}
	return d.decomposeWhole(earlier)
}

// options returns those that do not depend on the model.
func (d *decomposition) options() decomp.Options {
	f := d.flags
	return decomp.Options{
		Method: d.split.method, Solver: d.solver, OnlyBlockSolvers: d.split.blockSolvers, Ranks: d.ranks,
		Gap: f.gap, Threads: f.options.Threads, Seed: f.options.Seed, Repeatable: f.repeatable, WorkLimit: f.workLimit,
		Turn: d.lines.beginTurn, Progress: d.lines.update,
	}
}

// decomposeWhole takes up an earlier search by blocks, unless that is nil.
func (d *decomposition) decomposeWhole(earlier *decomp.BlockwiseResult) error {
	options := d.options()
	options.Start, options.Met, options.Improved = d.from, d.met(), func(values []float64, _ float64) { d.improved(values) }
	if !vprpc.Annotated(d.instance.Model) && !d.split.annotates() {
		options.Early = decomp.BeginEarly(d.clock.search, d.instance.Model, options)
		defer options.Early.Close()
	}
	m, err := d.annotate(d.split, &d.flags.input, d.instance.Model)
	if best := options.Early.Best(); best != nil && errors.As(err, new(stoppedError)) {
		found := decomp.Result{Status: solver.Feasible, Method: decomp.Auto, Values: best, Objective: d.instance.Model.Objective(best), Bound: math.NaN()}
		return d.conclude(d.outcomeOf(found), nil, func() error { return nil })
	} else if err != nil {
		return err
	}
	d.tellOfGuess(d.split)
	d.annotated = m
	if !vprpc.Annotated(m) && d.split.method == decomp.Auto {
		d.console.Notef("The model has no annotations, and no choice of rows splits it; solving it as it is.")
	}
	options.Guessed, options.ExactMultipliers = d.split.guess != nil, d.multipliers.save != "" || d.instance.NeedsDuals()
	if options.StartMultipliers, err = d.prepareMultipliers(d.multipliers, m, d.split.method); err != nil {
		return err
	}
	if options.Priced = d.saveMultipliers(); earlier != nil {
		options = earlier.Resume(m, options)
	}
	writeReport, err := d.showSplit(d.split, d.files, m, options)
	if err != nil {
		return err
	}
	began := time.Since(d.start)
	d.console.Status("decomposing")
	result, err := vprpc.Decompose(d.clock.search, m, options)
	if earlier != nil {
		result = earlier.Followed(result)
	}
	found := d.outcomeOf(result)
	run := runOf(result, began, time.Since(d.start))
	return d.conclude(found, err, func() error { return writeReport(run, found.scenarios) })
}

// outcomeOf ends the table of progress too.
func (d *decomposition) outcomeOf(result decomp.Result) *outcome {
	d.lines.finish(result.Iterations, result.Bound, result.Objective)
	if result.SwitchedTo != nil {
		d.console.Notef("Dualizing %s did much better than the first split, so the search went on with that.", diag.Printable(summary.Several(result.SwitchedTo)))
	}
	found := &outcome{
		Status:       result.Status,
		Objective:    figure(result.Objective),
		Bound:        figure(result.Bound),
		Iterations:   &result.Iterations,
		Method:       result.Method,
		Ranks:        d.accountOf(d.ranks),
		Advice:       result.Advice,
		Strategies:   effortsOf(result.Phases),
		BlockSolvers: effortsOf(result.BlockTimes),
		values:       result.Values,
		multipliers:  result.Multipliers,
		doubts:       result.Warnings,
		turns:        result.Turns,
	}
	limit := d.flags.workLimit
	if found.Work = result.Work; limit > 0 && result.Work >= limit && (result.Status == solver.Feasible || result.Status == solver.Unknown) {
		found.Stopped = "the work limit was reached"
	}
	// A search that was left behind never said how many blocks it had.
	if result.Blocks > 0 || d.clock.search.Err() == nil {
		found.Blocks = &result.Blocks
	}
	return found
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
