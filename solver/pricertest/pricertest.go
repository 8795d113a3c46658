// Package pricertest holds a [solver.Pricer] to brute force or to a solver.
// [Conform] is the whole suite; the other checks are its parts.
package pricertest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Disguise returns the same block with its rows and columns shuffled, and its
// rows scaled, some by a negative number.
func Disguise(rng *rand.Rand, m *model.Model) *model.Model {
	order := func(n int) []int32 {
		picked := make([]int32, n)
		for at, i := range rng.Perm(n) {
			picked[at] = int32(i)
		}
		return picked
	}
	d := m.Submodel(order(m.NumCols()), order(m.NumRows()))
	for i := range d.NumRows() {
		scale := []float64{1, 1, -1, 3, -0.1, 250}[rng.IntN(6)]
		_, coefs := d.Matrix.Line(i)
		for k := range coefs {
			coefs[k] *= scale
		}
		lower, upper := scale*d.RowLower[i], scale*d.RowUpper[i]
		if scale < 0 {
			lower, upper = upper, lower
		}
		d.RowLower[i], d.RowUpper[i] = lower, upper
	}
	return d
}

// Costs draws costs for a block: with many ties or none, of one sign or both,
// some +Inf, and now and then one that forces its column.
func Costs(rng *rand.Rand, m *model.Model) []float64 {
	shift, whole, forbidden := []float64{0, 1, 3, 5}[rng.IntN(4)], rng.IntN(2) == 0, 0.15*float64(rng.IntN(3))
	cost := make([]float64, m.NumCols())
	for j := range cost {
		if cost[j] = 6*rng.Float64() - shift; whole {
			cost[j] = math.Round(cost[j])
		}
		if m.ColLower[j] == 0 && rng.Float64() < forbidden {
			cost[j] = math.Inf(1)
		}
	}
	if rng.IntN(5) == 0 {
		cost[rng.IntN(len(cost))] = -1e7
	}
	return cost
}

// Oracle returns a model's minimum, or +Inf if it has no solution.
type Oracle func(m *model.Model) float64

// BruteForce is an Oracle for tiny models that have an optimum of zeros and ones.
func BruteForce(m *model.Model) float64 {
	point, best := make([]float64, m.NumCols()), math.Inf(1)
	var try func(j int)
	try = func(j int) {
		if j == len(point) {
			if cost := m.Objective(point); cost < best && m.Feasible(point) {
				best = cost
			}
			return
		}
		for point[j] = m.ColLower[j]; point[j] <= min(m.ColUpper[j], 1); point[j]++ {
			try(j + 1)
		}
	}
	try(0)
	return best
}

// BySolver makes an Oracle of a solver.
func BySolver(t testing.TB, s solver.Solver) Oracle {
	return func(m *model.Model) float64 {
		t.Helper()
		result, err := s.Solve(context.Background(), m, solver.Options{})
		if result.Status == solver.Infeasible {
			return math.Inf(1)
		}
		if err != nil || result.Status != solver.Optimal {
			t.Fatalf("%s: status %s, error %v", s.Name(), result.Status, err)
		}
		return result.Objective
	}
}

// priced returns the block with the given costs, its forbidden columns held at 0.
func priced(block *model.Model, cost []float64) *model.Model {
	m := *block
	m.Cost, m.ColLower, m.ColUpper = slices.Clone(cost), slices.Clone(m.ColLower), slices.Clone(m.ColUpper)
	for j, c := range cost {
		if math.IsInf(c, 1) {
			m.Cost[j], m.ColUpper[j] = 0, 0
		}
	}
	return &m
}

// atMost allows for a solver's tolerances, but not in proportion to a forcing cost.
func atMost(a, b float64) bool { return a <= b+2*tolerance.Feasibility+tolerance.Noise*math.Abs(b) }

// CheckPoint fails unless a result's values solve the block at its objective.
func CheckPoint(t testing.TB, block *model.Model, cost []float64, result solver.Result) {
	t.Helper()
	m := priced(block, cost)
	if broken := m.Violations(result.Values); len(broken) > 0 {
		t.Fatalf("the solution breaks %+v", broken[0])
	}
	if got := m.Objective(result.Values); !atMost(got, result.Objective) || !atMost(result.Objective, got) {
		t.Fatalf("the solution costs %v, not %v", got, result.Objective)
	}
}

// CheckPrice fails unless Price proves the oracle's optimum, and, when its
// context has ended, encloses it.
func CheckPrice(t testing.TB, p solver.Pricer, block *model.Model, cost []float64, oracle Oracle) {
	t.Helper()
	want := oracle(priced(block, cost))
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	for _, ctx := range []context.Context{ended, context.Background()} {
		got, err := p.Price(ctx, cost)
		if err != nil {
			t.Fatal(err)
		}
		if got.Values != nil {
			CheckPoint(t, block, cost, got)
		}
		var right bool
		switch got.Status {
		case solver.Infeasible:
			right = math.IsInf(want, 1)
		case solver.Optimal:
			right = got.Values != nil && atMost(got.Objective, want) && atMost(want, got.Bound) && atMost(got.Bound, want)
		default:
			right = ctx == ended && (math.IsNaN(got.Bound) || atMost(got.Bound, want))
		}
		if !right {
			t.Fatalf("%s with objective %v and bound %v, but the optimum is %v\n%+v", got.Status, got.Objective, got.Bound, want, priced(block, cost))
		}
	}
}

// CheckProbe fails if a bound of Probe is too high or, when exact, too low.
func CheckProbe(t testing.TB, p solver.Pricer, block *model.Model, cost []float64, oracle Oracle, exact bool) {
	t.Helper()
	m := priced(block, cost)
	bounds := [2][]float64{make([]float64, len(cost)), make([]float64, len(cost))}
	p.(solver.Prober).Probe(context.Background(), cost, bounds[0], bounds[1])
	optimum := oracle(m)
	for j := range cost {
		lower, upper := m.ColLower[j], m.ColUpper[j]
		binary := block.Integer[j] && lower >= 0 && block.ColUpper[j] <= 1
		for value, bound := range bounds {
			want := optimum
			if v := float64(value); binary && (v < lower || v > upper) {
				want = math.Inf(1)
			} else if binary {
				m.ColLower[j], m.ColUpper[j] = v, v
				want = oracle(m)
			}
			if !atMost(bound[j], want) || exact && !atMost(want, bound[j]) {
				t.Fatalf("column %d at %d: bound %v, but the optimum is %v", j, value, bound[j], want)
			}
		}
		m.ColLower[j], m.ColUpper[j] = lower, upper
	}
}
