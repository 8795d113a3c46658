package cover_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/cover"
)

func randomRow(rng *rand.Rand, n int) cover.Row {
	row := cover.Row{Weights: make([]float64, n)}
	scale, negatives, share := []float64{1, 1, 0.1, math.Pi}[rng.IntN(4)], rng.IntN(4) == 0, 0.1+0.7*rng.Float64()
	for j := range row.Weights {
		weight := float64(rng.IntN(30))
		row.Capacity += share * weight
		if negatives && rng.IntN(3) == 0 {
			row.Capacity, weight = row.Capacity-weight, -weight
		}
		row.Weights[j] = scale * weight
	}
	row.Capacity = scale * math.Floor(row.Capacity)
	return row
}

// randomPoint has zeros, ones and fractions, and mostly lies just within the row.
func randomPoint(rng *rand.Rand, row cover.Row) []float64 {
	point, room := make([]float64, len(row.Weights)), row.Capacity
	if rng.IntN(8) == 0 {
		room += 20
	}
	for _, weight := range row.Weights {
		room -= min(weight, 0)
	}
	spread := []float64{0.9, 1.2, 2}[rng.IntN(3)]
	for _, j := range rng.Perm(len(point)) {
		weight := math.Abs(row.Weights[j])
		if point[j] = min(1, spread*rng.Float64()); weight*point[j] > room {
			point[j] = max(room, 0) / max(weight, 0.1)
		}
		if room -= weight * point[j]; row.Weights[j] < 0 {
			point[j] = 1 - point[j]
		}
	}
	return point
}

// eachCorner visits every 0-1 point, and says whether it meets the row.
func eachCorner(row cover.Row, visit func(x []float64, fits bool)) {
	x := make([]float64, len(row.Weights))
	for mask := range 1 << len(x) {
		load := 0.0
		for j, weight := range row.Weights {
			x[j] = float64(mask >> j & 1)
			load += weight * x[j]
		}
		visit(x, load <= row.Capacity+1e-9)
	}
}

// checkCut fails unless the cut is valid and violated. If maximal, no coefficient
// may be able to grow: each item that can be packed is packed in a tight point.
func checkCut(t *testing.T, row cover.Row, cut cover.Cut, point []float64, maximal bool) {
	t.Helper()
	if cut.Violation(point) <= 0 {
		t.Fatalf("%v does not cut off %v", cut, point)
	}
	packable, tight := map[int]bool{}, map[int]bool{}
	eachCorner(row, func(x []float64, fits bool) {
		if fits && cut.Violation(x) > 0 {
			t.Fatalf("%v cuts off %v, which meets %v", cut, x, row)
		}
		for j, weight := range row.Weights {
			if fits && weight != 0 && (x[j] == 1) == (weight > 0) {
				packable[j], tight[j] = true, tight[j] || cut.Violation(x) == 0
			}
		}
	})
	for j := range packable {
		if maximal && !tight[j] {
			t.Fatalf("item %d could be lifted further in %v of %v", j, cut, row)
		}
	}
}

// deepestCover returns the greatest violation of any cover of the row. Each 0-1
// point that breaks the row names one.
func deepestCover(row cover.Row, point []float64) float64 {
	deepest := 0.0
	eachCorner(row, func(x []float64, fits bool) {
		violation := 1.0
		for j, weight := range row.Weights {
			if weight != 0 && (x[j] == 1) == (weight > 0) {
				violation -= math.Abs(x[j] - point[j])
			}
		}
		if !fits {
			deepest = max(deepest, violation)
		}
	})
	return deepest
}

func TestSeparationAgainstEnumeration(t *testing.T) {
	exacts, greedies := 0, 0
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		rows, n := make([]cover.Row, 1+rng.IntN(3)), 2+rng.IntN(8)
		for r := range rows {
			rows[r] = randomRow(rng, n)
		}
		point, want := randomPoint(rng, rows[0]), 0.0
		for _, row := range rows {
			want = max(want, deepestCover(row, point))
		}
		exact, found := cover.Exact(context.Background(), rows, point)
		if got := exact.Violation(point); math.Abs(got-want) > 2e-6 {
			t.Fatalf("seed %d: the deepest cover is violated by %v, not %v", seed, want, got)
		}
		if found {
			exacts++
			checkCut(t, rows[exact.Row], exact.Cut, point, false)
			lifted := cover.Lift(rows[exact.Row], exact.Cut, point)
			checkCut(t, rows[exact.Row], lifted, point, true)
			if lifted.Violation(point) < want-1e-8 {
				t.Fatalf("seed %d: lifting weakened %v to %v", seed, exact, lifted)
			}
		}
		if greedy, found := cover.Greedy(rows, point); found {
			greedies++
			checkCut(t, rows[greedy.Row], greedy.Cut, point, false)
		}
	}
	if greedies < 500 || greedies >= exacts {
		t.Errorf("Greedy found %d covers and Exact %d", greedies, exacts)
	}
}

func TestSeparatorAgainstEnumeration(t *testing.T) {
	var s cover.Separator
	covers, missed, beyond := 0, 0, 0
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 2))
		row := randomRow(rng, 2+rng.IntN(9))
		point := randomPoint(rng, row)
		cut, found := s.Separate(row, point)
		if found {
			checkCut(t, row, cut, point, true)
		}
		switch exists := deepestCover(row, point) > 1e-5; {
		case exists && !found:
			missed++
		case exists:
			covers++
		case found:
			beyond++
		}
	}
	if missed*50 > covers || beyond < 100 {
		t.Errorf("cut off %d points that violate a cover, missed %d, and cut off %d others", covers, missed, beyond)
	}
}

// The row is the second of the thesis's example, and the result its facet (17).
func ExampleLift() {
	row := cover.Row{Weights: []float64{3, 8, 12, 13, 20, 14}, Capacity: 36}
	point := []float64{0, 1, 1, 1, 0, 3.0 / 14}
	found, _ := cover.Exact(context.Background(), []cover.Row{row}, point)
	fmt.Println(found.Cut)
	fmt.Println(cover.Lift(row, found.Cut, point))
	// Output:
	// {[1 2 3 5] [1 1 1 1] 3}
	// {[2 3 4 5] [1 1 1 1] 2}
}

func BenchmarkSeparate(b *testing.B) {
	for _, n := range []int{10, 100} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 1))
			row := randomRow(rng, n)
			point := randomPoint(rng, row)
			var s cover.Separator
			for b.Loop() {
				s.Separate(row, point)
			}
		})
	}
}
