// Package highs solves models with the HiGHS library, loaded into this process
// without cgo. [Load] finds the library, and installs it if need be.
//
// A context's end is kept whatever HiGHS does. If HiGHS has not stopped 0.3 s
// later, the solve returns the best solution and bound seen, and leaves HiGHS
// to stop and be freed in the background.
package highs

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/certify"
)

// smallModel is a count of nonzeros.
const smallModel = 5000

// Solver is a loaded HiGHS library. It implements [solver.Incremental].
type Solver struct {
	api     *api
	path    string
	options []option
}

type option struct{ name, value string }

// Name returns "highs".
func (s *Solver) Name() string { return "highs" }

// Version returns the library's version, such as "1.15.1".
func (s *Solver) Version() string { return s.api.version }

// Path returns the library's file.
func (s *Solver) Path() string { return s.path }

// With returns a solver that also sets one of HiGHS's own options, such as
// With("presolve", "off") or With("mip_heuristic_effort", 0.2). A name or
// value that HiGHS refuses is an error of each solve. Threads and time come
// from the solve's options and context alone.
func (s *Solver) With(name string, value any) *Solver {
	tuned := *s
	tuned.options = append(slices.Clone(s.options), option{name, fmt.Sprint(value)})
	return &tuned
}

// Solve solves m from scratch.
func (s *Solver) Solve(ctx context.Context, m *model.Model, options solver.Options) (solver.Result, error) {
	engine := certify.Engine{Name: "HiGHS", Backend: s.solveOnce, Precise: true, CrossCheck: true, UnsoundCuts: s.api.unsoundCuts}
	return engine.Solve(ctx, m, options)
}

func (s *Solver) solveOnce(ctx context.Context, m *model.Model, request certify.Request) (solver.Result, error) {
	in := newInstance(s.api, numerics.Sense(m))
	defer in.close()
	integer := m.HasIntegers()
	if integer {
		in.set("mip_rel_gap", strconv.FormatFloat(max(request.Gap, 0), 'g', -1, 64))
		in.set("mip_abs_gap", "0")
		if request.Start != nil || len(m.Matrix.Index) < smallModel {
			// This hunt for a first solution costs several times the rest of a small solve.
			in.set("mip_heuristic_run_feasibility_jump", "false")
		}
		if request.Met != nil {
			s.api.startCallback(in.handle, callbackMipSolution)
		}
		if request.NodeLimit > 0 {
			in.set("mip_max_nodes", strconv.Itoa(min(request.NodeLimit, math.MaxInt32)))
		}
	}
	if integer && slices.Contains(m.Integer, false) {
		in.set("presolve_rule_off", parallelRule)
	}
	if err := s.configure(in); err != nil {
		return solver.NoSolution(solver.Unknown), err
	}
	if request.Careful || request.Unreduced {
		in.set("presolve", "off")
	} else if integer {
		m = withImpliedBounds(m)
	}
	if request.Careful || request.Precise {
		in.set("mip_feasibility_tolerance", strconv.FormatFloat(tolerance.Precise, 'g', -1, 64))
		in.set("primal_feasibility_tolerance", strconv.FormatFloat(tolerance.Precise, 'g', -1, 64))
	}
	if loaded, err := in.load(ctx, m, integer); !loaded {
		return solver.NoSolution(solver.Unknown), err
	}
	if integer && request.Start != nil {
		s.api.setSolution(in.handle, request.Start, nil, nil, nil)
	}
	return in.solve(ctx, m, integer, request.Options)
}

func (s *Solver) configure(in *instance) error {
	for _, o := range s.options {
		if !in.set(o.name, o.value) {
			return fmt.Errorf("HiGHS has no option %s that takes the value %s", o.name, o.value)
		}
	}
	return nil
}

func (s *Solver) sets(name string) bool {
	return slices.ContainsFunc(s.options, func(o option) bool { return o.name == name })
}
