package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/solution"
	"github.com/vprpc/vprpc/internal/files/outfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// searchFlags are those that solve and decompose share.
type searchFlags struct {
	input
	solver          solverFlags
	gap             float64
	solution, start string
	show, solutions int
	verbose         bool
	// repeatable and workLimit are for decompose alone.
	repeatable bool
	workLimit  float64
	// fresh is the number of scenarios for an estimate, or -1 for as many as there is time for.
	fresh int
}

func (f *searchFlags) addFlags(command *cobra.Command) {
	flags := command.Flags()
	f.gap = 0.0001
	flags.Var(flagOf(&f.gap, "FRACTION", "0.0001", parseGap), "gap", "stop at this relative gap")
	f.solver.addFlags(command)
	flags.Var(&parsed{kind: "KEY=VALUE", set: f.solver.addOption}, "solver-option", "set one of the solver's own options; may be repeated")
	flags.Var(pathFlag(&f.solution, "FILE"), "solution", "write the solution as CSV, .json or .xlsx, and each better one as it is found")
	flags.Var(flagOf(&f.solutions, "N", "", parseSolutions), "solutions", "keep the N best distinct solutions met: beside best.csv go best.2.csv and so on")
	flags.Var(pathFlag(&f.start, "FILE"), "start", "go on from this solution; it may be the file of --solution")
	flags.IntVar(&f.show, "show", 10, "list the `N` largest nonzeros of each variable")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "show every line of progress")
	f.fresh = -1
	flags.Var(flagOf(&f.fresh, "N", "", parseFresh), "fresh", "with --sample, or a tree too large to list: estimate the true cost on this many fresh scenarios, or 0 for no estimate (default 20000, time allowing)")
	f.addWritesFlag(command)
}

// search is one run of solve or decompose.
type search struct {
	*app
	flags    *searchFlags
	instance *codegen.Instance
	// job is what the instance was loaded for.
	job job
	// annotated is the model as it is split, if that is not as the instance says.
	annotated *model.Model
	solver    solver.Solver
	from      []float64
	saver     *saver
	relax     bool
	// inPart says that the instance's model has only the columns of a solution.
	inPart bool
	// pool is nil unless several solutions are to be kept.
	pool *vprpc.Pool
	// prices is nil unless multipliers are to be saved.
	prices *multiplierFile
	// estimating has the time that the search leaves for the estimate of a sample's true cost.
	estimating context.Context
}

// beginSearch reads the model and the start, and gets the solver.
func (a *app) beginSearch(f *searchFlags, files []string, j job, relax bool) (s *search, err error) {
	a.clock.limit(f.solver.timeLimit)
	f.options.Threads = keepToCores(f.options.Threads)
	// A start may be replaced only by a solution that is at least as good.
	if j.writes["--solution"] = f.solution; !f.resumes() {
		j.reads["--start"] = f.start
	}
	if err := f.addSolutionFiles(j); err != nil {
		return nil, err
	}
	if j.printTo, err = a.claimStdout(j.writes); err != nil {
		return nil, err
	}
	s = &search{app: a, flags: f, job: j, relax: relax}
	// A wrong option should not wait for a long compile; but nor should a wrong model for a download.
	if f.solver.options != nil {
		if s.solver, err = a.openSolver(&f.solver); err != nil {
			return nil, err
		}
	}
	if s.instance, err = a.load(&f.input, files, j); err != nil {
		return nil, err
	}
	if f.fresh > 0 && !s.estimates() {
		return nil, s.refuseFresh()
	}
	if s.instance.Blocks != nil {
		return s, s.getSolver()
	}
	return s, s.prepare()
}

func (f *searchFlags) resumes() bool { return isSameFile(f.start, f.solution) }

func (s *search) getSolver() (err error) {
	if s.solver == nil {
		s.solver, err = s.openSolver(&s.flags.solver)
	}
	return err
}

// prepare is the part of beginSearch that needs the whole model.
func (s *search) prepare() (err error) {
	a, f := s.app, s.flags
	var start pointFile
	if f.start != "" {
		if start, err = a.readPointFile(&f.input, f.start, s.instance.Model); err != nil {
			return err
		}
	}
	if err := s.getSolver(); err != nil {
		return err
	}
	if err := s.takeStart(start); err != nil {
		return err
	}
	if !s.unlisted() {
		a.console.Notef("Model: %v", summary.SizeOf(s.instance.Model))
	}
	if f.solutions > 0 {
		s.pool = vprpc.NewPool(s.instance.Model, f.solutions)
	}
	s.startClock()
	return nil
}

// startClock watches the memory, and sets time aside for an estimate.
func (s *search) startClock() {
	s.clock.watchMemory()
	if s.estimates() && s.flags.fresh != 0 && !s.relax && s.estimating == nil {
		s.estimating = s.clock.holdBack(estimateShare)
	}
}

func (a *app) failedSearch(errs []message) any {
	unknown := figure(math.NaN())
	return outcome{Status: solver.Unknown, Objective: unknown, Bound: unknown, Gap: unknown, Seconds: a.seconds(), Errors: errs}
}

