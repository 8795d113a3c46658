package benders

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
)

// randomSourcing draws a master that is nearly all of the model: customers that each take
// one site, and sites that are shut or at least half full. A part buys what a site needs.
func randomSourcing(seed uint64, sites, customers int) *model.Model {
	d := &drawer{Rand: rand.New(rand.NewPCG(seed, 15)), m: &model.Model{Master: []bool{}}}
	m, loads := d.m, make([]terms, sites)
	binary := func(cost float64) int32 {
		j := m.AddColumn(cost, 0, 1, true)
		m.Master[j] = true
		return j
	}
	for range customers {
		var ways terms
		volume := d.between(5, 35)
		for site := range loads {
			j := binary(d.between(1, 60))
			ways.add(j, 1)
			loads[site].add(j, volume)
		}
		m.AddRow(1, 1, ways.cols, ways.coefs)
	}
	room := float64(50 * customers / sites)
	for _, load := range loads {
		load.add(binary(d.between(300, 500)), -room)
		m.AddRow(-inf, 0, load.cols, load.coefs)
		load.coefs[customers] /= 2
		m.AddRow(0, inf, load.cols, load.coefs)
		load.cols[customers], load.coefs[customers] = m.AddColumn(d.between(1, 3), 0, inf, false), -1
		m.AddRow(-inf, 0, load.cols, load.coefs)
	}
	return m
}

func TestADiveFindsTheFirstSolution(t *testing.T) {
	for seed := range uint64(5) {
		how := branchAndCut(Options{Solver: solvertest.Highs(t)})
		how.search = func(r *run, ctx context.Context) error { return r.dive(ctx) }
		m := randomSourcing(seed, 8, 40)
		if got, err := runMethod(t.Context(), how, m, ledger.Config{}); err != nil || got.Values == nil || !m.Feasible(got.Values) {
			t.Errorf("seed %d: %s, %v", seed, got.Status, err)
		}
	}
}

func TestOnlyAHardMasterGivesWay(t *testing.T) {
	how := branchAndCut(Options{Solver: solvertest.Highs(t), GivesWay: true})
	how.consultAfter = math.MaxInt64
	if got, err := runMethod(work.Metered(t.Context()), how, randomSourcing(1, 25, 120), ledger.Config{}); !errors.Is(err, ErrHardMaster) {
		t.Errorf("a hard master: %s %+v, %v", got.Status, got.Progress, err)
	}
	if got, err := runMethod(work.Metered(t.Context()), how, randomDesign(2, 25, 60), ledger.Config{}); err != nil || got.Gap > 0 {
		t.Errorf("a small master: %s, %v", got.Status, err)
	}
}
