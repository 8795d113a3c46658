// Package smps reads stochastic programs from SMPS files: a core
// file in MPS, a time file that gives the stages, and a stoch file with
// discrete distributions.
//
// A [Program] holds the core once, and what each outcome changes in it. It
// becomes a model as its [Program.ExtensiveForm], or as a [Program.Sample].
// One of many independent stages can do without either: see [Program.Unlisted].
package smps

import (
	"math/big"
	"slices"

	"github.com/vprpc/vprpc/codegen/internal/mpsread"
	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/model"
)

// Program is a stochastic program of two stages or more. It is safe for concurrent use.
type Program struct {
	core *mpsread.Core
	// cols and rows list the core's columns and rows of each stage.
	cols, rows [][]int32
	// colStage and rowStage give the stage of each, and colPlace and rowPlace its position there.
	colStage, rowStage []stage
	colPlace, rowPlace []int32

	// entries are the numbers that may be random, and base has the core's value of each.
	entries []entry
	base    []float64
	factors []factor
	// pattern is the core's matrix with a zero for each random coefficient that it
	// lacks, and slots has the place there of each entry that is a coefficient.
	pattern model.Sparse
	slots   []int

	files  Files
	limits dsl.Limits
}

// stage counts from 0.
type stage = int32

const firstStage stage = 0

// entryKind says which part of the model an entry is.
type entryKind uint8

const (
	rightSide entryKind = iota
	rangeWidth
	coefficient
	cost
	lowerBound
	upperBound
	// objectiveSide is the right side of the objective's row: the opposite of its constant.
	objectiveSide
)

// entry is one number of the core. An index that its kind has no use for is 0.
type entry struct {
	kind     entryKind
	row, col int32
}

// factor is a random vector that is independent of all the others: one entry
// of INDEP, one block of BLOCKS, or all of SCENARIOS.
type factor struct {
	outcomes []outcome
	// cumulative adds up the outcomes' probabilities.
	cumulative []float64
	// period is the stage in which the outcome becomes known, unless that happens step by step, along branches.
	period stage
	// branches has, for SCENARIOS, the outcomes that can be told apart in each stage.
	branches []branching
}

// branching sorts a factor's outcomes into the nodes of one stage.
type branching struct {
	// nodeOf is by outcome, and first and probability by node.
	nodeOf, first []int32
	probability   []float64
}

type outcome struct {
	// name is that of a scenario, and otherwise empty.
	name        string
	probability float64
	// changes has what the outcome inherits too.
	changes []change
	// A scenario is as its parent, or for -1 the core, up to the stage before its fork.
	parent int
	fork   stage
}

type change struct {
	entry int32
	value float64
}

// Files holds the paths of a program's three files.
type Files struct {
	Core, Time, Stoch string
	// Encoding names the encoding of those that have no byte-order mark; the default is UTF-8.
	Encoding string
}

// ReadFiles reads a program from files, which may be gzipped.
func ReadFiles(files Files, limits dsl.Limits) (p *Program, warnings []error, err error) {
	var texts [3][]byte
	for k, path := range []string{files.Core, files.Time, files.Stoch} {
		if texts[k], err = textio.Read(path, textio.Options{MaxBytes: limits.FileSize, Encoding: files.Encoding}); err != nil {
			return nil, nil, err
		}
	}
	return Read(files, texts[0], texts[1], texts[2], limits)
}

// Read parses the text of a program's files; their names are for messages.
func Read(names Files, core, time, stoch []byte, limits dsl.Limits) (p *Program, warnings []error, err error) {
	p = &Program{files: names, limits: limits.Effective()}
	if p.core, warnings, err = mpsread.ReadCore(names.Core, core); err != nil {
		return nil, nil, err
	}
	times := &timeReader{cards: newCards(names.Time, time, p.core), p: p}
	if fault := times.read(); fault != nil {
		return nil, nil, fault
	}
	random := newStochReader(newCards(names.Stoch, stoch, p.core), p, &times.periods)
	if fault := random.read(); fault != nil {
		return nil, nil, fault
	}
	p.findPattern()
	return p, slices.Concat(warnings, times.Warnings(), random.Warnings()), nil
}

// Stages counts the program's stages.
func (p *Program) Stages() int { return len(p.cols) }

// Scenarios counts the program's scenarios. A count beyond 2^53 is rounded.
func (p *Program) Scenarios() *big.Float {
	count := big.NewFloat(1)
	for _, f := range p.factors {
		count.Mul(count, big.NewFloat(float64(len(f.outcomes))))
	}
	return count
}
