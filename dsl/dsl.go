// Package dsl reads the modelling language: GNU MathProg with annotations, model
// blocks, and much of AMPL. It turns a model and its data into a checked
// program, which package codegen evaluates.
package dsl

import (
	"cmp"
	"context"
	"errors"

	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/load"
	"github.com/vprpc/vprpc/internal/lang/separable"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// Limits bounds what a model and its data may ask for. A zero field stands for
// its value in [DefaultLimits].
type Limits struct {
	// Nesting is the depth of brackets, conditionals and loops. It cannot be
	// raised above 20,000. A statement may have a million tokens, or a thousand
	// times Nesting if that is more.
	Nesting int
	// IncludeDepth is the depth of files that include one another.
	IncludeDepth int
	// Recursion is the depth of parameters and sets that are computed from others.
	Recursion int
	// SetSize is the number of members of a set, or of values of a parameter.
	SetSize int
	// ModelSize is the number of rows, of columns, and of nonzeros.
	ModelSize int
	// FileSize is the number of bytes of a file, once decompressed.
	FileSize int64
	// Scenarios is the number of scenarios into which the distributions of an SMPS file may be multiplied out.
	Scenarios int
}

// DefaultLimits returns the limits that hold unless others are given.
func DefaultLimits() Limits {
	return Limits{
		Nesting: 1000, IncludeDepth: 100, Recursion: 100_000,
		SetSize: 40_000_000, ModelSize: 200_000_000, FileSize: textio.DefaultMaxBytes, Scenarios: 100_000,
	}
}

// Effective returns the limits with the defaults filled in, and cut down to
// what the stack and 32-bit indices can hold.
func (l Limits) Effective() Limits {
	defaults := DefaultLimits()
	return Limits{
		Nesting:      effective(l.Nesting, defaults.Nesting, 20_000),
		IncludeDepth: effective(l.IncludeDepth, defaults.IncludeDepth, 20_000),
		Recursion:    effective(l.Recursion, defaults.Recursion, 1<<30),
		SetSize:      effective(l.SetSize, defaults.SetSize, 1<<30),
		ModelSize:    effective(l.ModelSize, defaults.ModelSize, 1<<31-1),
		FileSize:     effective(l.FileSize, defaults.FileSize, 1<<32-1),
		Scenarios:    effective(l.Scenarios, defaults.Scenarios, 1<<30),
	}
}

func effective[T int | int64](given, fallback, most T) T {
	return min(cmp.Or(max(given, 0), fallback), most)
}

// Options says how to read a model.
type Options struct {
	// Set overrides scalar parameters by name, and elements of others as in "p[1,a]".
	Set map[string]string
	// Objective names the objective to take in place of the first.
	Objective string
	// Encoding names the encoding of text files that have no byte-order mark, as in
	// "windows-1250". The default is UTF-8, which text in memory always is.
	Encoding string
	// ReadHidden lets the model read hidden files that are not named as models or data, such as ~/.ssh/config.
	ReadHidden bool
	Limits     Limits
	// Store, which only this module can set, takes the bulky data that is indexed by block.
	Store *separable.Store
}

// Program is a checked model with its data. Only this module can look inside.
type Program = tree.Program

// Load reads a model file and any data files. As with glpsol, data files take
// the place of the model's own data section. An error in the input lists every
// independent fault, each with its place.
func Load(ctx context.Context, files []string, options Options) (*Program, error) {
	if len(files) == 0 {
		return nil, errors.New("no model file is given")
	}
	return load.Files(ctx, files, options.config())
}

// LoadText is [Load] for a model, with any data section, that is in memory.
// It includes files from the working folder.
func LoadText(ctx context.Context, text string, options Options) (*Program, error) {
	return load.Text(ctx, text, options.config())
}

func (o Options) config() load.Config {
	limits := o.Limits.Effective()
	return load.Config{
		Set: o.Set, Objective: o.Objective, Encoding: o.Encoding, RefuseHidden: !o.ReadHidden, Store: o.Store,
		MaxNesting: limits.Nesting, MaxIncludeDepth: limits.IncludeDepth, MaxSetSize: limits.SetSize, MaxFileSize: limits.FileSize,
	}
}
