// Package inorder does work side by side, and finishes it in a fixed order.
package inorder

import "sync"

// Each calls work for items 0 to count-1 on up to so many workers, and what that returns one at a time in the items'
// order, so that the outcome does not depend on the workers. A worker has finished its item before it begins another.
// Each returns the first error in that order, and finishes nothing after it.
func Each(count, workers int, work func(worker, item int) (finish func() error, err error)) (failure error) {
	turns := make([]chan struct{}, max(min(workers, count), 1))
	for k := range turns {
		turns[k] = make(chan struct{}, 1)
	}
	turns[0] <- struct{}{}
	var group sync.WaitGroup
	for k := range turns {
		group.Go(func() {
			for item, failed := k, false; item < count && !failed; item += len(turns) {
				finish, err := work(k, item)
				if <-turns[k]; failure == nil && err == nil {
					failure = finish()
				} else if failure == nil {
					failure = err
				}
				failed = failure != nil
				turns[(k+1)%len(turns)] <- struct{}{}
			}
		})
	}
	group.Wait()
	return failure
}
