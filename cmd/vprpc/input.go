package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/internal/amount"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/files/atomicfile"
	"github.com/vprpc/vprpc/internal/files/outfile"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/summary"
)

// input holds the flags of every command that takes FILES.
type input struct {
	options     codegen.Options
	allowWrites bool
	// solves says that the command goes on to the statements after solve.
	solves bool
	// piped holds the results that came from a pipe, should the whole model need them after its blocks.
	piped map[string][]byte
}

// modelCommand completes a command that takes FILES. Its own flags should be
// added before, so that the help lists them first.
func (a *app) modelCommand(command *cobra.Command, in *input, work func(files []string) error) *cobra.Command {
	command.RunE = a.action(a.guarded(in, work))
	in.solves = command.Name() == "solve" || command.Name() == "decompose"
	command.Args = func(_ *cobra.Command, files []string) error {
		if len(files) == 0 {
			return errors.New("name a model and any data files, or one .mps, .lp, .nl or .cor file")
		}
		for _, file := range files {
			if extension := filepath.Ext(file); extension == ".dec" || extension == ".blk" {
				return fmt.Errorf("give a decomposition as --dec %s", file)
			}
		}
		return nil
	}
	command.ValidArgsFunction = cobra.FixedCompletions([]string{"mod", "dat", "run", "mps", "lp", "nl", "cor", "gz"}, cobra.ShellCompDirectiveFilterFileExt)
	flags := command.Flags()
	flags.BoolVar(&a.json, "json", false, "print the result as one JSON object")
	flags.Var(&parsed{kind: "NAME=VALUE", set: in.set}, "set", "override a scalar parameter, or one element as in 'p[1,a]=3'; may be repeated")
	encodingFlag(command, &in.options.Encoding)
	flags.BoolVar(&in.options.ReadHidden, "allow-reads", false, "let the model read hidden files")
	flags.StringVar(&in.options.Objective, "objective", "", "take the objective `NAME` in place of the first")
	flags.Var(flagOf(&in.options.Sample, "N", "", amount.Parse[int]), "sample", "SMPS: draw this many scenarios, or outcomes of each of many stages, by --seed")
	flags.Int64Var(&in.options.Seed, "seed", 1, "seed `N` of the model's random functions, of samples and of heuristics")
	flags.Var(flagOf(&in.options.Threads, "N", "", parseThreads), "threads", "cores to use (default all)")

	limits, defaults := &in.options.Limits, codegen.DefaultLimits()
	limitFlag(command, &limits.Nesting, defaults.Nesting, "max-nesting", "depth of nested expressions")
	limitFlag(command, &limits.IncludeDepth, defaults.IncludeDepth, "max-include-depth", "depth of included files")
	limitFlag(command, &limits.Recursion, defaults.Recursion, "max-recursion", "depth of recursive parameters and sets")
	limitFlag(command, &limits.SetSize, defaults.SetSize, "max-set-size", "elements of one set")
	limitFlag(command, &limits.ModelSize, defaults.ModelSize, "max-model-size", "rows, columns and nonzeros")
	limitFlag(command, &limits.FileSize, defaults.FileSize, "max-file-size", "bytes of one file, decompressed")
	limitFlag(command, &limits.Scenarios, defaults.Scenarios, "max-scenarios", "scenarios that SMPS distributions are multiplied out into")
	return command
}

func encodingFlag(command *cobra.Command, target *string) {
	command.Flags().Var(flagOf(target, "NAME", "utf-8", parseEncoding), "encoding", "encoding of text input that has no byte-order mark, such as windows-1252")
}

func parseEncoding(name string) (string, error) { return name, textio.CheckEncoding(name) }

// reading says how to read the files that a command takes beside FILES.
func (in *input) reading() textio.Options {
	return textio.Options{MaxBytes: in.options.Limits.FileSize, Encoding: in.options.Encoding}
}

func limitFlag[T int | int64](command *cobra.Command, target *T, initial T, name, help string) {
	command.Flags().Var(flagOf(target, "N", strconv.FormatInt(int64(initial), 10), amount.Parse[T]), name, "limit: "+help)
}

// addWritesFlag is for the commands that carry out a model's own output statements.
func (in *input) addWritesFlag(command *cobra.Command) {
	command.Flags().BoolVar(&in.allowWrites, "allow-writes", false, "let the model write hidden files, and files outside the working folder")
}

// assignment splits at the first '=' that is not in a quoted subscript.
var assignment = regexp.MustCompile(`(?s)^((?:'[^']*'|"[^"]*"|[^='"])*)=(.*)$`)

