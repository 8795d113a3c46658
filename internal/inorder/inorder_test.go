package inorder_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/inorder"
)

func TestItemsFinishInOrderUntilOneFails(t *testing.T) {
	broken := errors.New("broken")
	for workers := 1; workers <= 9; workers++ {
		var finished []int
		held := make([]int, workers)
		err := inorder.Each(7, workers, func(worker, item int) (func() error, error) {
			if held[worker] = item; item == 5 {
				return nil, broken
			}
			return func() error {
				finished = append(finished, held[worker])
				return nil
			}, nil
		})
		if !errors.Is(err, broken) || !slices.Equal(finished, []int{0, 1, 2, 3, 4}) {
			t.Errorf("%d workers finished %v, with the error %v", workers, finished, err)
		}
	}
}
