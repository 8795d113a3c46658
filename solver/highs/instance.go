package highs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"time"
	"unsafe"

	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/certify"
)

// instance is one Highs object. It always minimises scale times the objective.
type instance struct {
	api    *api
	handle uintptr
	scale  float64
	rows   int
	// watch is known to HiGHS by its address, which this field keeps valid.
	watch *watch
	// options remembers what has been set, as each call into C has a price.
	options   map[string]string
	abandoned bool
}

func newInstance(a *api, scale float64) *instance {
	in := &instance{api: a, handle: a.create(), scale: scale, watch: newWatch(a), options: map[string]string{}}
	in.set("output_flag", "false")
	a.setCallback(in.handle, callback(), unsafe.Pointer(in.watch))
	for _, kind := range []int32{callbackSimplexInterrupt, callbackIpmInterrupt, callbackMipInterrupt, callbackMipImprovingSolution} {
		a.startCallback(in.handle, kind)
	}
	return in
}

func (in *instance) close() {
	if !in.abandoned {
		in.destroy()
	}
}

func (in *instance) destroy() {
	in.api.destroy(in.handle)
	runtime.KeepAlive(in.watch)
}

// set sets an option of any type, and reports whether HiGHS took it.
func (in *instance) set(name, value string) bool {
	if known, ok := in.options[name]; ok && known == value {
		return true
	}
	if in.api.setOption(in.handle, name, value) == statusError {
		return false
	}
	in.options[name] = value
	return true
}

// load gives an empty instance its model. It reports false if ctx ended first.
func (in *instance) load(ctx context.Context, m *model.Model, integer bool) (bool, error) {
	if len(m.Matrix.Index) > math.MaxInt32 {
		return false, errors.New("the model has more nonzeros than HiGHS can index")
	}
	if err := in.admitCoefficients(m); err != nil {
		return false, err
	}
	var integrality []int32
	if integer {
		integrality = make([]int32, m.NumCols())
		for j, whole := range m.Integer {
			if whole {
				integrality[j] = 1
			}
		}
	}
	// Presolve and the set-up make no callbacks.
	if work.Add(ctx, 200_000+200*len(m.Matrix.Index)); integer {
		work.Add(ctx, 2_000_000+3000*len(m.Matrix.Index))
	}
	// The work may outlive this call, so it reads nothing that the caller could replace.
	cost, starts, view := in.scaled(m.Cost), lineStarts(&m.Matrix), *m
	var status int32
	finished := in.supervise(ctx, solver.Options{}, func() {
		a, h, n := in.api, in.handle, int32(len(cost))
		status = min(a.addCols(h, n, cost, view.ColLower, view.ColUpper, 0, nil, nil, nil),
			in.addRows(view.RowLower, view.RowUpper, starts, &view.Matrix),
			a.setOffset(h, in.scale*view.Constant))
		if integer && status != statusError {
			status = a.setIntegrality(h, 0, n-1, integrality)
		}
	})
	if finished && status == statusError {
		return false, errors.New("HiGHS refused the model; it takes bounds from 1e20 as infinite")
	}
	return finished, nil
}

// admitCoefficients lowers the size at which HiGHS drops a coefficient, where
// that matters, and names one that it would refuse.
func (in *instance) admitCoefficients(m *model.Model) error {
	const tiniest, tiny, huge, hugeCost = "1e-12", 1e-9, 1e15, 1e20
	for j, cost := range m.Cost {
		if math.Abs(cost) >= hugeCost {
			return fmt.Errorf("%s has the cost %g, and HiGHS takes none from %g", m.ColName(j), cost, hugeCost)
		}
	}
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		for k, coef := range coefs {
			if size := math.Abs(coef); size >= huge {
				return fmt.Errorf("%s has the coefficient %g for %s, and HiGHS takes none from %g", m.RowName(i), coef, m.ColName(int(cols[k])), huge)
			} else if size <= tiny {
				in.set("small_matrix_value", tiniest)
			}
		}
	}
	return nil
}

func (in *instance) scaled(cost []float64) []float64 {
	result := make([]float64, len(cost))
	for j, c := range cost {
		result[j] = in.scale * c
	}
	return result
}

// lineStarts returns where each line starts and the last one ends, counting from the first.
func lineStarts(entries *model.Sparse) []int32 {
	starts := make([]int32, entries.Lines()+1)
	for i, start := range entries.Start {
		starts[i] = int32(start - entries.Start[0])
	}
	return starts
}

