package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

type explainFlags struct {
	input
	split  splitFlags
	solver solverFlags
	show   int
	rows   bool
}

func (a *app) explainCommand() *cobra.Command {
	var f explainFlags
	command := &cobra.Command{
		Use:   "explain FILES",
		Short: "Show a model's sizes, linking rows and blocks",
		Long: `Show a model's sizes, its dualized rows, its blocks and the solver that each gets.
For a model with no annotations, suggest some. It prints and writes nothing that
the model asks for, and needs a solver only to --dump repair stages.`,
		Example: `  vprpc explain vprp.mod sample.dat --report structure.html
  vprpc explain model.mps --dualize 'capacity*' --rows --dump blocks`,
	}
	f.split.addFlags(command)
	command.Flags().BoolVar(&f.rows, "rows", false, "list every row with its block")
	command.Flags().IntVar(&f.show, "show", 12, "list the first `N` blocks")
	f.solver.addFlags(command)
	return a.modelCommand(command, &f.input, func(files []string) error { return a.explain(&f, files) })
}

func (a *app) explain(f *explainFlags, files []string) error {
	a.clock.limit(f.solver.timeLimit)
	j := f.split.job()
	if err := f.split.check(); err != nil {
		return err
	}
	if _, err := a.claimStdout(j.writes); err != nil {
		return err
	}
	instance, err := a.load(&f.input, files, j)
	if err != nil {
		return err
	}
	m, err := a.annotate(&f.split, &f.input, instance.Model)
	if err != nil {
		return err
	}
	plan, err := a.plan(m, decomp.Options{Method: f.split.method, Threads: f.options.Threads})
	if err != nil {
		return err
	}
	if f.split.dump != "" {
		var s solver.Solver
		if len(m.Repairs) > 0 {
			if s, err = a.openSolver(&f.solver); err != nil {
				return err
			}
		}
		if err := a.dump(f.split.dump, m, plan, s, instance.Inputs); err != nil {
			return err
		}
	}
	general := cmp.Or(f.solver.name, "highs")
	writeReport, err := a.prepareReport(f.split.report, files, m, plan, general)
	if err == nil {
		err = writeReport(nil)
	}
	if err != nil {
		return err
	}
	result := newExplanation(m, plan, general, f.rows)
	result.suggest(f.split.suggestions)
	return a.answer(result, func(w io.Writer) { result.print(w, f.show) })
}

// explanation is the result of explain, and its JSON object.
type explanation struct {
	summary.Size
	Sense         string               `json:"sense"`
	ObjectiveName string               `json:"objective_name"`
	Method        decomp.Method        `json:"method"`
	Blocks        int                  `json:"blocks"`
	LinkingRows   int                  `json:"linking_rows"`
	MasterColumns int                  `json:"master_columns"`
	LooseColumns  int                  `json:"loose_columns"`
	ProductRows   int                  `json:"product_rows"`
	Variables     []summary.Variable   `json:"variables"`
	Constraints   []summary.Constraint `json:"constraints"`
	Ranges        summary.Ranges       `json:"ranges"`
	BlockList     []blockEntry         `json:"block_list"`
	Repairs       []string             `json:"repairs"`
	Warnings      []string             `json:"warnings"`
	Suggestions   []suggestion         `json:"suggestions"`
	// LinkingNames, and each block's RowNames, are filled only for --rows.
	LinkingNames []string `json:"linking_row_names,omitempty"`
}

type blockEntry struct {
	Name     string   `json:"name"`
	Rows     int      `json:"rows"`
	Columns  int      `json:"columns"`
	Nonzeros int      `json:"nonzeros"`
	Solver   string   `json:"solver"`
	Reason   string   `json:"reason"`
	RowNames []string `json:"row_names,omitempty"`
	// span is the first and the last row, to tell by eye which block this is.
	span string
}

type suggestion struct {
	Families    []string `json:"families"`
	Dualize     string   `json:"dualize"`
	Annotation  string   `json:"annotation"`
	LinkingRows int      `json:"linking_rows"`
	Blocks      int      `json:"blocks"`
	LargestRows int      `json:"largest_rows"`
	LargestCols int      `json:"largest_columns"`
	Solver      string   `json:"solver,omitempty"`
}

func newExplanation(m *model.Model, plan *vprpc.Plan, general string, listRows bool) *explanation {
	linking := make([]bool, m.NumRows())
	for _, i := range plan.Linking {
		linking[i] = true
	}
	e := &explanation{
		Size: summary.SizeOf(m), Sense: "minimize", ObjectiveName: m.ObjectiveName, Method: plan.Method,
		Blocks: len(plan.Blocks), LinkingRows: len(plan.Linking), MasterColumns: len(plan.Master), LooseColumns: len(plan.Loose), ProductRows: plan.ProductRows,
		Variables: summary.Variables(m), Constraints: summary.Constraints(m, linking), Ranges: summary.RangesOf(m),
		BlockList: []blockEntry{}, Repairs: []string{}, Warnings: append([]string{}, plan.Warnings...), Suggestions: []suggestion{},
	}
	if m.Maximize {
		e.Sense = "maximize"
	}
	names := func(rows []int32) (list []string) {
		for k := 0; listRows && k < len(rows); k++ {
			list = append(list, m.RowName(int(rows[k])))
		}
		return list
	}
	e.LinkingNames = names(plan.Linking)
	for b, block := range plan.Blocks {
		entry := blockEntry{
			Name: block.Name, Rows: len(block.Rows), Columns: len(block.Cols),
			Solver: cmp.Or(block.Solver, general), Reason: plan.Reasons[b], RowNames: names(block.Rows),
		}
		for _, i := range block.Rows {
			entry.Nonzeros += m.Matrix.Start[i+1] - m.Matrix.Start[i]
		}
		if n := len(block.Rows); n > 0 {
			entry.span = strings.Join(slices.Compact([]string{m.RowName(int(block.Rows[0])), m.RowName(int(block.Rows[n-1]))}), " .. ")
		}
		e.BlockList = append(e.BlockList, entry)
	}
	for _, stage := range m.Repairs {
		e.Repairs = append(e.Repairs, stage.Name())
	}
	return e
}

func (e *explanation) suggest(suggestions []decomp.Suggestion) {
	for _, s := range suggestions {
		e.Suggestions = append(e.Suggestions, suggestion{s.Families, s.Dualize, s.Annotation, len(s.Rows), s.Blocks, s.LargestRows, s.LargestCols, s.Solver})
	}
	if len(suggestions) > 0 {
		e.Warnings = slices.Insert(e.Warnings, 0, fmt.Sprintf("nothing is dualized in the model itself: the split shown is the best suggestion, which decompose takes; to keep it, %s", suggestions[0].Annotation))
	}
}
