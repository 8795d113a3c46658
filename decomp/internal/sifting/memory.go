package sifting

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// Outcome says how far [Run] got.
type Outcome struct {
	Blocks int
	// Finished is false if the portfolio should go on with the whole model, from Duals if they are not nil.
	Finished bool
	Duals    []float64
}

// Run is [Sift] for a model in memory, if that [Size.Applies].
func Run(ctx context.Context, m *model.Model, account *ledger.Ledger, config Config) (Outcome, error) {
	began := time.Now()
	structure, err := split.New(m)
	if err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Blocks: len(structure.Blocks)}
	if len(structure.Blocks) == 0 || structure.Contradictory() {
		return outcome, nil
	}
	multipliers := sized(structure.Prices(structure.Linking, config.Multipliers), len(structure.Linking))
	s, worker := inMemory(structure, account, config)
	defer worker.Close()
	structure.Release()
	account.Spend("building blocks", began)
	if first, err := s.Keeper.(denseKeeper).Block(ctx, 0); err != nil || !s.Applies(config.WholeFits, worker.Probes(first)) {
		return outcome, err
	}
	err = s.sift(ctx, multipliers)
	if outcome.Finished = err != nil || ctx.Err() != nil; !outcome.Finished {
		outcome.Duals = memory.Zeros[float64](m.NumRows())
		for k, i := range s.Linking {
			outcome.Duals[i] = -account.Sign * s.best.multipliers[k]
		}
	}
	return outcome, err
}

func inMemory(structure *split.Structure, account *ledger.Ledger, config Config) (*sifter, *shard.Local) {
	m, l := structure.Model, newLayout(structure, config.Threads)
	frame := m.Submodel(l.masterVars, l.linking)
	frame.Constant, frame.Variables, frame.Constraints, frame.Symbols = m.Constant, nil, nil, nil
	worker := shard.NewLocal(&blockwise.Model{Source: l, Frame: frame, Owners: make([]int, len(l.blocks))}, config.Picker, config.Threads)
	worker.InMemory(config.Spread, m.NumCols())
	keeper := denseKeeper{l, account}
	p := Problem{Size: Size{Columns: m.NumCols(), Nonzeros: len(m.Matrix.Index)}, Frame: frame, Blocks: len(l.blocks), Worker: worker, CostFactor: 1, Linking: l.linking, Keeper: keeper}
	for j, b := range structure.BlockOf {
		if b == model.NoBlock || !blockwise.IsOptional(m, j) {
			p.Essential++
		}
	}
	p.Typical = make([]float64, len(l.linking))
	for k, i := range l.linking {
		_, coefs := m.Matrix.Line(int(i))
		for _, coef := range coefs {
			p.Typical[k] += math.Abs(coef) / float64(len(coefs))
		}
	}
	s := newSifter(p, account, config)
	if config.Repair != nil {
		s.repair = func(ctx context.Context, relaxed blockwise.Point) (*blockwise.Point, error) {
			point, err := config.Repair(ctx, keeper.dense(relaxed))
			if !account.Offer(point) {
				return nil, err
			}
			return keeper.Best(), err
		}
	}
	return s, worker
}

// denseKeeper is the [Keeper] of a ledger that has the whole model.
type denseKeeper struct {
	*layout
	ledger *ledger.Ledger
}

func (k denseKeeper) dense(p blockwise.Point) []float64 {
	point := memory.Zeros[float64](k.model.NumCols())
	for at, j := range k.masterVars {
		point[j] = p.MasterVars[at]
	}
	for b, part := range p.Parts {
		for e, at := range part.Cols {
			point[k.blocks[b].cols.number(at)] = part.Values[e]
		}
	}
	return point
}

func (k denseKeeper) Offer(p blockwise.Point) {
	if point := k.dense(p); !k.ledger.Adopt(point) {
		memory.Release(point)
	}
}

func (k denseKeeper) Best() *blockwise.Point {
	point, _ := k.ledger.Best()
	if point == nil {
		return nil
	}
	p := &blockwise.Point{Parts: slices.Grow([]*blockwise.Part(nil), len(k.blocks))}
	for _, j := range k.masterVars {
		p.MasterVars = append(p.MasterVars, point[j])
	}
	for _, block := range k.blocks {
		part := &blockwise.Part{}
		for at, j := range block.cols.all() {
			if point[j] != 0 {
				part.Cols, part.Values = append(part.Cols, at), append(part.Values, point[j])
			}
		}
		p.Parts = append(p.Parts, part)
	}
	return p
}
