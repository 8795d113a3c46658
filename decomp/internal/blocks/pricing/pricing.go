// Package pricing picks a solver for each block, and runs blocks side by side.
package pricing

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Picker chooses block solvers.
type Picker struct {
	// Recognizers are tried in order.
	Recognizers []solver.Recognizer
	// Rivals are tried after them. Several may accept a block and differ much in speed, so [Picker.Race] orders them.
	Rivals []solver.Recognizer
	// Winner is the rival that won the race, unless that is one of side rows, which a plain shape always beats.
	Winner solver.Recognizer
	// General takes the blocks that no recognizer knows.
	General solver.Solver
	// Meter, if set, is told how long, and how often, each kind of block solver has run.
	Meter func(solver string, took time.Duration, calls int)
}

// Recognize returns a special-purpose pricer for the block, or nil.
func (p Picker) Recognize(block *model.Model) solver.Pricer {
	for _, recognize := range p.Recognizers {
		if pricer := recognize(block); pricer != nil {
			return pricer
		}
	}
	if block.NumRows() == 0 {
		return newBox(block)
	}
	return nil
}

// Rival returns the pricer of the first rival that accepts the block, or nil.
func (p Picker) Rival(block *model.Model) solver.Pricer {
	for _, recognize := range p.Rivals {
		if pricer := recognize(block); pricer != nil {
			return pricer
		}
	}
	return nil
}

// special returns a special-purpose pricer, with side rows if need be, or nil.
func (p Picker) special(block *model.Model) solver.Pricer {
	if pricer := p.Recognize(block); pricer != nil {
		return pricer
	}
	return p.Rival(block)
}

// Knows reports whether the block has a special-purpose pricer.
func (p Picker) Knows(block *model.Model) bool { return p.NameFor(block) != "" }

// NameFor returns the name of the block's special-purpose pricer, or "".
func (p Picker) NameFor(block *model.Model) string {
	pricer := p.special(block)
	if pricer == nil {
		return ""
	}
	defer Release(pricer)
	return pricer.Name()
}

// Pass returns about the steps that a block solver takes to go over a block once.
func Pass(block *model.Model) int { return 300 + 4*(block.NumCols()+block.NumRows()) }

// Release frees what a pricer holds outside the Go heap.
func Release(pricer solver.Pricer) {
	if closer, ok := pricer.(interface{ Close() }); ok {
		closer.Close()
	}
}

// Loop calls work(0) to work(count-1), perhaps side by side.
type Loop func(count int, work func(i int) error) error

// Threads returns the loop that [Each] runs on so many goroutines.
func Threads(threads int) Loop {
	return func(count int, work func(i int) error) error { return Each(count, threads, work) }
}

// Each calls work(0) to work(count-1) on up to threads goroutines, and returns
// the first error, after which it starts no further calls.
func Each(count, threads int, work func(i int) error) error {
	var next atomic.Int64
	var failure atomic.Pointer[error]
	run := func() {
		for i := int(next.Add(1) - 1); i < count && failure.Load() == nil; i = int(next.Add(1) - 1) {
			if err := work(i); err != nil {
				first := err
				failure.CompareAndSwap(nil, &first)
			}
		}
	}
	var group sync.WaitGroup
	for range min(count, threads) - 1 {
		group.Go(run)
	}
	run()
	group.Wait()
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}

// box prices a block with no rows: each column goes to its cheaper bound.
type box struct{ lower, upper, values []float64 }

func newBox(block *model.Model) *box {
	b := &box{slices.Clone(block.ColLower), slices.Clone(block.ColUpper), make([]float64, block.NumCols())}
	for j, integer := range block.Integer {
		if integer {
			b.lower[j], b.upper[j] = tolerance.WholeRange(b.lower[j], b.upper[j])
		}
	}
	return b
}

func (*box) Name() string { return "bounds only" }

func (b *box) Price(_ context.Context, cost []float64) (solver.Result, error) {
	total := 0.0
	for j, c := range cost {
		value := min(max(0, b.lower[j]), b.upper[j])
		switch {
		case b.lower[j] > b.upper[j]:
			return solver.NoSolution(solver.Infeasible), nil
		case c > 0:
			value = b.lower[j]
		case c < 0:
			value = b.upper[j]
		}
		if b.values[j] = value; value != 0 {
			total += c * value
		}
	}
	if math.IsInf(total, -1) {
		return solver.NoSolution(solver.Unbounded), nil
	}
	return solver.Result{Status: solver.Optimal, Objective: total, Bound: total, Values: b.values}, nil
}
