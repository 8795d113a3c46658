package solution

import (
	"bytes"
	"regexp"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
)

// format is a kind of solution file, known by a pattern near its start.
type format struct {
	pattern *regexp.Regexp
	read    func(*reader) error
	caveat  string
}

var formats = []format{
	{regexp.MustCompile(`\APK\x03\x04`), (*reader).workbook, ""},
	{regexp.MustCompile(`\A(<\?xml|<CPLEXSolution)`), (*reader).cplex, ""},
	{regexp.MustCompile(`\A\{\s*"`), (*reader).anyJSON, ""},
	{regexp.MustCompile(`\A(Model status\s*\n|# Primal solution values|# Columns )`), (*reader).highs, ""},
	{regexp.MustCompile(`\AColumns\s+Index Status`), (*reader).highsPretty,
		"HiGHS's pretty style rounds values to 6 digits; its raw style does not"},
	{regexp.MustCompile(`\A(c( .*)?\r?\n)*s (bas|ipt|mip) `), (*reader).glpkRaw, ""},
	{regexp.MustCompile(`\AProblem: .*\nRows: `), (*reader).glpkReport,
		"glpsol -o rounds values to 6 digits; glpsol -w does not"},
	{regexp.MustCompile(`\A[A-Z][^\n]* - objective value `), (*reader).cbc,
		"CBC rounds values to 8 digits"},
	{regexp.MustCompile(`\AProblem Statistics\s`), (*reader).xpressReport,
		"Xpress's .prt file rounds values to 6 decimals; its .slx file does not"},
	{regexp.MustCompile(`\A((\*.*\n)*NAME\b.*\n\s*(C|S|D|R|ENDATA)\s|ENDATA\s*\z)`), (*reader).xpressSLX, ""},
	{regexp.MustCompile(`\A\d+, *"[^"\n]*", *"[A-Z]", *"`), (*reader).xpressASC, ""},
	{regexp.MustCompile(`(?m)^(Value of objective function:|Actual values of the variables|This problem is (infeasible|unbounded))`), (*reader).lpSolve,
		"lp_solve rounds values to 6 digits"},
	{regexp.MustCompile(`(?im)^([^#\n].*)?(\bvariable\b.*\bvalue\b|\bvalue\b.*\bvariable\b)`), (*reader).csv, ""},
	{regexp.MustCompile(`\A(#|solution status:|objective value:|no solution available|=infeas=|\S+[ \t]+[-+.\d])`), (*reader).pairs, ""},
}

// headSize is how much of a file shows its format.
const headSize = 4096

// detect returns the way to read a file, and the format's caveat.
func detect(text []byte) (read func(*reader) error, caveat string) {
	head := bytes.TrimSpace(text)
	head = head[:min(len(head), headSize)]
	for _, f := range formats {
		if f.pattern.Match(head) {
			return f.read, f.caveat
		}
	}
	return (*reader).unknownFormat, ""
}

func (r *reader) unknownFormat() error {
	text := matrixfile.Trim(r.Text)
	if len(text) == 0 {
		return r.Errorf(r.Text, "the solution file is empty")
	}
	return r.Errorf(text, "expected the header variable,value, or a solution file of HiGHS, CBC, GLPK, lp_solve, SCIP, Gurobi, CPLEX or Xpress")
}
