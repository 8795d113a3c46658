package mps_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen/internal/formattest"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/internal/files/portable"
)

// Most cases add to this start, which is 6 lines long.
const (
	start   = "NAME t\nROWS\n N z\n L c\nCOLUMNS\n x z 1 c 2\n"
	integer = "NAME t\nROWS\n N z\nCOLUMNS\n M 'MARKER' 'INTORG'\n x z 1\n M 'MARKER' 'INTEND'\n"
	rows    = "ROWS\n N z\nCOLUMNS\n x z 1\nENDATA\n"
	plain   = "min x; c: 2 x in [-inf,0]"
)

func bounded(lines string) string { return start + "BOUNDS\n" + lines + "\nENDATA\n" }

func goodFiles() []formattest.Case {
	return []formattest.Case{
		{Name: "no RHS", Text: start + "ENDATA", Want: plain},
		{Name: "comments, blanks, tabs, case", Text: "* hi\r\n\r\nname\r\nrows\r\n\tn\tz\r\n l c $ why\r\ncolumns\r\n x z 1 $ note\r\n* no\r\n x c 2D0\r\nendata\r\n", Want: plain},
		{Name: "data in column 1", Text: "NAME\nROWS\nN z\nL c\nCOLUMNS\nname z 1\nRHS\nRHS c 4\nENDATA\n", Want: "min name; c:  in [-inf,4]"},
		{Name: "sense on two lines", Text: "NAME\nOBJSENSE\n    MAX\n" + rows, Want: "max x"},
		{Name: "sense in column 1", Text: "OBJSENSE\nMAX\nNAME\n" + rows, Want: "max x"},
		{Name: "sense of Gurobi and Xpress", Text: "NAME\nOBJSENSE  MAXIMIZE\n" + rows, Want: "max x"},
		{Name: "sense of PuLP", Text: "*SENSE:Maximize\nNAME\n" + rows, Want: "max x", Warning: "1:1.*solvers ignore the comment"},
		{Name: "PuLP with a section", Text: "*SENSE:Maximize\nOBJSENSE\n MAX\nNAME\n" + rows, Want: "max x"},
		{Name: "named objective", Text: "OBJNAME\n w\nROWS\n N z\n N w\nCOLUMNS\n x z 1 w 5\nRHS\n R z 3\nENDATA\n", Want: "min 5 x", Warning: "N row z .* ignored"},
		{Name: "no objective", Text: "ROWS\n E c\nCOLUMNS\n x c 1\nENDATA\n", Want: "min ; c: x in [0,0]"},
		{Name: "constant", Text: start + "RHS\n R z -7\nENDATA\n", Want: "min x + 7; c: 2 x in [-inf,0]", Warning: "8:6.*GLPK and lp_solve take it as -7"},
		{Name: "unnamed vectors", Text: start + "RHS\n c 4\nBOUNDS\n UP x 3\n MI x\nENDATA\n", Want: "min x; c: 2 x in [-inf,4]; x in [-inf,3]"},
		{Name: "second vector", Text: start + "RHS\n A c 4\n B c 5\nENDATA\n", Want: "min x; c: 2 x in [-inf,4]", Warning: "B is ignored"},
		{
			Name: "ranges", Text: "ROWS\n N z\n E a\n E b\n G g\n L l\nCOLUMNS\n x z 1\nRANGES\n R a 2 b -2\n R g -2 l -2\nRHS\n R a 5 b 5\n R g 5 l 5\nENDATA\n",
			Want: "min x; a:  in [5,7]; b:  in [3,5]; g:  in [5,7]; l:  in [3,5]",
		},
		{Name: "lazy rows", Text: "ROWS\n N z\nLAZYCONS\n L c\nCOLUMNS\n x z 1 c 2\nENDATA\n", Want: plain},
		{Name: "zero coefficient", Text: start + " y c 0\nENDATA\n", Want: plain},
		{Name: "empty quadratic section", Text: start + "QUADOBJ\nSOS\nENDATA\n", Want: plain},
		{Name: "text after the end", Text: start + "ENDATA\nbye\n", Want: plain, Warning: "8:1.*after ENDATA"},
		{Name: "LO UP", Text: bounded(" LO B x -1\n UP B x 4"), Want: plain + "; x in [-1,4]"},
		{Name: "FX", Text: bounded(" FX B x 2.5"), Want: plain + "; x in [2.5,2.5]"},
		{Name: "FR with CBC's number", Text: bounded(" FR B x 1e+30"), Want: plain + "; x in [-inf,inf]"},
		{Name: "MI PL", Text: bounded(" MI B x\n PL B x"), Want: plain + "; x in [-inf,inf]"},
		{Name: "BV with CBC's number", Text: bounded(" BV B x 1."), Want: plain + "; x in [0,1] int"},
		{Name: "LI UI", Text: bounded(" LI B x 2\n UI B x 9"), Want: plain + "; x in [2,9] int"},
		{Name: "infinite bounds", Text: bounded(" LO B x -1e20\n UP B x Infinity"), Want: plain + "; x in [-inf,inf]"},
		{Name: "negative UP", Text: bounded(" UP B x -2"), Want: plain + "; x in [0,-2]", Warning: "8:7.*keeps the lower bound 0"},
		{Name: "negative UP, then MI", Text: bounded(" UP B x -2\n MI B x"), Want: plain + "; x in [-inf,-2]"},
		{Name: "BV, then FX", Text: bounded(" BV B x\n FX B x 0"), Want: plain + "; x in [0,0] int", Warning: "later one holds"},
		{Name: "integer, no bounds", Text: integer + "ENDATA\n", Want: "min x; x in [0,1] int", Warning: "taken as binary"},
		{Name: "integer, LO", Text: integer + "BOUNDS\n LO B x 2\nENDATA\n", Want: "min x; x in [2,inf] int", Warning: "GLPK gives it 1"},
		{Name: "integer, PL", Text: integer + "BOUNDS\n PL B x\nENDATA\n", Want: "min x; x in [0,inf] int"},
		{
			Name: "fixed, with blanks in names and names left out",
			Text: "NAME          A B\nROWS\n N  COST\n G  ROW 1     $ a remark\nCOLUMNS\n" +
				"    M         'MARKER'                 'INTORG'\n" +
				"    COL 1     COST               1.5\n" +
				"              ROW 1               2.                                    SEQ00008\n" +
				"RHS\n              ROW 1     1234567890.125\nBOUNDS\n UP           COL 1                4\n MI           COL 1\nENDATA\n",
			Want: "min 1.5 COL 1; ROW 1: 2 COL 1 in [1.234567890125e+09,inf]; COL 1 in [-inf,4] int",
		},
	}
}

