package choice

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

var inf = math.Inf(1)

// shops is a model in which users each pick a shop, and gain or lose by the items in stock there.
type shops struct {
	*rand.Rand
	subproblems.Problem
	masterRows []int32
	// odd, if set, now and then spoils the shape.
	odd bool
}

func (s *shops) between(low, high int) float64 { return float64(low + s.IntN(high-low+1)) }

func (s *shops) oddly(usual, other float64) float64 {
	if s.odd && s.IntN(40) == 0 {
		return other
	}
	return usual
}

func drawShops(seed uint64, count, items, users int, odd bool) *shops {
	s := &shops{Rand: rand.New(rand.NewPCG(seed, 1)), Problem: subproblems.Problem{Model: &model.Model{}}, odd: odd}
	m := s.Model
	// A shop's columns are its items, and last whether it is open.
	var stock [][]int32
	for range count {
		var cols []int32
		var sizes []float64
		for range items {
			cols, sizes = append(cols, m.AddColumn(s.between(-1, 2), 0, 1, true)), append(sizes, s.between(2, 9))
		}
		cols, sizes = append(cols, m.AddColumn(s.between(0, 30), 0, 1, true)), append(sizes, -s.between(2*items, 3*items))
		s.Master, s.masterRows, stock = append(s.Master, cols...), append(s.masterRows, int32(m.NumRows())), append(stock, cols)
		m.AddRow(-inf, 0, cols, sizes)
	}
	for range users {
		firstCol, firstRow, whole := m.NumCols(), m.NumRows(), s.IntN(2) == 0
		var picks []int32
		for _, cols := range stock {
			pick := m.AddColumn(s.between(0, 9), 0, s.oddly(1, 0.5), whole)
			picks = append(picks, pick)
			m.AddRow(-inf, 0, []int32{pick, cols[items]}, []float64{1, -s.oddly(1, 0.5)})
			for _, item := range cols[:items] {
				s.addProduct(pick, item, whole && s.IntN(2) == 0)
			}
		}
		if s.IntN(4) == 0 {
			picks = append(picks, m.AddColumn(s.between(-9, 9), 0, 1, whole))
		}
		m.AddRow(1, 1, picks, slices.Repeat([]float64{1}, len(picks)))
		var piece subproblems.Piece
		for j := firstCol; j < m.NumCols(); j++ {
			piece.Cols = append(piece.Cols, int32(j))
		}
		for i := firstRow; i < m.NumRows(); i++ {
			piece.Rows = append(piece.Rows, int32(i))
		}
		s.Pieces = append(s.Pieces, piece)
	}
	return s
}

func (s *shops) addProduct(pick, item int32, whole bool) {
	m := s.Model
	if s.IntN(5) == 0 {
		loss := m.AddColumn(s.between(0, 9), 0, inf, whole)
		m.AddRow(-s.oddly(1, 0.5), inf, []int32{loss, pick, item}, []float64{1, -1, -1})
		return
	}
	gain := m.AddColumn(-s.between(0, 20), 0, s.oddly(1, 0.5), whole)
	m.AddRow(-inf, s.oddly(0, 0.5), []int32{gain, pick}, []float64{1, -s.oddly(1, 2)})
	m.AddRow(0, inf, []int32{gain, item}, []float64{-1, s.oddly(1, 0.5)})
}

// record is an account that prices points by an oracle.
type record struct {
	price       func(x []float64) float64
	best, bound float64
	batches     int
}

func (r *record) Cutoff() float64     { return r.best - 1e-7 }
func (r *record) Raise(bound float64) { r.bound, r.batches = max(r.bound, bound), r.batches+1 }
func (r *record) Offer(_ context.Context, x []float64) error {
	r.best = min(r.best, r.price(x))
	return nil
}

// search starts with every shop open and empty.
func (s *shops) search(t *testing.T, p *Problem, price func(x []float64) float64, want float64) *record {
	t.Helper()
	start := make([]float64, len(s.Master))
	for _, i := range s.masterRows {
		cols, _ := s.Model.Matrix.Line(int(i))
		start[cols[len(cols)-1]] = 1
	}
	got := &record{price: price, best: price(start), bound: -inf}
	if err := p.Search(t.Context(), got, start, -inf, 2); err != nil || math.Abs(got.best-want) > 1e-5 || got.bound < want-1e-5 {
		t.Errorf("a solution of %v and a bound of %v, %v; want %v", got.best, got.bound, err, want)
	}
	return got
}

func TestReadsOnlyWhatIsTheSameModel(t *testing.T) {
	optimum := func(m *model.Model) float64 {
		result, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
		if err != nil || result.Status != solver.Optimal {
			t.Fatal(result.Status, err)
		}
		return result.Objective
	}
	found := map[bool]int{}
	for seed := range uint64(50) {
		s := drawShops(seed, 2, 2, 2, seed%4 > 0)
		p := Find(s.Problem, s.masterRows)
		if found[p != nil]++; p == nil {
			if !s.odd {
				t.Errorf("seed %d: the shape was not found", seed)
			}
			continue
		}
		s.search(t, p, func(x []float64) float64 {
			fixed := *s.Model
			fixed.ColLower, fixed.ColUpper = slices.Concat(x, fixed.ColLower[len(x):]), slices.Concat(x, fixed.ColUpper[len(x):])
			return optimum(&fixed)
		}, optimum(s.Model))
	}
	if found[true] < 20 || found[false] < 5 {
		t.Errorf("the models are too alike: %v", found)
	}
}

func TestSearchAgreesWithBruteForce(t *testing.T) {
	branched := 0
	for seed := range uint64(40) {
		s := drawShops(seed, 2+int(seed%2), 9-4*int(seed%2), 25, false)
		p := Find(s.Problem, s.masterRows)
		price := func(x []float64) float64 {
			settings := make([]uint64, len(p.blocks))
			for at, b := range p.blocks {
				for bit, k := range b.cols {
					settings[at] |= uint64(x[k]) << bit
				}
			}
			return p.costOf(settings)
		}
		// Every point that keeps the shops' rows is tried, whether listed or not.
		x, want, size := make([]float64, len(s.Master)), inf, len(s.Master)/len(s.masterRows)
		var try func(shop int)
		try = func(shop int) {
			if shop == len(s.masterRows) {
				want = min(want, price(x))
				return
			}
			for bits := range 1 << size {
				for k := range size {
					x[shop*size+k] = float64(bits >> k & 1)
				}
				if s.Model.Matrix.Dot(shop, x) <= 0 {
					try(shop + 1)
				}
			}
		}
		try(0)
		if s.search(t, p, price, want).batches > 1 {
			branched++
		}
	}
	if branched < 3 {
		t.Errorf("only %d searches branched", branched)
	}
}
