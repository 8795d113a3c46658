package pricing_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/pricertest"
)

// plain hides all of a pricer but Price, as a user's own may be.
type plain struct{ pricer solver.Pricer }

func (plain) Name() string { return "plain" }

func (p plain) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	return p.pricer.Price(ctx, cost)
}

// generator puts an oracle to the tests of a solver.Generator.
type generator struct {
	solver.Pricer
	oracle *pricing.Oracle
	box    bounds.Box
}

func (g *generator) SetBounds(lower, upper []float64) { g.box = bounds.Box{Lower: lower, Upper: upper} }

func (g *generator) Generate(ctx context.Context, request solver.Request) (solver.Offer, error) {
	answer, err := g.oracle.Price(ctx, pricing.Request{Request: request, Box: g.box})
	return answer.Offer, err
}

func TestAnyPricerKeepsBoundsAndPairs(t *testing.T) {
	highs := solvertest.Highs(t)
	for seed := range uint64(30) {
		random, block := rand.New(rand.NewPCG(seed, 3)), &model.Model{}
		var cols []int32
		var coefs []float64
		for range 3 + random.IntN(4) {
			cols, coefs = append(cols, block.AddColumn(0, 0, float64(1+random.IntN(4)/3), true)), append(coefs, float64(random.IntN(9)-2))
		}
		block.AddRow(math.Inf(-1), float64(3+random.IntN(8)), cols, coefs)
		var pricer solver.Pricer = pricing.NewGeneral(highs, block)
		if seed%2 == 0 {
			pricer = plain{pricer}
		}
		oracle := pricing.Picker{General: highs}.Adapt(pricer, block)
		pricertest.ConformGenerator(t, random, &generator{Pricer: pricer, oracle: oracle}, block, pricertest.BruteForce)
		oracle.Close()
	}
}
