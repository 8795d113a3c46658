package lp_test

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen/internal/formattest"
	"github.com/vprpc/vprpc/codegen/lp"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/model"
)

func write(w io.Writer, m *model.Model, threads int) ([]string, error) {
	return lp.Write(w, m, lp.Options{Threads: threads})
}

func TestText(t *testing.T) {
	const want = `\Problem name: sample
Maximize
 profit: + 3 x(New%20York) - x(a%2B) + x(1) + x(long) - _e + 2 objective.constant
Subject To
 c(New%20York): + 2 x(New%20York) + x(a%2B) >= 1
 c(New%20York).upper: + 2 x(New%20York) + x(a%2B) <= 7
 c(a%2B): + 3 x(1) <= 1
 c(long): + _e >= -2.5
Bounds
 0 <= x(New%20York) <= 10
 _e free
 objective.constant = 1
Generals
 x(New%20York)
Binaries
 x(a%2B)
 x(long)
End
`
	if got := formattest.Writer(write).Text(t, formattest.Sample(), 1); string(got) != want {
		t.Errorf("got\n%s", got)
	}
	m, _, err := lp.Read("f", []byte(want))
	if err != nil || m.Name != "sample" || m.ObjectiveName != "profit" || m.NumRows() != 3 || m.Constraints[0].Line != 5 {
		t.Errorf("read back %+v, %v", m, err)
	}
}

func TestNotes(t *testing.T) {
	m := formattest.Sample()
	m.Constant, m.ColUpper[0], m.ColUpper[2], m.RowLower[2] = 0, -1, 1e25, math.Inf(-1)
	m.Variables[1].Name = strings.Repeat("n", 101)
	notes, err := lp.Write(io.Discard, m, lp.Options{})
	want := []string{"1 name is too long", "1 row has no bounds", "1 ranged row is", "1 column has an upper bound below", "x(1) has the bound 1e+25"}
	if err != nil || !slices.EqualFunc(notes, want, strings.HasPrefix) {
		t.Errorf("got %q, %v", notes, err)
	}
}

func TestRoundTrips(t *testing.T)   { formattest.RoundTrips(t, write, lp.Read, 0, 0) }
func TestLargeFiles(t *testing.T)   { formattest.LargeFiles(t, write, lp.Read) }
func TestGLPKExamples(t *testing.T) { formattest.GLPKExamples(t, "*.lp", portable.LP, lp.Read) }

// rows puts lines after a start that is 3 lines long.
func rows(lines string) string { return "Minimize\n z: x\nSubject To\n" + lines + "\nEnd\n" }

const (
	gurobi = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
	pulp   = "\\* m *\\\nMinimize\nOBJ: x\nSubject To\n"
)

