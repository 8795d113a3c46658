// Package facility solves uncapacitated facility location blocks exactly.
//
// [Recognize] finds the shape in a block's matrix. Each call of Price then
// restates the costs as the textbook problem (load.go), takes a first solution
// from local search around the last one (local.go), and proves or improves it
// by branching on sites (search.go). Bounds come from subgradient steps on the
// multipliers of the clients' rows (bound.go), which carry over between calls.
// Nothing is sorted: a bound reads only the arcs that cost less than their
// client's multiplier, and those are collected as the multipliers rise.
package facility

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/facility/internal/constrained"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

const (
	name = "facility location"
	none = -1
)

// Recognize is a [solver.Recognizer]. Up to order, scale and sign, and once
// fixed columns are gone, it accepts blocks whose rows are all of two kinds:
//
//   - A client's row: its arcs add up to exactly 1, at least 1 or at most 1.
//     One binary site column may stand among them.
//   - A link: some arcs must be 0 unless a binary site column is 1, and are then
//     not restricted, as in x ≤ y, x₁ + x₂ ≤ y for one client, or Σx ≤ n·y.
//
// An arc is binary or continuous, has one client, and needs at most one site.
//
// Flows may be measured in any unit, as where a client has a demand to split.
//
// The Pricer is a [solver.Prober] and a [solver.Improver].
func Recognize(block *model.Model) solver.Pricer {
	flows := slices.Contains(block.Integer, false) || slices.ContainsFunc(block.ColUpper, func(upper float64) bool { return upper > 1 })
	if flows && !allOnes(block) {
		if pricer := presolve.InUnits(block, true, recognizeShares); pricer != nil {
			return pricer
		}
	}
	return recognizeShares(block)
}

// allOnes reports whether no coefficient or limit suggests another unit.
func allOnes(block *model.Model) bool {
	other := func(value float64) bool { return value != 0 && math.Abs(value) != 1 && !math.IsInf(value, 0) }
	return !slices.ContainsFunc(block.Matrix.Value, other) && !slices.ContainsFunc(block.RowLower, other) && !slices.ContainsFunc(block.RowUpper, other)
}

// RecognizeWithSideRows is a [solver.Recognizer] for blocks that are facility
// location in most of their columns, whatever other rows they have. A client may
// need several arcs. Other columns must be bounded, unless they only loosen rows.
//
// The Pricer has every optional interface of package solver. It is slower than that of [Recognize].
func RecognizeWithSideRows(block *model.Model) solver.Pricer {
	return presolve.InUnits(block, false, constrained.Recognize)
}

func recognizeShares(block *model.Model) solver.Pricer {
	s := shape{Block: presolve.New(block)}
	if s.Infeasible && !s.Doubtful {
		return presolve.Impossible(name)
	}
	if s.Doubtful || !s.find() {
		return nil
	}
	return newPricer(&s)
}

// demand says how often a client is served.
type demand uint8

const (
	exactlyOnce demand = iota
	atLeastOnce
	atMostOnce
)

// shape is the part that each column and row of a block plays.
type shape struct {
	*presolve.Block
	// Per column: its number as a site, its client, and the site that it needs.
	siteNumber, clientOf, needs []int32
	siteCols                    []int32
	clients                     []client
	// heaviest is scratch space per client, zero between uses.
	heaviest []float64
}

type client struct {
	demand demand
	// own is the site that stands in the client's row, or none.
	own int32
}

func filled(length int, value int32) []int32 {
	s := make([]int32, length)
	for k := range s {
		s[k] = value
	}
	return s
}

func (s *shape) find() bool {
	n := len(s.Lower)
	s.siteNumber, s.clientOf, s.needs = filled(n, none), filled(n, none), filled(n, none)
	// Links are checked against the clients, and a row "at most 1" may be either
	// a client's or what is left of a link whose site is fixed, and is then shorter.
	var limits []int32
	links := s.Rows[:0]
	for _, i := range s.Rows {
		if x, y, ok := s.Implication(i); ok {
			if !s.Integer[y] || !s.tie(x, s.addSite(y)) {
				return false
			}
			continue
		}
		row := s.Row(i)
		switch kind, ok := demandOf(row); {
		case !ok:
			links = append(links, i)
		case kind == atMostOnce:
			limits = append(limits, i)
		case !s.addClient(row, kind):
			return false
		}
	}
	slices.SortStableFunc(limits, func(a, b int32) int { return len(s.Row(b).Cols) - len(s.Row(a).Cols) })
	for _, i := range limits {
		if row := s.Row(i); s.clientOf[row.Cols[0]] != none {
			links = append(links, i)
		} else if !s.addClient(row, atMostOnce) {
			return false
		}
	}
	s.heaviest = make([]float64, len(s.clients))
	for _, i := range links {
		if !s.addLink(s.Row(i)) {
			return false
		}
	}
	return s.checkColumns()
}

