package unionfind

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRootsAreThoseOfRelabelling(t *testing.T) {
	const members = 60
	random, forest, least := rand.New(rand.NewPCG(1, 1)), New(members), make([]int32, members)
	for k := range least {
		least[k] = int32(k)
	}
	for range 2 * members {
		a, b := random.Int32N(members), random.Int32N(members)
		forest.Join(a, b)
		from, to := max(least[a], least[b]), min(least[a], least[b])
		// Looking up in a copy leaves the paths long.
		copied := slices.Clone(forest)
		for k := range least {
			if least[k] == from {
				least[k] = to
			}
			if root := copied.Root(int32(k)); root != least[k] {
				t.Fatalf("the root of %d is %d, want %d", k, root, least[k])
			}
		}
	}
}
