package reformulate

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// Piecewise returns the value of a curve at f. The breakpoints must not fall.
func (b *Builder) Piecewise(site *Site, curve model.Curve, f model.Linear) model.Linear {
	if f = model.Sum(f); len(f.Columns) == 0 {
		return Constant(curve.At(f.Constant))
	}
	return b.addFunction(site, &piecewise{curve: curve, argument: f}, false)
}

type piecewise struct {
	curve    model.Curve
	argument model.Linear
	// bends says that lines alone cannot tie the column.
	bends bool
}

// segment is the part of a curve that has one slope.
type segment struct {
	interval
	slope float64
}

// segments returns those that an argument in the box can reach, cut down to it. There is at least one.
func (p *piecewise) segments(box bounds.Box) []segment {
	span := reach(p.argument, box)
	span = interval{tidy(span.lower), tidy(span.upper)}
	var segments []segment
	for k, slope := range p.curve.Slopes {
		s := segment{span, slope}
		if k > 0 {
			s.lower = span.clamp(p.curve.Breakpoints[k-1])
		}
		if k < len(p.curve.Breakpoints) {
			s.upper = span.clamp(p.curve.Breakpoints[k])
		}
		switch last := len(segments) - 1; {
		case s.lower >= s.upper:
		case last >= 0 && segments[last].slope == slope:
			segments[last].upper = s.upper
		default:
			segments = append(segments, s)
		}
	}
	if segments == nil {
		return []segment{{interval: interval{span.lower, span.lower}}}
	}
	return segments
}

func (p *piecewise) arguments() []model.Linear { return []model.Linear{p.argument} }

func (p *piecewise) reach(box bounds.Box) interval {
	segments := p.segments(box)
	value := p.curve.At(segments[0].lower)
	span := interval{value, value}
	for _, s := range segments {
		value = p.curve.At(s.upper)
		span = interval{min(span.lower, value), max(span.upper, value)}
	}
	return span
}

// aboveLine returns how far the column is above a segment's line.
func (p *piecewise) aboveLine(f *function, s segment) model.Linear {
	x := s.clamp(0)
	return Column(f.column).Minus(p.argument.Shifted(-x).Times(s.slope).Shifted(p.curve.At(x)))
}

func (p *piecewise) tie(b *Builder, f *function) {
	b.define(f.column, model.Definition{Curve: &p.curve, Args: p.arguments()})
	segments := p.segments(b.declared())
	for k := 1; k < len(segments); k++ {
		p.bends = p.bends || f.needs&atMost.times(segments[k].slope-segments[k-1].slope) != 0
	}
	for _, s := range segments {
		if b.need(p.argument, f.needs.times(s.slope), nil); f.needs != 0 && !p.bends {
			b.add(row{owner: f.owner(), form: p.aboveLine(f, s), sense: f.needs})
		}
	}
}

// tieCurves adds the rows of the curves that need binaries.
func (b *Builder) tieCurves() {
	for k := range b.functions {
		f := &b.functions[k]
		p, isCurve := f.kind.(*piecewise)
		if !isCurve || !p.bends {
			continue
		}
		if segments := p.segments(b.implied()); reach(p.argument, b.implied()).isFinite() {
			p.addIncrements(b, f, segments)
		} else {
			p.addChoice(b, f, segments)
		}
		b.placeWaiting()
	}
}

// addIncrements splits the argument into a part for each segment. A binary
// between two parts lets the second start only once the first is full.
func (p *piecewise) addIncrements(b *Builder, f *function, segments []segment) {
	o, start := f.owner(), segments[0].lower
	var parts, rises []model.Linear
	for k, s := range segments {
		length, filled := s.upper-s.lower, model.Curve{Breakpoints: []float64{s.lower, s.upper}, Slopes: []float64{0, 1, 0}, Zero: s.lower}
		parts = append(parts, b.addHelper(o, model.Definition{Curve: &filled, Args: p.arguments()}, length, false))
		if rises = append(rises, parts[k].Times(s.slope)); k > 0 {
			started, previous := b.addBinary(o, comparison(parts[k]), false), segments[k-1]
			b.add(row{owner: o, form: parts[k-1].Minus(started.Times(previous.upper - previous.lower)), sense: atLeast})
			b.add(row{owner: o, form: parts[k].Minus(started.Times(length))})
		}
	}
	b.add(row{owner: o, form: p.argument.Minus(model.Sum(parts...)).Shifted(-start), sense: exactly})
	b.add(row{owner: o, form: Column(f.column).Minus(model.Sum(rises...)).Shifted(-p.curve.At(start)), sense: exactly})
}

// addChoice is for an argument that lacks a bound: it lies in one of the segments, and the value on that line.
func (p *piecewise) addChoice(b *Builder, f *function, segments []segment) {
	var choices []model.Condition
	for _, s := range segments {
		above := p.aboveLine(f, s)
		sides := []model.Linear{above, above.Times(-1), p.argument.Shifted(-s.upper), p.argument.Shifted(-s.lower).Times(-1)}
		var choice model.Condition
		for _, side := range slices.DeleteFunc(sides, func(side model.Linear) bool { return math.IsInf(side.Constant, 0) }) {
			choice.Parts = append(choice.Parts, comparison(side))
		}
		choices = append(choices, choice)
	}
	b.enforceAny(f.owner(), choices, model.Linear{}, false)
}