func badFiles() []formattest.Case {
	return []formattest.Case{
		{Name: "empty", Error: "f:1:1: .*without ENDATA"},
		{Name: "cut short", Text: start, Error: "f:6:11: .*cut short"},
		{Name: "not MPS", Text: "Minimize\n x\nEnd\n", Error: "f:1:1: .*expected a section"},
		{Name: "bad sense", Text: "OBJSENSE\n UP\n" + rows, Error: "f:2:2: .*MAX or MIN"},
		{Name: "unknown objective", Text: "OBJNAME y\n" + rows, Error: "f:1:9: .*no N row named y"},
		{Name: "row type", Text: "ROWS\n X c\nENDATA\n", Error: "f:2:2: .*N, E, L or G"},
		{Name: "no row type, fixed", Text: "ROWS\n              c\nENDATA\n", Error: "f:2:15: .*type and its name"},
		{Name: "type in COLUMNS, fixed", Text: "COLUMNS\n 0\nENDATA\n", Error: "f:2:2: .*column's name"},
		{Name: "row twice", Text: "ROWS\n N c\n L c\nENDATA\n", Error: "f:3:4: .*already a row"},
		{Name: "unknown row", Text: "ROWS\n L demand\nCOLUMNS\n x demnd 1\nENDATA\n", Error: "f:4:4: .*no row named demnd.*did you mean demand"},
		{Name: "bad number", Text: start + " y c 1,5\nENDATA\n", Error: "f:7:6: .*expected a number, not 1,5"},
		{Name: "NaN", Text: start + " y c NaN\nENDATA\n", Error: "f:7:6: .*expected a number"},
		{Name: "hexadecimal", Text: start + " y c 0x1p2\nENDATA\n", Error: "f:7:6: .*expected a number"},
		{Name: "overflow", Text: start + " y c 1e999\nENDATA\n", Error: "f:7:6: .*finite"},
		{Name: "third pair", Text: start + " y c 1 z 1 c 2\nENDATA\n", Error: "f:7:2: .*one or two pairs"},
		{
			Name:  "third pair, fixed",
			Text:  "ROWS\n N  z\n L  a\n L  b\nCOLUMNS\n    x         z                    1   a                    2   b      3\nENDATA\n",
			Error: "f:6:",
		},
		{Name: "entry twice", Text: start + " x c 1\nENDATA\n", Error: "f:7:4: .*already has a coefficient"},
		{Name: "cost twice", Text: start + " x z 1\nENDATA\n", Error: "f:7:4: .*already has a coefficient"},
		{Name: "split column", Text: start + " y c 1\n x z 1\nENDATA\n", Error: "f:8:2: .*began on line 6"},
		{Name: "right side twice", Text: start + "RHS\n R c 1 c 2\nENDATA\n", Error: "f:8:8: .*already has a value"},
		{Name: "infinite right side", Text: start + "RHS\n R c -inf\nENDATA\n", Error: "f:8:6: .*infinite"},
		{Name: "unknown section", Text: start + "BOUND\n UP B x 1\nENDATA\n", Error: "f:7:1: "},
		{Name: "unknown column", Text: bounded(" UP B y 1"), Error: "f:8:7: .*no column named y"},
		{Name: "bound type", Text: bounded(" XX B x 1"), Error: "f:8:2: .*bound's type"},
		{Name: "bound with no number", Text: bounded(" UP B x"), Error: "f:8:"},
		{Name: "infinite fixing", Text: bounded(" FX B x inf"), Error: "f:8:9: .*cannot have the bound"},
		{Name: "scenarios", Text: start + "SCENARIOS 2\n NAME 0\nENDATA\n", Error: "f:7:1: .*Gurobi's scenarios"},
		{Name: "half of a matrix", Text: "NAME\nROWS\n N o\n L c\nCOLUMNS\n x c 1\n b c 1\nBOUNDS\n BV B b\nQCMATRIX c\n x b 2\nENDATA\n", Error: "f:11:2: .*no entry for b and x"},
		{Name: "quadratic after the end", Text: start + "ENDATA\nNAME t\nQMATRIX\n x x 2\nENDATA\n", Error: "f:9:1: .*must come before ENDATA"},
		{Name: "quadratic", Text: start + "QUADOBJ\n x x 2\nENDATA\n", Error: "f:8:2: .*not linear"},
		{Name: "both triangles", Text: start + " y c 1\nQUADOBJ\n x y 2\n y x 2\nENDATA\n", Error: "f:10:2: .*already"},
		{Name: "cone", Text: start + "CSECTION k 0 QUAD\n x\nENDATA\n", Error: "f:8:2: .*conic constraints are not supported"},
		{Name: "member of no set", Text: start + "SOS\n x 1\nENDATA\n", Error: "f:8:2: .*expected S1 or S2"},
		{Name: "indicator of no row", Text: start + "INDICATORS\n IF d x 1\nENDATA\n", Error: "f:8:5: .*no row named d"},
		{Name: "indicator twice", Text: start + "INDICATORS\n IF c x 1\n IF c x 0\nENDATA\n", Error: "f:9:2: .*has an indicator already"},
		{Name: "smooth function", Text: start + "GENCONS\n ABS a\n    x\n    x\n EXP e\n    x x\nENDATA\n", Error: "f:11:2: .*with EXP are not"},
		{Name: "function of nothing", Text: start + "GENCONS\n MAX a\nENDATA\n", Error: "f:8:2: .*names no result"},
		{Name: "SOS marker", Text: start + " S1 s 'MARKER' 'SOSORG'\nENDATA\n", Error: "f:7:16: .*special ordered sets"},
	}
}

