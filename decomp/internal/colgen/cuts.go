package colgen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/covers"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// cut adds rounds of cuts to a solved node while they close enough of its gap.
func (t *tree) cut(ctx context.Context, n *node, state *relaxation) error {
	const leastShare = 0.02
	m, allowed := t.master, 1
	if n.depth == 0 {
		allowed = 3
	}
	for weak := 0; state.solved && weak < allowed; {
		if t.offerSolution(); state.bound >= t.threshold() {
			return nil
		}
		kept, support := t.binding(n.cuts), m.support()
		found := append(t.covers(support), t.subsetRows(support, kept)...)
		if len(found) == 0 {
			return nil
		}
		before, pricing := m.objective, t.pace.exact
		n.cuts = append(kept, found...)
		m.impose(m.restriction, n.cuts)
		t.smoothing.steady()
		if err := t.generate(ctx, state, prove); err != nil {
			return err
		}
		if gap := min(t.threshold()-before, 0.02*(1+math.Abs(before))); m.objective-before < leastShare*gap || t.pace.exact > 3*pricing && t.pace.exact > 20*t.pace.lp {
			weak++
		}
		if state.solved && n.depth == 0 {
			t.refix(ctx, n, state)
		}
	}
	return nil
}

// refix fixes by reduced cost between rounds of cuts, which keeps pricing quick, and tells the divers.
func (t *tree) refix(ctx context.Context, n *node, state *relaxation) {
	if t.Post != nil {
		t.Post(t.here(n.decision, nil))
	}
	before := n.decision
	if t.fix(ctx, n, state); n.decision != before && !t.enter(n.decision, n.cuts, nil) {
		state.bound, state.solved = t.Ledger.Target(), false
	}
}

// binding returns the cuts that have a price in the last solution.
func (s *Search) binding(cuts []*row) []*row {
	m := s.master
	return slices.DeleteFunc(slices.Clone(cuts), func(cut *row) bool {
		at := slices.Index(m.extra, extraRow{cut, true})
		return at < 0 || m.duals[m.base+at] == 0
	})
}

// covers returns the lifted covers of linking rows that the totals break.
func (s *Search) covers(support []weighted) (cuts []*row) {
	const most = 50
	totals, point := s.p.Totals, s.master.totalsOf(support)
	finder := covers.Finder{Box: bounds.Box{Lower: totals.ColLower, Upper: totals.ColUpper}, Integer: totals.Integer, LeastViolation: 0.05}
	for i := 0; i < totals.NumRows() && len(cuts) < most; i++ {
		if s.counts[i] {
			continue
		}
		cols, coefs := totals.Matrix.Line(i)
		for side, capacity := range []float64{totals.RowUpper[i], -totals.RowLower[i]} {
			if cut, found := finder.Separate(cols, coefs, float64(1-2*side), capacity, point); found {
				cuts = append(cuts, sortedRow(cut))
			}
		}
	}
	return cuts
}

func sortedRow(cut covers.Cut) *row {
	r := &row{lower: math.Inf(-1), upper: cut.Limit, cols: slices.Sorted(slices.Values(cut.Cols)), coefs: make([]float64, len(cut.Cols))}
	for k, j := range cut.Cols {
		at, _ := slices.BinarySearch(r.cols, j)
		r.coefs[at] = cut.Coefs[k]
	}
	return r
}

// packingRows marks the linking rows that at most one block may load, and whose blocks' solvers
// can all be charged for a cut. It also returns how many such cuts those bear.
func (s *Search) packingRows() (packing []bool, mostCuts int) {
	packing, mostCuts = make([]bool, len(s.counts)), math.MaxInt
	for i, counts := range s.counts {
		cols, _ := s.p.Totals.Matrix.Line(i)
		packing[i] = counts && s.p.Totals.RowUpper[i] < 2-tolerance.Fractional && !slices.ContainsFunc(cols, func(j int32) bool {
			return j < s.p.FirstMasterVar && s.pricers[s.p.ClassOf(j)].MostCharges() == 0
		})
	}
	if !slices.Contains(packing, true) {
		return nil, 0
	}
	for _, pr := range s.pricers {
		if pr.MostCharges() > 0 {
			mostCuts = min(mostCuts, pr.MostCharges())
		}
	}
	return packing, mostCuts
}

// subsetRows returns broken cuts on three packing rows: at most one block can load two of
// them (Jepsen, Petersen, Spoorendonk and Pisinger).
func (s *Search) subsetRows(support []weighted, kept []*row) (cuts []*row) {
	const mostInRound, mostPerRow, leastViolation = 30, 3, 0.05
	room := s.mostSubsets
	for _, cut := range kept {
		if cut.subset != nil {
			room--
		}
	}
	if room <= 0 {
		return nil
	}
	type triple struct {
		rows [3]int32
		sum  float64
	}
	var broken []triple
	shared, holders := s.sharedLoads(support)
	for i, line := range shared {
		for j := i + 1; j < len(line); j++ {
			for k := j + 1; k < len(line); k++ {
				// Only columns that load all three, or one row twice, make this differ from the cut's sum.
				if line[j]+line[k]+shared[j][k] < 1+leastViolation {
					continue
				}
				next := triple{rows: [3]int32{holders[i].row, holders[j].row, holders[k].row}}
				for at, c := range support {
					next.sum += c.weight * math.Floor((holders[i].loads[at]+holders[j].loads[at]+holders[k].loads[at])/2)
				}
				if next.sum > 1+leastViolation {
					broken = append(broken, next)
				}
			}
		}
	}
	slices.SortStableFunc(broken, func(a, b triple) int { return cmp.Compare(b.sum, a.sum) })
	uses := map[int32]int{}
	for _, b := range broken {
		if len(cuts) < min(room, mostInRound) && max(uses[b.rows[0]], uses[b.rows[1]], uses[b.rows[2]]) < mostPerRow {
			for _, i := range b.rows {
				uses[i]++
			}
			cuts = append(cuts, &row{lower: math.Inf(-1), upper: 1, subset: b.rows[:]})
		}
	}
	return cuts
}

// holder is a packing row with its load by each column of the support.
type holder struct {
	row   int32
	loads []float64
}

// sharedLoads returns the packing rows that fractional columns load, and the weight of those that load each two.
func (s *Search) sharedLoads(support []weighted) (shared [][]float64, holders []holder) {
	const mostRows = 400
	place, own := map[int32]int{}, make([][]int, len(support))
	for at, c := range support {
		for e, i := range c.rows {
			if _, seen := place[i]; !seen && s.packing[i] && fractional(c.weight) && len(holders) < mostRows {
				place[i], holders = len(holders), append(holders, holder{i, make([]float64, len(support))})
			}
			if k, seen := place[i]; seen {
				holders[k].loads[at], own[at] = c.loads[e], append(own[at], k)
			}
		}
	}
	for range holders {
		shared = append(shared, make([]float64, len(holders)))
	}
	for at, rows := range own {
		for _, i := range rows {
			for _, j := range rows {
				shared[i][j] += support[at].weight
			}
		}
	}
	return shared, holders
}
