package fleet

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/unionfind"
	"github.com/vprpc/vprpc/model"
)

const none = -1

// balance is a node of a flow: as many of its entering arcs are 1 as of its leaving ones.
type balance struct {
	entering, leaving []int32
	// row is none where two equations on the node's degrees imply it. The one on leaving arcs is then spare.
	row, spare int32
}

// flow is a set of routes through one depot, written with no index for the vehicle.
type flow struct {
	balances []balance
	// links are the rows that carry levels, such as loads or times, along the arcs.
	links []int32
	// cols are the arcs and the levels, in rising order, and starts the arcs that leave the depot.
	cols, starts []int32
	// ends are the arcs that enter it, unless it has a balance.
	ends   []int32
	routes int
}

// reader finds the flows of a model.
type reader struct {
	*model.Model
	// carries gives, for an arc, the levels at its tail and its head, or none. It is nil if no arc has them.
	carries [][2]int32
}

func (r *reader) binary(j int32) bool {
	return r.Integer[j] && r.ColLower[j] == 0 && r.ColUpper[j] <= 1
}

func (r *reader) kept(i int) bool { return r.Dualized == nil || !r.Dualized[i] }

// sum returns the columns of a row that adds up binaries, and the most that they may come to.
func (r *reader) sum(i int) (cols []int32, most float64) {
	cols, coefs := r.Matrix.Line(i)
	if len(cols) == 0 || slices.Min(coefs) != slices.Max(coefs) || slices.ContainsFunc(cols, func(j int32) bool { return !r.binary(j) }) {
		return nil, 0
	}
	return cols, max(r.RowLower[i]/coefs[0], r.RowUpper[i]/coefs[0])
}

// readLinks finds the big-M rows on two levels.
func (r *reader) readLinks() {
	for i := range r.NumRows() {
		cols, coefs := r.Matrix.Line(i)
		if len(cols) < 3 || len(cols) > 4 || !r.kept(i) {
			continue
		}
		sign, ends, arc, weight := r.side(i), [2]int32{none, none}, int32(none), 0.0
		for k, j := range cols {
			switch coef := sign * coefs[k]; {
			case r.binary(j) && coef > weight:
				arc, weight = j, coef
			case r.binary(j):
			case coef > 0:
				ends[0] = j
			case coef < 0:
				ends[1] = j
			}
		}
		if arc != none && min(ends[0], ends[1]) != none {
			if r.carries == nil {
				r.carries = slices.Repeat([][2]int32{{none, none}}, r.NumCols())
			}
			r.carries[arc] = ends
		}
	}
}

// side returns 1 for a row with only an upper limit, -1 for one with only a lower limit, and otherwise 0.
func (r *reader) side(i int) float64 {
	if math.IsInf(r.RowLower[i], -1) {
		return 1
	} else if math.IsInf(r.RowUpper[i], 1) {
		return -1
	}
	return 0
}

// balances returns the kept equations that are such, or else those that pairs of degree equations imply.
func (r *reader) balances() (found []balance) {
	var implied []balance
	degrees := map[[2]int32]int32{}
	for i := range r.NumRows() {
		cols, coefs := r.Matrix.Line(i)
		if r.RowLower[i] != r.RowUpper[i] || !slices.ContainsFunc(cols, func(j int32) bool { return r.carries[j][0] != none }) {
			continue
		}
		if arcs, most := r.sum(i); most == 1 {
			if key := r.commonEnd(arcs); key[0] != none {
				degrees[key] = int32(i)
				if other, paired := degrees[[2]int32{key[0], 1 - key[1]}]; paired {
					rows := [2]int32{other, other}
					rows[key[1]] = int32(i)
					leaving, _ := r.sum(int(rows[0]))
					entering, _ := r.sum(int(rows[1]))
					// A loop, by which a customer is skipped, stands in both and is on no route.
					implied = append(implied, balance{without(entering, leaving), without(leaving, entering), none, rows[0]})
				}
			}
		}
		b := balance{row: int32(i), spare: none}
		for k, j := range cols {
			if r.binary(j) && coefs[k] == math.Abs(coefs[0]) {
				b.entering = append(b.entering, j)
			} else if r.binary(j) && coefs[k] == -math.Abs(coefs[0]) {
				b.leaving = append(b.leaving, j)
			}
		}
		if r.kept(i) && r.RowUpper[i] == 0 && len(b.entering)+len(b.leaving) == len(cols) {
			found = append(found, b)
		}
	}
	if found == nil {
		return implied
	}
	return found
}

func without(arcs, others []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(arcs), func(j int32) bool { return slices.Contains(others, j) })
}

