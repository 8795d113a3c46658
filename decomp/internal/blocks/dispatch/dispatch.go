// Package dispatch is how a method has many blocks solved at once, without knowing
// whether that happens in this process or is spread over others.
package dispatch

import (
	"context"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// Solver solves rounds on one [Set]. One goroutine uses it at a time.
type Solver interface {
	// Solve calls, for each block of the round, either Here, or Ask and then Take.
	// Once ctx has ended it may leave blocks out.
	Solve(ctx context.Context, round Round) error
	Close()
}

// Opener returns the solver of a set's rounds.
type Opener func(Set) Solver

// Open is [Local] for a nil opener.
func (open Opener) Open(set Set) Solver {
	if open == nil {
		return local{}
	}
	return open(set)
}

// Set is blocks that stay the same from round to round, but for their prices.
type Set struct {
	// Count is the number of blocks, and Columns that of all their columns.
	Count, Columns int
	Describe       func(b int) Block
	// Cost gives the prices at zero multipliers, from which few of a round's may differ.
	Cost func(b int) []float64
	// Frugal has blocks of one shape share a solver, which gives up warm starts to save memory.
	Frugal bool
}

// Block is what another process needs to solve a block. Its columns are those that Box does not fix at 0.
type Block struct {
	// Shape is the same number for blocks with the same Model.
	Shape int
	// Model gives the rows and columns, without costs.
	Model func() *model.Model
	// Box, unless it is empty, narrows the model's bounds.
	Box bounds.Box
}

// Round is one solve of each of some blocks. Its functions may be called for several blocks at once.
type Round struct {
	Blocks []int
	// Each runs the work that stays in this process.
	Each pricing.Loop
	// Here solves a block in this process.
	Here func(b int) error
	// Ask and Take put the question to another, and hand over its reply.
	Ask  func(b int) Question
	Take func(b int, reply Reply)
}

// Question is a request, with what its solver must know of the search. In one for a single
// solution, a cost of −Inf holds a binary at 1.
type Question struct {
	pricing.Request
	// Probe asks for Reply.AtZero and Reply.AtOne alone.
	Probe bool
	// Patience, unless it is 0, limits the time of an exact solve.
	Patience time.Duration
	// Shortlist is how many of the most promising binary columns to list beside the solution.
	Shortlist int
}

// Reply answers a [Question].
type Reply struct {
	pricing.Answer
	// CutShort says that the patience ran out, and Patience is what the next solve should have.
	CutShort bool
	Patience time.Duration

	AtZero, AtOne []float64

	// Setting column Shortlist[k] to 1 adds at least Penalties[k] to the bound,
	// and setting any other binary column that may be 0 adds at least Floor.
	Shortlist []int32
	Penalties []float64
	Floor     float64
}

// Local is the [Opener] that keeps all work in this process.
func Local(Set) Solver { return local{} }

type local struct{}

func (local) Solve(_ context.Context, round Round) error {
	return round.Each(len(round.Blocks), func(k int) error { return round.Here(round.Blocks[k]) })
}

func (local) Close() {}
