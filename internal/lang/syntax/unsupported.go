package syntax

import (
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

// unsupported says what to write in place of the statements of AMPL that the language lacks.
var unsupported = map[string]string{
	"repeat":    "a model is solved once, so use for or a recursive parameter, or solve in a loop from Python or Go",
	"break":     "give the loop's domain a condition",
	"continue":  "give the loop's domain a condition",
	"problem":   "a model is solved once, so use drop and fix, or a model block",
	"read":      "write table ... IN, which reads as it is declared, or a data file",
	"write":     "write table ... OUT after solve, or compile the model with -o",
	"update":    "change the data with let",
	"delete":    "use drop",
	"purge":     "use drop",
	"redeclare": "use let, or drop and a new name",
	"shell":     "a model runs no program",
	"function":  "a model loads no library",
	"load":      "a model loads no library",
	"cd":        "name each file from the script's folder",
}

// explainUnsupported recognises the constructs of AMPL that the language lacks.
func (p *Parser) explainUnsupported(tokens []Token, at int) *diag.Diagnostic {
	refuse := func(token Token, what, instead string) *diag.Diagnostic {
		return p.span(token).Faultf(diag.Unsupported, "%s is not supported; %s", what, instead)
	}
	first, token := tokens[0], tokens[at]
	if instead := unsupported[first.Value]; instead != "" && tokens[1].Value != ":" {
		// What is left of a loop's body would only cause more errors.
		p.Abandoned = p.Abandoned || first.Value == "repeat"
		return refuse(first, "AMPL's "+first.Value+" statement", instead)
	}
	previous := tokens[max(at-1, 0)]
	switch {
	case first.Value == "solve" && at == 1 && token.Type == Name && !slices.Contains(statementWords, token.Value):
		return refuse(token, "solving a named problem", "use drop and fix, and then solve alone")
	case first.Value == "table" && (slices.ContainsFunc(tokens, isAMPLTableWord) || token.Value == ":" && (at == 2 || previous.Value == "IN" || previous.Value == "OUT")):
		return refuse(first, "AMPL's form of the table statement", `write table t IN "CSV" "f.csv": S <- [KEY], p ~ FIELD;`)
	case token.Value == "complements":
		return refuse(token, "a complementarity constraint", "write a >= 0 and b >= 0 and (a = 0 or b = 0)")
	}
	return nil
}

func isAMPLTableWord(token Token) bool {
	return slices.Contains([]string{"INOUT", "ODBC", "odbc", "tableproxy", "amplxl", "amplcsv"}, strings.Trim(token.Value, `"'`))
}
