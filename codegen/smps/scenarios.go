package smps

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

// Share says which scenarios a process is to make.
type Share struct {
	// Rank counts from 0 to below Ranks, of which 0 counts as 1.
	Rank, Ranks int
	// LeastColumns is as in the compiler's ByBlock.
	LeastColumns int
}

// ByScenario is [Program.ExtensiveForm], or for a positive count [Program.Sample], with only the first
// stage written out, and [Form.Blocks] for the second. If that does not suit the program, it says why instead.
func (p *Program) ByScenario(ctx context.Context, count int, seed int64, share Share) (f *Form, whyWhole string, err error) {
	if whyWhole = p.whyWhole(count, share); whyWhole != "" {
		return nil, whyWhole, nil
	}
	if f = (&Form{Program: p, tree: p}); count > 0 {
		f.tree, f.Sampled = p.drawn(count, seed), true
	}
	if _, err := f.build(ctx, 1); err != nil {
		return nil, "", err
	}
	s := newScenarios(f.tree)
	f.Blocks = &blockwise.Model{Source: s, Frame: f.Model, Rank: share.Rank, WholeBytes: p.wholeBytes}
	for _, family := range s.names.Variables {
		if family.First >= len(s.copies) {
			f.Blocks.Variables = append(f.Blocks.Variables, model.Family{Name: family.Name, Dim: 1})
		}
	}
	for _, probability := range f.tree.All() {
		f.Blocks.Owners, f.Probabilities = append(f.Blocks.Owners, len(f.Probabilities)%max(share.Ranks, 1)), append(f.Probabilities, probability)
	}
	return f, "", nil
}

func (p *Program) whyWhole(count int, share Share) string {
	// A process keeps an answer for each scenario, and the random data, bounds and basis of its own.
	const perScenario, perEntry, perVariable = 500, 16, 4
	scenarios, width := p.nodes(p.lastStage()), len(p.cols[p.lastStage()])
	if count != 0 {
		scenarios = float64(count)
	}
	switch {
	case p.Stages() > 2:
		return "it has more than two stages"
	case len(p.cols[firstStage]) == 0:
		return "its first stage is empty"
	case count == 0 && len(p.factors) > 1 && scenarios > float64(p.limits.Scenarios):
		return "it has more scenarios than --max-scenarios allows"
	}
	why := blockwise.JudgeSize(scenarios*float64(width), blockwise.LeastColumns(share.LeastColumns, true), p.limits.ModelSize)
	if bytes := perScenario + perEntry*len(p.entries) + perVariable*width/max(share.Ranks, 1); why == "" && (scenarios > math.MaxInt32 || !memory.Fits(scenarios*float64(bytes))) {
		return "it has too many scenarios to keep even one at a time"
	}
	return why
}

func (p *Program) wholeBytes(size summary.Size) float64 {
	if max(size.Rows, size.Columns, size.Nonzeros) > p.limits.ModelSize {
		return math.Inf(1)
	}
	return perColumn*float64(size.Columns) + perRow*float64(size.Rows) + perNonzero*float64(size.Nonzeros)
}

// scenarios is a [blockwise.Source] of the second stages of a program.
type scenarios struct {
	p *Program
	// cols lists a block's columns in the core, and place has each one's position among them.
	cols, place []int32
	// copies has the places in the first stage of those that come first.
	copies []int32
	// names has those of every block, but for the last symbol, which is the scenario.
	names *model.Model
	// nonzeros is the most that a block has, and idle holds realizations, since each is as large as the core.
	nonzeros int
	idle     sync.Pool
}

func newScenarios(p *Program) *scenarios {
	s := &scenarios{p: p, place: make([]int32, len(p.colStage))}
	s.idle.New = func() any { return p.newRealization() }
	second, seen := p.lastStage(), make([]bool, len(p.colStage))
	for _, i := range p.rows[second] {
		cols, _ := p.pattern.Line(int(i))
		s.nonzeros += len(cols)
		for _, j := range cols {
			seen[j] = true
		}
	}
	for k, j := range p.cols[firstStage] {
		if seen[j] {
			s.cols, s.copies = append(s.cols, j), append(s.copies, int32(k))
		}
	}
	s.names = p.core.Model.Submodel(s.cols, nil)
	keys := []int32{int32(len(s.names.Symbols))}
	for _, j := range p.cols[second] {
		s.names.Variables, s.cols = append(s.names.Variables, p.family(p.core.Cols, j, len(s.cols), keys)), append(s.cols, j)
	}
	for k, i := range p.rows[second] {
		s.names.Constraints = append(s.names.Constraints, p.family(p.core.Rows, i, k, keys))
	}
	for k, j := range s.cols {
		s.place[j] = int32(k)
	}
	return s
}

// scenario makes this the scenario of that number, and returns its probability.
func (s *realization) scenario(number int) (probability float64) {
	picks := make([]int32, len(s.p.factors))
	probability = s.p.node(s.p.lastStage(), number, picks)
	s.become(picks)
	return probability
}

// Block implements [blockwise.Source].
func (s *scenarios) Block(ctx context.Context, b int) (*blockwise.Block, error) {
	p, data := s.p, s.idle.Get().(*realization)
	defer s.idle.Put(data)
	probability, rows, n := data.scenario(b), p.rows[p.lastStage()], len(s.cols)
	m := &model.Model{
		Maximize: p.core.Model.Maximize, Cost: make([]float64, n), ColLower: make([]float64, n), ColUpper: make([]float64, n), Integer: make([]bool, n),
		RowLower: make([]float64, 0, len(rows)), RowUpper: make([]float64, 0, len(rows)),
		Matrix:    model.Sparse{Start: make([]int, 1, len(rows)+1), Index: make([]int32, 0, s.nonzeros), Value: make([]float64, 0, s.nonzeros)},
		Variables: s.names.Variables, Constraints: s.names.Constraints, Symbols: append(slices.Clip(s.names.Symbols), p.symbol(b)),
	}
	for k, j := range s.cols {
		m.ColLower[k], m.ColUpper[k] = data.colBounds(j)
		if m.Integer[k] = p.core.Model.Integer[j]; k >= len(s.copies) {
			m.Cost[k] = data.cost[j] * probability
		}
	}
	var places []int32
	for _, i := range rows {
		cols, coefs := data.matrix.Line(int(i))
		places = places[:0]
		for _, j := range cols {
			places = append(places, s.place[j])
		}
		lower, upper := data.rowBounds(i)
		m.AddRow(lower, upper, places, coefs)
	}
	return &blockwise.Block{Model: m, Shape: b, Copies: s.copies}, ctx.Err()
}

// Shape implements [blockwise.Source].
func (s *scenarios) Shape(ctx context.Context, b int) (*model.Model, error) {
	block, err := s.Block(ctx, b)
	return block.Model, err
}

// CostsIn is [Form.Costs] for a form with blocks. The support has the first stage, and then any other columns, with their names and costs.
func (f *Form) CostsIn(support *model.Model, values []float64) []float64 {
	weighted := map[string]float64{}
	for j := f.FirstStage(); j < len(values); j++ {
		weighted[support.Symbols[support.VariableOf(j).Key(j)[0]].Text] += support.Cost[j] * values[j]
	}
	costs, data := make([]float64, len(f.Probabilities)), f.tree.newRealization()
	for s := range costs {
		probability := data.scenario(s)
		costs[s] = data.constant + weighted[f.Name(s)]/probability
		for k, j := range f.tree.cols[firstStage] {
			costs[s] += data.cost[j] * values[k]
		}
	}
	return costs
}
