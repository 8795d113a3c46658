package reduced_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/problemtest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// leastPrice solves a block by HiGHS, under the holds that its prices stand for.
func leastPrice(t *testing.T, p *reduced.Problem, b int, prices []float64) float64 {
	m := p.BlockModel(b)
	m.ColLower, m.ColUpper = slices.Clone(m.ColLower), slices.Clone(m.ColUpper)
	for j, price := range prices {
		switch {
		case math.IsInf(price, 1):
			m.ColUpper[j] = 0
		case reduced.Held(price):
			m.ColLower[j] = 1
		default:
			m.Cost[j] = price
		}
	}
	result, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if result.Status == solver.Infeasible {
		return math.Inf(1)
	}
	return result.Objective
}

func wantLeast(t *testing.T, pricers *reduced.Pricers, p *reduced.Problem, b int, prices []float64) {
	t.Helper()
	answer, err := pricers.Solve(t.Context(), b, prices)
	for err == nil && pricers.CutShort() {
		answer, err = pricers.Solve(t.Context(), b, prices)
	}
	if want := leastPrice(t, p, b, prices); err != nil || answer.Bound != want && !(math.Abs(answer.Bound-want) < 1e-5) {
		t.Fatalf("block %d at %v: bound %v, error %v; want %v", b, prices, answer.Bound, err, want)
	}
}

// Prices change a few at a time, so that many answers are remembered ones.
func TestAnswersFollowPricesHoldsAndNarrowing(t *testing.T) {
	for seed := range uint64(24) {
		random, p := rand.New(rand.NewPCG(seed, 0)), problemtest.Problem(t, blocktest.DrawSided(seed))
		if p == nil {
			continue
		}
		pricers, block := problemtest.Pricers(t, p), p.Blocks[0]
		prices := slices.Clone(p.Cost[block.From:block.To])
		for range 8 {
			wantLeast(t, pricers, p, 0, prices)
			j := random.IntN(len(prices))
			if prices[j] = p.Cost[j] + float64(random.IntN(21)-10); p.Binary(int32(j)) && p.Lower[j] < p.Upper[j] && random.IntN(2) == 0 {
				prices[j] = math.Inf(random.IntN(2) - 1)
			}
		}
		wantLeast(t, pricers, p, 0, p.Cost[block.From:block.To])
		box := p.ModelBox()
		box.Fix(p.Origin[random.IntN(3)], float64(random.IntN(2)))
		if narrow := p.Narrow(box, math.Inf(1)); narrow != nil {
			heir := problemtest.Pricers(t, narrow)
			heir.Inherit(pricers)
			wantLeast(t, heir, narrow, 0, narrow.Cost[:narrow.Blocks[0].To])
		}
	}
}

// stubborn proves nothing until it has been stopped twice.
type stubborn struct{ stops int }

func (*stubborn) Name() string { return "stubborn" }

func (s *stubborn) Price(ctx context.Context, cost []float64) (solver.Result, error) {
	result := solver.Result{Status: solver.Optimal, Values: make([]float64, len(cost))}
	if s.stops < 2 {
		<-ctx.Done()
		s.stops++
		result.Status, result.Bound = solver.Feasible, -7
	}
	return result, nil
}

func TestAHardBlockAnswersWithWhatItHas(t *testing.T) {
	m := &model.Model{}
	m.AddRow(math.Inf(-1), 1, []int32{m.AddColumn(1, 0, 1, true), m.AddColumn(1, 0, 1, true)}, []float64{1, 1})
	p, hard := problemtest.Problem(t, m), func(*model.Model) solver.Pricer { return &stubborn{} }
	pricers := reduced.NewPricers(p, pricing.Picker{Recognizers: []solver.Recognizer{hard}}, pricing.Threads(1))
	for _, want := range []float64{-7, -7, 0} {
		if answer, err := pricers.Solve(t.Context(), 0, p.Cost); err != nil || !answer.Found || answer.Bound != want || pricers.CutShort() != (want != 0) {
			t.Fatalf("got %+v, %v; want the bound %v", answer, err, want)
		}
	}
}

