package nl

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/solver"
)

// node is an expression's text, and its value at a point. A condition's value is 0 or 1.
type node struct {
	text string
	at   func(x []int) int
}

func truth(holds bool) int { return map[bool]int{true: 1}[holds] }

// apply joins nodes under an operator, whose text may end in their count.
func apply(op string, value func(v []int) int, args ...node) node {
	for _, arg := range args {
		op += "|" + arg.text
	}
	return node{op, func(x []int) int {
		var v []int
		for _, arg := range args {
			v = append(v, arg.at(x))
		}
		return value(v)
	}}
}

// drawer draws expressions over a binary and three integers from -1 to 2.
type drawer struct{ *rand.Rand }

func variable(j int) node { return node{fmt.Sprint("v", j), func(x []int) int { return x[j] }} }

func (d drawer) constant() node {
	n := d.IntN(5) - 1
	return node{fmt.Sprint("n", n), func([]int) int { return n }}
}

func (d drawer) count(depth int) node {
	return apply("o59|3", func(v []int) int { return v[0] + v[1] + v[2] }, d.condition(depth), d.condition(depth), d.condition(depth))
}

func (d drawer) number(depth int) node {
	if depth <= 0 {
		return []node{variable(d.IntN(4)), variable(1 + d.IntN(3)), d.constant()}[d.IntN(3)]
	}
	a, b, c := d.number(depth-1), d.number(depth-1), d.number(0)
	switch d.IntN(10) {
	case 0:
		return apply("o15", func(v []int) int { return max(v[0], -v[0]) }, a)
	case 1:
		return apply("o11|3", slices.Min, a, b, c)
	case 2:
		return apply("o12|2", slices.Max, a, b)
	case 3:
		return apply("o6", func(v []int) int { return max(v[0]-v[1], 0) }, a, b)
	case 4:
		return apply("o35", func(v []int) int { return v[2-v[0]] }, d.condition(depth-1), a, b)
	case 5:
		return apply("o2", func(v []int) int { return v[0] * v[1] }, a, variable(0))
	case 6:
		return apply("o60|3", func(v []int) int { return truth(v[1] == v[0]) + truth(v[2] == v[0]) }, c, a, b)
	case 7:
		return apply("o64|3|n2|n-1|n-1|n1|n3", func(v []int) int { return 2*min(v[0]+1, 0) - min(max(v[0], -1), 1) + 3*max(v[0]-1, 0) }, a)
	case 8:
		return d.count(depth - 1)
	}
	return apply("o1", func(v []int) int { return v[0] - v[1] }, a, b)
}

func (d drawer) condition(depth int) node {
	relation := d.IntN(6)
	compare := func(v []int) int {
		return truth([]bool{v[0] < v[1], v[0] <= v[1], v[0] == v[1], v[0] >= v[1], v[0] > v[1], v[0] != v[1]}[relation])
	}
	if depth <= 0 || d.IntN(3) == 0 {
		return apply(fmt.Sprint("o", []int{22, 23, 24, 28, 29, 30}[relation]), compare, d.number(depth), d.number(0))
	}
	a, b, c := d.condition(depth-1), d.condition(depth-1), d.condition(0)
	differ := func(v []int) int { return truth(v[0] != v[1] && v[0] != v[2] && v[1] != v[2]) }
	return []node{
		apply("o20", slices.Max, a, b), apply("o21", slices.Min, a, b), apply("o71|3", slices.Max, a, b, c), apply("o70|3", slices.Min, a, b, c),
		apply("o34", func(v []int) int { return 1 - v[0] }, a),
		apply("o72", func(v []int) int { return v[2-v[0]] }, a, b, c),
		apply("o73", func(v []int) int { return truth(v[0] == v[1]) }, a, b),
		apply("o74|3", differ, variable(1), variable(2), d.number(depth-1)),
		apply("o75|3", func(v []int) int { return 1 - differ(v) }, variable(1), variable(2), variable(3)),
		apply(fmt.Sprint("o", []int{68, 62, 66, 63, 67, 69}[relation]), compare, d.constant(), d.count(depth-1)),
	}[d.IntN(10)]
}

