package constrained

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// frame is the part of a block that costs and narrower bounds do not change.
type frame struct {
	*shape
	constants presolve.Constants
	// arcs[first[c]:first[c+1]] are those of client c; a last group has those of none.
	// The first eager[c] of a group may gain from a side row's multiplier.
	arcs         []arc
	first, eager []int32

	// rows holds the side rows, scaled to move a subgradient about as much as a client's row does.
	rows []sideRow
	// byRow and byCol hold them all, and priced by column those that get a multiplier.
	byRow, byCol, priced model.Sparse
	// dualized, choices and siteRows list rows: those that get a multiplier, those
	// over sites that the bound keeps, and all that hold no arc but a slack.
	dualized, choices, siteRows []int32
	// capacities gives each site the row over its arcs that the bound keeps, or none.
	capacities []capacity
	// slacks are the columns that only loosen their rows as they rise.
	slacks []slack
	// decoupled says that, given the sites, each client can choose alone and each slack follows.
	decoupled bool
	// allInteger says that whole costs give a whole objective.
	allInteger bool
}

type arc struct {
	// cost is +Inf while the arc cannot move off its lower bound. weight is its part in its site's capacity.
	cost, weight float64
	// reach is how far it can rise.
	reach     float64
	col, site int32
	priced    bool
	// unheld says that it is a client's, and was last loaded with all its range from 0.
	unheld bool
}

type sideRow struct {
	// The row may miss its limits by allowance.
	lower, upper, allowance float64
	// step is the smallest coefficient of a site.
	step float64
	// slack is the one column that may take up an excess, or none, and give its coefficient.
	slack int32
	give  float64
	// sitesOnly says that every other column is a site.
	sitesOnly bool
}

// capacity says that a site's arcs weigh at most the row's upper limit, plus room, if the site is open.
type capacity struct {
	row  int32
	room float64
}

// slack is a column whose rise breaks no row. Beyond enough it helps none either.
type slack struct {
	col    int32
	enough float64
}

// always is the number of the site, open at no cost, of the arcs that need none.
func (f *frame) always() int32 { return int32(len(f.siteCols)) }

// newFrame returns nil if a column can grow without end for a reason that it cannot see.
func newFrame(s *shape) *frame {
	f := &frame{shape: s, constants: s.Constants(), allInteger: true}
	for j := range int32(len(s.needs)) {
		if s.needs[j] == none {
			s.needs[j] = f.always()
		}
		f.allInteger = f.allInteger && (s.Integer[j] || s.Fixed(j))
	}
	f.readSideRows()
	f.measureInDemand()
	if !f.findSlacks() {
		return nil
	}
	weights := f.sortRows()
	if fewest := f.fewestSites(weights); fewest > 1 {
		f.addRow(f.siteCols, slices.Repeat([]float64{1}, len(f.siteCols)), fewest, math.Inf(1), 0, math.Sqrt(2/float64(len(f.siteCols))))
		f.byCol = f.byRow.Transpose(len(f.Lower))
		weights = f.sortRows()
	}
	f.groupArcs(weights)
	return f
}

func (f *frame) readSideRows() {
	f.byRow.Start = []int{0}
	type tally struct{ squares, count float64 }
	perClient := make([]tally, len(f.clients))
	for _, i := range f.side {
		row, variance := f.Row(i), 0.0
		for k, j := range row.Cols {
			square := row.Coefs[k] * row.Coefs[k]
			if c := f.clientOf[j]; c != none && f.siteOf[j] == none {
				perClient[c] = tally{perClient[c].squares + square, perClient[c].count + 1}
			} else {
				variance += square / 2
			}
		}
		for _, j := range row.Cols {
			// A client takes few of its arcs, so they count as one.
			if c := f.clientOf[j]; c != none && perClient[c].count > 0 {
				all := max(perClient[c].count, 4)
				variance, perClient[c] = variance+perClient[c].squares/all, tally{}
			}
		}
		f.addRow(row.Cols, row.Coefs, row.Lower, row.Upper, f.Give(i), 1/math.Sqrt(variance))
	}
}

