package external

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/certify"
)

// glpk runs glpsol, which has one thread and no node limit.
type glpk struct {
	*job
	// mu guards the rest, since a program that was killed may still be heard.
	mu           sync.Mutex
	bound        float64
	nodes, saved int
	// verdict is what the log has said, where the answer file says only "undefined".
	verdict                solver.Status
	timedOut, stoppedOnGap bool
}

// savedFiles is where glpsol saves each better solution, with a number for the star.
const savedFiles = "saved*.txt"

func savedFile(number int) string { return fmt.Sprintf("saved%03d.txt", number) }

func newGLPK(j *job) *glpk { return &glpk{job: j, bound: math.NaN()} }

func (g *glpk) arguments() []string {
	arguments := []string{"--freemps", modelFile, "--write", answerFile, "--mipgap", formatNumber(g.Gap)}
	if g.timed() {
		// The limit is in whole seconds, and must leave some of the grace for writing.
		arguments = append(arguments, "--tmlim", strconv.Itoa(max(int(g.seconds+0.3), 1)))
	}
	if g.integer {
		arguments = append(arguments, "--save", savedFiles)
	}
	for _, o := range g.options {
		if arguments = append(arguments, "--"+o.key); o.value != "true" {
			arguments = append(arguments, o.value)
		}
	}
	if g.Careful && g.integer {
		arguments = append(arguments, "--nointopt", "--nopresol")
	} else if g.Careful {
		arguments = append(arguments, "--nopresol", "--xcheck")
	}
	return arguments
}

func (g *glpk) hear(line string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	has := func(text string) bool { return strings.Contains(line, text) }
	switch {
	case has("HAS NO PRIMAL FEASIBLE"), has("HAS NO INTEGER FEASIBLE"), has("HAS NO FEASIBLE"):
		g.verdict = solver.Infeasible
	case has("HAS NO DUAL FEASIBLE"), has("HAS UNBOUNDED"):
		g.verdict = certify.NoOptimum
	case has("TIME LIMIT EXCEEDED"):
		g.timedOut = true
	case has("MIP GAP TOLERANCE REACHED"):
		g.stoppedOnGap = true
	case has("MIP solution to 'saved"):
		// The one before stays, in case this one is cut short.
		g.saved++
		_ = os.Remove(g.path(savedFile(g.saved - 2))) // The folder goes in any case.
	case strings.HasPrefix(line, "+") && has(" >= "):
		// +  8068: mip =  -5.751259160e+04 >=  -5.837778209e+04   1.5% (1005; 112)
		_, rest, _ := strings.Cut(line, " >= ")
		bound, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
		g.bound = loggedBound(bound, 1e-9)
		var open, closed int
		if _, err := fmt.Sscanf(rest[strings.LastIndex(rest, "(")+1:], "%d; %d", &open, &closed); err == nil {
			g.nodes = open + closed
		}
	}
}

func (g *glpk) answer() (solver.Result, error) {
	result := solver.NoSolution(solver.Unknown)
	state, duals, values, err := g.readAnswer(g.path(answerFile))
	if err != nil {
		return result, err
	}
	if g.integer {
		result.Bound, result.Nodes = g.bound, g.nodes
	}
	switch {
	case state == "o":
		result.Status, result.Values, result.Bound = solver.Optimal, values, g.file.Objective(values)
	case state == "ff":
		result.Status, result.Values, result.Duals = solver.Optimal, values, duals
	case state == "f" && g.stoppedOnGap:
		result.Status, result.Values = solver.Optimal, values
	case state[0] == 'n':
		result.Status = solver.Infeasible
	case g.timedOut && state[0] == 'f':
		result.Status, result.Values = solver.Feasible, values
	case g.timedOut:
	case g.verdict != "":
		result.Status = g.verdict
	default:
		return result, fmt.Errorf("it stopped with no verdict, as it does on %w", solver.ErrNumerical)
	}
	return result, nil
}

// salvage returns the best solution that glpsol saved before it was killed. It
// answers no signal, and its own time limit starts again after the root LP.
func (g *glpk) salvage() solver.Result {
	g.mu.Lock()
	defer g.mu.Unlock()
	result := solver.NoSolution(solver.Unknown)
	result.Bound, result.Nodes = g.bound, g.nodes
	entries, _ := os.ReadDir(g.folder) // What cannot be read holds no solution.
	for _, entry := range entries {
		if saved, _ := filepath.Match(savedFiles, entry.Name()); !saved {
			continue
		}
		_, _, values, err := g.readAnswer(g.path(entry.Name()))
		if err == nil && (result.Values == nil || g.file.Objective(values) < g.file.Objective(result.Values)) {
			result.Status, result.Values = solver.Feasible, values
		}
	}
	return result
}

// readAnswer reads GLPK's plain solution format. The state is one letter for a
// MIP, and two, primal and dual, for an LP.
func (g *glpk) readAnswer(path string) (state string, duals, values []float64, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return "", nil, nil, err
	}
	kind, width := "bas", 5
	if g.integer {
		kind, width = "mip", 3
	}
	header := fmt.Sprintf("s %s %d %d ", kind, g.file.NumRows(), g.file.NumCols())
	duals = make([]float64, 0, g.file.NumRows())
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		var number float64
		switch record := func(letter string, count int) bool {
			return len(fields) == width && fields[0] == letter && fields[1] == strconv.Itoa(count+1)
		}; {
		case len(fields) == 0 || fields[0] == "c":
		case strings.HasPrefix(line, header) && len(fields) > 5:
			state = strings.Join(fields[4:len(fields)-1], "")
		case record("i", len(duals)):
			number, err = parseNumber(fields[width-1])
			duals = append(duals, number)
		case record("j", len(values)):
			number, err = parseNumber(fields[min(width-1, 3)])
			values = append(values, number)
		case fields[0] == "e" && state != "" && len(duals) == g.file.NumRows() && len(values) == g.file.NumCols():
			return state, duals, values, nil
		default:
			err = fmt.Errorf("its answer has the line %q", clip(strings.TrimSpace(line)))
		}
		if err != nil {
			return "", nil, nil, err
		}
	}
	return "", nil, nil, errors.New("its answer is cut short")
}
