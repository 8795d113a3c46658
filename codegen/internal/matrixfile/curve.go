package matrixfile

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

func (f *Function) flawOfCurve() string {
	numbers := f.Numbers
	if f.Slopes != nil {
		numbers = append(f.Slopes[:], numbers...)
	}
	switch {
	case len(f.Args) != 1 || len(f.Numbers)%2 != 0 || len(numbers) < 4 || len(f.Numbers) == 0:
		return "a piecewise-linear function needs one variable, and two points or more"
	case slices.ContainsFunc(numbers, func(number float64) bool { return math.Abs(number) >= portable.Infinity }):
		return "a piecewise-linear function needs finite numbers"
	}
	for k := 2; k < len(f.Numbers); k += 2 {
		if f.Numbers[k] < f.Numbers[k-2] {
			return "the points of a piecewise-linear function must go from left to right"
		}
	}
	return ""
}

// stretch is the part of a piecewise-linear function between two jumps.
type stretch struct {
	curve model.Curve
	// first and last are the values at its first and last points.
	first, last float64
	from, to    float64
}

func (s *stretch) at(b *reformulate.Builder, site *reformulate.Site, x model.Linear) model.Linear {
	return b.Piecewise(site, s.curve, x).Shifted(s.first)
}

// stretches cuts the function at its jumps. The outer two go on without end, if they have a slope.
func (f *Function) stretches() (all []*stretch) {
	var s *stretch
	for k := 0; k+1 < len(f.Numbers); k += 2 {
		switch x, y := f.Numbers[k], f.Numbers[k+1]; {
		case s == nil || x == s.to && y != s.last:
			s = &stretch{curve: model.Curve{Breakpoints: []float64{x}, Zero: x}, first: y, last: y, from: x, to: x}
			all = append(all, s)
		case x != s.to:
			s.curve.Breakpoints, s.curve.Slopes = append(s.curve.Breakpoints, x), append(s.curve.Slopes, (y-s.last)/(x-s.to))
			s.to, s.last = x, y
		}
	}
	for k, s := range all {
		var outer [2]float64
		inner := s.curve.Slopes
		if len(inner) > 0 {
			outer = [2]float64{inner[0], inner[len(inner)-1]}
		}
		for side, isEnd := range []bool{k == 0, k == len(all)-1} {
			if isEnd && f.Slopes != nil {
				outer[side] = f.Slopes[side]
			}
			if isEnd && (f.Slopes != nil || len(inner) > 0) {
				*[]*float64{&s.from, &s.to}[side] = math.Inf(2*side - 1)
			}
		}
		s.curve.Slopes = slices.Concat(outer[:1], inner, outer[1:])
	}
	return all
}

// onCurve lets the result take either value at a jump, and in CPLEX's form any between them.
func (f *Function) onCurve(b *reformulate.Builder, site *reformulate.Site) reformulate.Condition {
	x, y, all := reformulate.Column(f.Args[0]), reformulate.Column(f.Result), f.stretches()
	var ways []reformulate.Condition
	for k, s := range all {
		ways = append(ways, reformulate.And(reformulate.Between(s.from, x, s.to), reformulate.Equal(y, s.at(b, site, x))))
		if k > 0 && f.Slopes != nil {
			before := all[k-1].last
			ways = append(ways, reformulate.And(equals(f.Args[0], s.from), reformulate.Between(min(before, s.first), y, max(before, s.first))))
		}
	}
	return reformulate.Or(ways...)
}
