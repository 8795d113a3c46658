// Package fleet gives a routing model the vehicle index that it was written without. A flow of up to K
// routes becomes the sum of K identical blocks of one route each, which are shortest paths.
//
// Every solution of the model is such a sum, so a bound on the new model holds for it. The way back
// works if no two routes meet outside the depot, and the caller checks each solution as written.
package fleet

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
)

// mostColumns caps those of the new model.
const mostColumns = 1_000_000

// Indexed is a model with a block for each route. The first route of each flow has the flow's own columns and rows.
type Indexed struct {
	// Model is the original if that has no such flow.
	Model    *model.Model
	original *model.Model
	flows    []*flow
	// copies gives, for a column of a flow, its twins in all the routes.
	copies [][]int32
}

// Unchanged returns m as it is.
func Unchanged(m *model.Model) *Indexed { return &Indexed{Model: m, original: m} }

// Index returns m with its flows split. Rows that add up arcs of several routes are dualized.
func Index(m *model.Model) *Indexed {
	x := Unchanged(m)
	if m.NumCols() > mostColumns/2 || m.Repairs != nil || m.Products != nil || m.Open != nil || slices.Contains(m.Master, true) {
		return x
	}
	flows, added := (&reader{Model: m}).flows(), 0
	for _, f := range flows {
		added += f.routes * len(f.cols)
	}
	if len(flows) == 0 || added > mostColumns {
		return x
	}
	x.flows, x.copies = flows, make([][]int32, m.NumCols())
	x.Model = &model.Model{
		Maximize: m.Maximize, Constant: m.Constant, Variables: m.Variables, Constraints: m.Constraints, Symbols: m.Symbols,
		Cost: slices.Clone(m.Cost), ColLower: slices.Clone(m.ColLower), ColUpper: slices.Clone(m.ColUpper), Integer: slices.Clone(m.Integer),
	}
	own, spare := make([]bool, m.NumRows()), make([]bool, m.NumRows())
	for _, f := range flows {
		for route := range f.routes {
			for _, j := range f.cols {
				twin := j
				if route > 0 {
					twin = x.Model.AddColumn(m.Cost[j], m.ColLower[j], m.ColUpper[j], m.Integer[j])
				}
				x.copies[j] = append(x.copies[j], twin)
			}
		}
		for _, i := range f.rows() {
			own[i] = true
		}
		for _, b := range f.balances {
			if b.spare != none {
				spare[b.spare] = true
			}
		}
	}
	dualized := make([]bool, m.NumRows())
	for i := range m.NumRows() {
		dualized[i] = x.addOriginalRow(i, own[i], spare[i]) || m.Dualized != nil && m.Dualized[i]
	}
	for _, f := range flows {
		for route := range f.routes {
			x.addRoute(f, route)
		}
	}
	x.Model.Dualized = append(dualized, make([]bool, x.Model.NumRows()-m.NumRows())...)
	return x
}

// rows returns those that each route has a copy of, in rising order.
func (f *flow) rows() []int32 {
	rows := slices.Clone(f.links)
	for _, b := range f.balances {
		if b.row != none {
			rows = append(rows, b.row)
		}
	}
	slices.Sort(rows)
	return rows
}

// addOriginalRow adds row i, over all the routes unless it is the first route's own, and reports whether it joins several.
func (x *Indexed) addOriginalRow(i int, own, spare bool) (joins bool) {
	m := x.original
	cols, coefs := m.Matrix.Line(i)
	allCols, allCoefs := slices.Clone(cols), slices.Clone(coefs)
	for route, more := 1, !own; more; route++ {
		more = false
		for k, j := range cols {
			if route < len(x.copies[j]) {
				allCols, allCoefs, more = append(allCols, x.copies[j][route]), append(allCoefs, coefs[k]), true
			}
		}
	}
	if spare {
		x.Model.AddRow(math.Inf(-1), math.Inf(1), allCols, allCoefs)
	} else {
		x.Model.AddRow(m.RowLower[i], m.RowUpper[i], allCols, allCoefs)
	}
	return len(allCols) > len(cols)
}

