package smps

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

// Unlisted is [Program.ExtensiveForm], or for a positive count [Program.Sample], unless that is
// too large and the program has more than two stages, which are independent and linear after the first.
// Then the form is [Form.Unlisted].
func (p *Program) Unlisted(ctx context.Context, count int, seed int64) (f *Form, err error) {
	if f = (&Form{Program: p, tree: p}); count != 0 && p.Stages() > 2 {
		if f, err = p.sample(count, seed); err != nil {
			return nil, err
		}
	}
	if p.Stages() > 2 && f.tree.obstacle(len(f.tree.factors) > 1) != "" {
		obstacle := f.tree.unlistedObstacle()
		if obstacle != "" {
			return nil, p.refusal(obstacle, "there are %s scenarios, too many to write out: draw fewer outcomes of each stage with --sample N", summary.Huge(f.Scenarios()))
		}
		f.Unlisted = true
		return f.build(ctx, 1)
	}
	if count != 0 {
		return p.Sample(ctx, count, seed)
	}
	return p.ExtensiveForm(ctx)
}

// unlistedObstacle says why the program cannot be solved stage by stage, or returns "".
func (p *Program) unlistedObstacle() string {
	if p.Stages() == 2 {
		return "there are only two stages"
	}
	for j, integer := range p.core.Model.Integer {
		if integer && p.colStage[j] > firstStage {
			return fmt.Sprintf("they must be written out, since %s, in %s, is integer", p.core.Cols.Name(j), stageName(p.colStage[j]))
		}
	}
	outcomes := slices.Repeat([]float64{1}, p.Stages())
	for _, f := range p.factors {
		if f.branches != nil {
			return "they must be written out, since SCENARIOS ties the stages together"
		}
		for _, o := range f.outcomes {
			for _, c := range o.changes {
				if s := p.stageOf(p.entries[c.entry]); s > f.period {
					return fmt.Sprintf("they must be written out, since data of %s becomes known in %s", stageName(s), stageName(f.period))
				}
			}
		}
		if outcomes[f.period] *= float64(len(f.outcomes)); outcomes[f.period] > float64(p.limits.Scenarios) {
			return fmt.Sprintf("%s alone has more outcomes than the limit of --max-scenarios, %s", stageName(f.period), summary.Count(p.limits.Scenarios))
		}
	}
	return p.room(func(s stage) float64 { return outcomes[s] })
}

// Stage is one of the independent stages of a form that is unlisted.
type Stage struct {
	// State counts the columns of earlier stages that it or a later one reads. They come
	// first in its models, with no cost. Passes lists the columns that are the next stage's state.
	State  int
	Passes []int32
	// Outcomes yields a model for each, with its probability.
	Outcomes iter.Seq2[*model.Model, float64]
}

// Stages returns all the stages of a form that is unlisted. The first has the form's model as its one outcome.
func (f *Form) Stages() []Stage {
	p := f.tree
	lastRead := slices.Clone(p.colStage)
	for i, s := range p.rowStage {
		cols, _ := p.pattern.Line(i)
		for _, j := range cols {
			lastRead[j] = max(lastRead[j], s)
		}
	}
	stages := make([]Stage, p.Stages())
	var state []int32
	for s := range stage(len(stages)) {
		cols := slices.Concat(state, p.cols[s])
		stages[s], state = Stage{State: len(state), Outcomes: p.outcomes(s, cols)}, nil
		for k, j := range cols {
			if lastRead[j] > s {
				state, stages[s].Passes = append(state, j), append(stages[s].Passes, int32(k))
			}
		}
	}
	stages[firstStage].Outcomes = func(yield func(*model.Model, float64) bool) { yield(f.Model, 1) }
	return stages
}

// outcomes yields those of a stage, as models over some columns of the core.
func (p *Program) outcomes(s stage, cols []int32) iter.Seq2[*model.Model, float64] {
	return func(yield func(*model.Model, float64) bool) {
		own := *p
		own.factors = slices.DeleteFunc(slices.Clone(p.factors), func(f factor) bool { return f.period < s })
		data, picks, place := own.newRealization(), make([]int32, len(own.factors)), map[int32]int32{}
		for k, j := range cols {
			place[j] = int32(k)
		}
		var places []int32
		for node := range int(own.nodes(s)) {
			probability, m := own.node(s, node, picks), &model.Model{Maximize: p.core.Model.Maximize}
			data.become(picks)
			for _, j := range cols {
				if lower, upper := data.colBounds(j); p.colStage[j] == s {
					m.AddColumn(data.cost[j], lower, upper, false)
				} else {
					m.AddColumn(0, 0, 0, false)
				}
			}
			for _, i := range p.rows[s] {
				line, coefs := data.matrix.Line(int(i))
				places = places[:0]
				for _, j := range line {
					places = append(places, place[j])
				}
				lower, upper := data.rowBounds(i)
				m.AddRow(lower, upper, places, coefs)
			}
			if !yield(m, probability) {
				return
			}
		}
	}
}