func TestNestedLogicHasTheOptimumOfEnumeration(t *testing.T) {
	for seed := range uint64(200) {
		d := drawer{rand.New(rand.NewPCG(seed, 3))}
		defined, row, rule, gain := d.number(1), d.number(2), d.condition(2), d.number(2)
		text := head{sizes: "4 1 1 0 0 1", nonlinear: "4 4 4", discrete: "0 0 4 0 0", defined: "1 0 0 0 0"}.file(fmt.Sprintf(
			"V4 0 0|%s|C0|o1|%s|v4|L0|%s|O0 1|o0|v4|%s|r|1 1|b|0 0 1|0 -1 2|0 -1 2|0 -1 2|G0 3|1 0.5|2 -0.25|3 0.125|", defined.text, row.text, rule.text, gain.text))
		want := math.Inf(-1)
		for code := range 2 * 4 * 4 * 4 {
			if x := []int{code % 2, code/2%4 - 1, code/8%4 - 1, code/32 - 1}; row.at(x)-defined.at(x) <= 1 && rule.at(x) == 1 {
				want = max(want, float64(defined.at(x)+gain.at(x))+float64(4*x[1]-2*x[2]+x[3])/8)
			}
		}
		m, _, err := readModel("f", []byte(text))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		got, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
		if err != nil || (got.Status == solver.Infeasible) != math.IsInf(want, -1) || got.Status != solver.Infeasible && !(math.Abs(got.Objective-want) < 1e-4) {
			t.Fatalf("seed %d: %s at %v (%v), not %v\n%s", seed, got.Status, got.Objective, err, want, text)
		}
	}
}

func TestSetsAndComplements(t *testing.T) {
	// Three columns up to 1 gain 3, 1 and 4.
	const rest = "O0 1|n0|b|0 0 1|0 0 1|0 0 1|G0 3|0 3|1 1|2 4|"
	for segments, want := range map[string]float64{
		"S0 3 sosno|0 7|1 7|2 7|r|3|":                                4,
		"S0 3 sos|0 1|1 1|2 1|S4 2 sosref|1 1|2 2|r|3|":              5,
		"S0 3 sos|0 1|1 1|2 1|S4 2 sosref|1 1|2 2|S1 1 sos|0 1|r|3|": 8,
		"S0 3 sosno|0 -1|1 -1|2 -1|S4 3 ref|0 -1.5|1 9|2 0.5|r|3|":   7,
		"C0|n-0.25|r|5 3 1|J0 1|2 1|":                                5,
		"C0|o0|n0.25|o16|o15|o1|v2|n0.5|r|5 3 2|J0 1|0 0|":           8,
	} {
		m, _, err := readModel("f", []byte(head{sizes: "3 1 1"}.file(segments+rest)))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{}); err != nil || !(math.Abs(got.Objective-want) < 1e-6) {
			t.Errorf("%s: got %v (%v), want %v", segments, got.Objective, err, want)
		}
	}
}

func TestTheCallerSeesOnlyItsOwnColumns(t *testing.T) {
	text := head{sizes: "2 1 1 0 0 1"}.file("S0 2 block|0 1|1 2|L0|o20|o23|v0|n1|o23|v1|n1|O0 0|o15|o1|v0|n3|x2|0 1|1 4|r|3|b|0 0 5|0 0 5|")
	p, err := read("f", []byte(text), nil, nil, Options{})
	if err != nil {
		t.Fatal(err)
	}
	m := p.Model
	if !m.Feasible(p.Start) || m.Objective(p.Start) != 2 || !slices.Contains(m.Dualized, true) {
		t.Errorf("the start is %v, and the dualized rows are %v", p.Start, m.Dualized)
	}
	var answer strings.Builder
	err = p.WriteSolution(&answer, Solution{Values: p.Start, Duals: make([]float64, m.NumRows()), OnColumns: map[string][]float64{"rc": {math.NaN(), math.NaN(), 1}}})
	if want := "\n1\n1\n2\n2\n0\n1\n4\nobjno 0 0\n"; err != nil || !strings.HasSuffix(answer.String(), want) {
		t.Errorf("got %q, %v", answer.String(), err)
	}
}
