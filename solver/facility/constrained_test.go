package facility

import (
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/pricertest"
)

func TestFlowsInAnyUnitArePlain(t *testing.T) {
	for _, integer := range []bool{false, true} {
		rng := rand.New(rand.NewPCG(1, 4))
		m := &model.Model{}
		sites := []int32{m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true)}
		for _, demand := range []float64{2, 7, 3, 1} {
			var row []int32
			for _, site := range sites {
				row = append(row, m.AddColumn(0, 0, inf, integer))
				link(m, site, demand, row[len(row)-1])
			}
			m.AddRow(demand, demand, row, ones(len(row)))
		}
		block := pricertest.Disguise(rng, m)
		p := Recognize(block)
		if _, sided := p.(solver.Relaxer); p == nil || sided {
			t.Fatalf("with integer flows %v: got %v", integer, p)
		}
		pricertest.Conform(t, rng, p, block, pricertest.BySolver(t, solvertest.Highs(t)))
	}
}

func TestCapacitiesNearTheDemandLeaveNoSideRows(t *testing.T) {
	m := &model.Model{}
	sites := []int32{m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true), m.AddColumn(0, 0, 1, true)}
	for client, demand := range []float64{2, 7, 3, 1} {
		row, coefs := []int32{sites[client]}, []float64{demand}
		for k, share := range []float64{1.01, 0.6, 0.8} {
			row, coefs = append(row, m.AddColumn(0, 0, share*demand, false)), append(coefs, 1)
			link(m, sites[(client+1+k)%len(sites)], demand, row[len(row)-1])
		}
		m.AddRow(demand, demand, row, coefs)
	}
	p, is := RecognizeWithSideRows(m).(solver.Relaxer)
	if !is || len(p.SideRows()) > 0 {
		t.Fatalf("recognised: %v, as %+v", is, p)
	}
	pricertest.Conform(t, rand.New(rand.NewPCG(1, 5)), p, m, pricertest.BySolver(t, solvertest.Highs(t)))
}
