package pricertest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// ConformGenerator holds a Generator, and a [solver.Charger] if it is one, to an oracle over
// a few random requests and bounds. It leaves the Generator with the block's own bounds.
func ConformGenerator(t testing.TB, rng *rand.Rand, g solver.Generator, block *model.Model, oracle Oracle) {
	t.Helper()
	const rounds = 4
	mostCharges := 0
	if charger, is := g.(solver.Charger); is {
		mostCharges = charger.MostCharges()
	}
	for round := range rounds {
		within := block
		if round%2 == 1 {
			within = narrowed(rng, block)
		}
		g.SetBounds(within.ColLower, within.ColUpper)
		request := RandomRequest(rng, block, mostCharges)
		want := oracle(Requested(within, request))
		cutoffs := []float64{math.Inf(1), 0}
		if !math.IsInf(want, 1) {
			cutoffs = []float64{math.Inf(1), want - 0.01, want + 0.01, want + 5*rng.Float64()}
		}
		for _, request.Cutoff = range cutoffs {
			for _, request.Heuristic = range []bool{true, false} {
				checkGenerate(t, g, within, request, want)
			}
		}
	}
	g.SetBounds(block.ColLower, block.ColUpper)
}

// CheckGenerate fails unless the offers for a request keep every promise of [solver.Offer],
// with a context that has ended and with one that has not. The Generator must have the block's bounds.
func CheckGenerate(t testing.TB, g solver.Generator, block *model.Model, request solver.Request, oracle Oracle) {
	t.Helper()
	checkGenerate(t, g, block, request, oracle(Requested(block, request)))
}

func checkGenerate(t testing.TB, g solver.Generator, block *model.Model, request solver.Request, want float64) {
	t.Helper()
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	var offers []solver.Offer
	for _, ctx := range []context.Context{ended, context.Background()} {
		offer, err := g.Generate(ctx, request)
		if err != nil {
			t.Fatal(err)
		}
		offers = append(offers, offer)
	}
	// Both are checked after the second call, since the caller may keep an offer.
	for k, offer := range offers {
		fault := offerFault(block, request, offer)
		if exact := k == 1 && !request.Heuristic; exact && len(offer.Columns) == 0 && !atMost(request.Cutoff, offer.Bound) {
			fault = "has neither a column nor a bound that reaches the cutoff"
		}
		if !atMost(offer.Bound, want) && !math.IsInf(offer.Bound, -1) {
			fault = "has a bound above the optimum"
		}
		if fault != "" {
			t.Fatalf("the offer %s\noptimum %v, stopped %v\noffer %+v\nrequest %+v\nblock %+v", fault, want, k == 0, offer, request, block)
		}
	}
}

// offerFault says what is wrong with an offer's columns, if anything.
func offerFault(block *model.Model, request solver.Request, offer solver.Offer) string {
	if len(offer.Columns) > request.Most {
		return "has too many columns"
	}
	for k, column := range offer.Columns {
		for _, earlier := range offer.Columns[:k] {
			if slices.Equal(earlier.Cols, column.Cols) && slices.Equal(earlier.Values, column.Values) {
				return "has a column twice"
			}
			if !atMost(earlier.Cost, column.Cost) {
				return "is not in order of cost"
			}
		}
		if fault := columnFault(block, request, column); fault != "" {
			return "has a column that " + fault
		}
	}
	return ""
}

func columnFault(block *model.Model, request solver.Request, column solver.Column) string {
	if len(column.Cols) != len(column.Values) || slices.Contains(column.Values, 0) {
		return "is not a list of nonzero values"
	}
	point, cost := make([]float64, block.NumCols()), 0.0
	for k, j := range column.Cols {
		if j < 0 || int(j) >= len(point) || k > 0 && j <= column.Cols[k-1] {
			return "does not list the block's columns in rising order"
		}
		if point[j] = column.Values[k]; block.ColUpper[j] == 0 && point[j] > 0 {
			return "breaks an upper bound of 0"
		}
		cost += request.Cost[j] * point[j]
	}
	for _, charge := range request.Charges {
		sum := 0.0
		for _, j := range charge.Cols {
			sum += math.Round(point[j])
		}
		cost += charge.Price * math.Floor(sum/2)
	}
	switch {
	case !column.Relaxed && !block.Feasible(point):
		return "is no solution"
	case slices.ContainsFunc(request.Together, func(pair [2]int32) bool { return point[pair[0]] != point[pair[1]] }):
		return "parts a pair that must be together"
	case slices.ContainsFunc(request.Apart, func(pair [2]int32) bool { return point[pair[0]] > 0 && point[pair[1]] > 0 }):
		return "joins a pair that must be apart"
	case !atMost(cost, column.Cost) || !atMost(column.Cost, cost):
		return "does not cost what it says"
	case column.Cost >= request.Cutoff:
		return "is not below the cutoff"
	}
	return ""
}
