package highs

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/reserved"
)

var reservedOptions = map[string]error{
	"mip_rel_gap": reserved.ErrGap, "mip_abs_gap": reserved.ErrGap, "time_limit": reserved.ErrTime, "threads": reserved.ErrThreads,
	"objective_bound": reserved.ErrMeaning, "solve_relaxation": reserved.ErrMeaning, "infinite_bound": reserved.ErrMeaning,
	"infinite_cost": reserved.ErrMeaning, "user_objective_scale": reserved.ErrMeaning, "user_bound_scale": reserved.ErrMeaning,
	"small_matrix_value": reserved.ErrMeaning,
}

// Tune is [Solver.With] for an option that is checked at once. It implements [solver.Tunable].
func (s *Solver) Tune(_ context.Context, key, value string) (solver.Tunable, error) {
	const isBool, isInt, isDouble = 0, 1, 2
	if err := reservedOptions[key]; err != nil {
		return nil, err
	}
	in := newInstance(s.api, 1)
	defer in.close()
	var kind int32
	if s.api.getOptionType(in.handle, key, &kind) == statusError {
		return nil, errors.New("HiGHS has no such option")
	}
	// HiGHS reads as much of a number as it can, and drops the rest.
	if _, err := strconv.ParseInt(value, 10, 32); kind == isInt && err != nil {
		return nil, errors.New("HiGHS takes a whole number there")
	}
	if _, err := strconv.ParseFloat(value, 64); kind == isDouble && err != nil {
		return nil, errors.New("HiGHS takes a number there")
	}
	if err := reserved.Tolerance(value); err != nil && strings.HasSuffix(key, "_tolerance") {
		return nil, err
	}
	switch {
	case in.set(key, value):
		return s.With(key, value), nil
	case kind == isBool:
		return nil, errors.New("HiGHS takes true or false there")
	}
	return nil, errors.New("HiGHS does not take that value")
}
