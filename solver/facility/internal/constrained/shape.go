// Package constrained solves facility location blocks that have side rows.
//
// It branches on the sites (search.go). The bound keeps the links between arcs
// and sites, one capacity row per site, and rows over disjoint sets of sites; the
// clients' rows and all others get multipliers, moved by subgradient steps
// (bound.go, ascend.go). Solutions come from local search on the sites (local.go). Once every
// site is decided, what the side rows leave open is a small MIP (leaf.go).
package constrained

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

const none = -1

// shape is the part that each column and row of a block plays.
//
// A site is a binary column that others need, or that no client's row holds. Every
// other column that is not fixed is an arc, whether or not it has a client and a site.
type shape struct {
	*presolve.Block
	siteCols []int32
	// Per column: its number as a site, the site that it needs, and its client.
	siteOf, needs, clientOf []int32
	clients                 []client
	// sizes gives the share of a unit of demand that each column can carry; nil if that is always 1.
	sizes []float64
	// side lists the block's other rows.
	side []int32
}

// client is a row in which arcs, and perhaps the client's own site, add up to
// between two whole numbers. A continuous arc may carry less than 1.
type client struct {
	lower, upper float64
	own          int32
	// unit is the coefficient of an arc that carries a whole unit.
	unit float64
	// allowance is how far the row may be missed, in whole units.
	allowance float64
}

// findShape returns nil unless most of the block is clients, sites and the arcs between them.
func findShape(block *model.Model) *shape {
	n := block.NumCols()
	s := &shape{Block: presolve.New(block)}
	if s.Infeasible {
		return nil
	}
	s.siteOf, s.needs, s.clientOf = slices.Repeat([]int32{none}, n), slices.Repeat([]int32{none}, n), slices.Repeat([]int32{none}, n)
	rest := s.findClients(s.findLinks())
	heaviest := make([]float64, len(s.clients))
	for _, i := range rest {
		if !s.impliedByLinks(s.Row(i), heaviest) {
			s.side = append(s.side, i)
		}
	}
	slices.Sort(s.side)
	served, others := 0, 0
	for j := range int32(n) {
		switch {
		case s.Fixed(j) || s.siteOf[j] != none:
		case s.clientOf[j] != none:
			served++
		case s.needs[j] == none && s.Integer[j] && s.Unit(j):
			s.addSite(j)
		case math.IsInf(s.Lower[j], 0):
			return nil
		default:
			others++
		}
	}
	linked := slices.ContainsFunc(s.needs, func(site int32) bool { return site != none })
	if !linked || len(s.clients) == 0 || others > served {
		return nil
	}
	return s
}

func (s *shape) addSite(j int32) int32 {
	if s.siteOf[j] == none {
		s.siteOf[j], s.siteCols = int32(len(s.siteCols)), append(s.siteCols, j)
	}
	return s.siteOf[j]
}

// switchOf returns the binary column without which a row holds all its others at 0, or none.
func (s *shape) switchOf(row presolve.Row) int32 {
	sign, limit := 1.0, row.Upper
	if math.IsInf(limit, 1) {
		sign, limit = -1, -row.Lower
	} else if !math.IsInf(row.Lower, -1) {
		return none
	}
	found := int32(none)
	for k, j := range row.Cols {
		if sign*row.Coefs[k] < 0 {
			if found != none || !s.Integer[j] {
				return none
			}
			found = j
		}
		if limit != 0 || !s.Unit(j) {
			return none
		}
	}
	return found
}

// findLinks ties arcs to sites, and returns the rows that say more than that.
func (s *shape) findLinks() (rest []int32) {
	// A column that several others need is a site, even if it needs another in turn.
	needed := make([]int32, len(s.Lower))
	for _, i := range s.Rows {
		if _, y, ok := s.Implication(i); ok {
			needed[y]++
		} else if row := s.Row(i); s.switchOf(row) != none {
			needed[s.switchOf(row)] += int32(len(row.Cols) - 1)
		}
	}
	tie := func(x, y int32) bool {
		if !s.Integer[y] || s.needs[y] != none || s.siteOf[x] != none || s.Integer[x] && needed[x] > 1 {
			return false
		}
		if s.needs[x] == none {
			s.needs[x] = s.addSite(y)
		}
		return s.needs[x] == s.siteOf[y]
	}
	// The columns that most others need take their arcs first.
	for _, major := range []bool{true, false} {
		for _, i := range s.Rows {
			if x, y, ok := s.Implication(i); ok {
				if major == (needed[y] > 1) && !tie(x, y) {
					rest = append(rest, i)
				}
			} else if major {
				row := s.Row(i)
				if y := s.switchOf(row); y != none {
					for _, x := range row.Cols {
						_ = x != y && tie(x, y)
					}
				}
				rest = append(rest, i)
			}
		}
	}
	return rest
}

