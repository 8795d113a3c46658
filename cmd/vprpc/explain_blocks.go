package main

import (
	"fmt"
	"io"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

// routing says whether decompose compiles a model a block at a time, or else why not.
type routing struct {
	ByBlock  bool   `json:"by_block"`
	WhyWhole string `json:"why_whole,omitempty"`
}

func (r routing) print(w io.Writer) {
	if r.ByBlock {
		field(w, "Compiled", "a block at a time")
	} else {
		field(w, "Compiled", "whole: %s", r.WhyWhole)
	}
}

// explainBlocks finds the route of a large model. It leaves the rest to the whole model, if there is room for that.
func (a *app) explainBlocks(f *explainFlags, instance *codegen.Instance, route *routing) error {
	m := instance.Blocks
	blocks, err := a.openBlocks(m, decomp.Options{OnlyBlockSolvers: f.split.blockSolvers, Threads: f.options.Threads})
	if err != nil {
		return err
	}
	defer blocks.Close()
	if route.ByBlock = blocks.WhyWhole == ""; !route.ByBlock {
		return errWhole(blocks.WhyWhole)
	}
	survey, frame := blocks.Survey, blocks.Frame
	if m.FitsWhole(survey.Whole(), m.WholeBytes(survey.Whole())) {
		return errWhole("explain lists the rows and solvers of all blocks")
	}
	const warning = "the model is too large to hold whole, so its variables, constraints and blocks are not listed"
	e := newOutline(frame, survey.Size)
	e.routing, e.Method, e.Warnings = *route, decomp.Auto, []string{warning}
	e.Blocks, e.LinkingRows, e.LooseColumns = survey.Blocks, frame.NumRows(), frame.NumCols()
	if m.HasMaster() {
		e.Method, e.LooseColumns, e.MasterColumns = decomp.Benders, 0, frame.NumCols()
	}
	e.tellScenarios(instance)
	return a.answer(e, func(w io.Writer) {
		e.printOutline(w)
		fmt.Fprintf(w, "\nwarning: %s\n", warning)
	})
}

// newOutline returns an explanation with only the size, and m's objective.
func newOutline(m *model.Model, size summary.Size) *explanation {
	return &explanation{
		Size: size, Sense: model.Objective{Maximize: m.Maximize}.Sense(), ObjectiveName: m.ObjectiveName,
		Variables: []summary.Variable{}, Constraints: []summary.Constraint{}, BlockList: []blockEntry{}, Repairs: []string{}, Suggestions: []suggestion{},
	}
}
