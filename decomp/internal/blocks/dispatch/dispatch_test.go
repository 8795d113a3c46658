package dispatch

import (
	"errors"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
)

func TestALocalRoundSolvesItsOwnBlocksUntilOneFails(t *testing.T) {
	solver, failure := Local(Set{Count: 9}), errors.New("failed")
	defer solver.Close()
	var solved []int
	err := solver.Solve(t.Context(), Round{Blocks: []int{7, 2, 5, 8}, Each: pricing.Threads(1), Here: func(b int) error {
		solved = append(solved, b)
		return map[int]error{5: failure}[b]
	}})
	if !errors.Is(err, failure) || !slices.Equal(solved, []int{7, 2, 5}) {
		t.Errorf("got %v after %v", err, solved)
	}
}
