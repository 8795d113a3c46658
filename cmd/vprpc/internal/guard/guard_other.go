//go:build !linux

package guard

import "context"

// Begin reports that no guard is needed: these systems do not enforce the limits.
func Begin() (needed bool) { return false }

// Run is never called.
func Run(context.Context) (code int, err error) { return 0, nil }
