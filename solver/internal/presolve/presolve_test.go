package presolve

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
)

const cols = 5

func drawBlock(random *rand.Rand, rows int) *model.Model {
	m := &model.Model{}
	for range cols {
		m.AddColumn(0, 0, 1, true)
	}
	for range rows {
		var index []int32
		var coefs []float64
		for _, j := range random.Perm(cols)[:1+random.IntN(cols)] {
			index, coefs = append(index, int32(j)), append(coefs, []float64{1, 1, 2, 3, -1}[random.IntN(5)])
		}
		m.AddRow([]float64{math.Inf(-1), math.Inf(-1), 0, 1}[random.IntN(4)], float64(random.IntN(5)), index, coefs)
	}
	return m
}

func points() (all [][]float64) {
	for bits := range 1 << cols {
		all = append(all, make([]float64, cols))
		for j := range cols {
			all[bits][j] = float64(bits >> j & 1)
		}
	}
	return all
}

func TestWhatIsLeftHasTheSameSolutions(t *testing.T) {
	random, dropped := rand.New(rand.NewPCG(1, 1)), 0
	for range 500 {
		m := drawBlock(random, 3)
		b := New(m)
		left := &model.Model{Cost: m.Cost, ColLower: b.Lower, ColUpper: b.Upper, Integer: m.Integer}
		for _, i := range b.Rows {
			row := b.Row(i)
			left.AddRow(row.Lower, row.Upper, row.Cols, row.Coefs)
		}
		dropped += m.NumRows() - len(b.Rows)
		for _, point := range points() {
			if m.Feasible(point) != (!b.Infeasible && left.Feasible(point)) {
				t.Fatalf("%+v and %+v differ at %v", m, left, point)
			}
		}
	}
	if dropped < 300 {
		t.Errorf("only %d rows were dropped", dropped)
	}
}

func TestConflictsHoldAndAreWholeOnlyIfTheySayAll(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 2)), map[bool]int{}
	for range 500 {
		m := drawBlock(random, 1)
		var pairs [][2]int32
		b := Unsolved(m)
		whole := b.Conflicts(b.Row(0), func(x, y int32) { pairs = append(pairs, [2]int32{x, y}) })
		seen[whole] += len(pairs)
		for _, point := range points() {
			clashes := slices.ContainsFunc(pairs, func(pair [2]int32) bool { return point[pair[0]]+point[pair[1]] == 2 })
			if feasible := m.Feasible(point); clashes && feasible || whole && !clashes && !feasible {
				t.Fatalf("%+v gives %v and %v, which is wrong at %v", m, pairs, whole, point)
			}
		}
	}
	if min(seen[true], seen[false]) < 50 {
		t.Errorf("the pairs, by whether they were whole: %v", seen)
	}
}
