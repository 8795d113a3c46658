package matrixfile

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// Function is a general constraint, as Gurobi calls it: Result = Kind(Args).
type Function struct {
	Label
	// Kind is one that [IsFunction] knows.
	Kind   string
	Result int32
	// InCost says that there is no Result: the value is the cost of the one argument.
	InCost bool
	Args   []int32
	// Numbers are the constants of MAX and MIN, the order of NORM, or the x and y of each point of PWL.
	Numbers []float64
	// Slopes, if set, are those of CPLEX's PWL before and after its points.
	Slopes *[2]float64
}

// IsFunction reports whether a kind of general constraint, in upper case, can be made linear.
func IsFunction(kind string) bool {
	return slices.Contains([]string{"MAX", "MIN", "ABS", "AND", "OR", "NORM", "PWL"}, kind)
}

// prepareFunctions makes the changes to the file's columns that must precede the layer.
func (h *handover) prepareFunctions() {
	for _, i := range h.Indicators {
		h.makeBinary(i.Binary, i.Offset)
	}
	for k := range h.Functions {
		f := &h.Functions[k]
		if (f.Kind == "AND" || f.Kind == "OR") && f.Result >= 0 {
			for _, j := range append(slices.Clip(f.Args), f.Result) {
				h.makeBinary(j, f.Offset)
			}
		}
		if !f.InCost {
			continue
		}
		// A cost that jumps is no function, so it gets a column that may take either value.
		if h.m.Cost[f.Args[0]], f.Result = 0, InObjective; len(f.stretches()) > 1 {
			name := []byte("pwl(" + h.cols.Name(int(f.Args[0])) + ")")
			for h.cols.Find(name) >= 0 {
				name = append(name, '_')
			}
			h.cols.Declare(name, f.Line)
			f.Result = h.m.AddColumn(1, math.Inf(-1), math.Inf(1), false)
		}
	}
}

// flaw says what is wrong with the function's arguments, or is empty.
func (f *Function) flaw() string {
	switch args, numbers := len(f.Args), len(f.Numbers); {
	case f.Kind == "PWL":
		return f.flawOfCurve()
	case f.Kind == "NORM" && (numbers != 1 || !slices.Contains([]float64{0, 1, math.Inf(1)}, f.Numbers[0])):
		return "only the norms 0, 1 and Inf can be made linear"
	case f.Kind == "ABS" && (args != 1 || numbers > 0):
		return "ABS takes one variable"
	case (f.Kind == "AND" || f.Kind == "OR") && numbers > 0:
		return f.Kind + " takes only variables"
	case (f.Kind == "MAX" || f.Kind == "MIN") && len(f.operands()) == 0:
		return f.Kind + " needs a variable or a finite number"
	}
	return ""
}

// operands leaves out the infinite constant that stands for none.
func (f *Function) operands() (forms []model.Linear) {
	for _, j := range f.Args {
		forms = append(forms, reformulate.Column(j))
	}
	for _, number := range f.Numbers {
		if none := map[string]float64{"MAX": -1e30, "MIN": 1e30}[f.Kind]; none != 0 && number/none < 1 {
			forms = append(forms, reformulate.Constant(number))
		}
	}
	return forms
}

func (h *handover) addFunctions() *diag.Diagnostic {
	for k := range h.Functions {
		f := &h.Functions[k]
		if f.Result < 0 && !f.InCost {
			return h.ErrorAt(f.Offset, "this constraint names no result")
		} else if flaw := f.flaw(); flaw != "" {
			return h.ErrorAt(f.Offset, "%s", flaw)
		}
		if f.Result == InObjective {
			h.addCost(f.stretches()[0].at(h.b, h.objectiveSite(f.Line), reformulate.Column(f.Args[0])))
			continue
		}
		site := h.site(f.Label, "general", k)
		h.b.Require(site, f.condition(h.b, site))
	}
	return nil
}

func (f *Function) condition(b *reformulate.Builder, site *reformulate.Site) reformulate.Condition {
	result, args := reformulate.Column(f.Result), f.operands()
	switch f.Kind {
	case "MAX":
		return reformulate.Equal(result, b.Max(site, args...))
	case "MIN":
		return reformulate.Equal(result, b.Min(site, args...))
	case "ABS":
		return reformulate.Equal(result, b.Abs(site, args[0]))
	case "NORM":
		return reformulate.Equal(result, norm(b, site, f.Numbers[0], args))
	case "PWL":
		return f.onCurve(b, site)
	}
	// The result of AND is 1, and that of OR is 0, just where all the arguments are.
	value := map[string]float64{"AND": 1, "OR": 0}[f.Kind]
	var each, ways []reformulate.Condition
	for _, j := range f.Args {
		each = append(each, equals(j, value))
		ways = append(ways, reformulate.Implies(equals(f.Result, value), equals(j, value)))
	}
	return reformulate.And(append(ways, reformulate.Implies(reformulate.And(each...), equals(f.Result, value)))...)
}

func norm(b *reformulate.Builder, site *reformulate.Site, order float64, args []model.Linear) model.Linear {
	parts := []model.Linear{{}}
	for _, x := range args {
		switch order {
		case 0:
			parts = append(parts, b.Truth(site, reformulate.Not(reformulate.Equal(x, model.Linear{}))))
		case 1:
			parts = append(parts, b.Abs(site, x))
		default:
			parts = append(parts, x, x.Times(-1))
		}
	}
	if order > 1 {
		return b.Max(site, parts...)
	}
	return model.Sum(parts...)
}
