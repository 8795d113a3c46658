// Package suggest looks for rows whose removal splits a model into blocks, and
// for columns whose fixing does.
//
// Rows are tried in groups: by the name of their constraint or, where names say
// nothing, by shape. A cheap score, from the sizes of the blocks and the number
// of linking rows, makes a short list. The order on it then depends on what the
// blocks are: a split is worth far less if its blocks are no stronger than their
// LPs, and far more if a fast solver knows them.
package suggest

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/model"
)

const (
	mostSplits    = 5
	shortList     = 8
	sampledBlocks = 5

	fastFactor = 5.0
	weakFactor = 0.1
	// tinyBlock is the most columns of a block that can add little to its LP.
	tinyBlock = 3
	// excessFactor holds back a split that dualizes more rows than another with
	// strong blocks: its bound cannot be better.
	excessFactor = 0.3
	// shapeFactor prefers a split that can be written down by name.
	shapeFactor = 0.8
)

// Split is one way to decompose a model.
type Split struct {
	// Labels describe the groups of Rows; they are constraint names if Named.
	Labels []string
	Named  bool
	Rows   []int32

	Blocks, LargestCols, LargestRows, LooseCols int
	// Solver recognises about FastBlocks of the blocks.
	Solver     string
	FastBlocks int
	// Strong says that the blocks are worth more than their LPs.
	Strong bool

	score float64
}

// Splits returns the promising splits of m, best first. If it is a flow of several routes, joining lists the rows that join those.
func Splits(m *model.Model, joining []int32, picker pricing.Picker) []Split {
	plain := *m
	plain.Dualized, plain.Block, plain.BlockNames = nil, nil, nil
	f := finder{model: &plain, picker: picker}
	f.try(byName(m))
	if len(f.splits) == 0 || !namesAreDeclared(m) {
		f.try(byShape(m))
		// Fine shapes also cut constraints into fragments, so they count only when they win.
		for _, s := range f.splits {
			f.floor = max(f.floor, s.score)
		}
		f.try(byFineShape(m))
	}
	for at, s := range f.splits {
		if slices.ContainsFunc(f.splits, func(other Split) bool {
			return other.Strong && other.Named == s.Named && len(other.Rows) < len(s.Rows) && contains(s.Rows, other.Rows)
		}) {
			f.splits[at].score *= excessFactor
		}
	}
	slices.SortStableFunc(f.splits, func(a, b Split) int { return cmp.Compare(b.score, a.score) })
	var best []Split
	if joining != nil {
		best = append(best, f.byRoutes(joining))
	}
	for _, s := range f.splits {
		if len(best) < mostSplits && !slices.ContainsFunc(best, func(better Split) bool { return contains(s.Rows, better.Rows) }) {
			best = append(best, s)
		}
	}
	return best
}

// byRoutes returns the split into routes, which the driver makes of a flow that keeps only its own rows.
func (f *finder) byRoutes(joining []int32) Split {
	s := Split{Named: true, Rows: joining}
	for _, g := range byName(f.model) {
		if slices.ContainsFunc(g.rows, func(i int32) bool { return contains(joining, []int32{i}) }) {
			s.Labels, s.Named = append(s.Labels, g.label("rows", f.model.RowName)), s.Named && g.name != "" && contains(joining, g.rows)
		}
	}
	f.inspect(&s)
	s.Named = s.Named && s.Labels != nil
	s.Solver, s.FastBlocks, s.Strong = "shortest path", s.Blocks, true
	return s
}

// namesAreDeclared reports whether most rows come from indexed constraints of a
// model's source, rather than from a matrix file or one by one.
func namesAreDeclared(m *model.Model) bool {
	declared := 0
	for _, family := range m.Constraints {
		if !family.Verbatim && family.Dim > 0 {
			declared += family.Count
		}
	}
	return 2*declared > m.NumRows()
}

// contains reports whether the sorted rows include all of part.
func contains(rows, part []int32) bool {
	return !slices.ContainsFunc(part, func(i int32) bool {
		_, found := slices.BinarySearch(rows, i)
		return !found
	})
}

