package codegen_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/model"
)

func TestProductsGetOnlyTheRowsThatTheirSignsNeed(t *testing.T) {
	const variables = "var a binary; var b integer, >= 0, <= 1; var c >= 2, <= 5;"
	for text, want := range map[string][]string{
		"minimize z: a * b + 2 * b * a * a;": {"a_times_b_ge2: -1*a -1*b 1*a_times_b in [-1,+Inf]"},
		"maximize z: a * b;":                 {"a_times_b_le1: -1*a 1*a_times_b in [-Inf,0]", "a_times_b_le2: -1*b 1*a_times_b in [-Inf,0]"},
		"r: 3 >= c * a;": {
			"r: -1*a_times_c in [-3,+Inf]",
			"a_times_c_ge1: -2*a 1*a_times_c in [0,+Inf]", "a_times_c_ge2: -5*a -1*c 1*a_times_c in [-5,+Inf]",
		},
		"r: a * a + a * b - b * a <= 1;": {"r: 1*a in [-Inf,1]"},
	} {
		wantEqual(t, rowTexts(compile(t, variables+text, codegen.Options{}).Model), want)
	}
}

func TestProductsTakeTheAnnotationsOfTheirFactors(t *testing.T) {
	m := compile(t, `
		@master var open{1..2} binary; @block(k) var use{k in 1..2} binary; var open_times_use;
		minimize z: open[1] * open[2] + open[1] * use[2] + use[1] * use[2];`, codegen.Options{}).Model
	wantEqual(t, columnNames(m)[5:], []string{"open_times_open[1,2]", "open_times_use_[1,2]", "use_times_use[1,2]"})
	wantEqual(t, m.Master[5:], []bool{true, false, false})
	wantEqual(t, m.Block[5:], []int32{model.NoBlock, 1, model.NoBlock})
	wantEqual(t, m.Products[1], model.Product{Column: 6, Left: 0, Right: 3})
}

// polynomial is a random expression in three binaries and an integer c from -1 to 2.
type polynomial struct {
	text  string
	value func(point []float64) float64
}

func randomPolynomial(r *rand.Rand) polynomial {
	var terms []string
	var coefs []float64
	var factors [][]int
	for range 1 + r.IntN(2) {
		coef, picked := r.IntN(7)-3, r.Perm(4)[:1+r.IntN(3)]
		term := fmt.Sprint(coef)
		for _, j := range picked {
			term += "*" + []string{"b[1]", "b[2]", "(1 - b[3])", "c"}[j]
		}
		terms, coefs, factors = append(terms, term), append(coefs, float64(coef)), append(factors, picked)
	}
	return polynomial{strings.Join(terms, " + "), func(point []float64) (sum float64) {
		for i, term := range coefs {
			for _, j := range factors[i] {
				term *= []float64{point[0], point[1], 1 - point[2], point[3]}[j]
			}
			sum += term
		}
		return sum
	}}
}

// eachPoint visits the whole points within the bounds of the columns from first up to last.
func eachPoint(m *model.Model, point []float64, first, last int, visit func()) {
	if first == last {
		visit()
		return
	}
	for point[first] = m.ColLower[first]; point[first] <= m.ColUpper[first]; point[first]++ {
		eachPoint(m, point, first+1, last, visit)
	}
}

// At each point of the real variables, the auxiliary columns must be able to
// reach feasibility just when the polynomial row holds, and at best give the polynomial objective.
func TestLinearisationAgreesWithThePolynomials(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		objective, row := randomPolynomial(r), randomPolynomial(r)
		sense, relation := r.IntN(2), r.IntN(3)
		text := fmt.Sprintf("var b{1..3} binary; var c integer, >= -1, <= 2; all: sum{i in 1..3} b[i] <= 3; %s z: %s; r: %s %s 0;",
			[]string{"minimize", "maximize"}[sense], objective.text, row.text, []string{"<=", "=", ">="}[relation])
		m := compile(t, text, codegen.Options{}).Model
		sign, point := float64(1-2*sense), make([]float64, m.NumCols())
		eachPoint(m, point, 0, 4, func() {
			best, want := math.Inf(1), math.Inf(1)
			eachPoint(m, point, 4, m.NumCols(), func() {
				if m.Feasible(point) {
					best = min(best, sign*m.Objective(point))
				}
			})
			exact := slices.Clone(point)
			for _, p := range m.Products {
				exact[p.Column] = exact[p.Left] * exact[p.Right]
			}
			holds := []bool{row.value(point) <= 0, row.value(point) == 0, row.value(point) >= 0}[relation]
			if holds {
				want = sign * objective.value(point)
			}
			if best != want || m.Feasible(exact) != holds || m.Objective(exact) != objective.value(point) {
				t.Fatalf("%s\nat %v the best is %v and not %v", text, exact, best, want)
			}
		})
	}
}
