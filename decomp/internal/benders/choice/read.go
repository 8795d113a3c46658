package choice

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// option is one of the columns among which a part chooses, with what it costs when chosen.
type option struct {
	part  int
	cost  float64
	terms []term
}

// term is what an option costs more when a master column is 0, and when it is 1.
type term struct {
	col  int32
	cost [2]float64
}

// reader reads parts as choices. A part has one row that says its options sum to 1.
// Each other row has at most one option, one master column, and one other column,
// a follower, whose rows all have the same option and master column.
type reader struct {
	*model.Model
	place []int32
	// own has the master columns' costs, with those of followers whose option is not chosen.
	own      []float64
	constant float64
	options  []option
	products bool
}

// shortRow is lower ≤ follower + option + master ≤ upper, by those columns' coefficients.
type shortRow struct{ follower, option, master, lower, upper float64 }

// follower has rows whose option and master column, where they have one, are these.
type follower struct {
	option int
	master int32
	rows   []shortRow
}

func (r *reader) isChoice(i int32) bool {
	cols, coefs := r.Matrix.Line(int(i))
	for k, j := range cols {
		if r.place[j] >= 0 || coefs[k] != r.RowLower[i] || r.ColLower[j] != 0 || r.ColUpper[j] < 1 && r.ColUpper[j] != 0 {
			return false
		}
	}
	return r.RowLower[i] == r.RowUpper[i]
}

func (r *reader) readPart(part int, piece subproblems.Piece) bool {
	choice := slices.IndexFunc(piece.Rows, r.isChoice)
	if choice < 0 {
		return false
	}
	choices, _ := r.Matrix.Line(int(piece.Rows[choice]))
	optionOf, followers := map[int32]int{}, map[int32]*follower{}
	for _, j := range choices {
		if optionOf[j] = len(r.options); r.ColUpper[j] == 0 {
			r.options = append(r.options, option{part: part, cost: never / 2})
		} else {
			r.options = append(r.options, option{part: part, cost: r.Cost[j]})
		}
	}
	for at, i := range piece.Rows {
		if at != choice && !r.readRow(i, optionOf, followers) {
			return false
		}
	}
	whole := !slices.ContainsFunc(choices, func(j int32) bool { return !r.Integer[j] })
	for _, j := range piece.Cols {
		if f := followers[j]; f != nil && !r.follow(j, f, whole) {
			return false
		}
	}
	return true
}

func (r *reader) readRow(i int32, optionOf map[int32]int, followers map[int32]*follower) bool {
	row, chosen, master, own := shortRow{lower: r.RowLower[i], upper: r.RowUpper[i]}, -1, int32(-1), int32(-1)
	cols, coefs := r.Matrix.Line(int(i))
	for k, j := range cols {
		switch at, isOption := optionOf[j]; {
		case isOption && chosen < 0:
			chosen, row.option = at, coefs[k]
		case r.place[j] >= 0 && master < 0:
			master, row.master = r.place[j], coefs[k]
		case !isOption && r.place[j] < 0 && own < 0:
			own, row.follower = j, coefs[k]
		default:
			return false
		}
	}
	if own < 0 {
		return r.gate(row, chosen, master)
	}
	if followers[own] == nil {
		followers[own] = &follower{option: -1, master: -1}
	}
	f := followers[own]
	if chosen >= 0 && f.option >= 0 && chosen != f.option || master >= 0 && f.master >= 0 && master != f.master {
		return false
	}
	f.option, f.master, f.rows = max(f.option, chosen), max(f.master, master), append(f.rows, row)
	return true
}

// gate reads a row that either leaves an option free, or holds it at 0.
func (r *reader) gate(row shortRow, chosen int, master int32) bool {
	t := term{col: master}
	for value := range t.cost {
		one, other := (row.lower-row.master*float64(value))/row.option, (row.upper-row.master*float64(value))/row.option
		switch most := max(one, other); {
		case min(one, other) > tolerance.Whole || most < 1-tolerance.Whole && math.Abs(most) > tolerance.Whole:
			return false
		case most < 1-tolerance.Whole:
			t.cost[value] = never
		}
	}
	if o := &r.options[chosen]; master >= 0 {
		o.terms = append(o.terms, t)
	} else if t.cost[0] != 0 {
		o.cost = never / 2
	}
	return true
}

// follow adds a follower's cost to its option. Unless the options are whole, that
// cost must be linear in the option, so that no part gains by mixing them.
func (r *reader) follow(j int32, f *follower, whole bool) bool {
	if r.Integer[j] && !whole || f.option < 0 {
		return false
	}
	t := term{col: f.master}
	var unchosen [2]float64
	for value := range t.cost {
		off, on := r.leastCost(j, f, 0, value), r.leastCost(j, f, 1, value)
		if math.IsInf(off, 0) || math.IsInf(on, -1) {
			return false
		}
		// The cost is convex, so the middle tells.
		if !whole && !(math.Abs(on+off-2*r.leastCost(j, f, 0.5, value)) <= tolerance.Objective*math.Abs(r.Cost[j])) {
			return false
		}
		unchosen[value], t.cost[value] = off, min(on-off, never)
	}
	r.constant += unchosen[0]
	if o := &r.options[f.option]; f.master < 0 {
		o.cost = min(o.cost+t.cost[0], never/2)
	} else {
		r.own[f.master] += unchosen[1] - unchosen[0]
		o.terms, r.products = append(o.terms, t), true
	}
	return true
}

// leastCost returns that of a follower at values of its option and master column.
// That is +Inf if it has no room, and -Inf, which spoils the shape, if only the tolerance gives it some.
func (r *reader) leastCost(j int32, f *follower, option float64, master int) float64 {
	lower, upper, leeway := r.ColLower[j], r.ColUpper[j], tolerance.Feasibility
	for _, row := range f.rows {
		rest := row.option*option + row.master*float64(master)
		one, other := (row.lower-rest)/row.follower, (row.upper-rest)/row.follower
		lower, upper = max(lower, min(one, other)), min(upper, max(one, other))
		leeway = max(leeway, tolerance.At(rest)/math.Abs(row.follower))
	}
	if r.Integer[j] {
		lower, upper = tolerance.Ceil(lower), tolerance.Floor(upper)
	}
	switch {
	case lower <= upper+tolerance.Whole:
	case !r.Integer[j] && lower <= upper+2*leeway:
		return math.Inf(-1)
	default:
		return math.Inf(1)
	}
	return subproblems.LeastTerm(r.Cost[j], lower, upper)
}
