package lotsize

import (
	"math"
	"sort"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// function is piecewise linear, with jumps and gaps. It is +Inf before its first knot and after its last.
type function []knot

// knot is a point where a function may break. Its value is at most those just beside it.
type knot struct {
	x, value float64
	// line holds up to the next knot.
	line
}

type line struct{ intercept, slope float64 }

var gap = line{intercept: math.Inf(1)}

func (l line) at(x float64) float64 { return l.intercept + l.slope*x }

// same reports whether two numbers differ by rounding error alone.
func same(a, b float64) bool {
	return a == b || math.Abs(a-b) < tolerance.Rounding*math.Abs(a) && !math.IsInf(a, 0)
}

// ruler says which points are too close to tell apart. It is the size of the demands.
type ruler float64

func (r ruler) before(a, b float64) bool { return a < b-tolerance.Rounding/2*(float64(r)+math.Abs(a)) }

// push appends a knot, unless the function does not break there.
func (r ruler) push(f function, k knot) function {
	if n := len(f); n > 0 && !r.before(f[n-1].x, k.x) {
		k.x, k.value, f = f[n-1].x, min(f[n-1].value, k.value), f[:n-1]
	}
	left := gap
	if len(f) > 0 {
		left = f[len(f)-1].line
	}
	if reached := left.at(k.x); same(left.intercept, k.intercept) && same(left.slope, k.slope) && (k.value >= reached || same(k.value, reached)) {
		return f
	}
	return append(f, k)
}

// value returns f(x).
func (r ruler) value(f function, x float64) float64 {
	switch k := sort.Search(len(f), func(k int) bool { return r.before(x, f[k].x) }) - 1; {
	case k < 0:
		return math.Inf(1)
	case r.before(f[k].x, x):
		return f[k].at(x)
	default:
		return f[k].value
	}
}

// walk visits each knot of f or g, with the value and the line of both there, and the place of the next knot.
func (r ruler) walk(f, g function, visit func(a, b knot, next float64)) {
	a, b := knot{line: gap}, knot{line: gap}
	first := func() float64 {
		if len(f) == 0 && len(g) == 0 {
			return math.Inf(1)
		}
		if len(g) == 0 || len(f) > 0 && f[0].x < g[0].x {
			return f[0].x
		}
		return g[0].x
	}
	for x := first(); len(f)+len(g) > 0; {
		if len(f) > 0 && !r.before(x, f[0].x) {
			a, f = f[0], f[1:]
		} else {
			a.value = a.at(x)
		}
		if len(g) > 0 && !r.before(x, g[0].x) {
			b, g = g[0], g[1:]
		} else {
			b.value = b.at(x)
		}
		a.x, b.x, x = x, x, first()
		visit(a, b, x)
	}
}

// sum returns f + g, in the memory of out.
func (r ruler) sum(out, f, g function) function {
	out = out[:0]
	r.walk(f, g, func(a, b knot, _ float64) {
		k := knot{a.x, a.value + b.value, line{a.intercept + b.intercept, a.slope + b.slope}}
		if math.IsInf(k.intercept, 1) {
			k.line = gap
		}
		out = r.push(out, k)
	})
	return out
}

// lower returns the lesser of f and g at each point, in the memory of out.
func (r ruler) lower(out, f, g function) function {
	out = out[:0]
	r.walk(f, g, func(a, b knot, next float64) {
		if a.slope < b.slope {
			a, b = b, a
		}
		// Now a is the lower one left of where they cross.
		value, cross := min(a.value, b.value), (b.intercept-a.intercept)/(a.slope-b.slope)
		switch {
		case a.slope == b.slope && a.intercept <= b.intercept || a.slope != b.slope && (cross >= next || math.IsInf(b.intercept, 1)):
			out = r.push(out, knot{a.x, value, a.line})
		case a.slope == b.slope || !(cross > a.x):
			out = r.push(out, knot{a.x, value, b.line})
		default:
			out = r.push(r.push(out, knot{a.x, value, a.line}), knot{cross, a.at(cross), b.line})
		}
	})
	return out
}

// shifted returns the function that is f(x - by) + cost at x, in the memory of out.
func shifted(out, f function, by, cost float64) function {
	out = out[:0]
	for _, k := range f {
		out = append(out, knot{k.x + by, k.value + cost, line{k.intercept + cost - k.slope*by, k.slope}})
	}
	return out
}

// fromKnots returns the least cost of coming to each x from a knot of f, by a step
// within a span that costs fixed + unit·step. It uses the memory of out and of queue.
func (r ruler) fromKnots(out, queue, f function, step span, fixed, unit float64) (result, memory function) {
	// The queue holds the knots in reach that no later one beats, each with its line.
	out, queue = out[:0], queue[:0]
	for front, last := 0, gap; len(f) > 0 || front < len(queue); {
		var x float64
		if len(f) > 0 && (front == len(queue) || f[0].x+step.least <= queue[front].x+step.most) {
			entering := knot{x: f[0].x, line: line{f[0].value + fixed - unit*f[0].x, unit}}
			for len(queue) > front && queue[len(queue)-1].intercept >= entering.intercept {
				queue = queue[:len(queue)-1]
			}
			x, queue, f = entering.x+step.least, append(queue, entering), f[1:]
		} else {
			x, front = queue[front].x+step.most, front+1
		}
		best := gap
		if front < len(queue) && !math.IsInf(queue[front].intercept, 1) {
			best = queue[front].line
		}
		out, last = r.push(out, knot{x, min(last.at(x), best.at(x)), best}), best
	}
	return out, queue
}
