// Package await keeps a time limit even when the work does not.
package await

import (
	"context"
	"errors"
	"time"
)

// Until runs work, and stops waiting for it when ctx ends. It reports whether
// work returned; if not, work goes on in the background and its result is lost.
func Until[T any](ctx context.Context, work func() (T, error)) (value T, returned bool, err error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case result := <-done:
		return result.value, true, result.err
	case <-ctx.Done():
		return value, false, ctx.Err()
	}
}

// Grace returns a context that ends a while after ctx does.
func Grace(ctx context.Context, delay time.Duration) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(delay, cancel) })
	return later, func() {
		stop()
		cancel()
	}
}

// ErrNeedless is the cause of a context's end when nobody wants the result, so that work under it need not be waited for.
var ErrNeedless = errors.New("the result is no longer needed")

type patientKey struct{}

// Patient marks ctx so that work under a shorter limit derived from it is asked
// to stop at that limit, but waited for until ctx itself ends. Work that is left
// behind would go on using a core that its caller has given to another.
func Patient(ctx context.Context) context.Context {
	return context.WithValue(ctx, patientKey{}, ctx.Done())
}

// Hurry returns the channel that is closed once work under ctx is no longer to be waited for.
func Hurry(ctx context.Context) <-chan struct{} {
	if done, patient := ctx.Value(patientKey{}).(<-chan struct{}); patient {
		return done
	}
	return ctx.Done()
}