func (in *instance) addRows(lower, upper []float64, starts []int32, entries *model.Sparse) int32 {
	if len(lower) == 0 {
		return 0
	}
	first := entries.Start[0]
	return in.api.addRows(in.handle, int32(len(lower)), lower, upper, starts[len(lower)], starts, entries.Index[first:], entries.Value[first:])
}

func (in *instance) addCols(cost, lower, upper []float64, entries *model.Sparse) int32 {
	starts, first := lineStarts(entries), entries.Start[0]
	return in.api.addCols(in.handle, int32(len(cost)), in.scaled(cost), lower, upper, starts[len(cost)], starts, entries.Index[first:], entries.Value[first:])
}

// solve runs HiGHS on the loaded model, of which m gives the sizes, and returns its claim.
func (in *instance) solve(ctx context.Context, m *model.Model, integer bool, options solver.Options) (solver.Result, error) {
	limit := math.Inf(1)
	if deadline, ok := ctx.Deadline(); ok {
		// HiGHS's limit falls just after ours, so that whoever is told of a stop finds ctx ended.
		limit = max(time.Until(deadline).Seconds(), 0) + 0.005
		// The limit counts all the runs of an instance.
		in.api.zeroAllClocks(in.handle)
	}
	in.api.setDoubleOption(in.handle, "time_limit\x00", limit)
	threads := max(options.Threads, 1)
	if work.IsMetered(ctx) {
		threads = 1
	}
	in.rows, in.watch.columns = m.NumRows(), m.NumCols()
	work.Add(ctx, 30_000+30*(m.NumRows()+m.NumCols()))
	in.set("threads", strconv.Itoa(threads))
	if !in.supervise(ctx, options, func() { in.run(threads) }) {
		result := solver.NoSolution(solver.Unknown)
		_, bound, nodes := in.watch.take()
		result.Bound, result.Nodes = in.unscaledBound(bound), nodes
		return result, nil
	}
	return in.claim(m, integer)
}

// run calls HiGHS, whose scheduler belongs to the calling OS thread and has a
// fixed size. Go's threads keep one of size 1; a larger one lasts for one run.
func (in *instance) run(threads int) {
	if threads > 1 {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		in.api.resetGlobalScheduler(1)
		defer in.api.resetGlobalScheduler(1)
	}
	in.api.run(in.handle)
}

func (in *instance) claim(m *model.Model, integer bool) (solver.Result, error) {
	result := solver.NoSolution(solver.Unknown)
	if integer {
		var nodes int64
		in.api.getInt64Info(in.handle, "mip_node_count\x00", &nodes)
		result.Nodes = int(max(nodes, 0))
	}
	switch status := in.api.getModelStatus(in.handle); status {
	case modelInfeasible:
		result.Status = solver.Infeasible
	case modelUnbounded:
		result.Status = solver.Unbounded
	case modelUnboundedOrInfeasible:
		result.Status = certify.NoOptimum
	case modelOptimal:
		result.Status = solver.Optimal
		in.readSolution(&result, m, integer)
	case modelTimeLimit, modelInterrupt, modelSolutionLimit, modelIterationLimit, modelObjectiveBound, modelObjectiveTarget:
		var primal int32
		if in.api.getIntInfo(in.handle, "primal_solution_status\x00", &primal); primal == solutionFeasible {
			result.Status = solver.Feasible
		}
		in.readSolution(&result, m, integer)
	case modelMemoryLimit:
		return result, errors.New("HiGHS ran out of memory: give it more, use fewer threads, or decompose the model")
	default:
		return result, fmt.Errorf("HiGHS met %w: it ended with model status %d; check the model for very large or very small numbers", solver.ErrNumerical, status)
	}
	return result, nil
}

func (in *instance) readSolution(result *solver.Result, m *model.Model, integer bool) {
	// Until the first node is counted, the bound that HiGHS reports may be a placeholder.
	if _, bound, _ := in.watch.take(); integer {
		if result.Status == solver.Optimal || result.Nodes > 0 {
			in.api.getDoubleInfo(in.handle, "mip_dual_bound\x00", &bound)
		}
		result.Bound = in.unscaledBound(bound)
	}
	if result.Status == solver.Unknown {
		return
	}
	result.Values = make([]float64, m.NumCols())
	if !integer && result.Status == solver.Optimal {
		result.Duals = make([]float64, m.NumRows())
	}
	in.api.getSolution(in.handle, result.Values, nil, nil, result.Duals)
	for i, dual := range result.Duals {
		result.Duals[i] = dual/in.scale + 0 // Adding 0 clears a negative zero.
	}
}

func (in *instance) unscaledBound(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return math.NaN()
	}
	return bound/in.scale + 0
}
