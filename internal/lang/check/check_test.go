package check

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

func checked(t *testing.T, text string) (Result, tree.Report) {
	var report tree.Report
	config := Config{MaxNesting: 100, MaxIncludeDepth: 10}
	return Files(t.Context(), &tree.File{Name: "m.mod", Text: []byte(text)}, nil, config, &tree.Program{Symbols: symbol.NewTable()}, &report), report
}

// bracketed spells an expression with brackets round every operation.
func bracketed(e *tree.Expr) string {
	if e.Op == tree.Ref {
		return e.Decl.Name
	}
	parts := []string{string(e.Op)}
	for _, arg := range e.Args {
		parts = append(parts, bracketed(arg))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func TestOperatorsBindAsInMathProg(t *testing.T) {
	for text, want := range map[string]string{
		"param p := a + b * c":                                     "(+ a (* b c))",
		"param p := -a ^ b ^ c":                                    "(negate (^ a (^ b c)))",
		"param p := sum{S} a * b + c":                              "(+ (sum (* a b)) c)",
		"param p := if a < b or b < c and not a = c then a else b": "(if (or (< a b) (and (< b c) (not (= a c)))) a b)",
		"set p := S union S inter S":                               "(union S (inter S S))",
	} {
		result, report := checked(t, "param a; param b; param c; set S;"+text+";")
		if err := report.Err(); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := bracketed(result.Names["p"].Value); got != want {
			t.Errorf("%s is read as %s, want %s", text, got, want)
		}
	}
}

func TestEachIndependentFaultIsReportedOnce(t *testing.T) {
	_, report := checked(t, "set S; var x{S};\nparam p := q + 1;\nparam r := p;\nset S;\nc: x[1, 2] >= 0;\nd: x[1] * x[2] >= 0;\nparam s := S + 1;")
	var got []string
	for _, d := range report.Errors {
		got = append(got, fmt.Sprint(d.Line, " ", d.Code))
	}
	if want := []string{"2 undeclared", "4 redeclared", "5 arity", "6 nonlinear", "7 type"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
