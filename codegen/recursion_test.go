package codegen_test

import (
	"testing"

	"github.com/vprpc/vprpc/codegen"
)

// Each condition names the declaration itself, and ends only because of the guard before it.
func TestRecursiveConditionsStayBehindTheirGuards(t *testing.T) {
	for declaration, want := range map[string]string{
		"param f{i in I} := 1 + sum{j in I, k in I: k > i and k = j and f[j] > 0} 1;":                         "20",
		"param f{i in I} := 1 + sum{j in I: j > i and f[i] > 0 and j < i} 1;":                                 "",
		"param f{i in I} := 1 + sum{j in I: j > i and f[1 + i mod 20] > 0} 1;":                                "20",
		"param f{i in I} := 1 + sum{j in I: j > i and j = 21 - f[1 + i mod 20]} 1;":                           "2",
		"param f{i in I} := 1 + sum{j in I, k in I: k > i and k = j and exists{l in 1..f[j]} l > 0} 1;":       "20",
		"set R{i in I} := {i} union {j in I: j > i and j in R[1 + i mod 20]}; param f{i in I} := card(R[i]);": "20",
	} {
		text := "set I := 1..20;" + declaration + `printf "%d", f[1];`
		if want != "" {
			wantEqual(t, printed(t, text, codegen.Options{}), want)
			continue
		}
		_, err := codegen.CompileText(t.Context(), text, codegen.Options{})
		wantError(t, err, "--max-recursion")
	}
}

func TestAGuardedConditionDoesNotReachALimitOnEveryTurn(t *testing.T) {
	const text = `param g{i in 1..1e6} := if i > 1 then g[i-1] + 1;
		printf "%d", sum{i in 1..1e5, j in 1..20: j > 20 and g[1e6-i] > 0} 1;`
	wantEqual(t, printed(t, text, codegen.Options{}), "0")
}
