package external

import (
	"encoding/binary"
	"errors"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/certify"
)

// cbcValuesFile holds CBC's solution in binary. Its text file has only 8
// digits, and CBC crashes writing it for some infeasible models, so the verdict
// is taken from the log.
const cbcValuesFile = "answer.bin"

type cbc struct {
	*job
	verdict                  solver.Status
	bound                    float64
	nodes                    int
	stoppedOnGap, noSolution bool
}

func newCBC(j *job) *cbc { return &cbc{job: j, bound: math.NaN()} }

func (c *cbc) arguments() []string {
	// CBC measures the gap against the larger of objective and bound.
	arguments := []string{modelFile, "-ratioGap", formatNumber(c.Gap / (1 + c.Gap)), "-increment", "1e-8"}
	// Its integer preprocessing cuts off the optimum of about one small random model in 300.
	arguments = append(arguments, "-preprocess", "off")
	// It drops a node whose solution passes for whole, but breaks a big-M row once rounded.
	if big := c.largestIntegerCoefficient(); big >= 1e6 {
		arguments = append(arguments, "-scaling", "off", "-integerTolerance", formatNumber(max(1e-4/big, 1e-15)))
	}
	if c.timed() {
		arguments = append(arguments, "-timeMode", "elapsed", "-seconds", formatNumber(c.seconds))
	}
	if c.Threads > 1 {
		// From 100 up the number means something else.
		arguments = append(arguments, "-threads", strconv.Itoa(min(c.Threads, 99)))
	}
	if c.NodeLimit > 0 {
		arguments = append(arguments, "-maxNodes", strconv.Itoa(min(c.NodeLimit, math.MaxInt32)))
	}
	for _, o := range c.options {
		arguments = append(arguments, "-"+o.key, o.value)
	}
	if c.Careful {
		arguments = append(arguments, "-presolve", "off", "-primalTolerance", "1e-9")
	}
	return append(arguments, "-solve", "-saveSolution", cbcValuesFile, "-quit")
}

func (c *cbc) largestIntegerCoefficient() float64 {
	largest := 0.0
	for k, j := range c.file.Matrix.Index {
		if c.file.Integer[j] {
			largest = max(largest, math.Abs(c.file.Matrix.Value[k]))
		}
	}
	return largest
}

func (c *cbc) hear(line string) {
	starts := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(line, prefix) })
	}
	last := line[strings.LastIndexByte(line, ' ')+1:]
	c.stoppedOnGap = c.stoppedOnGap || strings.Contains(line, "Exiting as integer gap") || strings.Contains(line, "within gap tolerance")
	switch {
	case starts("Lower bound:"):
		c.bound = loggedBound(last, 0) - 0.0005 // It has three decimals.
	case starts("Enumerated nodes:"):
		c.nodes, _ = strconv.Atoi(last) // The count is only for show.
	case starts("No feasible solution found"):
		c.noSolution = true
	case starts("Result - Optimal solution found"), !c.integer && starts("Optimal objective"):
		c.verdict = solver.Optimal
	case starts("Result - Problem proven infeasible", "Result - Linear relaxation infeasible", "Problem is infeasible"), !c.integer && starts("PrimalInfeasible objective"):
		c.verdict = solver.Infeasible
	case starts("Result - Linear relaxation unbounded", "Problem is unbounded"), !c.integer && starts("DualInfeasible objective"):
		c.verdict = certify.NoOptimum
	case starts("Result - Stopped on", "Result - User ctrl-c"), !c.integer && starts("Stopped objective"):
		c.verdict = solver.Unknown
	case starts("Result - Difficulties", "Errors objective"):
		c.numerical = true
	}
}

func (c *cbc) answer() (solver.Result, error) {
	result := solver.NoSolution(c.verdict)
	result.Nodes = c.nodes
	switch c.verdict {
	case "":
		return result, errors.New("it gave no verdict")
	case solver.Infeasible, certify.NoOptimum:
		return result, nil
	case solver.Unknown:
		if result.Bound = c.bound; c.noSolution {
			return result, nil
		}
	}
	duals, values, err := c.readValues()
	if err != nil {
		return result, err
	}
	result.Values = values
	switch {
	case result.Status != solver.Optimal:
	case !c.integer:
		result.Duals = duals
	case !c.stoppedOnGap:
		result.Bound = c.file.Objective(values)
	case c.file.Objective(values)-c.bound < c.Gap*math.Abs(c.file.Objective(values)):
		result.Bound = c.bound
	}
	return result, nil
}

// readValues reads two counts, the objective, the rows' activities and duals,
// and the columns' values and reduced costs.
func (c *cbc) readValues() (duals, values []float64, err error) {
	data, err := os.ReadFile(c.path(cbcValuesFile))
	if err != nil {
		return nil, nil, err
	}
	rows, cols, order := c.file.NumRows(), c.file.NumCols(), binary.NativeEndian
	if len(data) != 16*(1+rows+cols) || int(order.Uint32(data)) != rows || int(order.Uint32(data[4:])) != cols {
		return nil, nil, errors.New("its answer is not of the model's size")
	}
	numbers := make([]float64, 2*(rows+cols))
	for k := range numbers {
		numbers[k] = math.Float64frombits(order.Uint64(data[16+8*k:]))
	}
	return numbers[rows : 2*rows], numbers[2*rows:][:cols], nil
}