// measureInDemand restates each arc that carries less than a unit of demand by what it carries.
func (f *frame) measureInDemand() {
	for j, size := range f.sizes {
		f.Upper[j] *= size
	}
	for k, j := range f.byRow.Index {
		f.byRow.Value[k] /= f.size(j)
	}
	f.byCol = f.byRow.Transpose(len(f.Lower))
}

// addRow scales a row, and turns one with a lower limit alone into one with an upper.
func (f *frame) addRow(cols []int32, coefs []float64, lower, upper, give, scale float64) {
	// A sum that comes near a limit is as large as that, or cancels some coefficient.
	size := max(slices.Max(coefs), -slices.Min(coefs))
	for _, limit := range [2]float64{lower, upper} {
		if !math.IsInf(limit, 0) {
			size = max(size, math.Abs(limit))
		}
	}
	allowance := scale * (give + presolve.Roundoff(size))
	if lower, upper = scale*lower, scale*upper; math.IsInf(upper, 1) {
		scale, lower, upper = -scale, -upper, -lower
	}
	f.byRow.Append(cols, coefs)
	_, coefs = f.byRow.Line(len(f.rows))
	for k := range coefs {
		coefs[k] *= scale
	}
	f.rows = append(f.rows, sideRow{lower: lower, upper: upper, allowance: allowance, step: math.Inf(1), slack: none})
}

// fewestSites returns how many sites it takes for their capacities to hold the
// clients, which the bound would not round up; 0 if some client can do without.
func (f *frame) fewestSites(weights []float64) float64 {
	demand, arcs := 0.0, make([][]float64, len(f.siteCols)+1)
	holds := make([]float64, len(f.siteCols))
	for _, c := range f.clients {
		if demand += c.lower - c.allowance; c.own != none {
			holds[c.own]++
		}
	}
	if !slices.ContainsFunc(f.capacities, func(c capacity) bool { return c.row != none }) {
		return 0
	}
	for j, c := range f.clientOf {
		if c != none && f.siteOf[j] == none {
			arcs[f.needs[j]] = append(arcs[f.needs[j]], weights[j])
		}
	}
	demand -= float64(len(arcs[f.always()]))
	for site := range holds {
		room := math.Inf(1)
		if c := f.capacities[site]; c.row != none {
			room = f.rows[c.row].upper + c.room + f.rows[c.row].allowance
		}
		slices.Sort(arcs[site])
		for _, weight := range arcs[site] {
			holds[site] += min(max(room, 0)/max(weight, math.SmallestNonzeroFloat64), 1)
			room -= weight
		}
	}
	slices.Sort(holds)
	count := 0.0
	for ; demand > tolerance.Fractional && len(holds) > 0; count++ {
		demand, holds = demand-holds[len(holds)-1], holds[:len(holds)-1]
	}
	return count
}

func (f *frame) isPlainArc(j int32) bool {
	return f.siteOf[j] == none && !f.Fixed(j) && f.clientOf[j] == none && f.needs[j] == f.always()
}

func (f *frame) findSlacks() bool {
	for j := range int32(len(f.Lower)) {
		if !f.isPlainArc(j) {
			continue
		}
		rows, coefs := f.byCol.Line(int(j))
		loosens, enough := true, f.Lower[j]
		for k, r := range rows {
			loosens = loosens && coefs[k] < 0 && math.IsInf(f.rows[r].lower, -1)
			enough = max(enough, f.Lower[j]+(f.mostLoad(r)-f.rows[r].upper)/-coefs[k])
		}
		if loosens = loosens && !math.IsInf(enough, 1); loosens {
			f.slacks = append(f.slacks, slack{j, math.Ceil(enough)})
		} else if math.IsInf(f.Upper[j], 1) {
			return false
		}
	}
	return true
}

func (f *frame) mostLoad(r int32) float64 {
	cols, coefs := f.byRow.Line(int(r))
	load := 0.0
	for k, j := range cols {
		load += max(coefs[k]*f.Lower[j], coefs[k]*f.Upper[j])
	}
	return load
}

