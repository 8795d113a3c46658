// Package codegen compiles a model and its data to a [model.Model]. Its
// subpackages write and read that model in the solvers' file formats.
package codegen

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/eval"
	"github.com/vprpc/vprpc/codegen/internal/output"
	"github.com/vprpc/vprpc/codegen/smps"
	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/spell"
	"github.com/vprpc/vprpc/model"
)

// Writes says which files a model's printf and table statements may write.
// They never overwrite an input, and change no file if the model fails.
type Writes int

// The choices of [Writes].
const (
	// WriteNothing drops what the model sends to files.
	WriteNothing Writes = iota
	// WriteBelowWorkingFolder refuses a path that leads, even by a link, out of the
	// working folder, or through a hidden name.
	WriteBelowWorkingFolder
	// WriteAnywhere is for models that are trusted.
	WriteAnywhere
)

// Limits bounds what a model and its data may ask for; see [dsl.Limits].
type Limits = dsl.Limits

// DefaultLimits returns the limits that hold unless others are given.
func DefaultLimits() Limits { return dsl.DefaultLimits() }

// Options says how to compile. The zero value is ready to use.
type Options struct {
	// Set overrides scalar parameters by name, and elements of others as in "p[1,a]".
	Set map[string]string
	// Encoding names the encoding of text files that have no byte-order mark, as in
	// "windows-1250". The default is UTF-8, which text in memory always is.
	Encoding string
	// ReadHidden lets the model read hidden files that are not named as models or data, such as ~/.ssh/config.
	ReadHidden bool
	// Threads is the number of cores to use; 0 means all. The model does not depend on it.
	Threads int
	// Seed seeds the random functions.
	Seed int64
	// Output gets what display and printf print, with control characters escaped; nil drops it.
	Output io.Writer
	Writes Writes
	// Protected lists files besides the inputs that the model may not write.
	Protected []string
	Limits    Limits
	// Progress, if not nil, is called after each constraint and objective with
	// the model's size so far. Unused columns are counted until the end.
	Progress func(statement string, rows, cols, nonzeros int)
	// Objective names the objective to take in place of the first.
	Objective string
	// Sample, if positive, draws so many scenarios of an SMPS file, by Seed, in place of them all.
	// With more than two stages it is the most outcomes of each.
	Sample int
	// Unlisted lets an SMPS program of many stages load although its tree is too large to write
	// out. The model then has the first stage alone; see [smps.Form.Unlisted].
	Unlisted bool
	// ByBlock, if set, may leave [Instance.Model] nil.
	ByBlock *ByBlock
}

func (o Options) forLoading() dsl.Options {
	return dsl.Options{Set: o.Set, Objective: o.Objective, Encoding: o.Encoding, ReadHidden: o.ReadHidden, Limits: o.Limits}
}

// Instance is a compiled model. Its methods are safe for concurrent use.
type Instance struct {
	Model *model.Model
	// Blocks takes the place of Model if [Options.ByBlock] is granted. If that is refused, WhyWhole says why.
	Blocks   *Blocks
	WhyWhole string
	// Warnings are for input that is legal but may not be what was meant.
	Warnings []error
	// Inputs lists every file that was read.
	Inputs []string
	// Stochastic tells the scenarios of a model that was read from SMPS files, and is nil for any other.
	Stochastic *smps.Form

	// These are nil for a model that was not compiled from text, and program for one that is not whole.
	program  *dsl.Program
	compiled *eval.Compiled
}

// Compile compiles a model file and any data files, and runs the statements
// before solve. An error in the input lists every independent fault, each with
// its file, line and column.
func Compile(ctx context.Context, files []string, options Options) (*Instance, error) {
	streams := options.ByBlock != nil && textio.HasStream(files)
	if streams {
		options.ByBlock = nil
	}
	instance, err := compile(ctx, options, func(o dsl.Options) (*dsl.Program, error) { return dsl.Load(ctx, files, o) })
	if err == nil && streams {
		instance.WhyWhole = blockwise.Piped
	}
	return instance, err
}

// CompileText is [Compile] for a model, with any data section, that is in memory.
func CompileText(ctx context.Context, text string, options Options) (*Instance, error) {
	return compile(ctx, options, func(o dsl.Options) (*dsl.Program, error) { return dsl.LoadText(ctx, text, o) })
}

func evaluate(ctx context.Context, program *dsl.Program, blocks *eval.Blocks, options Options) (*Instance, error) {
	const mostThreads = 256
	if options.Threads <= 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	compiled, err := eval.Compile(ctx, program, eval.Config{
		Threads: min(options.Threads, mostThreads), Seed: options.Seed, Limits: options.Limits.Effective(),
		Encoding: options.Encoding, ReadHidden: options.ReadHidden, Terminal: options.Output, Progress: options.Progress, Blocks: blocks,
		Files: output.Policy{Write: options.Writes != WriteNothing, Anywhere: options.Writes == WriteAnywhere, Protected: options.Protected},
	})
	if err != nil {
		return nil, err
	}
	if compiled.Blocks != nil {
		return &Instance{Blocks: compiled.Blocks, Warnings: compiled.Warnings.Unwrap(), Inputs: compiled.Inputs, compiled: compiled}, nil
	}
	for _, block := range program.Stages {
		if block.Repair {
			compiled.Model.Repairs = append(compiled.Model.Repairs, compiled.Stage(block))
		}
	}
	return &Instance{Model: compiled.Model, Warnings: compiled.Warnings.Unwrap(), Inputs: compiled.Inputs, program: program, compiled: compiled}, nil
}

// Stage returns the model block of the given name, whether or not it is marked @repair.
func (in *Instance) Stage(name string) (model.Stage, error) {
	if in.program == nil || len(in.program.Stages) == 0 {
		return nil, &diag.Diagnostic{Code: diag.Undeclared, Message: fmt.Sprintf("there is no model block %s: the model has none", name)}
	}
	var names []string
	for _, block := range in.program.Stages {
		if block.Name == name {
			return in.compiled.Stage(block), nil
		}
		names = append(names, block.Name)
	}
	return nil, &diag.Diagnostic{Code: diag.Undeclared, Message: fmt.Sprintf("there is no model block %s, only %s%s", name, strings.Join(names, ", "), spell.Hint(name, slices.Values(names)))}
}

// NeedsDuals reports whether a statement after solve reads .dual or .status.
func (in *Instance) NeedsDuals() bool { return in.program != nil && in.program.NeedsDuals }

// Finish runs the statements after solve, with one value for each column and
// one dual for each row. If duals is nil, .dual and .status read as 0; to read a NaN is an error.
func (in *Instance) Finish(ctx context.Context, values, duals []float64) error {
	if in.compiled == nil {
		return nil
	}
	return in.compiled.Finish(ctx, values, duals, true)
}

// FinishUnproven is [Instance.Finish] for a solution that is not known to be
// optimal, which a script sees as the solve_result "limit".
func (in *Instance) FinishUnproven(ctx context.Context, values, duals []float64) error {
	if in.compiled == nil {
		return nil
	}
	return in.compiled.Finish(ctx, values, duals, false)
}

// Rehearse returns the errors of the statements after solve that no solution
// could avoid, such as a folder that does not exist, or data that is missing.
// It prints and writes nothing.
func (in *Instance) Rehearse(ctx context.Context) error {
	if in.compiled == nil {
		return nil
	}
	return in.compiled.Rehearse(ctx)
}
