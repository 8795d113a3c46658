package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/dec"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/files/outfile"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

type compileFlags struct {
	input
	write                vprpc.WriteOptions
	output, dec, nameMap string
	stage, values        string
	split                splitFlags
}

func (a *app) compileCommand() *cobra.Command {
	var f compileFlags
	command := &cobra.Command{
		Use:   "compile FILES",
		Short: "Write a model as MPS or LP",
		Long: `Write a model as an MPS or LP file that any solver reads alike, or convert one
such file to another. It needs no solver.`,
		Example: `  vprpc compile vprp.mod sample.dat -o vprp.mps.gz
  vprpc compile vprp.mod sample.dat -o vprp.lp --dec vprp.dec
  vprpc compile vprp.mod sample.dat --model FeasY --values point.csv -o feasy.mps`,
	}
	flags := command.Flags()
	flags.VarP(pathFlag(&f.output, "FILE"), "output", "o", "the file to write: .mps or .lp, either with .gz, or - for standard output")
	choiceFlag(command, &f.write.Format, "format", "the format, if not the one that the name implies", []vprpc.Format{vprpc.MPS, vprpc.FixedMPS, vprpc.LP})
	flags.BoolVar(&f.write.ObjSense, "objsense", false, "in MPS, maximise by an OBJSENSE section instead of a negated objective")
	flags.BoolVar(&f.write.Native, "native", false, "write indicators, SOS, semi-continuous columns and several objectives in their own sections")
	flags.Var(pathFlag(&f.nameMap, "FILE"), "name-map", "write the MPS file's names beside the model's, as CSV (default for fixed-mps: OUTPUT.names.csv)")
	flags.Var(pathFlag(&f.dec, "FILE"), "dec", "write the blocks for GCG and SCIP")
	f.split.addDualizeFlag(command)
	flags.StringVar(&f.stage, "model", "", "write the model block `NAME` instead of the whole model")
	flags.Var(pathFlag(&f.values, "FILE"), "values", "the point that --model reads through .val, as a solution file")
	f.addWritesFlag(command)
	return a.modelCommand(command, &f.input, func(files []string) error { return a.compile(&f, files) })
}

// settle fills in the defaults, and refuses flags that do not go together.
func (f *compileFlags) settle() error {
	if f.output == "" && f.dec == "" {
		if term.IsTerminal(int(os.Stdout.Fd())) {
			return usagef("say where to write: -o model.mps, -o model.lp or -o -")
		}
		f.output = "-"
	}
	stem := strings.TrimSuffix(f.output, ".gz")
	named := vprpc.FormatOf(f.output)
	if f.write.Format == "" && named == "" && filepath.Ext(stem) != "" && !outfile.IsStream(f.output) {
		return usagef("cannot tell the format of %s: end it in .mps or .lp, or give --format", f.output)
	}
	f.write.Format, f.write.Threads = cmp.Or(f.write.Format, named, vprpc.MPS), f.options.Threads
	if f.write.Format == vprpc.FixedMPS && f.nameMap == "" && isReplaceable(f.output) {
		f.nameMap = strings.TrimSuffix(stem, filepath.Ext(stem)) + ".names.csv"
	}
	switch {
	case f.write.Format == vprpc.LP && (f.write.ObjSense || f.nameMap != ""):
		return usagef("--objsense and --name-map are for MPS, not LP")
	case f.write.Native && (f.write.Format == vprpc.FixedMPS || f.nameMap != "" || f.dec != ""):
		return usagef("--native does not go with fixed MPS, --name-map or --dec, which need linear rows")
	case f.values != "" && f.stage == "":
		return usagef("--values needs --model, the block that reads them")
	case f.split.dualize != nil && f.dec == "":
		return usagef("--dualize needs --dec: the model file itself has no blocks")
	}
	return nil
}

func (a *app) compile(f *compileFlags, files []string) (err error) {
	if err := f.settle(); err != nil {
		return err
	}
	j := job{
		reads:  map[string]string{"--values": f.values},
		writes: map[string]string{"--output": f.output, "--dec": f.dec, "--name-map": f.nameMap},
	}
	if j.printTo, err = a.claimStdout(j.writes); err != nil {
		return err
	}
	streams := f.write.Format == vprpc.MPS && !f.write.Native && f.dec == "" && f.nameMap == "" && f.stage == ""
	instance, err := a.loadByBlock(&f.input, files, j, streams, func(instance *codegen.Instance) error {
		if instance.Blocks.HasMaster() {
			return errWhole("it has a Benders master")
		}
		return a.streamModel(f, instance)
	})
	if err != nil || instance == nil {
		return err
	}
	a.warnOfBigM(instance)
	m := instance.Model
	if f.stage != "" {
		if m, err = a.buildStage(f, instance); err != nil {
			return err
		}
	}
	notes, err := a.writeModel(f, files, m)
	if err != nil {
		return err
	}
	return a.compiled(f, instance, summary.SizeOf(m), notes)
}

