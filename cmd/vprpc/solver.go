package main

import (
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/highs"
)

// solverFlags choose the solver and its time.
type solverFlags struct {
	timeLimit      time.Duration
	name, highsLib string
	// options are the solver's own.
	options map[string]string
}

func (f *solverFlags) addFlags(command *cobra.Command) {
	command.Flags().Var(flagOf(&f.timeLimit, "TIME", "", parseTimeLimit), "time-limit", "stop the search after this long, compiling included: 90s, 5m or plain seconds")
	choiceFlag(command, &f.name, "solver", "the solver, if not HiGHS or else one on PATH", vprpc.SolverNames(),
		"glpsol", "gurobi", "cplex", "xpress") // For the last three, the error says how to use them by file.
	command.Flags().Var(pathFlag(&f.highsLib, "FILE"), "highs-lib", "the HiGHS library to load (default $VPRPC_HIGHS_LIB, or one that is installed on first use)")
}

func (f *solverFlags) addOption(text string) error {
	key, value, _ := strings.Cut(text, "=")
	if key, value = strings.TrimSpace(key), strings.TrimSpace(value); key == "" || value == "" {
		return errors.New("write KEY=VALUE")
	}
	if f.options == nil {
		f.options = map[string]string{}
	}
	f.options[key] = value
	return nil
}

func (f *solverFlags) open(ctx context.Context, log io.Writer) (solver.Solver, error) {
	s, err := vprpc.OpenSolver(ctx, f.name, highs.Config{Library: f.highsLib, Log: log})
	if err != nil {
		return nil, err
	}
	if s, err = solver.Tune(ctx, s, f.options); err != nil {
		return nil, usageError{err}
	}
	return s, nil
}

func (a *app) openSolver(f *solverFlags) (solver.Solver, error) {
	return solverStep(a.clock.search, a, "getting the solver", func(ctx context.Context) (solver.Solver, error) {
		return f.open(ctx, a.console.Notes())
	})
}