// commonEnd returns the level that all the arcs with a link have at their tail (0) or their head (1), and which; or none.
func (r *reader) commonEnd(arcs []int32) [2]int32 {
	common, seen := [2]int32{none, none}, false
	for _, j := range arcs {
		ends, linked := r.carries[j], r.carries[j][0] != none
		for end := 0; linked && end < 2; end++ {
			if !seen {
				common[end] = ends[end]
			} else if common[end] != ends[end] {
				common[end] = none
			}
		}
		seen = seen || linked
	}
	if common[0] == none {
		return [2]int32{common[1], 1}
	} else if common[1] == none {
		return [2]int32{common[0], 0}
	}
	return [2]int32{none, 0}
}

// flows returns those of several routes.
func (r *reader) flows() (flows []*flow) {
	if r.readLinks(); len(r.carries) == 0 {
		return nil
	}
	balances, parts := r.balances(), unionfind.New(r.NumCols())
	// heads and tails count the balances that each arc enters and leaves.
	heads, tails := make([]int, r.NumCols()), make([]int, r.NumCols())
	for _, b := range balances {
		for _, j := range b.entering {
			heads[j]++
		}
		for _, j := range b.leaving {
			tails[j]++
		}
		arcs := slices.Concat(b.entering, b.leaving)
		for _, j := range arcs {
			parts.Join(arcs[0], j)
		}
	}
	isArc := func(j int32) bool { return heads[j]+tails[j] > 0 }
	level := make([]bool, r.NumCols())
	for _, ends := range r.carries {
		if ends[0] != none {
			level[ends[0]], level[ends[1]] = true, true
		}
	}
	var links, spoiled []int32
	for i := range r.NumRows() {
		cols, coefs := r.Matrix.Line(i)
		if !slices.ContainsFunc(cols, func(j int32) bool { return level[j] }) {
			continue
		}
		links = append(links, int32(i))
		for k, j := range cols {
			// A route must keep the row without the other routes' arcs.
			if parts.Join(cols[0], j); !r.kept(i) || !level[j] && !(isArc(j) && r.side(i)*coefs[k] > 0) {
				spoiled = append(spoiled, j)
			}
		}
	}
	byPart := map[int32]*flow{}
	for _, b := range balances {
		part := parts.Root(slices.Concat(b.entering, b.leaving)[0])
		if byPart[part] == nil {
			byPart[part] = &flow{}
			flows = append(flows, byPart[part])
		}
		byPart[part].balances = append(byPart[part].balances, b)
	}
	for _, i := range links {
		if f := byPart[parts.Root(r.Matrix.Index[r.Matrix.Start[i]])]; f != nil {
			f.links = append(f.links, i)
		}
	}
	for j := range int32(r.NumCols()) {
		if f := byPart[parts.Root(j)]; f != nil {
			if f.cols = append(f.cols, j); heads[j] > tails[j] {
				f.starts = append(f.starts, j)
			} else if heads[j] < tails[j] {
				f.ends = append(f.ends, j)
			}
		}
		if heads[j] > 1 || tails[j] > 1 || level[j] && r.Cost[j] != 0 {
			spoiled = append(spoiled, j)
		}
	}
	byCol := r.Matrix.Transpose(r.NumCols())
	for _, f := range flows {
		if !slices.ContainsFunc(spoiled, func(j int32) bool { return parts.Root(j) == parts.Root(f.cols[0]) }) {
			r.countRoutes(f, &byCol)
		}
	}
	return slices.DeleteFunc(flows, func(f *flow) bool { return f.routes < 2 })
}

// countRoutes finds the most routes that the rows allow. If the depot has a balance too, it is the one node that may be visited twice.
func (r *reader) countRoutes(f *flow, byCol *model.Sparse) {
	most := func(arcs []int32) int {
		if len(arcs) == 0 {
			return 0
		}
		limit := len(arcs)
		rows, _ := byCol.Line(int(arcs[0]))
		for _, i := range rows {
			if cols, upper := r.sum(int(i)); cols != nil && upper < float64(limit) && !slices.ContainsFunc(arcs, func(j int32) bool { return !slices.Contains(cols, j) }) {
				limit = int(upper + tolerance.Feasibility)
			}
		}
		return limit
	}
	if f.starts != nil {
		f.routes = min(most(f.starts), most(f.ends))
		return
	}
	for _, b := range f.balances {
		if visits := min(most(b.entering), most(b.leaving)); visits > 1 && f.starts != nil {
			f.routes = 0
			return
		} else if visits > 1 {
			f.starts, f.routes = b.leaving, visits
		}
	}
}