// findClients takes the rows that can be clients' and share no arc, and returns the others.
func (s *shape) findClients(rows []int32) (rest []int32) {
	type candidate struct {
		client
		row, rank int32
	}
	var candidates []candidate
	for _, i := range rows {
		c, ok := s.clientFor(s.Row(i))
		switch {
		case !ok:
			rest = append(rest, i)
		case c.lower == c.upper:
			candidates = append(candidates, candidate{c, i, 0})
		case c.lower > 0:
			candidates = append(candidates, candidate{c, i, 1})
		default:
			candidates = append(candidates, candidate{c, i, 2})
		}
	}
	// Equations first, then covering rows; of each kind the smallest demand, since a sum of clients is no client.
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.lower, b.lower), cmp.Compare(a.upper, b.upper))
	})
	for _, c := range candidates {
		row := s.Row(c.row)
		if slices.ContainsFunc(row.Cols, func(j int32) bool { return s.clientOf[j] != none }) {
			rest = append(rest, c.row)
			continue
		}
		for k, j := range row.Cols {
			s.clientOf[j] = int32(len(s.clients))
			if !presolve.Close(row.Coefs[k], c.unit) {
				if s.sizes == nil {
					s.sizes = slices.Repeat([]float64{1}, len(s.Lower))
				}
				s.sizes[j] = row.Coefs[k] / c.unit
			}
		}
		c.allowance = s.Give(c.row)/math.Abs(c.unit) + presolve.Roundoff(max(c.lower, 1))
		s.clients = append(s.clients, c.client)
	}
	return rest
}

// unitOf returns a row's largest coefficient; or its limit, if its arcs are continuous and no whole number of that.
func (s *shape) unitOf(row presolve.Row) float64 {
	unit, continuous := 0.0, true
	for k, j := range row.Cols {
		if continuous = continuous && !s.Integer[j]; math.Abs(row.Coefs[k]) > math.Abs(unit) {
			unit = row.Coefs[k]
		}
	}
	limit := row.Lower
	if math.IsInf(limit, 0) {
		limit = row.Upper
	}
	if ratio := limit / unit; continuous && ratio > 1 && !presolve.Close(ratio, math.Round(ratio)) {
		return limit
	}
	return unit
}

func (s *shape) size(j int32) float64 {
	if s.sizes == nil {
		return 1
	}
	return s.sizes[j]
}

func (s *shape) clientFor(row presolve.Row) (c client, ok bool) {
	c.own, c.unit = none, s.unitOf(row)
	firstSite, spread := int32(none), false
	// A client fills up greedily, so an arc that carries less than a unit would leave a fraction to an integer one.
	whole := slices.ContainsFunc(row.Cols, func(j int32) bool { return s.Integer[j] && s.siteOf[j] == none })
	for k, j := range row.Cols {
		size := row.Coefs[k] / c.unit
		switch {
		case !presolve.Close(size, 1) && (whole || s.Integer[j] || !(size > 0 && size < 1)) || !s.Unit(j) || s.siteOf[j] != none && c.own != none:
			return c, false
		case s.siteOf[j] != none:
			c.own, spread = s.siteOf[j], true
		case firstSite == none:
			firstSite = s.needs[j]
		default:
			spread = spread || s.needs[j] != firstSite
		}
	}
	if firstSite == none {
		return c, false
	}
	c.lower, c.upper = row.Lower/c.unit, row.Upper/c.unit
	if c.unit < 0 {
		c.lower, c.upper = c.upper, c.lower
	}
	c.lower, c.upper = max(c.lower, 0), min(c.upper, float64(len(row.Cols)))
	lower, upper := math.Round(c.lower), math.Round(c.upper)
	ok = presolve.Close(c.lower, lower) && presolve.Close(c.upper, upper)
	c.lower, c.upper = lower, upper
	// A limit on the arcs of one site is that site's capacity.
	return c, ok && (spread || lower > 0)
}

// impliedByLinks reports whether a row holds whenever the links and the clients' rows do.
// heaviest has a 0 for each client, and is left so.
func (s *shape) impliedByLinks(row presolve.Row, heaviest []float64) bool {
	y := s.switchOf(row)
	if y == none || s.siteOf[y] == none {
		return false
	}
	load, room, tied := 0.0, 0.0, true
	for k, j := range row.Cols {
		switch size, c := math.Abs(row.Coefs[k]), s.clientOf[j]; {
		case j == y:
			room = size
		case s.needs[j] != s.siteOf[y]:
			tied = false
		case c == none || s.clients[c].upper > 1 || s.size(j) < 1:
			load += size
		case size > heaviest[c]:
			load, heaviest[c] = load+size-heaviest[c], size
		}
	}
	for _, j := range row.Cols {
		if c := s.clientOf[j]; c != none {
			heaviest[c] = 0
		}
	}
	return tied && (load <= room || presolve.Close(load, room))
}