type finder struct {
	model  *model.Model
	picker pricing.Picker
	splits []Split
	// floor is the score that a further split must beat.
	floor float64
}

func (f *finder) try(groups []group) {
	found := candidates(f.model, groups)
	for _, c := range found[:min(len(found), shortList)] {
		s := Split{Named: true, score: c.score}
		for _, g := range c.groups {
			s.Labels, s.Rows = append(s.Labels, g.label("rows", f.model.RowName)), append(s.Rows, g.rows...)
			s.Named = s.Named && g.name != ""
		}
		if !s.Named {
			s.score *= shapeFactor
		}
		slices.Sort(s.Rows)
		if !slices.ContainsFunc(f.splits, func(other Split) bool { return slices.Equal(other.Rows, s.Rows) }) && f.inspect(&s) && s.score > f.floor {
			f.splits = append(f.splits, s)
		}
	}
}

// inspect measures the blocks of s, and adjusts its score by a sample of them.
func (f *finder) inspect(s *Split) bool {
	f.model.Dualized = make([]bool, f.model.NumRows())
	for _, i := range s.Rows {
		f.model.Dualized[i] = true
	}
	structure, err := split.New(f.model)
	if err != nil {
		return false
	}
	s.Blocks, s.LooseCols = len(structure.Blocks), len(structure.MasterVars)
	for _, block := range structure.Blocks {
		if len(block.Cols) > s.LargestCols {
			s.LargestCols, s.LargestRows = len(block.Cols), len(block.Rows)
		}
	}

	sample := sampleByColumns(structure)
	fast, worth := 0, 0.0
	for _, b := range sample {
		block, factor := structure.BlockModel(b), 1.0
		if pricer := f.picker.Recognize(block); pricer != nil {
			s.Solver, fast, factor = pricer.Name(), fast+1, fastFactor
			pricing.Release(pricer)
		}
		if block.NumCols() <= tinyBlock || isNoStrongerThanLP(block) {
			factor = weakFactor
		}
		worth += math.Log(factor)
	}
	s.FastBlocks = (s.Blocks*fast + len(sample) - 1) / len(sample)
	s.Strong = worth >= 0
	s.score *= math.Exp(worth / float64(len(sample)))
	return true
}

// sampleByColumns picks blocks spread over the model, the larger the likelier.
func sampleByColumns(structure *split.Structure) []int {
	total := structure.Model.NumCols() - len(structure.MasterVars)
	var sample []int
	passed := 0
	for b, block := range structure.Blocks {
		passed += len(block.Cols)
		for len(sample) < sampledBlocks && passed*2*sampledBlocks > (2*len(sample)+1)*total {
			sample = append(sample, b)
		}
	}
	return slices.Compact(sample)
}

// isNoStrongerThanLP reports whether the block has no integer column, or looks
// like a network or its dual, whose corners are integral anyway. Dualizing down
// to such blocks gives only the LP bound.
func isNoStrongerThanLP(block *model.Model) bool {
	if !block.HasIntegers() {
		return true
	}
	if slices.ContainsFunc(block.Matrix.Value, func(coef float64) bool { return math.Abs(coef) != 1 }) {
		return false
	}
	uses := make([]int, block.NumCols())
	onlyDifferences := true
	for i := range block.NumRows() {
		cols, coefs := block.Matrix.Line(i)
		if len(cols) < 2 {
			continue
		}
		onlyDifferences = onlyDifferences && len(cols) == 2 && coefs[0] != coefs[1]
		for _, j := range cols {
			uses[j]++
		}
	}
	return onlyDifferences || slices.Max(uses) <= 2 && !hasVariableBound(block)
}

// hasVariableBound reports whether some row is x ≤ y. Beside other rows, these
// make location models, whose columns are short but whose corners are fractional.
func hasVariableBound(block *model.Model) bool {
	for i := range block.NumRows() {
		if _, coefs := block.Matrix.Line(i); len(coefs) == 2 && coefs[0] != coefs[1] && block.RowLower[i] != block.RowUpper[i] {
			return true
		}
	}
	return false
}
