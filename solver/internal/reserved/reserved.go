// Package reserved says why a solver's own option is not for the user to set.
package reserved

import "errors"

// The reasons.
var (
	ErrGap     = errors.New("the gap is set by --gap")
	ErrTime    = errors.New("the time is set by --time-limit")
	ErrThreads = errors.New("the threads are set by --threads")
	ErrMeaning = errors.New("it would change the problem, or what the solver's answer means")
)
