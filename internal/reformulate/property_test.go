package reformulate_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

var (
	models = flag.Int("models", 100, "how many models the property test draws")
	seed   = flag.Uint64("seed", 1, "the seed of its first model")
)

// expression is a piece of model text with its value at a point; that of a condition is 1 or 0.
type expression struct {
	text  string
	value func(point []float64) float64
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// compose puts the texts of parts into a format, and their values into a function.
func compose(format string, value func(v ...float64) float64, parts ...expression) expression {
	texts := make([]any, len(parts))
	for k, part := range parts {
		texts[k] = part.text
	}
	return expression{"(" + fmt.Sprintf(format, texts...) + ")", func(point []float64) float64 {
		values := make([]float64, len(parts))
		for k, part := range parts {
			values[k] = part.value(point)
		}
		return value(values...)
	}}
}

// drawer draws expressions in the variables v0, v1, ...; those with an even number are in block 0, and v0 and v1 are binary.
type drawer struct {
	*rand.Rand
	among []int
}

func variable(j int) expression {
	return expression{fmt.Sprint("v", j), func(point []float64) float64 { return point[j] }}
}

func (d drawer) constant() expression {
	value := float64(d.IntN(7) - 2)
	return expression{fmt.Sprintf("(%g)", value), func([]float64) float64 { return value }}
}

func (d drawer) number(depth int) expression {
	if depth <= 0 {
		if d.IntN(5) == 0 {
			return d.constant()
		}
		return variable(d.among[d.IntN(len(d.among))])
	}
	n, c := func() expression { return d.number(depth - 1 - d.IntN(2)) }, func() expression { return d.condition(depth - 1) }
	switch d.IntN(12) {
	case 0:
		return compose("abs(%s - %s)", func(v ...float64) float64 { return math.Abs(v[0] - v[1]) }, n(), n())
	case 1:
		return compose("max(%s, %s, %s)", func(v ...float64) float64 { return slices.Max(v) }, n(), n(), n())
	case 2:
		return compose("min(%s, %s)", func(v ...float64) float64 { return slices.Min(v) }, n(), n())
	case 3:
		return compose("if %s then %s else %s", func(v ...float64) float64 { return v[2-int(v[0])] }, c(), n(), n())
	case 4:
		return compose("count(%s, %s)", func(v ...float64) float64 { return v[0] + v[1] }, c(), c())
	case 5:
		return compose("numberof %s in (%s, %s)", func(v ...float64) float64 { return truth(v[1] == v[0]) + truth(v[2] == v[0]) }, d.constant(), n(), n())
	case 6:
		return compose("%s * %s", func(v ...float64) float64 { return v[0] * v[1] }, variable(d.among[0]), n())
	case 7:
		return compose("<<0, 2; 1, -2, 1>> (%s)", func(v ...float64) float64 { return v[0] - 3*min(max(v[0], 0), 2) }, n())
	case 8:
		return compose("%s * %s", func(v ...float64) float64 { return v[0] * v[1] }, d.constant(), n())
	case 9:
		return compose("%s - %s", func(v ...float64) float64 { return v[0] - v[1] }, n(), n())
	}
	return compose("%s + %s", func(v ...float64) float64 { return v[0] + v[1] }, n(), n())
}

func (d drawer) comparison(depth int) expression {
	k := d.IntN(6)
	relation := []string{"<=", ">=", "=", "<", ">", "<>"}[k]
	return compose("%s "+relation+" %s", func(v ...float64) float64 {
		return truth([]bool{v[0] <= v[1], v[0] >= v[1], v[0] == v[1], v[0] < v[1], v[0] > v[1], v[0] != v[1]}[k])
	}, d.number(depth), []expression{d.constant(), d.number(0)}[d.IntN(2)])
}

func (d drawer) condition(depth int) expression {
	if depth <= 0 {
		return d.comparison(0)
	}
	c, n := func() expression { return d.condition(depth - 1 - d.IntN(2)) }, func() expression { return d.number(depth - 2) }
	switch d.IntN(13) {
	case 0:
		return compose("%s or %s", func(v ...float64) float64 { return slices.Max(v) }, c(), c())
	case 1:
		return compose("%s or %s and %s or %s", func(v ...float64) float64 { return max(v[0], min(v[1], v[2]), v[3]) }, c(), c(), c(), c())
	case 2:
		return compose("not %s", func(v ...float64) float64 { return 1 - v[0] }, c())
	case 3:
		return compose("%s and %s ==> %s", func(v ...float64) float64 { return max(1-v[0]*v[1], v[2]) }, c(), c(), c())
	case 4:
		return compose("%s <== %s", func(v ...float64) float64 { return max(v[0], 1-v[1]) }, c(), c())
	case 5:
		return compose("%s <==> %s", func(v ...float64) float64 { return truth(v[0] == v[1]) }, c(), c())
	case 6:
		return compose("%s ==> %s else %s", func(v ...float64) float64 { return v[2-int(v[0])] }, c(), c(), c())
	case 7:
		return compose("%s ==> %s", func(v ...float64) float64 { return max(1-v[0], v[1]) }, variable(d.among[0]), c())
	case 8:
		return compose("alldiff(%s, %s, %s)", func(v ...float64) float64 { return truth(v[0] != v[1] && v[0] != v[2] && v[1] != v[2]) }, n(), n(), n())
	case 9:
		k := d.IntN(3)
		return compose([]string{"atleast", "atmost", "exactly"}[k]+" 1 (%s, %s)", func(v ...float64) float64 {
			return truth([]bool{v[0]+v[1] >= 1, v[0]+v[1] <= 1, v[0]+v[1] == 1}[k])
		}, c(), c())
	}
	return d.comparison(depth)
}

// drawn is a model with what enumerating it takes.
type drawn struct {
	text      string
	values    [][]float64
	rules     []expression
	objective expression
	sense     float64
}

// declare gives a variable a few values, in a way that shows them to propagation or hides them.
func (m *drawn) declare(r *rand.Rand, j int) {
	values, form := []float64{-1, 0, 1, 2}, ""
	switch kind := r.IntN(7); {
	case j < 2 && kind < 2:
		values, form = []float64{0, 1}, "integer >= -0.5 <= 1.5;"
	case j < 2:
		values, form = []float64{0, 1}, "binary;"
	case kind == 0:
		form = "integer; limits# : -1 <= v# <= 2;"
	case kind == 1:
		form = "integer >= -1; hidden#: v# <= 0 or v# = 1 or v# = 2;"
	case kind == 2:
		values, form = []float64{-1.5, 0, 0.5, 2}, "in {-1.5, 0, 0.5, 2};"
	case kind == 3:
		values, form = []float64{0, 2, 3}, "in {0} union integer[2, 3];"
	case kind == 4:
		values, form = []float64{-1, 0.5, 1}, "; hidden#: v# = -1 or v# = 0.5 or v# = 1;"
	case kind == 5:
		form = "integer >= -1.5 <= 2.5;"
	default:
		form = "integer >= -1 <= 2;"
	}
	m.text += fmt.Sprintf("@block(%d) var v%d %s\n", j%2, j, strings.ReplaceAll(form, "#", fmt.Sprint(j)))
	m.values = append(m.values, values)
}

func draw(r *rand.Rand) drawn {
	const variables = 5
	m := drawn{sense: float64(1 - 2*r.IntN(2))}
	for j := range variables {
		m.declare(r, j)
	}
	all := drawer{r, []int{r.IntN(2), 0, 1, 2, 3, 4}}
	for k, d := range []drawer{{r, []int{0, 2, 4}}, {r, []int{1, 3}}, all} {
		rule := d.condition(1 + r.IntN(3))
		text := rule.text
		if r.IntN(4) == 0 {
			// Without its parentheses a comparison is a plain row.
			rule = compose("%s <= %s + 2", func(v ...float64) float64 { return truth(v[0] <= v[1]+2) }, d.number(2), d.number(1))
			text = rule.text[1 : len(rule.text)-1]
		}
		m.text += fmt.Sprintf("%s c%d: %s;\n", []string{"", "", "@dualize"}[k], k, text)
		m.rules = append(m.rules, rule)
	}
	if setType := 1 + r.IntN(8); setType <= 2 {
		m.text += fmt.Sprintf("let v0.sosno := %d; let v2.sosno := %[1]d; let v4.sosno := %[1]d; let v0.ref := 2; let v2.ref := 1; let v4.ref := 3;\n", 3-2*setType)
		m.rules = append(m.rules, expression{"", func(v []float64) float64 {
			return truth(v[2]*v[4] == 0 && (setType == 2 || v[0]*v[2] == 0 && v[0]*v[4] == 0))
		}})
	}
	m.objective = compose("%s + %s * %s", func(v ...float64) float64 { return v[0] + v[1]*v[2] }, all.number(2), all.constant(), all.number(1))
	m.text += fmt.Sprintf("%s z: %s;\n", map[float64]string{1: "minimize", -1: "maximize"}[m.sense], m.objective.text)
	return m
}

// enumerate returns the optimum, or NaN. It also checks that the compiled model accepts and prices each point as the text does.
func (m drawn) enumerate(t *testing.T, compiled *model.Model) float64 {
	best, point := math.NaN(), make([]float64, compiled.NumCols())
	var visit func(j int)
	visit = func(j int) {
		if j < len(m.values) {
			for _, point[j] = range m.values[j] {
				visit(j + 1)
			}
			return
		}
		holds := !slices.ContainsFunc(m.rules, func(rule expression) bool { return rule.value(point) == 0 })
		value := m.objective.value(point)
		if compiled.Complete(point); compiled.Feasible(point) != holds || holds && math.Abs(compiled.Objective(point)-value) > 1e-9 {
			t.Fatalf("%s\nat %v the text holds: %v, for %v; the model breaks %v, for %v", m.text, point, holds, value, compiled.Violations(point), compiled.Objective(point))
		}
		if holds && !(m.sense*value >= m.sense*best) {
			best = value
		}
	}
	visit(0)
	return best
}

func TestNestedLogicAgreesWithEnumeration(t *testing.T) {
	highs, feasible, open := solvertest.Highs(t), 0, 0
	for n := range uint64(*models) {
		m := draw(rand.New(rand.NewPCG(*seed+n, 25)))
		m.text += fmt.Sprintf("# seed %d", *seed+n)
		instance, err := vprpc.Compile(t.Context(), m.text, codegen.Options{Threads: 1})
		if err != nil {
			t.Fatalf("%s\n%v", m.text, err)
		}
		want := m.enumerate(t, instance.Model)
		check := func(method string, status solver.Status, objective float64, err error) {
			if err != nil || math.IsNaN(want) != (status == solver.Infeasible) || !math.IsNaN(want) && (status != solver.Optimal || math.Abs(objective-want) > 1e-7) {
				t.Errorf("%s\n%s gives %s, %v, %v; want %v", m.text, method, status, objective, err, want)
			}
		}
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		whole, err := vprpc.Solve(ctx, highs, instance.Model, solver.Options{Threads: 1})
		check("solve", whole.Status, whole.Objective, err)
		split, err := vprpc.Decompose(ctx, instance.Model, decomp.Options{Solver: highs, Threads: 1})
		check("decompose", split.Status, split.Objective, err)
		cancel()
		feasible, open = feasible+int(truth(!math.IsNaN(want))), open+min(len(instance.Model.Open), 1)
	}
	if *models >= 50 && (feasible < *models/2 || open < *models/5) {
		t.Errorf("of %d models, only %d are feasible and %d lack an M", *models, feasible, open)
	}
}
