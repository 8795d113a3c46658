// Package report draws a decomposition, and the run that used it, as one HTML
// page that has no scripts and loads nothing.
package report

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/stochastic"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed style.css
	styleSource string
)

// These caps keep the page small whatever the model.
const (
	mostTableRows     = 40
	mostDearestRows   = 15
	mostValues        = 1000
	mostFamilyValues  = 100
	mostValueFamilies = 30
	longestText       = 200
)

// Options labels a page.
type Options struct {
	// Title heads the page.
	Title string
	// Footer ends it. It may say how the page was made.
	Footer string
	// Sample, if the model is a sample of a stochastic program, says of what: "1,000 of 646,425 scenarios".
	Sample string
}

// Page is a model and its blocks, ready to be written with any result.
type Page struct{ structure *structure }

// structure is what a page shows of the model.
type structure struct {
	Options
	Model *model.Model
	// Blocks partition the rows that do not link and the columns that are not shared.
	Blocks []block
	// Benders is set when the blocks share master columns rather than dualized rows.
	Benders  bool
	Warnings []string

	Style       template.CSS
	Size        summary.Size
	Ranges      summary.Ranges
	Variables   capped[summary.Variable]
	Constraints capped[summary.Constraint]
	BlockList   capped[block]
	LinkingRows int
	SharedCols  int
	Picture     picture
}

type block struct {
	Name, Solver, Reason string
	Cols, Rows           []int32
}

// capped is the start of a list, and the number of items left out.
type capped[T any] struct {
	Items []T
	More  int
}

func capAt[T any](items []T, limit int) capped[T] {
	return capped[T]{items[:min(len(items), limit)], max(len(items)-limit, 0)}
}

// New draws m as a plan from [vprpc.Explain] splits it. That takes a pass over
// the matrix, and so is best done before a run whose time is limited.
func New(m *model.Model, plan *vprpc.Plan, options Options) (*Page, error) {
	if m == nil || plan == nil {
		return nil, errors.New("a report needs a model and a plan")
	}
	s := &structure{
		Options: options, Model: m, Style: template.CSS(styleSource), LinkingRows: m.NumRows(), SharedCols: m.NumCols(),
		Benders: plan.Method == decomp.Benders || plan.Method == decomp.BendersPaper, Warnings: capAt(plan.Warnings, mostTableRows).Items,
	}
	s.Title = cmp.Or(s.Title, "Decomposition")
	linking := slices.Repeat([]bool{true}, m.NumRows())
	for b, planned := range plan.Blocks {
		if !allBelow(planned.Rows, m.NumRows()) || !allBelow(planned.Cols, m.NumCols()) {
			return nil, fmt.Errorf("the plan is of another model: its block %s has rows or columns that this one lacks", planned.Name)
		}
		s.Blocks = append(s.Blocks, block{Name: planned.Name, Solver: cmp.Or(planned.Solver, "general"), Cols: planned.Cols, Rows: planned.Rows})
		if b < len(plan.Reasons) {
			s.Blocks[b].Reason = plan.Reasons[b]
		}
		s.LinkingRows -= len(planned.Rows)
		s.SharedCols -= len(planned.Cols)
		for _, i := range planned.Rows {
			linking[i] = false
		}
	}
	s.Size, s.Ranges = summary.SizeOf(m), summary.RangesOf(m)
	s.Variables = capAt(summary.Variables(m), mostTableRows)
	s.Constraints = capAt(summary.Constraints(m, linking), mostTableRows)
	s.BlockList = capAt(s.Blocks, mostTableRows)
	var err error
	if s.Picture, err = drawMatrix(m, s.Blocks); err != nil {
		return nil, err
	}
	return &Page{s}, nil
}

func allBelow(indices []int32, n int) bool {
	return !slices.ContainsFunc(indices, func(i int32) bool { return i < 0 || int(i) >= n })
}

// Write writes the page, with the result of solving its model unless that is nil.
func (p *Page) Write(w io.Writer, result *decomp.Result) error {
	return p.WriteStochastic(w, result, nil)
}

// WriteStochastic is [Page.Write] with the first-stage decision, the spread of
// its cost and any estimate of its true cost, unless outcome is nil.
func (p *Page) WriteStochastic(w io.Writer, result *decomp.Result, outcome *stochastic.Outcome) error {
	if p.structure == nil {
		return errors.New("a page must come from report.New")
	}
	view := struct {
		*structure
		Run    *run
		Stages *stages
	}{structure: p.structure}
	if m := view.Model; result != nil {
		if result.Values != nil && len(result.Values) != m.NumCols() || len(result.Multipliers) > 0 && len(result.Multipliers) != m.NumRows() {
			return fmt.Errorf("the result is of another model: it has %d values and %d multipliers, for %d columns and %d rows",
				len(result.Values), len(result.Multipliers), m.NumCols(), m.NumRows())
		}
		view.Run = view.runOf(result)
	}
	if outcome != nil {
		if result == nil || result.Values == nil || !allBelow(outcome.FirstStage, view.Model.NumCols()) {
			return errors.New("the outcome is not that of the result's solution")
		}
		view.Stages = stagesOf(view.Model, result.Values, outcome)
	}
	layout, err := template.New("page").Funcs(template.FuncMap{
		"count":    summary.Count,
		"plural":   summary.Plural,
		"number":   summary.Number,
		"short":    summary.Short,
		"percent":  summary.Percent,
		"seconds":  summary.Seconds,
		"text":     plainText,
		"name":     breakable,
		"sentence": sentence,
		"widest":   widestValue,
		"round":    func(v float64) string { return fmt.Sprintf("%.2f", v) },
	}).Parse(pageSource)
	if err != nil {
		return err
	}
	return layout.Execute(w, view)
}
