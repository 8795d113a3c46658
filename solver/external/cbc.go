package external

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/vet"
)

// cbcValuesFile holds CBC's solution in binary: its text has only 8 digits.
const cbcValuesFile = "answer.bin"

type cbc struct {
	*job
	bound        float64
	nodes        int
	stoppedOnGap bool
}

func newCBC(j *job) *cbc { return &cbc{job: j, bound: math.NaN()} }

func (c *cbc) arguments() []string {
	// CBC measures the gap against the larger of objective and bound.
	arguments := []string{modelFile, "-ratioGap", formatNumber(c.Gap / (1 + c.Gap)), "-increment", "1e-8"}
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
	if c.Careful {
		arguments = append(arguments, "-presolve", "off", "-preprocess", "off", "-integerTolerance", "1e-9", "-primalTolerance", "1e-9")
	}
	return append(arguments, "-solve", "-solution", answerFile, "-saveSolution", cbcValuesFile, "-quit")
}

func (c *cbc) hear(line string) {
	if text, ok := strings.CutPrefix(line, "Lower bound:"); ok {
		c.bound = loggedBound(strings.TrimSpace(text), 0) - 0.0005 // It has three decimals.
	} else if text, ok := strings.CutPrefix(line, "Enumerated nodes:"); ok {
		c.nodes, _ = strconv.Atoi(strings.TrimSpace(text)) // The count is only for show.
	} else if strings.Contains(line, "Exiting as integer gap") || strings.Contains(line, "within gap tolerance") {
		c.stoppedOnGap = true
	}
}

func (c *cbc) answer() (solver.Result, error) {
	result := solver.NoSolution(solver.Unknown)
	result.Nodes = c.nodes
	text, err := os.ReadFile(c.path(answerFile))
	if err != nil {
		return result, err
	}
	verdict, _, _ := strings.Cut(string(text), "\n")
	switch starts := func(prefix string) bool { return strings.HasPrefix(verdict, prefix) }; {
	case starts("Infeasible"), starts("Integer infeasible"):
		result.Status = solver.Infeasible
		return result, nil
	case starts("Unbounded"):
		result.Status = vet.NoOptimum
		return result, nil
	case starts("Stopped on difficulties"), starts("Status unknown"):
		return result, fmt.Errorf("it met %w", vet.ErrNumerical)
	case starts("Optimal"):
		result.Status = solver.Optimal
	case !starts("Stopped on"):
		return result, fmt.Errorf("its answer starts with %q", clip(verdict))
	case c.integer:
		result.Bound = c.bound
	}
	if strings.Contains(verdict, "no integer solution") {
		return result, nil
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
