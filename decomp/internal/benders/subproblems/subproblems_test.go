package subproblems

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	knapsacks "github.com/vprpc/vprpc/solver/knapsack"
)

var inf = math.Inf(1)

// siting is a master of sites, and parts that serve clients from them.
type siting struct {
	*rand.Rand
	Problem
}

// form says what a part is like.
type form struct {
	clients int
	// limited asks for x ≤ open, capacitated for a row per site, overflow for that
	// row to give way at a price, and whole for binary shares.
	limited, capacitated, overflow, whole bool
}

func (s siting) between(low, high int) float64 { return float64(low + s.IntN(high-low+1)) }

// drawSiting gives every part the same matrix, and its own costs and right sides.
func drawSiting(seed uint64, sites, count int, f form) siting {
	s := siting{rand.New(rand.NewPCG(seed, 1)), Problem{Model: &model.Model{}}}
	m := s.Model
	for range sites {
		s.Master = append(s.Master, m.AddColumn(0, 0, 1, f.whole))
	}
	for range count {
		firstCol, firstRow, weights := m.NumCols(), m.NumRows(), rand.New(rand.NewPCG(seed, 2))
		loads := make([]Vector, sites)
		for range f.clients {
			var shares Vector
			for site := range int32(sites) {
				j := m.AddColumn(s.between(-5, 20)/4, 0, 1, f.whole)
				shares.add(j, 1)
				loads[site].add(j, float64(1+weights.IntN(9)))
				if f.limited {
					m.AddRow(0, inf, []int32{site, j}, []float64{2, -2})
				}
			}
			m.AddRow(min(s.between(0, 3), 1), 1, shares.Index, shares.Value)
		}
		for site := range int32(sites) {
			if f.overflow {
				loads[site].add(m.AddColumn(2, 0, inf, false), -1)
			}
			if loads[site].add(site, -float64(3*f.clients)); f.capacitated {
				m.AddRow(-inf, 0, loads[site].Index, loads[site].Value)
			}
		}
		s.Pieces = append(s.Pieces, Piece{sequence(m.NumCols())[firstCol:], sequence(m.NumRows())[firstRow:]})
	}
	return s
}

func (s siting) point(whole bool) (x []float64) {
	for range s.Master {
		if value := min(max(s.between(-2, 8)/4, 0), 1); whole {
			x = append(x, math.Ceil(value))
		} else {
			x = append(x, value)
		}
	}
	return x
}

// cost is the oracle: HiGHS on the part with the master fixed.
func (s siting) cost(t *testing.T, part int, x []float64, relax bool) float64 {
	t.Helper()
	m := s.Model.Submodel(slices.Concat(s.Master, s.Pieces[part].Cols), s.Pieces[part].Rows)
	copy(m.ColLower, x)
	copy(m.ColUpper, x)
	result, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{Relax: relax})
	if err != nil {
		t.Fatal(err)
	}
	if result.Status == solver.Infeasible {
		return inf
	}
	return result.Objective
}

