// Package formattest gives the tests of the file formats hostile models, and
// ways to compare what is read with what was meant.
package formattest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/model"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func word(random *rand.Rand) string {
	if random.IntN(4) == 0 {
		return word(random) + word(random)
	}
	return pick(random, "x", "y", "e", "_", "E1", "inf", "nancy", "free", "End", "st", "name", "RHS", "BND", "obj", "BLOCK", "MARKER",
		"'MARKER'", "1", "-1", "1e5", ".", " ", "a b", "a_b", "a-b", "a%20b", "+", "$", "*", `\`, ":", "<=", "[", "]", "(", ")", ",", "'", `"`,
		"\n", "\t", "é", "東", "=cmd", "@", "#2", "C1", "R1", "C0000002", "R0000001", ".upper", strings.Repeat("long", 12), strings.Repeat("n", 93))
}

func number(random *rand.Rand) float64 {
	magnitude := pick(random, 1, 1, 2, 10, 99, 100, 0.1, 0.2, 0.9, 1.0/3, 1.4e-6, 1e-4, 5e-324, 1e-300, 123456789012345, 1e15, 1<<53, 4e19,
		random.Float64(), math.Exp(random.Float64()*80-40))
	return magnitude * pick(random, 1.0, -1.0)
}

func bounds(random *rand.Rand) (lower, upper float64) {
	a, b, infinity := number(random), number(random), math.Inf(1)
	lower = pick(random, 0, 0, math.Copysign(0, -1), -infinity, -infinity, min(a, b), min(a, b))
	return lower, pick(random, 0, 1, infinity, infinity, max(a, b), max(a, b), max(lower, -1))
}

// Hostile returns a small random model whose names, bounds and numbers are
// the kind that writers get wrong. Its printed names are distinct.
func Hostile(seed uint64) *model.Model {
	random := rand.New(rand.NewPCG(seed, 1))
	m := &model.Model{
		Name: word(random), ObjectiveName: word(random),
		Maximize: random.IntN(2) == 0, Constant: pick(random, 0, number(random)),
	}
	for range random.IntN(9) {
		lower, upper := bounds(random)
		m.AddColumn(pick(random, 0, number(random)), lower, upper, random.IntN(2) == 0)
	}
	for range random.IntN(7) {
		var cols []int32
		var coefs []float64
		for _, j := range random.Perm(m.NumCols())[:random.IntN(m.NumCols()+1)] {
			cols, coefs = append(cols, int32(j)), append(coefs, number(random))
		}
		lower, upper := bounds(random)
		m.AddRow(lower, upper, cols, coefs)
	}
	for ok := false; !ok; ok = distinct(m.NumCols(), m.ColName) && distinct(m.NumRows(), m.RowName) {
		m.Symbols = nil
		m.Variables, m.Constraints = families(random, m, m.NumCols()), families(random, m, m.NumRows())
	}
	return m
}

func families(random *rand.Rand, m *model.Model, count int) []model.Family {
	var all []model.Family
	for first := 0; first < count; {
		f := model.Family{Name: word(random), First: first, Count: 1, Dim: random.IntN(3), Verbatim: random.IntN(3) == 0}
		if f.Verbatim {
			f.Dim = 1
		}
		if f.Dim > 0 {
			f.Count += random.IntN(count - first)
		}
		for range f.Count * f.Dim {
			symbol := model.Symbol{Text: word(random)}
			if !f.Verbatim && random.IntN(3) == 0 {
				symbol = model.Symbol{Text: pick(random, "1", "-1", "1.5", "1e+20"), Numeric: true}
			}
			if !slices.Contains(m.Symbols, symbol) {
				m.Symbols = append(m.Symbols, symbol)
			}
			f.Keys = append(f.Keys, int32(slices.Index(m.Symbols, symbol)))
		}
		if first += f.Count; random.IntN(8) > 0 {
			all = append(all, f)
		}
	}
	return all
}

func distinct(count int, name func(int) string) bool {
	seen := map[string]bool{}
	for i := range count {
		seen[name(i)] = true
	}
	return len(seen) == count
}

// Large returns a model that takes many chunks to write.
func Large() *model.Model {
	const size = 17000
	random := rand.New(rand.NewPCG(1, 2))
	m := new(model.Model)
	var all []int32
	for j := range size {
		all = append(all, m.AddColumn(number(random), 0, pick(random, 1.0, 7.0), j%5000 < 4000))
	}
	m.AddRow(1, 1, all, slices.Repeat([]float64{3}, size))
	for i := range int32(size - 1) {
		m.AddRow(math.Inf(-1), number(random), []int32{i, i + 1}, []float64{1, number(random)})
	}
	return m
}

// Show prints a model on one line, such as "max 3 x + 2; c: x in [1,4]; x in [0,inf] int".
func Show(m *model.Model) string {
	sum := func(cols []int32, coefs []float64) string {
		var terms []string
		for k, j := range cols {
			if coefs[k] != 0 {
				terms = append(terms, strings.TrimPrefix(fmt.Sprint(coefs[k], " ", m.ColName(int(j))), "1 "))
			}
		}
		return strings.Join(terms, " + ")
	}
	infinities := strings.NewReplacer("+Inf", "inf", "Inf", "inf")
	span := func(lower, upper float64) string {
		return infinities.Replace(fmt.Sprintf(" in [%v,%v]", lower, upper))
	}
	all := make([]int32, m.NumCols())
	for j := range all {
		all[j] = int32(j)
	}
	parts := []string{map[bool]string{false: "min ", true: "max "}[m.Maximize] + sum(all, m.Cost)}
	if m.Constant != 0 {
		parts[0] += fmt.Sprint(" + ", m.Constant)
	}
	for i := range m.NumRows() {
		parts = append(parts, m.RowName(i)+": "+sum(m.Matrix.Line(i))+span(m.RowLower[i], m.RowUpper[i]))
	}
	for j := range m.NumCols() {
		if m.Integer[j] || m.ColLower[j] != 0 || !math.IsInf(m.ColUpper[j], 1) {
			parts = append(parts, m.ColName(j)+span(m.ColLower[j], m.ColUpper[j])+map[bool]string{true: " int"}[m.Integer[j]])
		}
	}
	return strings.Join(parts, "; ")
}

// Reader is the Read of a matrix format.
type Reader func(name string, text []byte) (*model.Model, []error, error)

// Case is a file, and what reading it gives.
type Case struct {
	Name, Text string
	// Want is the model as [Show] prints it; Warning and Error are patterns.
	Want, Warning, Error string
}

// Check reads each case.
func Check(t *testing.T, read Reader, cases []Case) {
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			m, warnings, err := read("f", []byte(c.Text))
			if c.Error != "" {
				Fails(t, err, c.Error)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := Show(m); got != c.Want {
				t.Errorf("got  %s\nwant %s", got, c.Want)
			}
			if got := fmt.Sprint(warnings); (c.Warning == "") != (warnings == nil) || !regexp.MustCompile(c.Warning).MatchString(got) {
				t.Errorf("got the warnings %s, want %q", got, c.Warning)
			}
		})
	}
}

// Fails demands an error that matches pattern.
func Fails(t *testing.T, err error, pattern string) {
	t.Helper()
	if err == nil || !regexp.MustCompile("(?s)"+pattern).MatchString(err.Error()) {
		t.Errorf("got the error %v, want %q", err, pattern)
	}
}