// streamModel is compile for a model that is compiled a block at a time.
func (a *app) streamModel(f *compileFlags, instance *codegen.Instance) error {
	m := instance.Blocks
	survey, err := a.survey(&f.input, m)
	if err != nil {
		return err
	} else if !m.InOrder && m.FitsWhole(survey.Whole(), m.WholeBytes(survey.Whole())) {
		return errWhole("block by block, its file would be in another order")
	}
	stream, err := step(a.clock.search, a, "naming the blocks", func(ctx context.Context) (*mps.Stream, error) {
		return mps.NewStream(ctx, m, survey, mps.Options{ObjSense: f.write.ObjSense, Threads: f.threads()})
	})
	if errors.Is(err, mps.ErrNeedsWhole) {
		return errWhole(err.Error())
	} else if err != nil {
		return err
	}
	notes, err := a.saveModel(f, survey.Size, m.Frame.Maximize, func(w io.Writer) ([]string, error) { return stream.Write(a.clock.search, w) })
	if err != nil {
		return err
	}
	return a.compiled(f, instance, survey.Size, notes)
}

// compiled gives the command's result.
func (a *app) compiled(f *compileFlags, instance *codegen.Instance, size summary.Size, notes []string) error {
	result := struct {
		OK bool `json:"ok"`
		summary.Size
		Output   string       `json:"output,omitempty"`
		Format   vprpc.Format `json:"format"`
		Notes    []string     `json:"notes"`
		Warnings []message    `json:"warnings"`
		Seconds  float64      `json:"seconds"`
	}{true, size, f.output, f.write.Format, append([]string{}, notes...), messagesOf(instance.Warnings...), a.seconds()}
	return a.answer(result, func(io.Writer) {})
}

func (a *app) buildStage(f *compileFlags, instance *codegen.Instance) (*model.Model, error) {
	stage, err := instance.Stage(f.stage)
	if err != nil {
		return nil, err
	}
	point := make([]float64, instance.Model.NumCols())
	if f.values == "" {
		a.console.Warnf("without --values, every .val in %s is 0", f.stage)
	} else if point, err = a.readPoint(&f.input, f.values, instance.Model); err != nil {
		return nil, err
	}
	return step(a.clock.search, a, "compiling "+f.stage, func(ctx context.Context) (*model.Model, error) {
		built, _, err := stage.Build(ctx, point)
		return built, err
	})
}

// writeModel writes the files that the flags name, and returns the writer's notes.
func (a *app) writeModel(f *compileFlags, files []string, m *model.Model) (notes []string, err error) {
	if err := portable.CheckPlain(m); err != nil && !f.write.Native && f.output != "" {
		return nil, err
	}
	// The blocks are found first, so that a fault in them leaves every old file as it was.
	var blocks *model.Model
	if f.dec != "" {
		if blocks, err = a.declareBlocks(f, m); err != nil {
			return nil, err
		}
	}
	written, err := a.saveModel(f, summary.SizeOf(m), m.Maximize, func(w io.Writer) ([]string, error) { return vprpc.Write(w, m, f.write) })
	if err != nil {
		return nil, err
	}
	fixed := f.write.Format == vprpc.FixedMPS
	if err := a.saveAndTell(a.clock.search, f.nameMap, "the names", func(w io.Writer) error {
		return mps.WriteNameMap(w, m, mps.Options{Fixed: fixed, ObjSense: f.write.ObjSense})
	}); err != nil || blocks == nil {
		return written, err
	}
	options := dec.Options{Fixed: fixed, LP: f.write.Format == vprpc.LP, Source: f.output == "" && vprpc.FormatOf(files[0]) != ""}
	if caveat := dec.Caveat(blocks, options); caveat != "" {
		a.console.Warnf("%s", caveat)
	}
	return written, a.saveAndTell(a.clock.search, f.dec, summary.Plural(len(blocks.BlockNames), "block"), func(w io.Writer) error {
		return dec.Write(w, blocks, options)
	})
}

// saveModel writes the file of --output, and tells and returns the writer's notes.
func (a *app) saveModel(f *compileFlags, size summary.Size, maximizes bool, write func(io.Writer) ([]string, error)) ([]string, error) {
	var notes []string
	if err := a.save(a.clock.search, f.output, func(w io.Writer) (err error) {
		notes, err = write(w)
		return err
	}); err != nil {
		return nil, err
	}
	if f.output != "" && !isStdout(f.output) {
		a.console.Notef("Wrote %s: %v", f.output, size)
	}
	for _, note := range notes {
		a.console.Notef("note: %s", note)
	}
	if maximizes && f.output != "" && f.write.Format != vprpc.LP && !f.write.ObjSense && !f.write.Native {
		a.console.Notef("note: --objsense writes an OBJSENSE section instead")
	}
	return notes, nil
}

// declareBlocks returns m with every block declared, as a .dec file needs.
func (a *app) declareBlocks(f *compileFlags, m *model.Model) (*model.Model, error) {
	// A .dec file holds rows, so the guess must be of rows.
	f.split.method = decomp.Paper
	m, err := a.annotate(&f.split, &f.input, m)
	if err != nil {
		return nil, err
	}
	a.tellOfGuess(&f.split)
	if m.Dualized == nil && m.Block == nil && m.Master != nil {
		return nil, errors.New("a .dec file holds dualized rows and blocks, and this model has only @master; name rows with --dualize")
	}
	plan, err := a.plan(m, decomp.Options{Method: decomp.Paper, Threads: f.options.Threads})
	if err != nil {
		return nil, err
	}
	return plan.Annotate(m), nil
}
