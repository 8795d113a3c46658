package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/cmd/vprpc/internal/console"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/summary"
)

// mostFamilies caps the tables of families: a matrix file may have one for each name.
const mostFamilies = 60

func (e *explanation) printOutline(w io.Writer) {
	field(w, "Model", "%v", e.Size)
	field(w, "Objective", "%s %s", e.Sense, e.ObjectiveName)
	if e.Sampled {
		field(w, "Sample", "%s", e.sample)
	} else if e.Scenarios > 0 {
		field(w, "Scenarios", "%s", summary.Count(e.Scenarios))
	}
	if e.Nodes > 0 {
		field(w, "Stages", "%d, nested: %s, of which %s differ", e.Stages, summary.Plural(e.Nodes, "node"), summary.Count(e.DistinctNodes))
	} else if e.Stages > 0 {
		field(w, "Stages", "%d, taken as two: the first, and all the rest", e.Stages)
	}
	if e.Presolve != "" {
		field(w, "Presolve", "%s", e.Presolve)
	}
	split := summary.Plural(e.LinkingRows, "dualized row")
	if isBenders(e.Method) {
		split = summary.Plural(e.MasterColumns, "master column") + ", " + summary.Plural(e.LinkingRows, "master row")
	}
	if e.LooseColumns > 0 {
		split += ", " + summary.Plural(e.LooseColumns, "column") + " in no block"
	}
	if e.ProductRows > 0 {
		split += ", " + summary.Plural(e.ProductRows, "row") + " added to tighten products"
	}
	field(w, "Split", "%s, %s", summary.Plural(e.Blocks, "block"), split)
	field(w, "Method", "%s", e.Method)
	e.routing.print(w)
	if len(e.Repairs) > 0 {
		field(w, "Repair", "%s", strings.Join(e.Repairs, ", then "))
	}
}

func (e *explanation) print(w io.Writer, show int) {
	e.printOutline(w)
	e.printFamilies(w, max(show, mostFamilies))
	section(w, "Coefficient ranges", "ll", [][]string{
		{"matrix", e.Ranges.Matrix.String()}, {"objective", e.Ranges.Objective.String()},
		{"right sides", e.Ranges.RightSides.String()}, {"bounds", e.Ranges.Bounds.String()},
	}, 4)
	e.printBlocks(w, show)
	e.printRows(w)
	e.printSuggestions(w)
	if len(e.Warnings) > 0 {
		fmt.Fprintln(w)
	}
	for _, warning := range e.Warnings {
		fmt.Fprintln(w, "warning:", diag.Printable(warning))
	}
}

// section prints a table of which at most limit rows follow the first.
func section(w io.Writer, title, align string, rows [][]string, limit int) {
	shown := min(len(rows), max(limit, 0)+1)
	fmt.Fprintf(w, "\n%s\n", title)
	console.Table(w, align, rows[:shown])
	if shown < len(rows) {
		fmt.Fprintf(w, "  and %s more; --show lists them\n", summary.Count(len(rows)-shown))
	}
}

// share marks a family of which some or all elements have a role.
func share(role string, part, whole int) string {
	switch part {
	case 0:
		return ""
	case whole:
		return role
	}
	return summary.Count(part) + " " + role
}

func (e *explanation) printFamilies(w io.Writer, limit int) {
	role := "dualized"
	rows := [][]string{{"name", "kind", "columns", "costs", ""}}
	for _, v := range e.Variables {
		row := []string{v.Name, v.Kind, summary.Count(v.Columns), v.Costs.String(), ""}
		if isBenders(e.Method) {
			role, row[4] = "master", share("master", v.Master, v.Columns)
		}
		rows = append(rows, row)
	}
	section(w, "Variables", "llrll", rows, limit)
	rows = [][]string{{"name", "sense", "rows", "nonzeros", "coefficients", ""}}
	for _, c := range e.Constraints {
		rows = append(rows, []string{c.Name, c.Sense, summary.Count(c.Rows), summary.Count(c.Nonzeros), c.Coefficients.String(), share(role, c.Linking, c.Rows)})
	}
	section(w, "Constraints", "llrrll", rows, limit)
}

func (e *explanation) printBlocks(w io.Writer, limit int) {
	if len(e.BlockList) == 0 {
		return
	}
	type choice struct{ solver, reason string }
	var choices []choice
	counts := map[choice]int{}
	rows := [][]string{{"name", "rows", "columns", "solver", "first and last row"}}
	for _, b := range e.BlockList {
		rows = append(rows, []string{b.Name, summary.Count(b.Rows), summary.Count(b.Columns), b.Solver, b.span})
		c := choice{b.Solver, b.Reason}
		if counts[c]++; counts[c] == 1 {
			choices = append(choices, c)
		}
	}
	section(w, "Blocks", "lrrll", rows, limit)
	slices.SortStableFunc(choices, func(a, b choice) int { return counts[b] - counts[a] })
	rows = nil
	for _, c := range choices {
		rows = append(rows, []string{summary.Plural(counts[c], "block"), c.solver + ": " + c.reason})
	}
	section(w, "Solvers", "rl", rows, limit)
}

func (e *explanation) printRows(w io.Writer) {
	rows := [][]string{{"row", "block"}}
	for _, name := range e.LinkingNames {
		rows = append(rows, []string{name, "(linking)"})
	}
	for _, b := range e.BlockList {
		for _, name := range b.RowNames {
			rows = append(rows, []string{name, b.Name})
		}
	}
	if len(rows) > 1 {
		section(w, "Rows", "ll", rows, len(rows))
	}
}

func (e *explanation) printSuggestions(w io.Writer) {
	if len(e.Suggestions) == 0 {
		return
	}
	fmt.Fprintf(w, "\nSuggested splits, best first\n")
	for k, s := range e.Suggestions {
		names, link := summary.Several(s.Families), summary.Plural(s.LinkingRows, "linking row")
		if s.MasterColumns > 0 {
			names, link = names+", as the Benders master", summary.Plural(s.MasterColumns, "master column")
		}
		size := fmt.Sprintf("%s, %s; the largest has %s and %s", link,
			summary.Plural(s.Blocks, "block"), summary.Plural(s.LargestRows, "row"), summary.Plural(s.LargestCols, "column"))
		if s.Solver != "" {
			size += "; solved as " + s.Solver
		}
		if s.IntegerBlocks > 0 {
			size += "; " + summary.Count(s.IntegerBlocks) + " with integer variables"
		}
		how := s.Annotation
		if s.Master != "" && !strings.Contains(how, "--master") {
			how += ", or give --master " + shellWord(s.Master)
		}
		if s.Dualize != "" && !strings.Contains(how, "--dualize") {
			how += ", or give --dualize " + shellWord(s.Dualize)
		}
		fmt.Fprintf(w, "  %d. %s\n     %s\n     %s\n", k+1, diag.Printable(names), size, diag.Printable(how))
	}
}
