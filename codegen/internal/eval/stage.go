package eval

import (
	"context"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/model"
)

// Stage returns a model block as a stage of the compiled model.
func (c *Compiled) Stage(block *tree.Stage) model.Stage { return stage{c, block} }

type stage struct {
	compiled *Compiled
	block    *tree.Stage
}

func (s stage) Name() string { return s.block.Name }

func (s stage) Build(ctx context.Context, point []float64) (*model.Model, func(solution, point []float64) error, error) {
	outer := s.compiled.Model
	if err := checkPoint(outer, point); err != nil {
		return nil, nil, err
	}
	var built *model.Model
	var transfers []transfer
	err := s.compiled.runChild(ctx, solution{point: point}, s.block.Statements, func(ev *evaluator) {
		ev.assemble(s.block.Name)
		built = ev.model
		for _, decl := range ev.variables {
			if decl.Sets != nil {
				transfers = append(transfers, ev.transferOf(decl))
			}
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return built, func(solution, point []float64) error { return apply(transfers, built, solution, outer, point) }, nil
}

// transfer says how the columns of a stage's variable replace those of an outer one.
type transfer struct {
	decl *tree.Decl
	// The outer variable has count columns from first, and the stage's begin at from.
	first, count, from int
	// targets holds the outer column of each of the stage's.
	targets []int32
}

// The targets that are not columns.
const (
	noColumn      = -1
	outsideDomain = -2
)

func (ev *evaluator) transferOf(decl *tree.Decl) transfer {
	source, target := ev.variable(decl), ev.variable(decl.Sets)
	for _, v := range []*variable{source, target} {
		if v.failure != nil {
			panic(v.failure)
		}
	}
	t := transfer{decl: decl, first: target.first, count: target.count, from: source.first, targets: make([]int32, 0, source.count)}
	walk, m := walker{shape: source.shape}, ev.main()
	source.eachColumn(func(at, _ int) {
		m.tick()
		column := outsideDomain
		if position := target.shape.position(m, walk.key(at)); position >= 0 {
			column = max(target.column(position), noColumn)
		}
		t.targets = append(t.targets, int32(column))
	})
	return t
}

func apply(transfers []transfer, built *model.Model, solution []float64, outer *model.Model, point []float64) error {
	if err := checkPoint(built, solution); err != nil {
		return err
	}
	if err := checkPoint(outer, point); err != nil {
		return err
	}
	value := func(j int) float64 { return snap(built, j, solution[j]) }
	for _, t := range transfers {
		for i, target := range t.targets {
			if j := t.from + i; target == outsideDomain && denoise(value(j)) != 0 {
				return t.decl.Span.Faultf(diag.Evaluation, "%s is %g, but %s has no element with those subscripts for it to set", built.ColName(j), solution[j], t.decl.Sets.Name)
			}
		}
	}
	for _, t := range transfers {
		clear(point[t.first : t.first+t.count])
		for i, target := range t.targets {
			if target >= 0 {
				point[target] = value(t.from + i)
			}
		}
	}
	outer.Complete(point)
	return nil
}