// demandOf reports whether row could be a client's.
func demandOf(row presolve.Row) (demand, bool) {
	if len(row.Cols) == 0 {
		return 0, false
	}
	scale := row.Coefs[0]
	for _, a := range row.Coefs[1:] {
		if !presolve.Close(a, scale) {
			return 0, false
		}
	}
	lower, upper := row.Lower/scale, row.Upper/scale
	if scale < 0 {
		lower, upper = upper, lower
	}
	switch atLeast, atMost := presolve.Close(lower, 1), presolve.Close(upper, 1); {
	case atLeast && atMost:
		return exactlyOnce, true
	case atLeast:
		return atLeastOnce, math.IsInf(upper, 1)
	default:
		return atMostOnce, atMost && lower <= 0
	}
}

func (s *shape) addClient(row presolve.Row, kind demand) bool {
	for _, j := range row.Cols {
		if s.clientOf[j] != none {
			return false
		}
		s.clientOf[j] = int32(len(s.clients))
	}
	s.clients = append(s.clients, client{demand: kind, own: none})
	return true
}

// addLink accepts a row that ties arcs to a site, or that the clients' rows imply.
func (s *shape) addLink(row presolve.Row) bool {
	sign, room := 1.0, row.Upper
	if math.IsInf(room, 1) {
		sign, room = -1, -row.Lower
	} else if !math.IsInf(row.Lower, -1) {
		return false
	}
	site := int32(none)
	for k, j := range row.Cols {
		if a := sign * row.Coefs[k]; a < 0 {
			if room != 0 || !s.Integer[j] || !s.Unit(j) {
				return false
			}
			site, room = s.addSite(j), -a
		}
	}
	for k, j := range row.Cols {
		a := sign * row.Coefs[k]
		if a < 0 || site == none {
			continue
		}
		if !s.tie(j, site) {
			return false
		}
		if s.Upper[j] > 1 && presolve.Close(a, room) {
			s.Upper[j] = 1
		}
	}
	load := s.greatestLoad(row, sign)
	return load <= room || presolve.Close(load, room)
}

// greatestLoad returns the most that a row's positive terms can add up to.
func (s *shape) greatestLoad(row presolve.Row, sign float64) float64 {
	load := 0.0
	for k, j := range row.Cols {
		switch a, c := sign*row.Coefs[k], s.clientOf[j]; {
		case a < 0:
		case c == none || s.clients[c].demand == atLeastOnce:
			load += a * s.Upper[j]
		case a > s.heaviest[c]:
			load += a - s.heaviest[c]
			s.heaviest[c] = a
		}
	}
	for _, j := range row.Cols {
		if c := s.clientOf[j]; c != none {
			s.heaviest[c] = 0
		}
	}
	return load
}

// tie makes an arc need a site, unless it needs another.
func (s *shape) tie(arc, site int32) bool {
	if s.needs[arc] == none {
		s.needs[arc] = site
	}
	return s.needs[arc] == site
}

func (s *shape) addSite(j int32) int32 {
	if s.siteNumber[j] == none {
		s.siteNumber[j] = int32(len(s.siteCols))
		s.siteCols = append(s.siteCols, j)
	}
	return s.siteNumber[j]
}

// checkColumns checks the bounds, and finds the sites that stand in clients' rows.
func (s *shape) checkColumns() bool {
	for j := range int32(len(s.Lower)) {
		c := s.clientOf[j]
		switch {
		case s.Fixed(j):
		case s.siteNumber[j] != none:
			if s.needs[j] != none || c != none && s.clients[c].own != none {
				return false
			}
			if c != none {
				s.clients[c].own = s.siteNumber[j]
			}
		case c == none || s.clients[c].demand == atLeastOnce:
			if !s.Unit(j) {
				return false
			}
		case s.Lower[j] != 0 || s.Upper[j] < 1:
			return false
		}
	}
	return true
}
