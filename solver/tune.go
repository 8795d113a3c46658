package solver

import (
	"context"
	"fmt"
	"maps"
	"slices"
)

// Tunable is a Solver that takes options of its own, under its own names.
type Tunable interface {
	Solver
	// Tune returns a solver that also sets an option, or an error if there is no such
	// option or value. It refuses one that [Options] or the context decides.
	Tune(ctx context.Context, key, value string) (Tunable, error)
}

// Tune returns s with all these options of its own set.
func Tune(ctx context.Context, s Solver, options map[string]string) (Solver, error) {
	for _, key := range slices.Sorted(maps.Keys(options)) {
		tunable, ok := s.(Tunable)
		if !ok {
			return nil, fmt.Errorf("%s takes no options", s.Name())
		}
		var err error
		if s, err = tunable.Tune(ctx, key, options[key]); err != nil {
			return nil, fmt.Errorf("the solver option %s=%s: %w", key, options[key], err)
		}
	}
	return s, nil
}
