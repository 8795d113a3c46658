package smps

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

// Form is a program written out as one model, over all its scenarios or a sample.
//
// The first stage comes first, under its own names, and is the Benders master.
// Each column and row of a later stage follows, once for each node of the tree there, as in
// Y11[SCEN1]. A node has the name of its first scenario, or else a number from 1.
type Form struct {
	Model   *model.Model
	Program *Program
	// Sampled says that the scenarios were drawn, so that the model's optimum is not the program's.
	Sampled bool
	// Unlisted says that the model has the first stage alone. The others are in [Form.Stages].
	Unlisted bool
	// Blocks, if set, makes the scenarios one at a time. The model is then its frame; see [Program.ByScenario].
	Blocks *blockwise.Model
	// Probabilities has the weight of each scenario in the objective, unless they are unlisted.
	Probabilities []float64

	// tree is the program, or its sample, and layers has the stages of it that are written out.
	tree   *Program
	layers []layer
}

// layer is where a stage lies in the model.
type layer struct {
	nodes, firstCol, firstRow int
	// keys has the symbol that names each node.
	keys []int32
}

// ExtensiveForm writes out every scenario. It refuses at once if they exceed the limits, or the memory at hand.
func (p *Program) ExtensiveForm(ctx context.Context) (*Form, error) {
	if obstacle := p.obstacle(len(p.factors) > 1); obstacle != "" {
		return nil, p.refusal(obstacle, "there are %s scenarios, too many to write out: %s", summary.Huge(p.Scenarios()), p.remedy("draw some with --sample N"))
	}
	return (&Form{Program: p, tree: p}).build(ctx, p.Stages())
}

// Sample writes out count scenarios of equal weight, drawn as a Latin hypercube. The same seed gives the same model.
// With more than two stages, count is the most outcomes of each, and a tree of SCENARIOS stays as it is.
func (p *Program) Sample(ctx context.Context, count int, seed int64) (*Form, error) {
	f, err := p.sample(count, seed)
	if err != nil {
		return nil, err
	}
	if obstacle := f.tree.obstacle(p.Stages() > 2 && len(f.tree.factors) > 1); obstacle != "" {
		return nil, p.refusal(obstacle, "a --sample of %d gives %s scenarios, too many to write out: %s", count, summary.Huge(f.Scenarios()), f.tree.remedy("draw fewer"))
	}
	return f.build(ctx, p.Stages())
}

// sample returns a form that is yet to be built.
func (p *Program) sample(count int, seed int64) (*Form, error) {
	if count < 1 {
		return nil, fmt.Errorf("a sample needs at least 1 scenario, not %d", count)
	}
	if obstacle := p.room(func(s stage) float64 { return min(float64(count), p.mostDrawn(s)) }); obstacle != "" {
		return nil, p.refusal(obstacle, "a --sample of %s is too large to write out", summary.Plural(count, "scenario"))
	}
	tree := p.drawn(count, seed)
	return &Form{Program: p, tree: tree, Sampled: tree != p}, nil
}

// mostDrawn returns the most outcomes that a sample can give a stage.
func (p *Program) mostDrawn(s stage) float64 {
	if p.Stages() == 2 && s > firstStage {
		return math.Inf(1)
	}
	return p.nodes(s)
}

// Scenarios counts those of the form: the program's, or the sample's.
func (f *Form) Scenarios() *big.Float { return f.tree.Scenarios() }

// obstacle says why the tree cannot be written out, or returns "". The limit on scenarios may be left out.
func (p *Program) obstacle(limited bool) string {
	if limited && p.nodes(p.lastStage()) > float64(p.limits.Scenarios) {
		return fmt.Sprintf("the limit of --max-scenarios is %s", summary.Count(p.limits.Scenarios))
	}
	return p.room(p.nodes)
}

// These are the bytes that a model takes.
const perNode, perColumn, perRow, perNonzero = 56, 30, 24, 12

// room says why there can be no model with so many copies of each stage, or returns "".
func (p *Program) room(copies func(stage) float64) string {
	nonzeros := make([]int, p.Stages())
	for i, s := range p.rowStage {
		nonzeros[s] += p.pattern.Start[i+1] - p.pattern.Start[i]
	}
	largest := func(s stage) int { return max(len(p.cols[s]), len(p.rows[s]), nonzeros[s]) }
	size, bytes := 0.0, 0.0
	for s := range stage(p.Stages()) {
		count := copies(s)
		size += count * float64(largest(s))
		bytes += count * float64(perNode+perColumn*len(p.cols[s])+perRow*len(p.rows[s])+perNonzero*nonzeros[s])
	}
	switch limit := p.limits.ModelSize; {
	case size <= float64(limit):
	case p.Stages() == 2:
		most := max(limit-largest(firstStage), 0) / largest(p.lastStage())
		return fmt.Sprintf("the limit of --max-model-size, %s, has room for %s", summary.Count(limit), summary.Plural(most, "scenario"))
	default:
		return fmt.Sprintf("the limit of --max-model-size is %s", summary.Count(limit))
	}
	if err := memory.Check("the model", bytes); err != nil {
		return err.Error()
	}
	return ""
}

// remedy adds to some advice that decompose needs none, if that is so.
func (p *Program) remedy(advice string) string {
	if p.unlistedObstacle() == "" {
		return "decompose does without that if no flag needs the whole tree, or " + advice
	}
	return advice
}

func (p *Program) refusal(obstacle, format string, args ...any) error {
	return &diag.Diagnostic{File: p.files.Stoch, Code: diag.Limit, Message: fmt.Sprintf(format, args...), Notes: []string{obstacle}}
}

// Name returns the name of scenario s.
func (f *Form) Name(s int) string { return f.tree.symbol(s).Text }

// position is a node of the tree, with the data of its first scenario.
type position struct {
	stage stage
	// path has the node of each stage up to its own.
	path        []int
	probability float64
	*realization
}

// nodes yields each one that is written out, stage by stage, in one position.
func (f *Form) nodes(yield func(*position) bool) {
	p := f.tree
	at, picks := &position{realization: p.newRealization()}, make([]int32, len(p.factors))
	for s, l := range f.layers {
		at.stage, at.path = stage(s), make([]int, s+1)
		for node := range l.nodes {
			at.probability = p.node(at.stage, node, picks)
			for before := range at.path {
				at.path[before] = p.nodeOf(stage(before), picks)
			}
			if at.become(picks); !yield(at) {
				return
			}
		}
	}
}

// each calls visit with every node, until ctx ends.
func (f *Form) each(ctx context.Context, visit func(*position)) error {
	for at := range f.nodes {
		if err := ctx.Err(); err != nil {
			return err
		}
		visit(at)
	}
	return nil
}

// col returns the model's column for one of the core, on a path.
func (f *Form) col(j int32, path []int) int {
	s := f.tree.colStage[j]
	return f.layers[s].firstCol + int(f.tree.colPlace[j])*f.layers[s].nodes + path[s]
}

// row returns the model's row for one of the core, on a path.
func (f *Form) row(i int32, path []int) int {
	s := f.tree.rowStage[i]
	return f.layers[s].firstRow + int(f.tree.rowPlace[i])*f.layers[s].nodes + path[s]
}
