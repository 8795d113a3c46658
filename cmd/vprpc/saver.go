package main

import "time"

// saver writes solutions in the background, so that a search never waits for a
// disk. Of those that arrive during one write it keeps only the last.
type saver struct {
	latest     chan func() error
	stop, done chan struct{}
}

// newSaver tells failed of the first write that fails, and goes on trying.
func newSaver(failed func(error)) *saver {
	s := &saver{make(chan func() error, 1), make(chan struct{}), make(chan struct{})}
	go func() {
		defer close(s.done)
		told := false
		for {
			select {
			case <-s.stop:
				return
			case write := <-s.latest:
				began := time.Now()
				if err := write(); err != nil && !told {
					told = true
					failed(err)
				}
				// Resting keeps a stream of solutions from taking a core.
				select {
				case <-s.stop:
					return
				case <-time.After(min(4*time.Since(began), time.Second)):
				}
			}
		}
	}()
	return s
}

// offer must not be called twice at once.
func (s *saver) offer(write func() error) {
	select {
	case <-s.latest:
	default:
	}
	s.latest <- write
}

// close waits for a write that is under way, and drops any that has not begun.
func (s *saver) close() {
	close(s.stop)
	<-s.done
}
