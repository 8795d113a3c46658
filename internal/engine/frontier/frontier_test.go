package frontier

import (
	"math/rand/v2"
	"testing"
)

type bound int

func (b bound) Before(other bound) bool { return b < other }

func TestNodesComeOutLeastFirst(t *testing.T) {
	var open Queue[bound]
	for _, b := range rand.New(rand.NewPCG(1, 2)).Perm(50) {
		open.Add(bound(b))
	}
	for want := range bound(50) {
		first := open[0]
		if got := open.Next(); first != want || got != want {
			t.Fatalf("saw %d and got %d, want %d", first, got, want)
		}
	}
}
