package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/cmd/vprpc/internal/console"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/stochastic"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// outcome is the result of solve or decompose, and its JSON object.
type outcome struct {
	Status     solver.Status `json:"status"`
	Objective  figure        `json:"objective"`
	Bound      figure        `json:"bound"`
	Gap        figure        `json:"gap"`
	Iterations *int          `json:"iterations"`
	Blocks     *int          `json:"blocks"`
	Seconds    float64       `json:"seconds"`
	Work       float64       `json:"work,omitempty"`
	Method     decomp.Method `json:"method,omitempty"`
	Solver     string        `json:"solver,omitempty"`
	Nodes      int           `json:"nodes,omitempty"`
	Ranks      *rankAccount  `json:"ranks,omitempty"`
	// Strategies and BlockSolvers say where the time of decompose went, and what it gave.
	Strategies   []effort `json:"strategies,omitempty"`
	BlockSolvers []effort `json:"block_solvers,omitempty"`
	// Advice says what limited a run that has ended with a gap.
	Advice []string `json:"advice,omitempty"`
	// Objectives is set for a model with several, and Solutions under --solutions.
	Objectives []objectiveResult `json:"objectives,omitempty"`
	Solutions  []keptSolution    `json:"solutions,omitempty"`
	// Stopped says what cut the search short.
	Stopped  string    `json:"stopped,omitempty"`
	Conflict *clash    `json:"conflict,omitempty"`
	Errors   []message `json:"errors,omitempty"`
	// Warnings say why a proof is withheld.
	Warnings []message `json:"warnings,omitempty"`
	// Sample is set when the figures above are those of a sample, and Stochastic for a solution of a stochastic program.
	Sample     *sampleResult     `json:"sample,omitempty"`
	Stochastic *stochasticResult `json:"stochastic,omitempty"`
	// Policy is set for a program whose tree is too large to list.
	Policy *policyResult `json:"policy,omitempty"`

	values, duals, multipliers []float64
	doubts                     []string
	turns                      []solver.Turn
	scenarios                  *stochastic.Outcome
	// columns counts those of each variable, if the model has only the solution's.
	columns map[string]int
}

func (o *outcome) print(w io.Writer, m *model.Model, show int) {
	if o.Policy != nil {
		o.printPolicy(w, m, show)
		return
	}
	status, objective, bound := string(o.Status), summary.Number(float64(o.Objective)), summary.Number(float64(o.Bound))
	if o.Sample != nil {
		status += " for the sample"
		if o.values != nil {
			objective += " for the sample"
		}
		if !math.IsNaN(float64(o.Bound)) {
			bound += " for the sample; it is no bound on the whole program"
		}
	}
	if o.Stopped != "" {
		status += " (" + o.Stopped + ")"
	}
	field(w, "Status", "%s", status)
	if o.Status != solver.Infeasible && o.Status != solver.Unbounded {
		field(w, "Objective", "%s", objective)
		field(w, "Bound", "%s", bound)
		field(w, "Gap", "%s", summary.Percent(float64(o.Gap)))
	}
	if o.Sample != nil {
		o.Sample.print(w, m)
	}
	switch {
	case o.Blocks == nil:
		field(w, "Method", "%s: %s", o.Method, summary.Plural(*o.Iterations, "iteration"))
	case o.Iterations != nil:
		field(w, "Method", "%s: %s, %s", o.Method, summary.Plural(*o.Blocks, "block"), summary.Plural(*o.Iterations, "iteration"))
	case o.Nodes > 0:
		field(w, "Solver", "%s: %s", o.Solver, summary.Plural(o.Nodes, "node"))
	default:
		field(w, "Solver", "%s", o.Solver)
	}
	field(w, "Time", "%s", summary.Seconds(o.Seconds))
	for _, line := range o.Advice {
		field(w, "Advice", "%s", diag.Printable(line))
	}
	printSolutions(w, o.Solutions)
	if o.Status != solver.Infeasible {
		printObjectives(w, o.Objectives)
	}
	if o.Conflict != nil {
		o.Conflict.print(w)
	}
	if o.Stochastic != nil {
		o.printScenarios(w, m, show)
	} else if o.values != nil && show > 0 {
		printValues(w, o.families(m, show), show)
	}
}

// families sums up the solution, in which m may lack the columns that are 0.
func (o *outcome) families(m *model.Model, show int) []summary.Values {
	families := summary.Solution(m, o.values, show)
	for k := 0; k < len(families) && o.columns != nil; k++ {
		families[k].Columns = o.columns[families[k].Name]
	}
	return families
}

// printValues lists the largest nonzeros of each variable. Variables without
// subscripts share one list.
func printValues(w io.Writer, families []summary.Values, show int) {
	const mostFamilies = 12
	var scalars []summary.Value
	listed, unlisted := 0, 0
	for _, family := range families {
		switch {
		case family.Nonzeros == 0:
		case family.Columns == 1:
			scalars = append(scalars, family.Largest...)
		case listed == max(show, mostFamilies):
			unlisted += family.Nonzeros
		default:
			listed++
			fmt.Fprintf(w, "\n%s: %s of %s nonzero", diag.Printable(family.Name), summary.Count(family.Nonzeros), summary.Count(family.Columns))
			if family.Nonzeros > len(family.Largest) {
				fmt.Fprintf(w, "; the %d largest", len(family.Largest))
			}
			fmt.Fprintln(w)
			printGrid(w, family.Largest)
		}
	}
	if len(scalars) > 0 {
		places, values := make([]int, len(scalars)), make([]float64, len(scalars))
		for k, scalar := range scalars {
			places[k], values[k] = k, scalar.Value
		}
		var largest []summary.Value
		for _, k := range summary.Largest(places, values, max(show, 2*mostFamilies)) {
			largest = append(largest, scalars[k])
		}
		fmt.Fprintln(w)
		printGrid(w, largest)
		unlisted += len(scalars) - len(largest)
	}
	if unlisted > 0 {
		fmt.Fprintf(w, "\n%s of other variables not shown; --solution writes them all\n", summary.Plural(unlisted, "nonzero"))
	}
}

// printGrid sets values side by side, as many as fit a narrow terminal.
func printGrid(w io.Writer, values []summary.Value) {
	const width, mostAcross = 80, 5
	cells, widest := make([]string, len(values)), 0
	for k, value := range values {
		cells[k] = value.Name + " = " + summary.Number(value.Value) + " "
		widest = max(widest, len(cells[k]))
	}
	across := min(max(width/(widest+2), 1), mostAcross)
	console.Table(w, strings.Repeat("l", across), slices.Collect(slices.Chunk(cells, across)))
}
