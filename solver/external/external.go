// Package external solves models by running a solver's command-line program:
// CBC, GLPK or SCIP.
//
// The model goes to the program as an MPS file in a temporary folder, never
// through a shell. Neither the folder nor the program outlives the solve. The
// exit code is not trusted: a solution counts once it passes the model's own check.
package external

import (
	"context"
	"fmt"
	"os/exec"
	"strings"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/certify"
)

// dialect is how to talk to one program.
type dialect struct {
	name, program string
	// source says how to get the program.
	source string
	// answersInterrupt says that Ctrl-C makes the program write its best solution.
	answersInterrupt bool
	// start begins the conversation about a job.
	start func(*job) conversation
	// checkOption returns an error unless the program takes the option.
	checkOption func(trial, option) error
}

// conversation is one run of a program. Its figures are those of the file.
type conversation interface {
	arguments() []string
	// hear is given each line that the program prints.
	hear(line string)
	// answer reads what the program has written.
	answer() (solver.Result, error)
}

// salvager is a conversation whose program leaves its solutions behind as it goes.
type salvager interface {
	// salvage stands in for the answer of a program that was stopped.
	salvage() solver.Result
}

// configurer is a conversation whose program reads its options from a file.
type configurer interface{ writeOptions() error }

func dialects() []dialect {
	return []dialect{
		{"cbc", "cbc", "Debian and Ubuntu have it in coinor-cbc, Homebrew in cbc", true, func(j *job) conversation { return newCBC(j) }, checkCBCOption},
		{"glpk", "glpsol", "Debian and Ubuntu have it in glpk-utils, Homebrew in glpk", false, func(j *job) conversation { return newGLPK(j) }, checkGLPKOption},
		{"scip", "scip", "get it from scipopt.org", true, func(j *job) conversation { return newSCIP(j) }, checkSCIPOption},
	}
}

// Names lists the solvers that [New] can run, installed or not.
func Names() []string {
	var names []string
	for _, d := range dialects() {
		names = append(names, d.name)
	}
	return names
}

// New returns the named solver, whose program must be on PATH. For Gurobi,
// CPLEX and Xpress the error says how to use them by file.
func New(name string) (solver.Solver, error) {
	name = strings.ToLower(name)
	for _, d := range dialects() {
		if name != d.name && name != d.program {
			continue
		}
		path, err := exec.LookPath(d.program)
		if err != nil {
			return nil, fmt.Errorf("the solver %s needs the program %s on PATH: %s", d.name, d.program, d.source)
		}
		return &program{dialect: d, path: path}, nil
	}
	if command, known := commandByFile(name); known {
		return nil, fmt.Errorf(`%s is used by file, in three steps:
  vprpc compile FILES -o model.lp
  %s
  vprpc verify FILES --solution model.sol`, name, command)
	}
	return nil, fmt.Errorf("there is no solver %q: choose from highs, %s", name, strings.Join(Names(), ", "))
}

func commandByFile(name string) (string, bool) {
	command, known := map[string]string{
		"gurobi": "gurobi_cl ResultFile=model.sol model.lp",
		"cplex":  `cplex -c "read model.lp" optimize "write model.sol"`,
		"xpress": "in Xpress, read model.lp, optimize, and save model.sol with writeslxsol",
	}[name]
	return command, known
}

// Find returns the first of CBC, GLPK and SCIP whose program is on PATH.
func Find() (solver.Solver, bool) {
	for _, name := range Names() {
		if s, err := New(name); err == nil {
			return s, true
		}
	}
	return nil, false
}

type program struct {
	dialect
	path    string
	options []option
}

func (p *program) Name() string { return p.name }

func (p *program) Solve(ctx context.Context, m *model.Model, options solver.Options) (solver.Result, error) {
	return certify.Solve(ctx, p.name, p.solveOnce, m, options)
}
