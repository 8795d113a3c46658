package external

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/certify"
)

// scip runs SCIP's shell, whose search has one thread.
type scip struct {
	*job
	bound   float64
	nodes   int
	duals   []float64
	noDuals bool
}

func newSCIP(j *job) *scip {
	s := &scip{job: j, bound: math.NaN()}
	if !j.integer {
		// SCIP takes a row of one entry for a bound, and muddles their duals.
		j.file.padShortRows()
		s.duals = make([]float64, j.file.NumRows())
	}
	return s
}

func (s *scip) writeOptions() error { return writeSCIPSettings(s.folder, s.options) }

func (s *scip) arguments() []string {
	commands := []string{"set load " + scipSettingsFile, "set limits gap " + formatNumber(s.Gap)}
	if s.timed() {
		commands = append(commands, "set limits time "+formatNumber(s.seconds))
	}
	if s.NodeLimit > 0 {
		commands = append(commands, "set limits totalnodes "+strconv.Itoa(s.NodeLimit))
	}
	if s.Careful {
		commands = append(commands, "set numerics feastol 1e-9")
	}
	if s.Careful || !s.integer {
		commands = append(commands, "set presolving emphasis off")
	}
	solve := []string{"read " + modelFile, "optimize", "write solution " + answerFile}
	if !s.integer {
		// Duals exist only if the LP itself gives the solution.
		commands = append(commands, "set heuristics emphasis off", "set separating emphasis off",
			"set propagating maxrounds 0", "set propagating maxroundsroot 0", "set misc usesymmetry 0")
		solve = append(solve, "display dualsolution")
	}
	var arguments []string
	for _, command := range slices.Concat(commands, solve, []string{"quit"}) {
		arguments = append(arguments, "-c", command)
	}
	return arguments
}

func (s *scip) hear(line string) {
	fields := strings.Fields(line)
	switch {
	case strings.HasPrefix(line, "Dual Bound") && len(fields) > 3:
		s.bound = loggedBound(fields[3], 0)
	case strings.HasPrefix(line, "Solving Nodes") && len(fields) > 3:
		s.nodes, _ = strconv.Atoi(fields[3]) // The count is only for show.
	case strings.Contains(line, "No dual information"):
		s.noDuals = true
	case strings.Contains(line, "Error <-6>"): // SCIP_LPERROR
		s.numerical = true
	case len(fields) == 2:
		if i, ok := place(fields[0], "R", len(s.duals)); ok {
			dual, err := parseNumber(strings.TrimSuffix(fields[1], "*"))
			s.duals[i], s.noDuals = dual, s.noDuals || err != nil
		}
	}
}

// place returns the index that a name such as R12 stands for.
func place(name, prefix string, count int) (int, bool) {
	digits, ok := strings.CutPrefix(name, prefix)
	number, err := strconv.Atoi(digits)
	return number - 1, ok && err == nil && 1 <= number && number <= count
}

func (s *scip) answer() (solver.Result, error) {
	result := solver.NoSolution(solver.Unknown)
	text, err := os.ReadFile(s.path(answerFile))
	if err != nil {
		return result, err
	}
	first, rest, _ := strings.Cut(string(text), "\n")
	verdict, ok := strings.CutPrefix(strings.TrimSpace(first), "solution status: ")
	switch {
	case !ok:
		return result, fmt.Errorf("its answer starts with %q", clip(first))
	case verdict == "infeasible":
		return solver.NoSolution(solver.Infeasible), nil
	case strings.HasSuffix(verdict, "unbounded"):
		return solver.NoSolution(certify.NoOptimum), nil
	case verdict == "unknown":
		return result, fmt.Errorf("it met %w", solver.ErrNumerical)
	case verdict == "optimal solution found", verdict == "gap limit reached":
		result.Status = solver.Optimal
	case !strings.HasSuffix(verdict, "limit reached") && verdict != "user interrupt" && verdict != "termination signal received":
		return result, fmt.Errorf("its answer has the status %q", clip(verdict))
	}
	result.Bound, result.Nodes = s.bound, s.nodes
	if strings.HasPrefix(rest, "no solution available") {
		return result, nil
	}
	if result.Status == solver.Optimal && !s.noDuals {
		result.Duals = s.duals
	}
	result.Values, err = s.readValues(rest)
	return result, err
}

func (s *scip) readValues(text string) ([]float64, error) {
	if !strings.HasPrefix(text, "objective value:") {
		return nil, errors.New("its answer is cut short")
	}
	_, text, _ = strings.Cut(text, "\n")
	values := make([]float64, s.file.NumCols())
	for line := range strings.Lines(text) {
		name, rest, _ := strings.Cut(line, " ")
		number, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
		j, ok := place(name, "C", len(values))
		if !ok {
			return nil, fmt.Errorf("its answer has the line %q", clip(strings.TrimSpace(line)))
		}
		var err error
		if values[j], err = parseNumber(number); err != nil {
			return nil, err
		}
	}
	return values, nil
}
