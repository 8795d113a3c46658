package await

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestUntilGivesUpAfterTheGrace(t *testing.T) {
	for _, c := range []struct {
		work     time.Duration
		returned bool
		waited   time.Duration
	}{
		{4 * time.Second, true, 4 * time.Second},
		{5500 * time.Millisecond, true, 5500 * time.Millisecond},
		{time.Hour, false, 6 * time.Second},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
			defer cancel()
			limit, release := Grace(ctx, time.Second)
			defer release()
			start := time.Now()
			value, returned, err := Until(limit, func() (int, error) {
				time.Sleep(c.work)
				return 7, nil
			})
			if waited := time.Since(start); returned != c.returned || waited != c.waited {
				t.Errorf("work of %v: returned = %v after %v", c.work, returned, waited)
			}
			if returned && (value != 7 || err != nil) || !returned && !errors.Is(err, context.Canceled) {
				t.Errorf("work of %v gave %d, %v", c.work, value, err)
			}
			time.Sleep(time.Hour)
		})
	}
}