func goodFiles() []formattest.Case {
	return []formattest.Case{
		{Name: "on one line", Text: "max 2x+3y st c1:x+y<=4 c2: x>=1 end", Want: "max 2 x + 3 y; c1: x + y in [-inf,4]; c2: x in [1,inf]"},
		{Name: "empty", Text: "MINIMIZE\nobj:\nSUCH  THAT\nBOUNDS\nEND", Want: "min "},
		{Name: "relations", Text: rows("x < 1\nx =< 2\nx > 3\nx => 4\nx == 5\nx <-6"),
			Want: "min x; R1: x in [-inf,1]; R2: x in [-inf,2]; R3: x in [3,inf]; R4: x in [4,inf]; R5: x in [5,5]; R6: x in [-inf,-6]"},
		{Name: "signs and exponents", Text: rows("c: - -1 x + -2e1y -.5e-1 e + 3 * w + 2eels >= + 1E+1"), Want: "min x; c: x + -20 y + -0.05 e + 3 w + 2 eels in [10,inf]"},
		{Name: "Pyomo", Text: "\\* Source Pyomo model name=m *\\\n\nmin \nz:\n+2 x(1_a)\n\ns.t.\n\nc_l_c(1)_:\n+1 x(1_a)\n>= 1\n\nbounds\n   -inf <= x(1_a) <= +inf\ngeneral\n  x(1_a)\nend\n",
			Want: "min 2 x(1_a); c_l_c(1)_: x(1_a) in [1,inf]; x(1_a) in [-inf,inf] int"},
		{Name: "JuMP", Text: "minimize\nobj: 1 x_1_\nsubject to\nc: -2 <= 1 x_1_ + 1 y <= 10\nd: 0 <= 1\nBounds\n-infinity <= y <= 3\nEnd\n",
			Want: "min x_1_; c: x_1_ + y in [-2,10]; d:  in [-inf,1]; y in [-inf,3]"},
		{Name: "Gurobi", Text: "Minimize\n  x[a-b,-1] + y[2]\nSubject To\n c[a:b]: x[a-b,-1]\n   >= 1\n 1-a: = 0\nLazy Constraints\n l: y[2] <= 3\nBounds\nEnd\n",
			Want: "min x[a-b,-1] + y[2]; c[a:b]: x[a-b,-1] in [1,inf]; 1-a:  in [0,0]; l: y[2] in [-inf,3]"},
		{Name: "signs in Gurobi's names", Text: gurobi + rows(`a-b: 2 t-shirt + a+b - 2 -g + 3x + 1e5y + p\q + h^2 + l=m <= -4`+"\nBounds\n -5 <= t-shirt <= 1e+02\n -g free\n 3x >= -infinity\nGenerals\n 3x a+b"),
			Want:    `min x; a-b: 2 t-shirt + a+b + -2 -g + 3x + 1e5y + p\q + h^2 + l=m in [-inf,-4]; t-shirt in [-5,100]; a+b in [0,inf] int; -g in [-inf,inf]; 3x in [-inf,inf] int`,
			Warning: "3x is read as one name"},
		{Name: "a keyword in Gurobi's terms", Text: gurobi + "Minimize\n  max + x\nEnd", Want: "min max + x"},
		{Name: "a row typed into Gurobi's file", Text: gurobi + rows("c:x + y <=4\\ a note\nBounds\n 1<= y"), Want: "min x; c: x + y in [-inf,4]; y in [1,inf]"},
		{Name: "signs in SCIP's names", Text: "\\ SCIP STATISTICS\n" + rows("c: +1 t-shirt -2.5e+01 x >= +0"), Want: "min x; c: t-shirt + -25 x in [0,inf]"},
		{Name: "signs in PuLP's names", Text: pulp + "at:8>7: 2 a*b - k<3 + 08:00\n + 1st+x >= 1e-05\nBounds\n k<3 <= 4\n 1 <= 08:00\nBinaries\n1st\nEnd",
			Want: "min x; at:8>7: 2 a*b + -1 k<3 + 08:00 + 1st + x in [1e-05,inf]; k<3 in [0,4]; 08:00 in [1,inf]; 1st in [0,1] int"},
		{Name: "terms typed under a title", Text: pulp + "c: 4y + 5*w >= 9\nEnd", Want: "min x; c: 4 y + 5 w in [9,inf]"},
		{Name: "a row typed under a title", Text: pulp + "c: x+y>=9\nEnd", Want: "min x; c: x + y in [9,inf]"},
		{Name: "a digit first in PuLP's names", Text: pulp + "c: 4y + 5 2nd >= 9\nEnd", Want: "min x; c: 4y + 5 2nd in [9,inf]"},
		{Name: "bounds typed into Gurobi's file", Text: gurobi + rows("c: x + y >= 1\nBounds\n 1<=x<=2\n y<=3"), Want: "min x; c: x + y in [1,inf]; x in [1,2]; y in [0,3]"},
		{Name: "hyphen in a plain file", Text: rows("c: t-shirt + x >= 1\nd: a-b+x >= 0"), Want: "min x; c: t + -1 shirt + x in [1,inf]; d: a + -1 b + x in [0,inf]", Warning: `4:4.*t-shirt is read as a difference[^\n]*\n.*\n[ ^~]*\]`},
		{Name: "a column called scenario", Text: rows("scenario + x >= 1\nBounds\nscenario <= 2"), Want: "min x; R1: scenario + x in [1,inf]; scenario in [0,2]"},
		{Name: "HiGHS", Text: "min\n obj: +1 x \nst\nbounds\n x <= 1\nbin\n x\ngen\nsemi\nend\n", Want: "min x; x in [0,1] int"},
		{Name: "lazy levels", Text: rows("Lazy Constraints 2\n x <= 4\nLAZY\tCONSTRAINTS 3 \\ eager\n - x <= 1\nUser Cuts -1 u: x <= 5\nLazy Constraints\n 2\n x <= 9"),
			Want: "min x; R1: x in [-inf,4]; R2: -1 x in [-inf,1]; u: x in [-inf,5]; R4: 2 x in [-inf,9]"},
		{Name: "row beside the lazy header", Text: rows("Lazy Constraints 2 x <= 4"), Want: "min x; R1: 2 x in [-inf,4]", Warning: "4:18.*section's level"},
		{Name: "block comments", Text: "/* a; b\n*/ min/**/ x/* cost */ + a/b\nst /* c: x >= 9\n */ c: 2 /* * */ x >= 3 /* floor */\nend /* done */",
			Want: "min x + a/b; c: 2 x in [3,inf]"},
		{Name: "colon in an unlabelled row", Text: rows("at_08:00 + x >= 3"), Want: "min x; at_08: x in [3,inf]", Warning: "4:1.*cannot hold a colon"},
		{Name: "falling range", Text: rows("9 >= x >= 2"), Want: "min x; R1: x in [2,9]"},
		{Name: "number on the left", Text: rows("c: 2 <= 3 x\nd: x <= inf"), Want: "min x; c: 3 x in [2,inf]; d: x in [-inf,inf]"},
		{Name: "unnamed row beside its name", Text: rows("x >= 1\nR1: x <= 2"), Want: "min x; R1_: x in [1,inf]; R1: x in [-inf,2]"},
		{Name: "keywords as names", Text: "max\n obj: 2 end + bin\nst\n st: end + bin <= 4\n bounds : bin >= 1\nbounds\n end <= 3\n bin free\nbin\n end\nend",
			Want: "max 2 end + bin; st: end + bin in [-inf,4]; bounds: bin in [1,inf]; end in [0,1] int; bin in [-inf,inf]", Warning: "beyond 0 and 1"},
		{Name: "bounds", Text: rows("Bounds\n 1 <= a\n 5 >= b\n 5 >= c >= -1\n d = 2\n e Free\n f >= -1e30\n f <= 7"),
			Want: "min x; a in [1,inf]; b in [0,5]; c in [-1,5]; d in [2,2]; e in [-inf,inf]; f in [-inf,7]"},
		{Name: "tight binary", Text: rows("Bounds\n x >= 1\nBinaries\n x"), Want: "min x; x in [1,1] int"},
		{Name: "objective constant", Text: "max\n 2 + x + 3\nst\nend", Want: "max x + 5", Warning: "2:8.*constant is kept"},
		{Name: "constant on the left", Text: rows("c: x + 2 <= 10"), Want: "min x; c: x in [-inf,8]", Warning: "4:6.*moved"},
		{Name: "repeated variable", Text: rows("c: x + y - x + 2 y <= 1"), Want: "min x; c: 3 y in [-inf,1]", Warning: "(?s)twice.*and 1 more"},
		{Name: "repeated row name", Text: rows("c: x >= 1\nc: x <= 2"), Want: "min x; c: x in [1,inf]; R2: x in [-inf,2]", Warning: "5:1.*already a row"},
		{Name: "negative upper bound", Text: rows("Bounds\n x <= -2"), Want: "min x; x in [0,-2]", Warning: "keeps the lower bound 0"},
		{Name: "tiny coefficient", Text: rows("a: >= 0\nc: 1e-12 x >= 1"), Want: "min x; a:  in [0,inf]; c: 1e-12 x in [1,inf]", Warning: "f:5: .*c has the coefficient 1e-12 for x"},
		{Name: "new integer", Text: rows("Generals\n x y"), Want: "min x; x in [0,inf] int; y in [0,inf] int", Warning: "5:4.*in no row"},
	}
}

