package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// verifyBlocks is verify for a model that is compiled a block at a time.
func (a *app) verifyBlocks(f *verifyFlags, m *codegen.Blocks) error {
	listing, err := a.readListing(&f.input, f.solution, m)
	if err != nil {
		return err
	}
	survey, err := a.survey(&f.input, m)
	if err != nil {
		return err
	}
	frame := survey.Complete(m.Frame)
	var result verdict
	// note keeps the worst violations of a block or of the support.
	note := func(m *model.Model, found []model.Violation) {
		result.Violated += len(found)
		for _, v := range found[:min(len(found), max(f.show, 0))] {
			result.Violations = append(result.Violations, describe(m, v))
		}
		slices.SortStableFunc(result.Violations, func(a, b violation) int { return cmp.Compare(b.Amount, a.Amount) })
		result.Violations = result.Violations[:min(len(result.Violations), max(f.show, 0))]
	}
	asChecked := func(m *model.Model) *model.Model {
		if f.relax {
			return numerics.Relaxation(m)
		}
		return m
	}
	var point blockwise.Point
	var found []int
	point.MasterVars, found = listing.Point(frame)
	if err := a.do(a.clock.search, "checking the blocks", func(ctx context.Context) error {
		return blockwise.InTurn(m.Own(), f.threads(), func(b int) (func() error, error) {
			block, err := m.Block(ctx, b)
			if err != nil {
				return nil, err
			}
			values, own := listing.Point(block.Model)
			part, broken := block.Support(values), slices.DeleteFunc(asChecked(block.Model).Violations(values), func(v model.Violation) bool {
				// The master judges the columns that the block has copies of.
				return v.Kind != model.RowViolation && v.Index < len(block.Copies)
			})
			return func() error {
				point.Parts, found = append(point.Parts, &part), append(found, own...)
				note(block.Model, broken)
				return nil
			}, nil
		})
	}); err != nil {
		return err
	}
	if name, has := listing.Stray(found); has {
		return errWhole(fmt.Sprintf("%s names %s, which no block has", f.solution, name))
	}
	support, values := point.Support(frame)
	// The blocks have judged their own columns.
	note(support, slices.DeleteFunc(asChecked(support).Violations(values), func(v model.Violation) bool {
		return v.Kind != model.RowViolation && v.Index >= frame.NumCols()
	}))
	if result.Violated > 0 && slices.Contains(support.Integer, false) && m.FitsWhole(survey.Whole(), 0) {
		return errWhole("the rounding of continuous values may be all that is wrong")
	}
	result.Objective = figure(support.Objective(values))
	return a.giveVerdict(result)
}
