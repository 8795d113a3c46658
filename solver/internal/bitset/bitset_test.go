package bitset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSetsAgreeWithListsOfTruths(t *testing.T) {
	const words, size = 3, 3 * 64
	random := rand.New(rand.NewPCG(1, 1))
	a, b, result, inA, inB := make(Set, words), make(Set, words), make(Set, words), [size]bool{}, [size]bool{}
	check := func(name string, s Set, has func(k int) bool) {
		var want []int
		for k := range size {
			if has(k) {
				want = append(want, k)
			}
			if s.Has(k) != has(k) {
				t.Fatalf("%s is wrong about %d", name, k)
			}
		}
		if got := slices.Collect(s.All()); !slices.Equal(got, want) || s.First() != append(want, -1)[0] {
			t.Fatalf("%s is %v, from %d; want %v", name, got, s.First(), want)
		}
	}
	for range 300 {
		i, j, k := random.IntN(size), random.IntN(size), random.IntN(size)
		a.Add(i)
		b.Add(j)
		a.Remove(k)
		inA[i], inB[j], inA[k] = true, true, false
		result.Union(a, b)
		check("the union", result, func(k int) bool { return inA[k] || inB[k] })
		result.Intersect(a, b)
		check("the intersection", result, func(k int) bool { return inA[k] && inB[k] })
		result.Subtract(a, b)
		check("the difference", result, func(k int) bool { return inA[k] && !inB[k] })
	}
}
