package vprpc

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/external"
	"github.com/vprpc/vprpc/solver/highs"
)

// SolverNames lists the names that [OpenSolver] takes.
func SolverNames() []string { return append([]string{"highs"}, external.Names()...) }

// OpenSolver returns the solver of that name. With no name it returns HiGHS,
// installing it if need be, or failing that a solver found on PATH, and says so
// on config.Log. A HiGHS library that the user has named is never passed over.
func OpenSolver(ctx context.Context, name string, config highs.Config) (solver.Solver, error) {
	if name != "" && name != "highs" {
		return external.New(name)
	}
	loaded, err := highs.Load(ctx, config)
	if err == nil {
		return loaded, nil
	}
	if name != "" || !errors.Is(err, highs.ErrUnavailable) {
		return nil, err
	}
	fallback, found := external.Find()
	if !found {
		return nil, err
	}
	if config.Log != nil {
		reason, _, _ := strings.Cut(err.Error(), "\n")
		fmt.Fprintf(config.Log, "Using %s from PATH, since %s\n", fallback.Name(), reason)
	}
	return fallback, nil
}
