package subproblems

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// assignment is a MIP, with its continuous columns held, in which each job takes
// one binary and each binary loads at most one other row, a bin. Such an LP has a
// great many ties, among which branching finds the tight packings only slowly.
type assignment struct {
	// ways holds each job's way into each bin, by job and then bin. The last bin has no row.
	ways []way
	// open lists each job's bins that have a way.
	open [][]int32
	room []float64
	// penalty is the price of each bin's overload, and base where that starts.
	penalty, base []float64
	// at is the bin of each job, and over each bin's load less its room.
	at   []int32
	over []float64
	cost float64
}

type way struct {
	// col is -1 for leaving the job undone.
	col          int32
	usable       bool
	cost, weight float64
	// barred is the step until which the job may not return.
	barred int
}

// findAssignment returns nil unless m has that form. It starts from the LP's solution.
func findAssignment(m *model.Model, values, duals []float64) *assignment {
	const mostWays = 20_000
	job, bin, weight := slices.Repeat([]int32{-1}, m.NumCols()), slices.Repeat([]int32{-1}, m.NumCols()), make([]float64, m.NumCols())
	free := func(j int32) bool { return m.Integer[j] && m.ColLower[j] < m.ColUpper[j] }
	a, optional := &assignment{}, []bool{}
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		held, units, sign := 0.0, true, 1.0
		for k, j := range cols {
			if !free(j) {
				held += coefs[k] * values[j]
			} else if m.ColLower[j] != 0 || m.ColUpper[j] != 1 {
				return nil
			} else {
				units = units && coefs[k] == 1 && job[j] < 0
			}
		}
		lower, upper := m.RowLower[i]-held, m.RowUpper[i]-held
		if math.IsInf(upper, 1) {
			sign, lower, upper = -1, -upper, -lower
		}
		isJob := units && sign > 0 && (upper == 1 || upper == 0)
		if !isJob && !math.IsInf(lower, 0) {
			return nil
		}
		for k, j := range cols {
			switch {
			case !free(j):
			case isJob && upper == 0:
				job[j] = math.MaxInt32
			case isJob:
				job[j] = int32(len(optional))
			case bin[j] >= 0:
				return nil
			default:
				bin[j], weight[j] = int32(len(a.room)), sign*coefs[k]
			}
		}
		if !isJob {
			a.room, a.base = append(a.room, upper), append(a.base, math.Abs(duals[i]))
		} else if upper == 1 && slices.ContainsFunc(cols, free) {
			optional = append(optional, lower <= 0)
		}
	}
	a.room, a.base = append(a.room, math.Inf(1)), append(a.base, 0)
	bins := len(a.room)
	if len(optional)*bins > mostWays {
		return nil
	}
	a.ways = make([]way, len(optional)*bins)
	for at, may := range optional {
		a.ways[(at+1)*bins-1] = way{col: -1, usable: may}
	}
	for j := range int32(m.NumCols()) {
		switch {
		case !free(j) || job[j] == math.MaxInt32:
			continue
		case job[j] < 0 || weight[j] < 0:
			return nil
		case bin[j] < 0:
			bin[j] = int32(bins - 1)
		}
		if w := &a.ways[int(job[j])*bins+int(bin[j])]; weight[j] <= a.room[bin[j]]+tolerance.Precise && (!w.usable || m.Cost[j] < w.cost) {
			*w = way{col: j, usable: true, cost: m.Cost[j], weight: weight[j]}
		}
	}
	if !a.start(values) {
		return nil
	}
	return a
}

func (a *assignment) waysOf(job int) []way { return a.ways[job*len(a.room) : (job+1)*len(a.room)] }

// start puts each job where the LP has most of it, and reports whether each has a way.
func (a *assignment) start(values []float64) bool {
	costs, weights := 0.0, 0.0
	for _, room := range a.room {
		a.over = append(a.over, -room)
	}
	for job := range len(a.ways) / len(a.room) {
		var open []int32
		ways, best, most := a.waysOf(job), int32(-1), -1.0
		for bin, w := range ways {
			if !w.usable {
				continue
			}
			share := 0.4
			if w.col >= 0 {
				share = values[w.col]
			}
			if open, costs, weights = append(open, int32(bin)), costs+math.Abs(w.cost), weights+w.weight; share > most {
				best, most = int32(bin), share
			}
		}
		if best < 0 {
			return false
		}
		a.open, a.at, a.cost = append(a.open, open), append(a.at, best), a.cost+ways[best].cost
		a.over[best] += ways[best].weight
	}
	for bin := range a.base {
		a.base[bin] += 0.3 * (costs + tolerance.Precise) / (weights + tolerance.Precise)
	}
	a.penalty = slices.Clone(a.base)
	return true
}

