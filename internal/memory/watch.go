package memory

import (
	"context"
	"runtime"
	"time"
)

// Watch returns a context that ends, with a [Shortage] as its cause, when memory is about
// to run out. A search, whose needs no estimate foresees, can then still give its best.
func Watch(ctx context.Context) (context.Context, context.CancelFunc) {
	// No work fills memory faster than this, in bytes a second.
	const fastest = 8e9
	watched, stop := context.WithCancelCause(ctx)
	go func() {
		for watched.Err() == nil {
			room := Free()
			if room.fault != nil {
				return // The next Check reports it.
			}
			if room.spare() < 0 {
				runtime.GC()
				room = Free()
			}
			if room.spare() < 0 {
				stop(Shortage("memory ran out, as " + room.Limit + " allows no more"))
			}
			time.Sleep(time.Duration(min(max(room.spare()/fastest, 0.005), 1) * float64(time.Second)))
		}
	}()
	return watched, func() { stop(nil) }
}

// spare is the room beyond what it takes to end a search and write its result.
func (r Room) spare() float64 {
	if r.Limit == addressLimit {
		// Go takes address space 64 MB at a time.
		return r.Bytes - (64<<20 + Slight)
	}
	return r.Bytes - Slight
}
