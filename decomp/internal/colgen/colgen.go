// Package colgen is branch and price with an LP for its restricted master. It
// works on an aggregated problem, so identical blocks cost what one does,
// and it branches in ways that keep them identical.
package colgen

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/colgen/aggregate"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Config ties a search to its run.
type Config struct {
	Picker pricing.Picker
	Ledger *ledger.Ledger
	Seed   uint64
	// Each runs the classes' pricing problems, and Pause lets other work in between steps.
	Each  pricing.Loop
	Pause func()
	// Spread, if set, lets other processes price.
	Spread dispatch.Opener
	// Offer takes a point of the model, and Prove a bound on the problem.
	Offer func(point []float64)
	Prove func(bound float64)
	// Post, if set, hears of places from which another search could dive.
	Post func(Start)
	// Priced, if set, hears of the root's multipliers, one for each linking row.
	Priced func(multipliers []float64)
}

// Search is a master and its pricing problems. One goroutine uses it at a time.
type Search struct {
	Config
	p       *aggregate.Problem
	master  *master
	pricers []pricer
	rounds  dispatch.Solver
	random  *rand.Rand
	// penalty is what artificials must cost, so far as is known, to stay out of a feasible master's optimum.
	penalty float64
	// leastCost is a bound on what is paid beside the openers.
	leastCost float64
	smoothing smoothing
	pace      pace
	scratch   []float64

	// counts marks the linking rows that add up items, and packing those of them that subset-row cuts may use.
	counts, packing []bool
	mostSubsets     int
	fleets          [][]int32
	reach           []float64
}

// ErrUnsuited says that the model's numbers or missing bounds are beyond this method. What it has proven holds.
var ErrUnsuited = errors.New("column generation cannot go on")

// New returns a search, to be closed afterwards.
func New(p *aggregate.Problem, config Config) *Search {
	s := &Search{
		Config: config, p: p, pricers: make([]pricer, len(p.Classes)), random: rand.New(rand.NewPCG(config.Seed, 1)),
		leastCost: p.Totals.Constant, scratch: make([]float64, p.Totals.NumRows()), smoothing: smoothing{weight: 0.5},
	}
	for j, cost := range p.Totals.Cost {
		if s.penalty = max(s.penalty, 2*math.Abs(cost)); cost != 0 {
			s.leastCost += min(cost*p.Totals.ColLower[j], cost*p.Totals.ColUpper[j], 0)
		}
	}
	if s.penalty == 0 {
		s.penalty = 1
	}
	s.master = newMaster(p, config.Picker.General, s.penalty)
	_ = config.Each(len(p.Classes), func(k int) error {
		s.pricers[k] = pricer{Oracle: config.Picker.Oracle(p.Classes[k].Model), class: k, cost: make([]float64, p.Classes[k].Size())}
		return nil
	})
	s.rounds = config.Spread.Open(dispatch.Set{
		Count: len(p.Classes), Columns: int(p.FirstMasterVar), Cost: func(k int) []float64 { return p.Classes[k].Model.Cost },
		Describe: func(k int) dispatch.Block {
			return dispatch.Block{Shape: k, Model: func() *model.Model { return p.Classes[k].Model }}
		},
	})
	for i := range p.Totals.NumRows() {
		s.counts = append(s.counts, p.Counts(i))
	}
	s.packing, s.mostSubsets = s.packingRows()
	s.reach, s.fleets = reachOf(p), fleetsOf(p)
	return s
}

// Close frees the LP and the block solvers.
func (s *Search) Close() {
	s.master.lp.Close()
	s.rounds.Close()
	for _, pricer := range s.pricers {
		pricer.Close()
	}
}

// threshold returns the bound at which a node holds nothing of use.
func (s *Search) threshold() float64 { return s.Ledger.Threshold(s.Ledger.Target()) }

// enter moves the master to a node, and reports false if that plainly has no solution.
func (s *Search) enter(last *decision, cuts []*row, columns []*column) bool {
	r := restrict(s.p, last)
	if r == nil {
		return false
	}
	s.master.impose(r, cuts)
	s.master.add(columns)
	return true
}

func (s *Search) emptyColumns() (columns []*column) {
	for k, c := range s.p.Classes {
		if c.HasEmpty {
			columns = append(columns, newColumn(s.p, k, solver.Column{}, nil))
		}
	}
	return columns
}

// outcome hides the end of ctx, which is no failure.
func outcome(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	if err != nil {
		return errors.Join(ErrUnsuited, err)
	}
	return nil
}
