package diagram

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// mostMembers keeps the sums of a level's members few.
const mostMembers = 8

// problem is a block restated over variables that each take one of a few values.
type problem struct {
	variables []variable
	rows      []row
	slacks    slacks
}

// variable is an integer column, or a level: a weighted sum of continuous columns that the rows cannot tell apart.
type variable struct {
	members []member
	integer bool
	// listed says that its values do not depend on the other variables', as a level's do.
	listed bool
	// choice says that just one of its members is 1, and its value is the place of that one, from 1.
	choice       bool
	lower, upper float64
	// values rise.
	values []float64
	// terms gives its place in each of its rows.
	rows, terms []int
}

// member is a column, of which a unit adds gain to its variable. One of several runs from 0 to most.
type member struct {
	column     int32
	gain, most float64
}

type row struct {
	variables []int
	coefs     []float64
	// options, unless nil, has for each choice what its members add.
	options [][]float64
	// The row may miss its limits by give.
	lower, upper, give float64
	// soft is nil unless the row has a slack beside its variables.
	soft *softRow
}

// profile is how a continuous column stands in the rows: switched by x ≤ most·y, if at all, and in these others.
type profile struct {
	switched int32
	most     float64
	links    []int32
	rows     []int32
	coefs    []float64
}

// newProblem returns nil if a column has no bound.
func newProblem(block *model.Model, b *presolve.Block, slacks slacks, maySoften bool) *problem {
	box := bounds.Box{Lower: b.Lower, Upper: b.Upper}.Clone()
	profiles := readProfiles(b, box)
	// Implied bounds only limit the values to try: each row still counts.
	for j, profile := range profiles {
		box.Upper[j] = profile.most
	}
	if !box.Bounded() && !box.Imply(block, 1, math.Inf(1)) {
		return nil
	}
	// A bound that propagation has left a hair off would start a second lattice of values.
	for j := range box.Lower {
		box.Lower[j], box.Upper[j] = snapped(box.Lower[j], b.Lower[j]), snapped(box.Upper[j], b.Upper[j])
	}
	listed, soft := slacks.list(b, box, maySoften)
	paid := make([]bool, len(profiles))
	for _, row := range soft {
		if row != nil {
			paid[row.column] = true
		}
	}
	if !box.Bounded() {
		return nil
	}
	p, variableOf, dropped := &problem{slacks: slacks}, make([]int, len(profiles)), make([]bool, block.NumRows())
	leaders := map[int32][]int32{}
	for j := range int32(len(profiles)) {
		if variableOf[j] = none; b.Fixed(j) || paid[j] {
			continue
		}
		own := &profiles[j]
		if !b.Integer[j] && listed[j] == nil && box.Lower[j] == 0 && len(own.rows) > 0 && !math.IsInf(own.most, 1) {
			if k := slices.IndexFunc(leaders[own.rows[0]], func(leader int32) bool {
				return own.follows(&profiles[leader]) && len(p.variables[variableOf[leader]].members) < mostMembers
			}); k >= 0 {
				leader := leaders[own.rows[0]][k]
				v, gain := &p.variables[variableOf[leader]], own.coefs[0]/profiles[leader].coefs[0]
				v.members, v.upper = append(v.members, member{j, gain, own.most}), v.upper+gain*own.most
				continue
			}
			leaders[own.rows[0]] = append(leaders[own.rows[0]], j)
		}
		variableOf[j] = len(p.variables)
		p.variables = append(p.variables, variable{
			members: []member{{j, 1, box.Upper[j]}}, integer: b.Integer[j], listed: b.Integer[j] || listed[j] != nil,
			lower: box.Lower[j], upper: box.Upper[j], values: listed[j],
		})
	}
	for at, v := range p.variables {
		if y := profiles[v.members[0].column].switched; len(v.members) > 1 && y != none {
			p.addRow(row{variables: []int{at, variableOf[y]}, coefs: []float64{1, -v.upper}, lower: math.Inf(-1)})
			for _, m := range v.members {
				for _, i := range profiles[m.column].links {
					dropped[i] = true
				}
			}
		}
	}
	for _, i := range b.Rows {
		source := b.Row(i)
		r := row{make([]int, 0, len(source.Cols)), make([]float64, 0, len(source.Cols)), nil, source.Lower, source.Upper, b.Give(i), soft[i]}
		for k, j := range source.Cols {
			if variableOf[j] != none {
				r.variables, r.coefs = append(r.variables, variableOf[j]), append(r.coefs, source.Coefs[k])
			}
		}
		if len(source.Cols) == 0 {
			return nil
		}
		if !dropped[i] {
			p.addRow(r)
		}
	}
	return p
}

func snapped(implied, own float64) float64 {
	if whole := math.Round(implied); implied != own && math.Abs(implied-whole) <= tolerance.Precise {
		return whole
	}
	return implied
}

func readProfiles(b *presolve.Block, box bounds.Box) []profile {
	profiles := make([]profile, len(box.Upper))
	for j, upper := range box.Upper {
		profiles[j] = profile{switched: none, most: upper}
	}
	for _, i := range b.Rows {
		r := b.Row(i)
		for k, j := range r.Cols {
			if b.Integer[j] {
				continue
			}
			own := &profiles[j]
			if y, most := link(b, r, k); y != none && (own.switched == none || own.switched == y) {
				own.switched, own.most, own.links = y, min(own.most, most), append(own.links, i)
			} else {
				own.rows, own.coefs = append(own.rows, i), append(own.coefs, r.Coefs[k])
			}
		}
	}
	return profiles
}

// link reads a row as x ≤ most·y, where x is its column k and y a binary; or gives none for y.
func link(b *presolve.Block, r presolve.Row, k int) (y int32, most float64) {
	if len(r.Cols) != 2 {
		return none, 0
	}
	y, most = r.Cols[1-k], -r.Coefs[1-k]/r.Coefs[k]
	atMost := r.Coefs[k] > 0 && r.Upper == 0 && math.IsInf(r.Lower, -1) || r.Coefs[k] < 0 && r.Lower == 0 && math.IsInf(r.Upper, 1)
	if !atMost || most <= 0 || !b.Integer[y] || !b.Unit(y) {
		return none, 0
	}
	return y, most
}

// follows reports whether a column has the leader's switch, and is a positive multiple of it in all other rows.
func (p *profile) follows(leader *profile) bool {
	gain := p.coefs[0] / leader.coefs[0]
	return p.switched == leader.switched && gain > 0 && slices.Equal(p.rows, leader.rows) &&
		slices.EqualFunc(p.coefs, leader.coefs, func(a, b float64) bool { return presolve.Close(a, gain*b) })
}

func (p *problem) addRow(r row) {
	for k, at := range r.variables {
		v := &p.variables[at]
		v.rows, v.terms = append(v.rows, len(p.rows)), append(v.terms, k)
	}
	p.rows = append(p.rows, r)
}

// levelsOf returns the places in a row of the variables that are levels.
func (p *problem) levelsOf(r row) (places []int) {
	for k, v := range r.variables {
		if !p.variables[v].listed {
			places = append(places, k)
		}
	}
	return places
}