func badFiles() []formattest.Case {
	return []formattest.Case{
		{Name: "no text", Error: "f:1:1: .*expected Minimize or Maximize"},
		{Name: "cut short", Text: "min\n x\nst\n c: x >= 1\n", Error: "f:4:11: .*expected End.*cut short"},
		{Name: "lp_solve", Text: "/* model */\nmax: 3x + 2y;\nc1: x + y <= 4;\n", Error: "lp_solve's own LP format"},
		{Name: "open comment", Text: rows("/* a\n*/ c: x >= 1 /* d: x <= 2"), Error: "f:5:14: .*never closed"},
		{Name: "foreign comment", Text: rows("# the floor\nc: x >= 1"), Error: `f:4:.*comment in an LP file starts with \\`},
		{Name: "colon in a term", Text: rows("c: 2 at_08:00 >= 1"), Error: "f:4:6: .*the name at_08:00 holds a colon"},
		{Name: "colon in a label", Text: rows("cap:north: x >= 1"), Error: "f:4:1: .*the name cap:north holds a colon"},
		{Name: "colon in a bound", Text: rows("Bounds\n a:b <= 1"), Error: "f:5:2: .*the name a:b holds a colon"},
		{Name: "scenario", Text: rows("Generals\n x\nScenario high\nBounds\n x <= 3"), Error: "f:6:1: .*scenarios are not supported"},
		{Name: "scenario after bounds", Text: rows("Bounds\n x <= 3\nScenario 0\nScenario 1"), Error: "f:6:1: .*scenarios are not supported"},
		{Name: "no blanks in Gurobi's file", Text: gurobi + rows("c: x+y<=4"), Error: "only blanks end a name"},
		{Name: "no-break space", Text: rows("c: 2\u00a0x >= 1"), Error: "f:4:5: .*no-break space"},
		{Name: "missing sign", Text: rows("c: x y <= 1"), Error: "f:4:6: .*expected a sign"},
		{Name: "missing Subject To", Text: "min\n x\n c: x >= 1\nend", Error: "f:3:2: .*Subject To"},
		{Name: "missing relation", Text: rows("c: x + y\nd: x >= 1"), Error: "f:5:1: .*expected a sign"},
		{Name: "variable on the right", Text: rows("c: x <= y"), Error: "f:4:9: .*variables belong on the left"},
		{Name: "term on the right", Text: rows("c: x <= 2 y\n- x >= 1"), Error: "f:4:11: .*row to end"},
		{Name: "sum on the right", Text: rows("c: x <= 2 + y\n- x >= 1"), Error: "f:4:11: .*row to end"},
		{Name: "two right sides", Text: rows("c: x + y >= 2 <= 10"), Error: "f:4:15: "},
		{Name: "mixed range", Text: rows("c: 1 <= x >= 2"), Error: "f:4:11: .*a range needs"},
		{Name: "bad number", Text: rows("c: 1.2.3 x <= 1"), Error: "f:4:4: .*expected a number"},
		{Name: "overflow", Text: rows("c: 1e999 x <= 1"), Error: "f:4:4: .*too large"},
		{Name: "infinite right side", Text: rows("c: x >= inf"), Error: "f:4:1: .*infinite"},
		{Name: "bad bound", Text: rows("Bounds\n x 3"), Error: "f:5:4: .*or free"},
		{Name: "infinite fixing", Text: rows("Bounds\n x = -inf"), Error: "f:5:2: .*cannot have the bound"},
		{Name: "two objectives", Text: rows("Maximize\n x"), Error: "f:4:1: .*only one objective"},
		{Name: "an objective with no label", Text: "Minimize multi-objectives\n a: Priority=1\n x\n y\nEnd", Error: "f:4:2: .*another objective's label"},
		{Name: "no weight at all", Text: "Minimize multi-objectives\n a: Weight=0\n x\nEnd", Error: "every objective has the weight 0"},
		{Name: "quadratic objective", Text: "min\n x + [ x^2 ] / 2\nst\nend", Error: "f:2:8: .*not linear"},
		{Name: "products with no divisor", Text: "min\n x + [ 4 b * x ]\nst\nbin\n b\nend", Error: "f:2:6: .*CPLEX halves"},
		{Name: "quadratic row", Text: rows("c: [ x * y ] <= 1"), Error: "f:4:6: .*neither x nor y is binary"},
		{Name: "cube", Text: rows("c: [ x ^ 3 ] <= 1"), Error: `f:4:10: .*expected \* and a variable, or \^ 2`},
		{Name: "bare product", Text: rows("c: x * y <= 1"), Error: "f:4:4: .*square brackets"},
		{Name: "indicator on a sum", Text: rows("c: a + b = 1 -> x <= 3"), Error: "f:4:1: .*starts with a binary"},
		{Name: "indicator on 2", Text: rows("c: b = 2 -> x <= 3"), Error: "f:4:1: .*0 or 1, not 2"},
		{Name: "two indicators", Text: rows("c: b = 1 -> a = 1 -> x <= 3"), Error: "f:4:19: .*row to end"},
		{Name: "product under an indicator", Text: rows("c: b = 1 -> [ x * b ] <= 3"), Error: "f:4:15: .*cannot have a quadratic term"},
		{Name: "member of no set", Text: rows("SOS\n x:1 y:2"), Error: "f:5:2: .*expected a set"},
		{Name: "set with no order", Text: rows("SOS\n s: S2 :: x:1 y:1 z:2"), Error: "f:5:2: .*no order"},
		{Name: "infinite weight", Text: rows("SOS\n s: S1 :: x:1 y:inf"), Error: "f:5:2: .*must be finite"},
		{Name: "Xpress's SOS", Text: rows("s: x + 2 y = S1"), Error: "belongs in a section SOS"},
		{Name: "Xpress's thresholds", Text: rows("s.c.\n x >= 2"), Error: "f:4:1: .*Xpress"},
		{Name: "smooth function", Text: rows("General Constraints\n g: y = EXP ( x )"), Error: "f:5:9: .*with EXP are not supported"},
		{Name: "length", Text: rows("General Constraints\n g: y = NORM ( 2 ) ( x , z )"), Error: "f:5:2: .*only the norms"},
		{Name: "points out of order", Text: rows("General Constraints\n y = PWL ( x ) : (1, 0) (0, 1)"), Error: "f:5:2: .*left to right"},
	}
}

func TestRead(t *testing.T) { formattest.Check(t, lp.Read, append(goodFiles(), badFiles()...)) }

func TestReadFile(t *testing.T) {
	formattest.Files(t, write, lp.Read, lp.ReadFile, append(goodFiles(), badFiles()...))
}

func FuzzRead(f *testing.F) { formattest.Fuzz(f, write, lp.Read, append(goodFiles(), badFiles()...)) }
