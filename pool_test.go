package vprpc_test

import (
	"cmp"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/vprpc/vprpc"
)

func TestAPoolOfferedEveryPointKeepsTheBest(t *testing.T) {
	for seed := range uint64(12) {
		m := drawGoals(seed)
		costs := func(point []float64) (all []float64) {
			for _, turn := range m.Turns() {
				all = append(all, float64(float32(costOf(m, turn.Priority, point)+0.0625)))
			}
			return all
		}
		points := feasiblePoints(m)
		offers := slices.Concat(points, points, [][]float64{slices.Repeat([]float64{9}, m.NumCols()), slices.Repeat([]float64{-9}, m.NumCols())})
		rand.New(rand.NewPCG(seed, 1)).Shuffle(len(offers), reflect.Swapper(offers))
		pool := vprpc.NewPool(m, 7)
		for _, point := range offers {
			pool.Offer(point)
		}
		slices.SortFunc(points, func(a, b []float64) int { return slices.CompareFunc(costs(a), costs(b), cmp.Compare) })
		got := pool.Solutions(points[0])
		for k, want := range points[:min(7, len(points))] {
			if k >= len(got) || !slices.Equal(costs(got[k]), costs(want)) || isAmong(got[k], got[:k]) {
				t.Fatalf("seed %d: number %d of %v should cost %v", seed, k+1, got, costs(want))
			}
		}
	}
}

func TestOfSolutionsWithTheSameIntegersTheBetterStays(t *testing.T) {
	pool := vprpc.NewPool(mustCompile("var n integer >= 0, <= 3; var x >= 0, <= 1; maximize z: n + x;"), 5)
	for _, point := range [][]float64{{1, 0.2}, {3, 0}, {1, 0.9}, {1, 0.5}, {2.5, 1}} {
		pool.Offer(point)
	}
	if got, want := pool.Solutions([]float64{3, 1}), [][]float64{{3, 1}, {1, 0.9}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
