package main

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen"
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
	var route routing
	flag := f.split.needsWhole()
	instance, err := a.loadByBlock(&f.input, files, j, flag == "", func(instance *codegen.Instance) error { return a.explainBlocks(f, instance, &route) })
	if err != nil || instance == nil {
		return err
	}
	if flag != "" {
		route.WhyWhole = flag + " needs the whole model"
	} else if !route.ByBlock {
		route.WhyWhole = cmp.Or(instance.WhyWhole, "it is a matrix file")
	}
	m, err := a.annotate(&f.split, &f.input, instance.Model)
	if err != nil {
		return err
	}
	if err := a.suggestMasters(&f.split, instance.Model); err != nil {
		return err
	}
	plan, err := a.plan(m, decomp.Options{Method: f.split.method, OnlyBlockSolvers: f.split.blockSolvers, Threads: f.options.Threads})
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
	writeReport, err := a.prepareReport(f.split.report, files, instance, m, plan, general)
	if err == nil {
		err = writeReport(nil, nil)
	}
	if err != nil {
		return err
	}
	result := newExplanation(m, plan, general, f.rows)
	result.routing = route
	result.tellScenarios(instance)
	result.suggest(&f.split)
	return a.answer(result, func(w io.Writer) { result.print(w, f.show) })
}

// suggestMasters completes a list of suggestions that was made without looking for a master.
func (a *app) suggestMasters(f *splitFlags, m *model.Model) error {
	if f.guess == nil || slices.ContainsFunc(f.suggestions, func(s decomp.Suggestion) bool { return s.MasterCols != nil }) {
		return nil
	}
	masters, err := step(a.clock.search, a, "looking for a master", func(context.Context) ([]decomp.Suggestion, error) { return decomp.SuggestMasters(m), nil })
	f.suggestions = append(f.suggestions, masters...)
	return err
}

// explanation is the result of explain, and its JSON object.
type explanation struct {
	summary.Size
	routing
	Sense         string               `json:"sense"`
	ObjectiveName string               `json:"objective_name"`
	Method        decomp.Method        `json:"method"`
	Blocks        int                  `json:"blocks"`
	LinkingRows   int                  `json:"linking_rows"`
	MasterColumns int                  `json:"master_columns"`
	LooseColumns  int                  `json:"loose_columns"`
	ProductRows   int                  `json:"product_rows"`
	Presolve      string               `json:"presolve"`
	Variables     []summary.Variable   `json:"variables"`
	Constraints   []summary.Constraint `json:"constraints"`
	Ranges        summary.Ranges       `json:"ranges"`
	BlockList     []blockEntry         `json:"block_list"`
	Repairs       []string             `json:"repairs"`
	Warnings      []string             `json:"warnings"`
	Suggestions   []suggestion         `json:"suggestions"`
	// Stages is set if there are more than two, and the nodes if the method is then nested.
	Stages        int `json:"stages,omitempty"`
	Nodes         int `json:"nodes,omitempty"`
	DistinctNodes int `json:"distinct_nodes,omitempty"`
	// Scenarios counts those of a model from SMPS files, and Sampled says that they were drawn.
	Scenarios int  `json:"scenarios,omitempty"`
	Sampled   bool `json:"sampled,omitempty"`
	sample    string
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
	// These are set for a Benders master, whose Families are variables.
	Master        string `json:"master,omitempty"`
	MasterColumns int    `json:"master_columns,omitempty"`
	IntegerBlocks int    `json:"integer_blocks,omitempty"`
}

func newExplanation(m *model.Model, plan *vprpc.Plan, general string, listRows bool) *explanation {
	linking := make([]bool, m.NumRows())
	for _, i := range plan.Linking {
		linking[i] = true
	}
	e := newOutline(m, summary.SizeOf(m))
	e.Method, e.Presolve, e.Warnings = plan.Method, plan.Presolve, append([]string{}, plan.Warnings...)
	e.Blocks, e.LinkingRows, e.MasterColumns, e.LooseColumns, e.ProductRows = len(plan.Blocks), len(plan.Linking), len(plan.Master), len(plan.Loose), plan.ProductRows
	e.Variables, e.Constraints, e.Ranges = summary.Variables(m), summary.Constraints(m, linking), summary.RangesOf(m)
	e.Stages, e.Nodes, e.DistinctNodes = len(m.Stages()), plan.Nodes, plan.DistinctNodes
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

func (e *explanation) tellScenarios(instance *codegen.Instance) {
	if form := instance.Stochastic; form != nil {
		e.Scenarios, e.Sampled, e.sample = len(form.Probabilities), form.Sampled, sampleNote(instance)
	}
}

func (e *explanation) suggest(f *splitFlags) {
	for _, s := range f.suggestions {
		e.Suggestions = append(e.Suggestions, suggestion{
			s.Families, s.Dualize, s.Annotation, len(s.Rows), s.Blocks, s.LargestRows, s.LargestCols, s.Solver, s.Master, len(s.MasterCols), s.IntegerBlocks,
		})
	}
	if f.guess == nil {
		return
	}
	lack := "nothing is dualized"
	if f.guess.MasterCols != nil {
		lack = "nothing is marked @master"
	}
	e.Warnings = slices.Insert(e.Warnings, 0, lack+" in the model itself: the split shown is the best suggestion, which decompose takes; to keep it, "+f.guess.Annotation)
}