// sortRows decides which rows the bound keeps, and returns each column's weight in its site's capacity.
func (f *frame) sortRows() []float64 {
	f.decoupled, f.dualized, f.choices, f.siteRows = true, nil, nil, nil
	isSlack := make([]bool, len(f.Lower))
	for _, s := range f.slacks {
		isSlack[s.col] = true
	}
	order := make([]int32, len(f.rows))
	for r := range f.rows {
		row := &f.rows[r]
		order[r], row.sitesOnly, row.slack = int32(r), true, none
		cols, coefs := f.byRow.Line(r)
		for k, j := range cols {
			switch {
			case f.siteOf[j] != none:
				row.step = min(row.step, math.Abs(coefs[k]))
			case isSlack[j] && row.slack == none:
				row.slack, row.give = j, -coefs[k]
			default:
				row.sitesOnly, f.decoupled = false, false
			}
		}
		if row.sitesOnly {
			f.siteRows = append(f.siteRows, int32(r))
		}
	}
	length := func(r int32) int { return f.byRow.Start[r+1] - f.byRow.Start[r] }
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(length(b), length(a)) })
	f.capacities = slices.Repeat([]capacity{{row: none}}, len(f.siteCols)+1)
	weights, chosen := make([]float64, len(f.Lower)), make([]bool, len(f.Lower))
	priced := model.Sparse{Start: []int{0}}
	for _, r := range order {
		cols, coefs := f.byRow.Line(int(r))
		switch row := f.rows[r]; {
		case row.sitesOnly && row.slack == none && !slices.ContainsFunc(cols, func(j int32) bool { return chosen[j] }):
			f.choices = append(f.choices, r)
			for _, j := range cols {
				chosen[j] = true
			}
		case f.takeAsCapacity(r, weights):
		default:
			f.dualized = append(f.dualized, r)
			priced.Append(cols, coefs)
		}
	}
	f.priced = priced.Transpose(len(f.Lower))
	return weights
}

// takeAsCapacity reports whether a row limits the arcs of one site that has no such row yet.
func (f *frame) takeAsCapacity(r int32, weights []float64) bool {
	cols, coefs := f.byRow.Line(int(r))
	site, room := int32(none), 0.0
	for k, j := range cols {
		of := f.needs[j]
		if f.siteOf[j] != none {
			of, room = f.siteOf[j], -coefs[k]
		} else if coefs[k] < 0 {
			return false
		}
		if site != none && of != site {
			return false
		}
		site = of
	}
	// A closed site must keep the row too.
	if row := f.rows[r]; site == f.always() || f.capacities[site].row != none || !math.IsInf(row.lower, -1) || row.upper < 0 || row.upper+room < 0 {
		return false
	}
	f.capacities[site] = capacity{r, room}
	for k, j := range cols {
		if f.siteOf[j] == none {
			weights[j] = coefs[k]
		}
	}
	return true
}

func (f *frame) groupArcs(weights []float64) {
	groups := len(f.clients) + 1
	// Each group has two parts: the eager arcs, then the others.
	part, starts := make([]int32, len(f.Lower)), make([]int32, 2*groups+1)
	for j := range int32(len(f.Lower)) {
		if part[j] = none; f.siteOf[j] != none || f.Fixed(j) {
			continue
		}
		if part[j] = 2*f.clientOf[j] + 1; f.clientOf[j] == none {
			part[j] = 2*int32(groups) - 1
		}
		rows, coefs := f.priced.Line(int(j))
		for k, r := range rows {
			if coefs[k] < 0 || !math.IsInf(f.rows[f.dualized[r]].lower, -1) {
				part[j] &^= 1
			}
		}
		starts[part[j]+1]++
	}
	for k := range 2 * groups {
		starts[k+1] += starts[k]
	}
	for c := range groups {
		f.first, f.eager = append(f.first, starts[2*c]), append(f.eager, starts[2*c+1]-starts[2*c])
	}
	f.first, f.arcs = append(f.first, starts[2*groups]), make([]arc, starts[2*groups])
	for j, k := range part {
		if k != none {
			f.arcs[starts[k]] = arc{weight: weights[j], col: int32(j), site: f.needs[j], priced: f.priced.Start[j+1] > f.priced.Start[j]}
			starts[k]++
		}
	}
}