func TestRead(t *testing.T) { formattest.Check(t, mps.Read, append(goodFiles(), badFiles()...)) }

func TestFamiliesAreRunsWithOneStem(t *testing.T) {
	var text strings.Builder
	text.WriteString("ROWS\n")
	for _, name := range strings.Fields(`a(1,2) a(1,3) b[1] b[x] c_1_2 c_2_1 c_e_d(1_2)_ r_l_d(1_3)_ f12 f13 link_cap_k1_j2 link_cap_k2_j2
		g_(1,_2) g_(1,_3) _edge(1) _edge(2) demand_New_York demand_Newark demand_Topeka budget cap2(1) _C1 _C2 7 a(9,9)`) {
		text.WriteString(" L " + name + "\n")
	}
	m, _, err := mps.Read("f.mps", []byte(text.String()+"ENDATA\n"))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, f := range m.Constraints {
		got = append(got, fmt.Sprint(f.Name, "×", f.Count))
		if f.File != "f.mps" || f.Line != f.First+2 {
			t.Errorf("%s is at %s:%d", f.Name, f.File, f.Line)
		}
	}
	if want := strings.Fields("a×2 b×2 c×2 d×2 f×2 link_cap×2 g×2 edge×2 demand×3 budget×1 cap2×1 _C×2 7×1 a×1"); !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestReadFile(t *testing.T) {
	formattest.Files(t, writer(mps.Options{}), mps.Read, mps.ReadFile, append(goodFiles(), badFiles()...))
}

func TestGLPKExamples(t *testing.T) { formattest.GLPKExamples(t, "*.mps", portable.FixedMPS, mps.Read) }

func FuzzRead(f *testing.F) {
	formattest.Fuzz(f, writer(mps.Options{}), mps.Read, append(goodFiles(), badFiles()...))
}
