package main

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/report"
	"github.com/vprpc/vprpc/model"
)

// runOf puts a result on the command's clock, on which the search began and ended at the given times.
func runOf(result decomp.Result, began, ended time.Duration) *report.Run {
	run := &report.Run{
		Method:      string(result.Method),
		Status:      result.Status,
		Objective:   result.Objective,
		Bound:       result.Bound,
		Iterations:  result.Iterations,
		Seconds:     ended.Seconds(),
		Phases:      []report.Phase{{Name: "reading and compiling", Seconds: began.Seconds()}},
		Values:      result.Values,
		Multipliers: result.Multipliers,
	}
	for _, sample := range result.History {
		run.History = append(run.History, report.Sample{Seconds: (began + sample.Elapsed).Seconds(), Bound: sample.Bound, Objective: sample.Objective})
	}
	for _, phase := range result.Phases {
		run.Phases = append(run.Phases, report.Phase{Name: phase.Name, Seconds: phase.Time.Seconds()})
	}
	return run
}

// prepareReport returns a function that writes the report, if path names one.
// general is the solver of the blocks that have none of their own.
func (a *app) prepareReport(path string, files []string, m *model.Model, plan *vprpc.Plan, general string) (func(*report.Run) error, error) {
	if path == "" {
		return func(*report.Run) error { return nil }, nil
	}
	page := report.Page{Title: titleOf(files), Command: commandLine(a.args), Model: m, Benders: isBenders(plan.Method), Warnings: plan.Warnings}
	for b, block := range plan.Blocks {
		page.Blocks = append(page.Blocks, report.Block{
			Name: block.Name, Solver: cmp.Or(block.Solver, general), Reason: plan.Reasons[b], Cols: block.Cols, Rows: block.Rows,
		})
	}
	prepared, err := step(a.clock.search, a, "drawing the matrix", func(context.Context) (*report.Report, error) { return report.New(page) })
	return func(run *report.Run) error {
		return a.saveAndTell(a.clock.wrapUp, path, "the report", func(w io.Writer) error { return prepared.Write(w, run) })
	}, err
}

func titleOf(files []string) string {
	names := make([]string, len(files))
	for k, file := range files {
		names[k] = filepath.Base(file)
	}
	return strings.Join(names, " + ")
}

func commandLine(args []string) string {
	line := "vprpc"
	for _, arg := range args {
		line += " " + shellWord(arg)
	}
	return line
}

// shellWord quotes text for a POSIX shell, if it needs that.
func shellWord(text string) string {
	if text != "" && !strings.ContainsAny(text, " \t\n\"'\\$`*?[](){}<>|&;#~!") {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