func (in *input) set(text string) error {
	parts := assignment.FindStringSubmatch(text)
	if parts == nil || strings.TrimSpace(parts[1]) == "" {
		return errors.New("write it as name=value")
	}
	name, value := strings.TrimSpace(parts[1]), parts[2]
	if in.options.Set == nil {
		in.options.Set = map[string]string{}
	}
	in.options.Set[name] = value
	return nil
}

// job names the files that a command touches beside FILES, by the flags that gave them.
type job struct {
	reads, writes map[string]string
	// printTo takes what the model prints. When it is nil, the model writes no files either.
	printTo io.Writer
	// byBlock is as in the compiler's options. again says that FILES have been read once, and some warnings given.
	byBlock *codegen.ByBlock
	again   bool
}

// load reads FILES, once it is sure that the command can write its outputs and
// that none of them is an input. The instance's Inputs include the job's.
func (a *app) load(in *input, files []string, j job) (*codegen.Instance, error) {
	others := paths(j.reads)
	if err := checkOutputs(j.writes, slices.Concat(files, others)); err != nil {
		return nil, err
	}
	if !j.again {
		a.noteOldFiles(paths(j.writes))
	}
	options := in.options
	options.ByBlock, options.Protected = j.byBlock, slices.Concat(others, paths(j.writes))
	if j.printTo != nil {
		options.Output, options.Writes = a.console.Share(j.printTo), codegen.WriteBelowWorkingFolder
		if in.allowWrites {
			options.Writes = codegen.WriteAnywhere
		}
	}
	instance, err := step(a.clock.search, a, "reading the model", func(ctx context.Context) (*codegen.Instance, error) {
		ctx, done := context.WithCancel(ctx)
		defer done()
		// A generated model may have a million statements, too many to word a line for each.
		var shown time.Time
		options.Progress = func(statement string, rows, cols, nonzeros int) {
			if ctx.Err() == nil && time.Since(shown) > time.Millisecond {
				shown = time.Now()
				a.console.Status(fmt.Sprintf("compiling %s: %v", statement, summary.Size{Rows: rows, Columns: cols, Nonzeros: nonzeros}))
			}
		}
		instance, err := vprpc.Load(ctx, files, options)
		if err == nil {
			err = in.checkAhead(ctx, instance, files)
		}
		return instance, err
	})
	if err != nil {
		return nil, err
	}
	for _, warning := range instance.Warnings {
		if !j.again || !slices.Contains(a.warned, warning.Error()) {
			a.console.Report(warning)
			a.warned = append(a.warned, warning.Error())
		}
	}
	if note := sampleNote(instance); note != "" && !j.again {
		a.console.Notef("Sample: %s", note)
	}
	instance.Inputs = slices.Concat(instance.Inputs, others)
	return instance, checkOutputs(j.writes, instance.Inputs)
}

// checkAhead finds what would go wrong only after the solve. That is an error where a solve follows, and a warning elsewhere.
func (in *input) checkAhead(ctx context.Context, instance *codegen.Instance, files []string) error {
	// The statements meet their errors again when they run, so a long report need not eat the search's time.
	brief, cancel := work.Share(ctx, 0.1)
	defer cancel()
	err := instance.Rehearse(brief)
	if errors.Is(err, context.DeadlineExceeded) {
		return ctx.Err()
	}
	faults, isInModel := errors.AsType[diag.List](err)
	if in.solves || !isInModel {
		return err
	}
	for _, fault := range faults {
		warning := *fault
		warning.Warning, warning.Notes = true, append(slices.Clip(fault.Notes), "this is an error when the model is solved")
		instance.Warnings = append(instance.Warnings, &warning)
	}
	return nil
}

func paths(byFlag map[string]string) []string {
	return slices.DeleteFunc(slices.Collect(maps.Values(byFlag)), func(path string) bool { return path == "" || path == "-" })
}

// checkOutputs refuses outputs that would replace an input or each other, or
// that cannot be written, before time is spent on what is to go in them.
func checkOutputs(writes map[string]string, inputs []string) error {
	flags := slices.Sorted(maps.Keys(writes))
	files := make([]atomicfile.Identity, len(flags))
	for k, flag := range flags {
		path := writes[flag]
		if path == "" {
			continue
		}
		files[k] = atomicfile.Identify(path)
		prints := isStdout(path)
		for i, other := range flags[:k] {
			if files[k].Same(files[i]) || prints && isStdout(writes[other]) {
				return usagef("%s and %s both name %s", other, flag, path)
			}
		}
		if path == "-" {
			continue
		}
		if err := errors.Join(outfile.Spare(path, inputs), outfile.Probe(path)); err != nil {
			return err
		}
	}
	return nil
}