func (x *Indexed) addRoute(f *flow, route int) {
	m := x.original
	twins := func(cols []int32) (mapped []int32) {
		for _, j := range cols {
			mapped = append(mapped, x.copies[j][route])
		}
		return mapped
	}
	for _, i := range f.rows() {
		if cols, coefs := m.Matrix.Line(int(i)); route > 0 {
			x.Model.AddRow(m.RowLower[i], m.RowUpper[i], twins(cols), coefs)
		}
	}
	for _, b := range f.balances {
		if b.row == none {
			signs := slices.Concat(slices.Repeat([]float64{1}, len(b.entering)), slices.Repeat([]float64{-1}, len(b.leaving)))
			x.Model.AddRow(0, 0, twins(slices.Concat(b.entering, b.leaving)), signs)
		}
	}
	x.Model.AddRow(math.Inf(-1), 1, twins(f.starts), slices.Repeat([]float64{1}, len(f.starts)))
}

// Linking lists the original's rows that join the routes, or is nil if it has no flow.
func (x *Indexed) Linking() (rows []int32) {
	for i := 0; x.flows != nil && i < x.original.NumRows(); i++ {
		if x.Model.Dualized[i] {
			rows = append(rows, int32(i))
		}
	}
	return rows
}

// Routes returns how many routes share the flow that column j is part of, or 0.
func (x *Indexed) Routes(j int32) int {
	if int(j) >= len(x.copies) {
		return 0
	}
	return len(x.copies[j])
}

// ToModel deals the routes of a solution out to the blocks. Nil stays nil.
func (x *Indexed) ToModel(point []float64) []float64 {
	if x.flows == nil || point == nil {
		return point
	}
	dealt := append(slices.Clone(point), make([]float64, x.Model.NumCols()-len(point))...)
	for _, f := range x.flows {
		onward, isArc := map[int32][]int32{}, map[int32]bool{}
		for _, b := range f.balances {
			for _, j := range b.entering {
				onward[j], isArc[j] = b.leaving, true
			}
			for _, j := range b.leaving {
				isArc[j] = true
			}
		}
		for _, j := range f.cols {
			for k := 1; k < f.routes && !isArc[j]; k++ {
				dealt[x.copies[j][k]] = point[j]
			}
		}
		// The first block keeps what the others do not take.
		left := func(j int32) bool { return dealt[j] > 0.5 }
		for route := f.routes - 1; route > 0; route-- {
			for arcs, first := f.starts, true; slices.ContainsFunc(arcs, left) && (first || arcs[0] != f.starts[0]); first = false {
				j := arcs[slices.IndexFunc(arcs, left)]
				dealt[j], dealt[x.copies[j][route]], arcs = 0, 1, onward[j]
			}
		}
	}
	return dealt
}

// ToOriginal adds up the routes' arcs, and takes each level from the route that passes it. Nil stays nil.
func (x *Indexed) ToOriginal(point []float64) []float64 {
	if x.flows == nil || point == nil {
		return point
	}
	m := x.original
	sum, passed := slices.Clone(point[:m.NumCols()]), make([]bool, m.NumCols())
	isArc := (&reader{Model: m}).binary
	for _, f := range x.flows {
		for _, j := range f.cols {
			for k := 1; k < f.routes && isArc(j); k++ {
				sum[j] += point[x.copies[j][k]]
			}
		}
		for _, i := range f.links {
			cols, _ := m.Matrix.Line(int(i))
			for route := range f.routes {
				if !slices.ContainsFunc(cols, func(j int32) bool { return isArc(j) && point[x.copies[j][route]] > 0.5 }) {
					continue
				}
				for _, j := range cols {
					// Of the levels at the depot, which all routes pass, the latest suits them all.
					if value := point[x.copies[j][route]]; !isArc(j) && (!passed[j] || value > sum[j]) {
						sum[j], passed[j] = value, true
					}
				}
			}
		}
	}
	return sum
}

// DualsToModel returns the original's multipliers as Model's. Nil stays nil.
func (x *Indexed) DualsToModel(duals []float64) []float64 {
	if x.flows == nil || duals == nil {
		return duals
	}
	return append(slices.Clone(duals), make([]float64, x.Model.NumRows()-len(duals))...)
}

// DualsToOriginal returns Model's multipliers for the rows that the original dualizes. Nil stays nil.
func (x *Indexed) DualsToOriginal(duals []float64) []float64 {
	if x.flows == nil || duals == nil {
		return duals
	}
	own := make([]float64, x.original.NumRows())
	for i, dualized := range x.original.Dualized {
		if dualized {
			own[i] = duals[i]
		}
	}
	return own
}