func (s *search) takeStart(start pointFile) error {
	if s.flags.start == "" {
		return nil
	}
	m := s.instance.Model
	point, err := s.complete(start, m, s.solver, s.flags.options.Threads)
	if err != nil {
		return err
	}
	violations := m.WrittenViolations(point)
	if len(violations) == 0 {
		s.from = point
		s.console.Notef("Starting from %s, with objective %s", s.flags.start, summary.Number(m.Objective(point)))
		return nil
	}
	return s.refuseStart(describe(m, violations[0]).String())
}

func (s *search) refuseStart(why string) error {
	fault := fmt.Sprintf("%s is not a solution of this model (%s)", s.flags.start, why)
	if s.flags.resumes() {
		return errors.New(fault + ", and --solution would overwrite it")
	}
	s.console.Warnf("%s; starting without it", fault)
	return nil
}

func (s *search) writeSolution(m *model.Model, values []float64) func(io.Writer) error {
	return func(w io.Writer) error { return solution.WriteAs(w, s.flags.solution, m, values) }
}

// improved saves a better solution in the background.
func (s *search) improved(values []float64) { s.improvedIn(s.instance.Model, values) }

// improvedIn is improved for the values of any model's columns.
func (s *search) improvedIn(m *model.Model, values []float64) {
	path := s.flags.solution
	if !isReplaceable(path) {
		return
	}
	if s.saver == nil {
		s.saver = newSaver(func(err error) { s.console.Warnf("%v", err) })
	}
	s.saver.offer(func() error { return outfile.Write(path, s.writeSolution(m, values)) })
}

// conclude writes and prints what a search found, even when it ended in an error.
// extra is work to do once the solution is safe.
func (s *search) conclude(result *outcome, searchErr error, extra func() error) error {
	s.console.Status("")
	if searchErr != nil && result.values == nil && math.IsNaN(float64(result.Bound)) {
		return searchErr
	}
	if s.clock.search.Err() != nil && (result.Status == solver.Feasible || result.Status == solver.Unknown) {
		result.Stopped = context.Cause(s.clock.search).Error()
	}
	result.Solver, result.Gap = s.solver.Name(), figure(solver.Gap(float64(result.Objective), float64(result.Bound)))
	for _, doubt := range result.doubts {
		s.console.Warnf("%s", doubt)
		result.Warnings = append(result.Warnings, message{Code: diag.Scaling, Message: doubt})
	}
	result.Objectives = objectiveResults(s.instance.Model, result.turns, result.values)
	errs := []error{searchErr, s.keepSolution(result.values), s.keepOtherSolutions(result)}
	if s.instance.NeedsDuals() {
		errs = append(errs, s.settleDuals(s.clock.wrapUp, result))
	}
	errs = append(errs, s.keepMultipliers(result))
	switch result.Status {
	case solver.Infeasible:
		if s.exit = exitNoOptimum; !s.unlisted() && !s.inPart {
			result.Conflict = s.findConflict()
		}
	case solver.Unbounded:
		s.exit = exitNoOptimum
	case solver.Unknown:
		s.exit = exitNoSolution
	}
	result.Seconds = s.seconds()
	errs = append(errs, unfinished(s.finishModel(result)))
	if err := s.describeScenarios(result); errors.As(err, new(stoppedError)) {
		s.console.Warnf("%v", err)
	} else {
		errs = append(errs, err)
	}
	errs = append(errs, unfinished(extra()))
	s.console.EndLine()
	result.Errors = messagesOf(errs...)
	errs = append(errs, s.answer(result, func(w io.Writer) { result.print(w, s.instance.Model, s.flags.show) }))
	return errors.Join(errs...)
}

// unfinished makes a plain failure of an output that a signal cut short, since the search has its result.
func unfinished(err error) error {
	if errors.As(err, new(stoppedError)) {
		return errors.New(err.Error())
	}
	return err
}

func (s *search) keepSolution(values []float64) error {
	path := s.flags.solution
	if values == nil {
		if path != "" {
			s.console.Notef("There is no solution, so %s was not written", path)
		}
		return nil
	}
	if violations := s.instance.Model.WrittenViolations(values); len(violations) > 0 && !s.relax {
		s.console.Warnf("the solver's tolerances let through a solution that verify refuses: %v", describe(s.instance.Model, violations[0]))
	}
	if s.saver != nil {
		s.saver.close()
	}
	return s.keep(path, s.writeSolution(s.instance.Model, values))
}

// keep writes a result. However late it is, that is not given up; only a pipe can hang.
func (s *search) keep(path string, write func(io.Writer) error) error {
	if isReplaceable(path) {
		return s.save(context.Background(), path, write)
	}
	return s.save(s.clock.wrapUp, path, write)
}

// finishModel runs the model's statements after solve.
func (s *search) finishModel(result *outcome) error {
	if result.values == nil {
		return nil
	}
	return s.do(s.clock.wrapUp, "running the statements after solve", func(ctx context.Context) error {
		if result.Status != solver.Optimal {
			return s.instance.FinishUnproven(ctx, result.values, result.duals)
		}
		return s.instance.Finish(ctx, result.values, result.duals)
	})
}
