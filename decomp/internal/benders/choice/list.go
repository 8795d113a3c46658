package choice

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// lister goes through a block's settings, highest bit first.
type lister struct {
	*block
	// weights holds each bit's coefficient in each row.
	weights [][]float64
	// least and most hold, for each number of bits left, what those can add to each row.
	least, most  [][]float64
	lower, upper []float64
	activity     []float64
	// allowed says which values each bit may take, and better which one is never the worse, or -1.
	allowed [][2]bool
	better  []int
	budget  int
}

// mostNodes is the work that listing one block may take, and mostNodesInAll that of all.
const mostNodes, mostNodesInAll = 1 << 24, 1 << 27

// list finds the block's settings, and returns the work, which exceeds mostNodes if it gave up.
func (b *block) list(m *model.Model, master []int32) int {
	l := &lister{block: b, activity: make([]float64, len(b.rows)), budget: mostNodes}
	l.least, l.most = [][]float64{make([]float64, len(b.rows))}, [][]float64{make([]float64, len(b.rows))}
	for _, i := range b.rows {
		// The activity goes up and down many times.
		_, coefs := m.Matrix.Line(int(i))
		noise := 0.0
		for _, coef := range coefs {
			noise += tolerance.Noise * math.Abs(coef)
		}
		l.lower, l.upper = append(l.lower, m.RowLower[i]-noise), append(l.upper, m.RowUpper[i]+noise)
	}
	for bit, k := range b.cols {
		j, weights, least, most := master[k], make([]float64, len(b.rows)), slices.Clone(l.least[bit]), slices.Clone(l.most[bit])
		for at, i := range b.rows {
			cols, coefs := m.Matrix.Line(int(i))
			if place := slices.Index(cols, j); place >= 0 {
				weights[at] = coefs[place]
			}
			least[at], most[at] = least[at]+min(weights[at], 0), most[at]+max(weights[at], 0)
		}
		l.weights, l.least, l.most = append(l.weights, weights), append(l.least, least), append(l.most, most)
		l.allowed, l.better = append(l.allowed, [2]bool{m.ColLower[j] == 0, m.ColUpper[j] == 1}), append(l.better, b.betterValue(bit))
	}
	l.descend(len(b.cols), 0)
	return mostNodes - l.budget
}

func (b *block) betterValue(bit int) int {
	offWins, onWins := b.cost[bit] > 0, b.cost[bit] < 0
	for part, off := range b.charge[bit][0] {
		on := b.charge[bit][1][part]
		offWins, onWins = offWins || off < on, onWins || on < off
	}
	switch {
	case !onWins:
		return 0
	case !offWins:
		return 1
	}
	return -1
}

func (l *lister) descend(left int, setting uint64) {
	const perSetting = 40
	if l.budget -= 1 + len(l.rows)/4; l.budget < 0 {
		return
	}
	for at, activity := range l.activity {
		if activity+l.least[left][at] > l.upper[at] || activity+l.most[left][at] < l.lower[at] {
			return
		}
	}
	if left == 0 {
		if !l.beaten(setting) {
			l.settings, l.budget = append(l.settings, setting), l.budget-perSetting
		}
		return
	}
	bit := left - 1
	if l.allowed[bit][0] {
		l.descend(bit, setting)
	}
	if l.allowed[bit][1] {
		l.shift(bit, 1)
		l.descend(bit, setting|1<<bit)
		l.shift(bit, -1)
	}
}

func (l *lister) shift(bit int, by float64) {
	for at, weight := range l.weights[bit] {
		l.activity[at] += by * weight
	}
}

// beaten reports whether some bit could go to its better value.
func (l *lister) beaten(setting uint64) bool {
bits:
	for bit, value := range l.better {
		if value < 0 || int(setting>>bit&1) == value || !l.allowed[bit][value] {
			continue
		}
		for at, weight := range l.weights[bit] {
			if activity := l.activity[at] + float64(2*value-1)*weight; activity > l.upper[at] || activity < l.lower[at] {
				continue bits
			}
		}
		return true
	}
	return false
}
