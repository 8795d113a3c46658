// Package vprpc is the short way into the library: [Compile] or [Load] gives a
// model, and [Solve] or [Decompose] a result. The packages below it do the
// work, and may be used directly.
//
// Nothing here keeps global state. Time limits come from the context.
package vprpc

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/lp"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/codegen/nl"
	"github.com/vprpc/vprpc/codegen/smps"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/model"
)

// Compile turns source text, a model followed by its data, into a model.
func Compile(ctx context.Context, text string, options codegen.Options) (*codegen.Instance, error) {
	return codegen.CompileText(ctx, text, options)
}

// Load compiles a model file with any data files, or reads one .mps, .lp or
// .nl file, or the SMPS files that [smps.Locate] finds or a .smps file lists.
// Any of them may be gzipped.
func Load(ctx context.Context, files []string, options codegen.Options) (*codegen.Instance, error) {
	if slices.ContainsFunc(files, smps.IsFile) || len(files) == 1 && extension(files[0]) == ".smps" {
		return loadSMPS(ctx, files, options)
	}
	at := slices.IndexFunc(files, func(file string) bool {
		return FormatOf(file) != "" || extension(file) == ".nl" || extension(file) == ".smps"
	})
	switch {
	case options.Sample != 0:
		return nil, errors.New("--sample draws scenarios from SMPS files: name a .cor file, or leave the flag out")
	case len(files) == 1 && extension(files[0]) == ".dat":
		return nil, fmt.Errorf("%s is a data file: name its model too", files[0])
	case at < 0:
		return codegen.Compile(ctx, files, options)
	case len(files) > 1:
		return nil, fmt.Errorf("%s is a whole model, and takes no other file beside it", files[at])
	case len(options.Set) > 0:
		return nil, fmt.Errorf("%s has no parameters to set", files[at])
	case extension(files[0]) == ".nl":
		problem, err := nl.ReadFile(files[0], nl.Options{Objective: options.Objective, Encoding: options.Encoding, Limits: options.Limits})
		if err != nil {
			return nil, err
		}
		return &codegen.Instance{Model: problem.Model, Warnings: problem.Warnings, Inputs: problem.Inputs}, nil
	}
	read := mps.ReadFile
	if FormatOf(files[0]) == LP {
		read = lp.ReadFile
	}
	m, warnings, err := read(files[0], options.Encoding, options.Limits)
	if err != nil {
		return nil, err
	}
	if m, err = chooseObjective(options.Objective, files[0], m); err != nil {
		return nil, err
	}
	return &codegen.Instance{Model: m, Warnings: warnings, Inputs: files}, nil
}

func loadSMPS(ctx context.Context, named []string, options codegen.Options) (*codegen.Instance, error) {
	var list []string
	if extension(named[0]) == ".smps" && len(named) == 1 {
		listed, err := smps.ReadList(named[0], options.Encoding)
		if err != nil {
			return nil, err
		}
		list, named = named, listed
	}
	files, err := smps.Locate(named...)
	if err != nil {
		return nil, err
	}
	if len(options.Set) > 0 {
		return nil, fmt.Errorf("%s has no parameters to set", files.Core)
	}
	files.Encoding = options.Encoding
	inputs := append([]string{files.Core, files.Time, files.Stoch}, list...)
	program, warnings, err := smps.ReadFiles(files, options.Limits)
	if err != nil {
		return nil, err
	}
	var form *smps.Form
	var whyWhole string
	if options.ByBlock != nil && textio.HasStream(inputs) {
		whyWhole = blockwise.Piped
	} else if options.ByBlock != nil {
		form, whyWhole, err = program.ByScenario(ctx, options.Sample, options.Seed, smps.Share(*options.ByBlock))
	}
	switch {
	case form != nil || err != nil:
	case options.Unlisted:
		form, err = program.Unlisted(ctx, options.Sample, options.Seed)
	case options.Sample == 0:
		form, err = program.ExtensiveForm(ctx)
	default:
		form, err = program.Sample(ctx, options.Sample, options.Seed)
	}
	if err != nil {
		return nil, err
	}
	if _, err := chooseObjective(options.Objective, files.Core, form.Model); err != nil {
		return nil, err
	}
	instance := &codegen.Instance{Blocks: form.Blocks, WhyWhole: whyWhole, Warnings: warnings, Inputs: inputs, Stochastic: form}
	if form.Blocks == nil {
		instance.Model = form.Model
	}
	return instance, nil
}

// chooseObjective leaves a matrix file's model only the objective of that name, unless it is empty.
func chooseObjective(name, file string, m *model.Model) (*model.Model, error) {
	var names []string
	for _, o := range m.Objectives {
		if names = append(names, o.Name); o.Name == name {
			o.Maximize = o.Maximize != (o.Weight < 0)
			return m.WithObjective(o), nil
		}
	}
	switch {
	case name == "" || names == nil && name == m.ObjectiveName:
		return m, nil
	case names == nil:
		return nil, fmt.Errorf("--objective %s: %s has only one objective to take, %s", name, file, m.ObjectiveName)
	}
	return nil, fmt.Errorf("--objective %s: the objectives of %s are %.500s", name, file, strings.Join(names, ", "))
}

// extension returns the extension under any .gz, in lower case.
func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}