func TestASubmodelHasTheBoxsOptimum(t *testing.T) {
	highs := solvertest.Highs(t)
	for seed := range uint64(30) {
		m := blocktest.Draw(2 * seed)
		p := problemtest.Problem(t, m)
		if p == nil {
			continue
		}
		box, fixed := p.ModelBox(), *m
		box.Fix(int32(seed)%int32(m.NumCols()), 1)
		fixed.ColLower, fixed.ColUpper = box.Lower, box.Upper
		sub := reduced.NewSubmodel(m, p.Sign, box)
		got, err := highs.Solve(t.Context(), sub.Model, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		claim := blocktest.Claim{Status: got.Status, Objective: p.Sign * got.Objective, Bound: p.Sign * got.Bound}
		if got.Values != nil {
			claim.Values = sub.Lift(got.Values)
		}
		if truth := blocktest.Check(t, highs, &fixed, claim); truth != got.Status {
			t.Errorf("seed %d: %s, want %s", seed, got.Status, truth)
		}
	}
}

func TestTwinsOfKindsThatTakeTurns(t *testing.T) {
	// Bins of three sizes, which only their capacity rows tell apart.
	m, ways := &model.Model{}, make([][]int32, 2)
	for bin := range 9 {
		cols := []int32{m.AddColumn(1, 0, 1, true), m.AddColumn(1, 0, 1, true)}
		m.AddRow(math.Inf(-1), float64(5+bin%3), cols, []float64{4, 5})
		ways[0], ways[1] = append(ways[0], cols[0]), append(ways[1], cols[1])
	}
	for _, cols := range ways {
		m.AddRow(1, 1, cols, slices.Repeat([]float64{1}, 9))
	}
	m.Dualized = append(make([]bool, 9), true, true)
	p := problemtest.Problem(t, m)
	if twins := p.Twins(p.Links); !slices.Equal(twins, []int{0, 1, 2, 0, 1, 2, 0, 1, 2}) {
		t.Errorf("the twins are %v", twins)
	}
}

func TestTwinsMayWriteTheirRowsInAnyOrder(t *testing.T) {
	m, inf := &model.Model{}, math.Inf(1)
	for range 6 {
		m.AddColumn(1, 0, 3, true)
	}
	m.AddRow(-inf, 9, []int32{0, 1}, []float64{4, 5})
	m.AddRow(-inf, 1, []int32{0, 1}, []float64{1, -1})
	m.AddRow(-1, inf, []int32{3, 2}, []float64{1, -1})
	m.AddRow(-inf, 9, []int32{3, 2}, []float64{5, 4})
	m.AddRow(-inf, 9, []int32{4, 5}, []float64{4, 5})
	m.AddRow(-inf, 1, []int32{4, 5}, []float64{-1, 1})
	m.AddRow(2, inf, []int32{0, 1, 2, 3, 4, 5}, slices.Repeat([]float64{1}, 6))
	m.Dualized = append(make([]bool, 6), true)
	p := problemtest.Problem(t, m)
	if twins := p.Twins(p.Links); !slices.Equal(twins, []int{0, 0, 2}) {
		t.Errorf("the twins are %v", twins)
	}
}

func TestShuffledCopiesOfABlockBecomeTwins(t *testing.T) {
	const copies, size, linked = 5, 9, 4
	for seed := range uint64(50) {
		random, m := rand.New(rand.NewPCG(seed, 0)), &model.Model{}
		var rows [4][size]float64
		for i := range rows {
			for k := range size {
				rows[i][k] = float64(1 + random.IntN(9))
			}
		}
		links := make([][]int32, linked)
		for b := range copies {
			cols := make([]int32, size)
			for _, k := range random.Perm(size) {
				cols[k] = m.AddColumn(float64(k%2), 0, 1, true)
			}
			for _, i := range random.Perm(len(rows)) {
				// The last copy differs in one limit.
				m.AddRow(math.Inf(-1), float64(12+i+b/(copies-1)*i/3), cols, rows[i][:])
			}
			for k := range links {
				links[k] = append(links[k], cols[k])
			}
		}
		m.Dualized = append(make([]bool, m.NumRows()), slices.Repeat([]bool{true}, linked)...)
		for _, cols := range links {
			m.AddRow(1, 1, cols, slices.Repeat([]float64{1}, copies))
		}
		p := problemtest.Problem(t, m)
		p = reduced.New(p.Aligned(p.Twins(p.Links)), p.Sign, p.ModelBox(), p.Cutoff)
		if twins := p.Twins(p.Links); !slices.Equal(twins, []int{0, 0, 0, 0, 4}) || p.Aligned(twins) != nil {
			t.Fatalf("seed %d: the twins are %v", seed, twins)
		}
	}
}

// lastRowAside stands for a pricer whose one side row is the last of its block.
type lastRowAside struct {
	solver.Pricer
	rows int
}

func (lastRowAside) Name() string { return "last row aside" }

func (p lastRowAside) SideRows() []int32 { return []int32{int32(p.rows - 1)} }

func TestSideRowsOfAWholeBlockAreNamedThoughTheBoxDropsARow(t *testing.T) {
	m := &model.Model{}
	cols := []int32{m.AddColumn(-1, 0, 1, true), m.AddColumn(-1, 0, 1, true), m.AddColumn(-1, 0, 1, true)}
	m.AddRow(math.Inf(-1), 3, []int32{cols[0], cols[2]}, []float64{1, 1})
	m.AddRow(math.Inf(-1), 3, cols, []float64{2, 2, 4})
	m.AddRow(1, math.Inf(1), cols[:2], []float64{1, 1})
	onlyWhole := func(block *model.Model) solver.Pricer {
		if block.NumCols() < len(cols) {
			return nil
		}
		return lastRowAside{rows: block.NumRows()}
	}
	if _, rows := problemtest.Problem(t, m).Solver(pricing.Picker{Recognizers: []solver.Recognizer{onlyWhole}}); !slices.Equal(rows, []int32{2}) {
		t.Errorf("the side rows are %v", rows)
	}
}