// search is a tabu search that moves one job or exchanges two, with overloads
// priced ever higher while they last. It stops at a cost that is low enough,
// and returns the bins of the best solution that fits, or nil.
func (a *assignment) search(steps int, enough float64) (best []int32) {
	least := math.Inf(1)
	for step := 1; step <= steps; step++ {
		fits := true
		for bin, over := range a.over {
			if over > tolerance.Precise {
				fits, a.penalty[bin] = false, 1.15*a.penalty[bin]
			} else {
				a.penalty[bin] = max(0.97*a.penalty[bin], a.base[bin]/2)
			}
		}
		if fits && a.cost < least {
			if least, best = a.cost, append(best[:0], a.at...); least <= enough {
				break
			}
		}
		job, bin, other := a.bestMove(step)
		if job < 0 {
			continue
		}
		if tenure := step + 3 + step%5; other >= 0 {
			a.move(other, a.at[job], tenure)
			a.move(job, bin, tenure)
		} else {
			a.move(job, bin, tenure)
		}
	}
	return best
}

func (a *assignment) move(job int, to int32, barred int) {
	ways, from := a.waysOf(job), a.at[job]
	a.over[from] -= ways[from].weight
	a.over[to] += ways[to].weight
	a.at[job], a.cost, ways[from].barred = to, a.cost+ways[to].cost-ways[from].cost, barred
}

// charge returns what a change of a bin's load adds to its penalty.
func (a *assignment) charge(bin int32, change float64) float64 {
	before := a.over[bin]
	after := before + change
	if before < 0 {
		before = 0
	}
	if after < 0 {
		after = 0
	}
	return a.penalty[bin] * (after - before)
}

// bestMove returns a job, its next bin, and the job that takes its place or -1.
func (a *assignment) bestMove(step int) (job int, bin int32, other int) {
	job, least, bins := -1, math.Inf(1), len(a.room)
	for one, from := range a.at {
		ways := a.waysOf(one)
		now := &ways[from]
		leaving := a.charge(from, -now.weight) - now.cost
		for _, to := range a.open[one] {
			if w := &ways[to]; to != from && w.barred < step {
				if change := leaving + w.cost + a.charge(to, w.weight); change < least {
					job, bin, other, least = one, to, -1, change
				}
			}
		}
		for two, to := range a.at[:one] {
			w, theirs, back := &ways[to], &a.ways[two*bins+int(to)], &a.ways[two*bins+int(from)]
			if to == from || !w.usable || !back.usable || w.barred >= step || back.barred >= step {
				continue
			}
			change := w.cost - now.cost + back.cost - theirs.cost + a.charge(from, back.weight-now.weight) + a.charge(to, w.weight-theirs.weight)
			if change < least {
				job, bin, other, least = one, to, two, change
			}
		}
	}
	return job, bin, other
}

// packAssignment returns a good solution of m if it is an assignment, or nil, and the
// work. It is given the LP's solution, and the cost below which it need not go.
func packAssignment(m *model.Model, values, duals []float64, enough float64, steps int) ([]float64, int) {
	a := findAssignment(m, values, duals)
	if a == nil {
		return nil, 0
	}
	point := slices.Clone(values)
	for j, integer := range m.Integer {
		if integer {
			point[j] = m.ColLower[j]
		}
	}
	perStep := 4*len(a.at)*len(a.at) + 1
	best := a.search(min(steps, 20_000*steps/perStep), enough-m.Objective(point))
	for job, bin := range best {
		if col := a.waysOf(job)[bin].col; col >= 0 {
			point[col] = 1
		}
	}
	if best == nil || !m.Feasible(point) {
		point = nil
	}
	return point, 50 * perStep
}
