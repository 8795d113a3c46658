package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen/dec"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// splitFlags say how to decompose a model, and where to show it.
type splitFlags struct {
	method            decomp.Method
	dualize, master   []string
	blockSolvers      []string
	dec, dump, report string
	// suggestions are those that were made for a model with no annotation.
	suggestions []decomp.Suggestion
	// guess is the one that was taken, if any.
	guess *decomp.Suggestion
}

func namesFlag(names *[]string) *parsed {
	return &parsed{kind: "NAMES", set: func(text string) error {
		items := splitList(text)
		if slices.Contains(items, "") {
			return errors.New("a name is empty")
		}
		*names = append(*names, items...)
		return nil
	}}
}

func (f *splitFlags) addDualizeFlag(command *cobra.Command) {
	command.Flags().Var(namesFlag(&f.dualize), "dualize", "dualize these constraints, rows or patterns (a,b*), in place of the model's annotations")
}

func (f *splitFlags) addMasterFlag(command *cobra.Command) {
	command.Flags().Var(namesFlag(&f.master), "master", "make these variables, columns or patterns (a,b*) the Benders master, in place of the model's annotations")
}

func (f *splitFlags) addFlags(command *cobra.Command) {
	f.method = decomp.Auto
	choiceFlag(command, &f.method, "method", "the algorithm", decomp.Methods())
	f.addDualizeFlag(command)
	f.addMasterFlag(command)
	flags := command.Flags()
	flags.Var(namesFlag(&f.blockSolvers), "block-solver", "use only these block solvers: "+strings.Join(decomp.BlockSolverNames(), ", "))
	flags.Var(pathFlag(&f.dec, "FILE"), "dec", "take the blocks from a .dec or .blk file, in place of the model's annotations")
	flags.Var(pathFlag(&f.dump, "DIR"), "dump", "write every block and repair stage there, as MPS")
	flags.Var(pathFlag(&f.report, "FILE"), "report", "write an HTML report")
}

// check refuses flags that do not go together.
func (f *splitFlags) check() error {
	for _, name := range f.blockSolvers {
		if !slices.Contains(decomp.BlockSolverNames(), name) {
			return usagef("--block-solver: there is no %q; choose from %s", name, strings.Join(decomp.BlockSolverNames(), ", "))
		}
	}
	switch {
	case f.dualize != nil && f.dec != "":
		return usagef("--dualize and --dec both say how to split the model: give one")
	case f.master != nil && f.dec != "":
		return usagef("--master and --dec both say how to split the model: give one")
	case f.master != nil && f.dualize != nil:
		return usagef("--master and --dualize both say how to split the model: give one")
	case f.master != nil && (f.method == decomp.Paper || f.method == decomp.PaperLP):
		return usagef("--method %s dualizes rows, and takes no --master", f.method)
	case isBenders(f.method) && f.dualize != nil:
		return usagef("--method %s splits by @master, and takes no --dualize", f.method)
	}
	return nil
}

func isBenders(method decomp.Method) bool {
	return method == decomp.Benders || method == decomp.BendersPaper
}

func (f *splitFlags) job() job {
	return job{reads: map[string]string{"--dec": f.dec}, writes: map[string]string{"--report": f.report}}
}

// annotate returns m as the flags split it or, if neither they nor m say how,
// as the best suggestion does.
func (a *app) annotate(f *splitFlags, in *input, m *model.Model) (*model.Model, error) {
	type annotated struct {
		model       *model.Model
		suggestions []decomp.Suggestion
	}
	result, err := step(a.clock.search, a, "looking for blocks", func(context.Context) (result annotated, err error) {
		result.model = m
		switch {
		case f.dualize != nil:
			result.model, err = decomp.Dualize(m, f.dualize)
		case f.master != nil:
			result.model, err = decomp.MarkMaster(m, f.master)
		case f.dec != "":
			var text []byte
			if text, err = textio.Read(f.dec, in.reading()); err == nil {
				err = dec.Apply(f.dec, text, m)
			}
		default:
			result.model, result.suggestions = vprpc.Split(m, f.method)
		}
		if err == nil && isBenders(f.method) && !slices.Contains(result.model.Master, true) {
			err = lacksMaster(m)
		}
		return result, err
	})
	if f.suggestions = result.suggestions; len(f.suggestions) > 0 && result.model != m {
		f.guess = &f.suggestions[0]
	}
	return result.model, err
}

// annotates reports whether a flag says how to split the model.
func (f *splitFlags) annotates() bool { return f.dualize != nil || f.master != nil || f.dec != "" }

// lacksMaster adds a suggestion to the refusal of a model with no master.
func lacksMaster(m *model.Model) error {
	_, err := decomp.ExplainBenders(m)
	if masters := decomp.SuggestMasters(m); len(masters) > 0 && masters[0].Master != "" {
		return fmt.Errorf("%w\nTry --master %s", err, shellWord(masters[0].Master))
	}
	return err
}

// describeSplit words a suggestion as what is being done.
func describeSplit(s *decomp.Suggestion) string {
	names, blocks := summary.Several(s.Families), summary.Plural(s.Blocks, "block")
	if s.MasterCols != nil {
		return fmt.Sprintf("taking %s as the Benders master, which gives %s", names, blocks)
	}
	return fmt.Sprintf("dualizing %s, which gives %s", names, blocks)
}

// tellOfGuess says which split was taken for a model with no annotation. It is
// a warning, so that --quiet does not hide it.
func (a *app) tellOfGuess(f *splitFlags) {
	if f.guess != nil {
		a.console.Warnf("the model has no annotations; %s. To keep this split, %s", describeSplit(f.guess), f.guess.Annotation)
	}
}

func (a *app) plan(m *model.Model, options decomp.Options) (*vprpc.Plan, error) {
	return step(a.clock.search, a, "finding the blocks", func(context.Context) (*vprpc.Plan, error) { return vprpc.Explain(m, options) })
}

func (a *app) dump(dir string, m *model.Model, plan *vprpc.Plan, s solver.Solver, protected []string) error {
	files, err := solverStep(a.clock.search, a, "writing the blocks into "+dir, func(ctx context.Context) ([]string, error) {
		return vprpc.Dump(ctx, dir, m, plan, vprpc.DumpOptions{Solver: s, Protected: protected})
	})
	if err == nil {
		a.console.Notef("Wrote %s into %s", summary.Plural(len(files), "MPS file"), dir)
	}
	return err
}
