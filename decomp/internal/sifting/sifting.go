// Package sifting is the automatic Lagrangean method for models of many millions
// of binaries, nearly all of which are 0 in any good solution.
//
// It alternates two steps. A pass solves every block in turn, with nothing kept
// per column: that proves a bound, and each block shortlists the binaries that
// would raise it least. The shortlists make a core, a small model on which the
// portfolio finds solutions and the next multipliers. A bound on the core holds
// for the model up to the least cost of using a column outside it.
//
// The blocks are reached only through a [shard.Worker], so they may come from a
// model in memory or from the compiler, in this process or in others.
package sifting

import (
	"context"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// Config is the portfolio's, and a little more. Its Repair is used only on a model in memory.
type Config struct {
	portfolio.Config
	// WholeFits says that the portfolio has room for the whole model, so that sifting may give up where it does not pay.
	WholeFits bool
}

// mostShare is the share of the columns beyond which a core is no better than the whole model.
const mostShare = 1.0 / 3

// Size is what sifting must know of a model's size. Essential counts the columns that every core has.
type Size struct{ Columns, Nonzeros, Essential int }

// Applies reports whether a core can be much smaller than the model. Blocks of no plain shape, whose
// solver cannot probe, lose too much with their warm starts, so they are sifted only for want of memory.
func (size Size) Applies(wholeFits, probes bool) bool {
	if !wholeFits {
		return float64(size.Essential) <= size.mostColumns()
	}
	return probes && float64(size.Essential) <= mostShare*float64(size.Columns)
}

// mostColumns returns the size of the largest core that fits in memory, with a margin.
func (size Size) mostColumns() float64 {
	return float64(size.Columns) * memory.Free().Bytes / (1.5 * portfolio.FootprintOf(size.Columns, size.Nonzeros))
}

// Problem is a model as sifting sees it.
type Problem struct {
	Size
	// Frame has the linking rows and the columns in no block, in the ledger's units.
	Frame  *model.Model
	Blocks int
	Worker shard.Worker
	// CostFactor takes the blocks' costs into those units.
	CostFactor float64
	// Linking gives the row of the ledger's model for each of the frame's, and Typical the size of its coefficients.
	Linking []int32
	Typical []float64
	Keeper  Keeper
}

// Keeper stands between the ledger and points that come block by block.
type Keeper interface {
	// Offer hands the ledger a point whose parts have passed their blocks' checks.
	Offer(point blockwise.Point)
	// Best returns the ledger's solution, or nil. Its parts may have only their columns and values.
	Best() *blockwise.Point
}

type sifter struct {
	Config
	Problem
	ledger *ledger.Ledger
	// repair, if set, is the caller's.
	repair   func(context.Context, blockwise.Point) (*blockwise.Point, error)
	patience []time.Duration
	// share is the part of each block that a pass shortlists, and best the pass with the best bound.
	share float64
	best  *pass
	// offered is the last point that came from a core. Its parts need no second check.
	offered []*blockwise.Part
}

func newSifter(p Problem, account *ledger.Ledger, config Config) *sifter {
	s := &sifter{Config: config, Problem: p, ledger: account, patience: make([]time.Duration, p.Blocks)}
	s.Repair = nil
	return s
}

// Sift works from some multipliers of the linking rows until the ledger is settled, ctx ends, or sifting has no more to offer.
func Sift(ctx context.Context, p Problem, multipliers []float64, account *ledger.Ledger, config Config) error {
	return newSifter(p, account, config).sift(ctx, multipliers)
}

// do has the blocks work on a request. The end of ctx is no error, but then there may be no answers.
func (s *sifter) do(ctx context.Context, request shard.Request) ([]shard.Answer, error) {
	request.CostFactor = s.CostFactor
	response, err := s.Worker.Do(ctx, request)
	if err != nil && ctx.Err() != nil {
		return nil, nil
	}
	return response.Answers, err
}
