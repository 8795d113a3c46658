package eval

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/model"
)

func (ev *evaluator) curve(e *tree.Expr) func(*machine) model.Curve {
	zero, breakpoints, slopes := ev.number(e.Args[1]), ev.numbers(e.Args[2].Args), ev.numbers(e.Args[3].Args)
	return func(m *machine) model.Curve {
		c := model.Curve{Breakpoints: breakpoints(m), Slopes: slopes(m), Zero: zero(m)}
		if len(c.Slopes) != len(c.Breakpoints)+1 {
			m.fail(e, "a piecewise-linear term needs one slope more than it has breakpoints, but these are %d and %d", len(c.Slopes), len(c.Breakpoints))
		}
		if !slices.IsSorted(c.Breakpoints) {
			m.fail(e, "the breakpoints of a piecewise-linear term must rise, but they are %.200v", c.Breakpoints)
		}
		for k, point := range c.Breakpoints {
			c.Breakpoints[k] = widen(point)
		}
		return c
	}
}

// piecewiseTerm serves numbers and linear expressions alike.
func (ev *evaluator) piecewiseTerm(e *tree.Expr) linearFn {
	argument, curveOf := ev.form(e.Args[0]), ev.curve(e)
	return func(m *machine) float64 {
		f, c := argument(m), curveOf(m)
		if len(f.Columns) == 0 {
			return m.finite(e, c.At(f.Constant))
		}
		return m.addFunction(&function{site: e, args: []model.Linear{f}, curve: &c})
	}
}
