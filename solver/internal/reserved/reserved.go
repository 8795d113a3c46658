// Package reserved says why a solver's own option is not for the user to set.
package reserved

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// The reasons.
var (
	ErrGap     = errors.New("the gap is set by --gap")
	ErrTime    = errors.New("the time is set by --time-limit")
	ErrThreads = errors.New("the threads are set by --threads")
	ErrMeaning = errors.New("it would change the problem, or what the solver's answer means")
)

// Tolerance refuses to loosen one of a solver's tolerances, with which it would cut off solutions and still claim a proof.
func Tolerance(value string) error {
	if number, err := strconv.ParseFloat(value, 64); err != nil || !(number <= tolerance.Feasibility) {
		return fmt.Errorf("give a number up to %g: a looser tolerance would make the solver's proofs false", tolerance.Feasibility)
	}
	return nil
}