func ask(t *testing.T, l *Local, request Request) []Answer {
	t.Helper()
	request.Parts = sequence(len(l.parts))
	answers, err := l.Solve(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return answers
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-6 }

func TestCutsAreTightAndHoldElsewhere(t *testing.T) {
	forms := []form{{clients: 1, limited: true}, {clients: 5, limited: true, capacitated: true}, {clients: 4, capacitated: true}}
	for seed := range uint64(18) {
		s := drawSiting(seed, 4, 2, forms[seed%3])
		l := NewLocal(s.Problem, pricing.Picker{General: solvertest.Highs(t)}, 1)
		l.resident = seed%2 == 0
		var earlier [2][]Answer
		for range 6 {
			x := s.point(false)
			for part, got := range ask(t, l, Request{Point: x}) {
				want := s.cost(t, part, x, true)
				if at := got.Cut.At(x); !near(got.Cost, want) || want < inf && !near(at, want) || want == inf && at <= 0 {
					t.Errorf("seed %d at %v: a cost of %v and a cut of %v, want %v", seed, x, got.Cost, at, want)
				}
				for _, old := range earlier[part] {
					if at := old.Cut.At(x); old.Status == solver.Optimal && at > want+1e-6 || old.Status == solver.Infeasible && want < inf && at > 1e-6 {
						t.Errorf("seed %d at %v: an earlier cut says %v, where the cost is %v", seed, x, at, want)
					}
				}
				earlier[part] = append(earlier[part], got)
			}
		}
		if p := l.parts[1]; (p.knapsack != nil) != (seed%3 == 0) || (len(p.switches) == 4) != (seed%3 > 0) {
			t.Errorf("seed %d: a knapsack %v, and %d switched rows", seed, p.knapsack != nil, len(p.switches))
		}
		l.Close()
	}
}

// A shut site has room for one of two clients, who would save 5 and 3 there. Its
// row's dual of 0 would promise 8.
func TestShutSitePromisesOnlyWhatFits(t *testing.T) {
	m := &model.Model{}
	open := m.AddColumn(0, 0, 1, true)
	var load Vector
	for _, elsewhere := range []float64{5, 3} {
		here, there := m.AddColumn(0, 0, inf, false), m.AddColumn(elsewhere, 0, inf, false)
		m.AddRow(1, 1, []int32{here, there}, []float64{1, 1})
		m.AddRow(-inf, 0, []int32{here, open}, []float64{1, -1})
		load.add(here, 2)
	}
	load.add(open, -2)
	m.AddRow(-inf, 0, load.Index, load.Value)
	l := NewLocal(Problem{Model: m, Master: []int32{open}, Pieces: []Piece{{sequence(5)[1:], sequence(5)}}}, pricing.Picker{}, 1)
	if cut := ask(t, l, Request{Point: []float64{0}})[0].Cut; !near(cut.At([]float64{0}), 8) || !near(cut.At([]float64{1}), 3) {
		t.Errorf("the cut is %+v, want 8 - 5 × open", cut)
	}
}

func TestIntegerTasksAgreeWithHighs(t *testing.T) {
	forms := []form{{clients: 3, capacitated: true}, {clients: 8, capacitated: true, overflow: true}, {clients: 8, capacitated: true}}
	lifted := 0
	for seed := range uint64(12) {
		f := forms[seed%3]
		f.whole = true
		s := drawSiting(seed, 3, 1, f)
		l := NewLocal(s.Problem, pricing.Picker{General: solvertest.Highs(t)}, 1)
		middle := []float64{0.6, 0.7, 0.8}
		hull := ask(t, l, Request{Task: Convexify, Point: middle, Lower: l.lower, Upper: l.upper, Rounds: 20})[0]
		if hull.Bound > s.cost(t, 0, middle, true)+0.01 {
			lifted++
		}
		for range 4 {
			x := s.point(true)
			got, want := ask(t, l, Request{Task: Exact, Point: x})[0], s.cost(t, 0, x, false)
			if !near(got.Cost, want) || !near(got.Bound, want) || hull.Cut != nil && hull.Cut.At(x) > want+1e-6 {
				t.Errorf("seed %d at %v: got %+v and the cut %+v, want %v", seed, x, got, hull.Cut, want)
			}
			if early := ask(t, l, Request{Task: Exact, Point: x, Room: 0.01})[0]; early.Bound > want+1e-6 || early.Cost < want-1e-6 {
				t.Errorf("seed %d at %v: stopped early with %+v, want %v", seed, x, early, want)
			}
		}
		if listed := l.parts[0].integer.listed != nil; seed%3 < 2 && listed != (seed%3 == 0) {
			t.Errorf("seed %d: listed is %v", seed, listed)
		}
		l.Close()
	}
	if lifted < 6 {
		t.Errorf("only %d Lagrangean cuts beat the LP", lifted)
	}
}

func TestPartsShareTheirMatrixOnAnyThreads(t *testing.T) {
	var all [][]Answer
	for _, threads := range []int{1, 4} {
		s := drawSiting(1, 5, 300, form{clients: 8, capacitated: true, overflow: true})
		l := NewLocal(s.Problem, pricing.Picker{}, threads)
		l.resident = false
		var answers []Answer
		for range 3 {
			answers = append(answers, ask(t, l, Request{Point: s.point(false)})...)
		}
		first, last := l.parts[0], l.parts[299]
		if first.shape != last.shape || first.link != last.link || last.home != nil || len(first.shape.idle) > threads {
			t.Errorf("on %d threads the parts do not share: %d workspaces", threads, len(first.shape.idle))
		}
		all = append(all, answers)
	}
	if !reflect.DeepEqual(all[0], all[1]) {
		t.Error("the answers depend on the threads")
	}
}

func TestObjectiveStep(t *testing.T) {
	for name, c := range map[string]struct{ cost, weight, side, want float64 }{
		"whole overflow":          {0.9, 3, 7, 0.3},
		"a fractional right side": {0.9, 3, 7.5, 0},
		"a fractional weight":     {0.9, 2.5, 7, 0},
		"no common divisor":       {math.Pi, 3, 7, 0},
	} {
		m := &model.Model{}
		m.AddRow(-inf, c.side, []int32{m.AddColumn(-0.6, 0, 5, true), m.AddColumn(c.cost, 0, inf, false)}, []float64{c.weight, -1})
		if got := objectiveStep(m); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// Weights that are nearly the gains defeat plain branching.
func TestABlockSolverTakesWhatBranchingLeaves(t *testing.T) {
	for seed := range uint64(3) {
		s := siting{rand.New(rand.NewPCG(seed, 3)), Problem{Model: &model.Model{}}}
		m := s.Model
		s.Master = []int32{m.AddColumn(0, 0, 1, true)}
		load := Vector{[]int32{0}, []float64{-2001}}
		for range 40 {
			weight := 2 * s.between(30, 80)
			load.add(m.AddColumn(-weight-s.between(0, 9)/1000, 0, 1, true), weight)
		}
		m.AddRow(-inf, 0, load.Index, load.Value)
		s.Pieces = []Piece{{load.Index[1:], sequence(1)}}
		// With no general solver, only the knapsack solver can prove it.
		l := NewLocal(s.Problem, pricing.Picker{Recognizers: []solver.Recognizer{knapsacks.Recognize}}, 1)
		got, want := ask(t, l, Request{Task: Exact, Point: []float64{1}})[0], s.cost(t, 0, []float64{1}, false)
		if got.Status != solver.Optimal || !near(got.Cost, want) || !near(got.Bound, want) || l.parts[0].integer.hard == 0 {
			t.Errorf("seed %d: %s with a cost of %v and a bound of %v, want %v", seed, got.Status, got.Cost, got.Bound, want)
		}
	}
}
