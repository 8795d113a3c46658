package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/cmd/vprpc/internal/console"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/highs"
)

type verifyFlags struct {
	input
	solution string
	relax    bool
	show     int
}

func (a *app) verifyCommand() *cobra.Command {
	var f verifyFlags
	command := &cobra.Command{
		Use:   "verify FILES --solution FILE",
		Short: "Check a solution, and give its objective",
		Long: `Check a solution against every row, bound and integrality of a model, and give
its objective. The solution may be our CSV, JSON or workbook, or the solution file
that a solver made from the compiled model. A solver is needed only for a MIP start,
which lacks the continuous variables, or to undo the rounding of a file with few digits.
It exits with 1 if anything is violated.`,
		Example: "  vprpc verify vprp.mod sample.dat --solution best.csv",
	}
	flags := command.Flags()
	flags.Var(pathFlag(&f.solution, "FILE"), "solution", "the solution to check")
	flags.BoolVar(&f.relax, "relax", false, "ignore integrality")
	flags.IntVar(&f.show, "show", 20, "list the `N` worst violations")
	return a.modelCommand(command, &f.input, func(files []string) error { return a.verify(&f, files) })
}

// verdict is the result of verify, and its JSON object.
type verdict struct {
	Status     solver.Status `json:"status"`
	Feasible   bool          `json:"feasible"`
	Objective  figure        `json:"objective"`
	Violated   int           `json:"violated"`
	Violations []violation   `json:"violations"`
}

func (a *app) verify(f *verifyFlags, files []string) error {
	if f.solution == "" {
		return usagef("name the solution to check, with --solution")
	}
	instance, err := a.loadByBlock(&f.input, files, job{}, true, func(in *codegen.Instance) error { return a.verifyBlocks(f, in.Blocks) })
	if err != nil || instance == nil {
		return err
	}
	m := instance.Model
	point, err := a.pointToVerify(f, m)
	if err != nil {
		return err
	}
	if f.relax {
		m.Integer, m.Open = slices.Repeat([]bool{false}, m.NumCols()), nil
	}
	found := m.WrittenViolations(point)
	result := verdict{Objective: figure(m.Objective(point)), Violated: len(found)}
	for _, v := range found[:min(len(found), max(f.show, 0))] {
		result.Violations = append(result.Violations, describe(m, v))
	}
	return a.giveVerdict(result)
}

// giveVerdict draws the status from the violations.
func (a *app) giveVerdict(result verdict) error {
	result.Status, result.Feasible, result.Violations = solver.Feasible, true, append([]violation{}, result.Violations...)
	if result.Violated > 0 {
		result.Status, result.Feasible, a.exit = solver.Infeasible, false, exitFailed
	}
	return a.answer(result, result.print)
}

// pointToVerify completes a MIP start, or undoes a file's rounding, with a solver that is already there.
func (a *app) pointToVerify(f *verifyFlags, m *model.Model) ([]float64, error) {
	p, err := a.readPointFile(&f.input, f.solution, m)
	if err != nil || p.open == nil && p.rounding == nil {
		return p.values, err
	}
	s, err := vprpc.OpenSolver(a.clock.search, "", highs.Config{Offline: true})
	if err != nil && p.open == nil {
		return p.values, nil
	} else if err != nil {
		return nil, fmt.Errorf("%s. Give the solver's full solution file, or have a solver to complete this one: %w", p.gap(m), err)
	}
	return a.complete(p, m, s, f.options.Threads)
}

func (v verdict) print(w io.Writer) {
	if v.Feasible {
		field(w, "Solution", "feasible")
	} else {
		field(w, "Solution", "infeasible: %s", summary.Plural(v.Violated, "violation"))
	}
	field(w, "Objective", "%s", summary.Number(float64(v.Objective)))
	if len(v.Violations) == 0 {
		return
	}
	rows := [][]string{{"worst first", "is", "must be", "off by", ""}}
	for _, found := range v.Violations {
		rows = append(rows, []string{found.Name, found.is(), found.Wanted, summary.Short(float64(found.Amount)), found.place.String()})
	}
	fmt.Fprintln(w)
	console.Table(w, "lrrrl", rows)
	if more := v.Violated - len(v.Violations); more > 0 {
		fmt.Fprintf(w, "  and %s more; --show lists them\n", summary.Count(more))
	}
}

// violation is a [model.Violation] under the model's names.
type violation struct {
	// Kind is row, logic, bound or integrality.
	Kind   string `json:"kind"`
	Name   string `json:"name"`
	Value  figure `json:"value"`
	Wanted string `json:"wanted"`
	Amount figure `json:"amount"`
	place
}

func describe(m *model.Model, v model.Violation) violation {
	at, found := v.Index, violation{Value: figure(v.Value), Amount: figure(v.Amount())}
	if v.Kind == model.RowViolation && m.Origin(at) >= 0 {
		name, family := m.WrittenRow(at)
		return violation{Kind: "logic", Name: name, Wanted: "true", Amount: found.Amount, place: placeOf(family)}
	}
	if v.Kind == model.RowViolation {
		found.Kind, found.Name, found.place = "row", m.RowName(at), placeOf(m.ConstraintOf(at))
		found.Wanted = summary.Limits(m.RowLower[at], m.RowUpper[at])
		return found
	}
	found.Kind, found.Name, found.place = "bound", m.ColName(at), placeOf(m.VariableOf(at))
	found.Wanted = summary.Limits(m.ColLower[at], m.ColUpper[at])
	if v.Kind == model.IntegralityViolation {
		found.Kind, found.Wanted = "integrality", "integer"
	}
	return found
}

func (v violation) String() string {
	return fmt.Sprintf("%s is %s, and must be %s", v.Name, v.is(), v.Wanted)
}

func (v violation) is() string {
	if v.Kind == "logic" {
		return "false"
	}
	return summary.Number(float64(v.Value))
}

// place is where a variable or a constraint is declared.
type place struct {
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
}

func placeOf(family *model.Family) place {
	if family == nil || family.Line == 0 {
		return place{}
	}
	return place{family.File, family.Line}
}

func (p place) String() string {
	if p.Line == 0 {
		return ""
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}
