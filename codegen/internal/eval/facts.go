package eval

import (
	"strings"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/model"
)

// AMPL's numbers for solve_result.
const solvedResult, limitResult = 0, 400

// factCount returns how many elements a fact of the solved model, such as _varname, has.
func factCount(m *model.Model, name string) int {
	cols, rows := m.NumCols(), m.NumRows()
	if m.Logic != nil {
		cols, rows = m.Logic.FirstColumn, m.Logic.FirstRow
	}
	switch {
	case strings.Contains(name, "var"):
		return cols
	case strings.Contains(name, "con"):
		return rows
	}
	return min(len(m.ObjectiveName), 1)
}

// factIndex compiles the subscript of a fact to give a column or a row.
func (ev *evaluator) factIndex(e *tree.Expr) func(*machine) int {
	number, count := ev.number(e.Args[0]), factCount(ev.root.model, e.Text)
	return func(m *machine) int {
		n := m.whole(e.Args[0], number(m))
		if n < 1 || n > count {
			m.fail(e, "the subscript %d is not in 1..%d", n, count)
		}
		return n - 1
	}
}

func (ev *evaluator) numericFact(e *tree.Expr) numberFn {
	solved := ev.root.model
	name, suffix, _ := strings.Cut(e.Text, ".")
	switch name {
	case "_nvars", "_ncons", "_nobjs":
		return constant(float64(factCount(solved, name)))
	case "solve_result_num":
		return either[float64](constant(ev.isOptimal), solvedResult, limitResult)
	case "_ampl_time", "_ampl_elapsed_time":
		return constant(ev.compiledAt.Sub(ev.started).Seconds())
	case "_var", "_con", "_obj":
	default:
		return constant(ev.solvedAt.Sub(ev.compiledAt).Seconds())
	}
	index := ev.factIndex(e)
	return func(m *machine) float64 {
		switch i := index(m); name {
		case "_var":
			return ev.columnSuffix(suffix, i, interval{solved.ColLower[i], solved.ColUpper[i]})
		case "_con":
			return ev.rowSuffixAt(suffix, i)
		}
		all := make([]int32, solved.NumCols())
		for j := range all {
			all[j] = int32(j)
		}
		return ev.sumAt(solved.Constant, all, solved.Cost)
	}
}

func (ev *evaluator) textFact(e *tree.Expr) textFn {
	solved := ev.root.model
	switch e.Text {
	case "solve_result":
		return either(constant(ev.isOptimal), "solved", "limit")
	case "solve_message":
		kind := either(constant(ev.isOptimal), "optimal", "feasible")
		return func(m *machine) string {
			return kind(m) + " solution; objective " + symbol.FormatNumber(solved.Objective(ev.point))
		}
	}
	index := ev.factIndex(e)
	return func(m *machine) string {
		switch i := index(m); e.Text {
		case "_varname":
			return solved.ColName(i)
		case "_conname":
			return solved.RowName(i)
		}
		return solved.ObjectiveName
	}
}
