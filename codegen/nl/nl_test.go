package nl

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen/internal/formattest"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/files/outfile"
	"github.com/vprpc/vprpc/model"
)

func readModel(name string, data []byte) (*model.Model, []error, error) {
	p, err := read(name, data, nil, nil, Options{})
	if err != nil {
		return nil, nil, err
	}
	return p.Model, p.Warnings, nil
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := outfile.Write(path, func(w io.Writer) error { _, err := io.WriteString(w, text); return err }); err != nil {
		t.Fatal(err)
	}
}

func mustRead(t *testing.T, path string) *Problem {
	t.Helper()
	p, err := ReadFile(path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// head holds the lines of a header that differ from those of two variables, a row and an objective.
type head struct{ sizes, nonlinear, misc, discrete, nonzeros, defined string }

// file takes its segments with | for each line's end.
func (h head) file(segments string) string {
	return strings.ReplaceAll(fmt.Sprintf("g3 1 1 0 # a comment|%s|0 0|0 0|%s|%s|%s|%s|0 0|%s|%s",
		cmp.Or(h.sizes, "2 1 1 0 0"), cmp.Or(h.nonlinear, "0 0 0"), cmp.Or(h.misc, "0 0 0 1"), cmp.Or(h.discrete, "0 0 0 0 0"),
		cmp.Or(h.nonzeros, "0 0"), cmp.Or(h.defined, "0 0 0 0 0"), segments), "|", "\n")
}

const (
	// frame completes a file whose one row is at most 10.
	frame    = "O0 0|n0|r|1 10|b|2 0|2 0|"
	segments = "C0|n0|O0 1|n3|x1|0 1|r|0 1 4|b|0 0 9|3|k1|1|J0 2|0 1|1 -2.5|G0 1|1 25|"
	shown    = "max 25 C2 + 3; R1: C1 + -2.5 C2 in [1,4]; C1 in [0,9]; C2 in [-inf,inf]"
)

func plainFile() string { return head{nonzeros: "2 1"}.file(segments) }

func row(expression string) string { return head{}.file("C0|" + expression + "|" + frame) }

func bigEndianFile() string {
	data := []byte("b" + head{misc: "0 0 2 0"}.file("")[1:])
	for _, item := range []any{
		'C', 0, 'o', 2, 's', int16(-3), 'v', 1, 'O', 0, 1, 'l', 70000, 'r', '2', 1.5, 'b', '4', 2.0, '2', 0.0, 'G', 0, 1, 0, 0.25,
	} {
		switch value := item.(type) {
		case rune:
			item = byte(value)
		case int:
			item = int32(value)
		}
		data, _ = binary.Append(data, binary.BigEndian, item) // Every item has a fixed size.
	}
	return string(data)
}

func goodFiles() []formattest.Case {
	twoDefined := head{defined: "1 0 0 1 0"}
	return []formattest.Case{
		{Name: "plain", Text: plainFile(), Want: shown},
		{Name: "CRLF and comments", Text: strings.ReplaceAll(plainFile(), "\n", "\t#é\r\n") + "\r\n", Want: shown},
		{Name: "big-endian", Text: bigEndianFile(), Want: "max 0.25 C1 + 70000; R1: -3 C2 in [1.5,inf]; C1 in [2,2]"},
		{Name: "nothing", Text: head{sizes: "0 0 0"}.file("k-1|"), Want: "min "},
		{Name: "a row's constant", Text: row("o0|v1|n4"), Want: "min ; R1: C2 in [-inf,6]"},
		{Name: "terms that cancel", Text: head{}.file("C0|o16|v0|J0 2|0 1|1 0|" + frame), Want: "min ; R1:  in [-inf,10]"},
		{Name: "a first power", Text: row("o5|v0|n1"), Want: "min ; R1: C1 in [-inf,10]"},
		{Name: "defined variables", Text: twoDefined.file("V2 1 0|0 2|n1|V3 1 1|2 3|o1|v1|v2|C0|v3|" + frame), Want: "min ; R1: C2 + 4 C1 in [-inf,8]"},
		{Name: "an unused nonlinear definition", Text: twoDefined.file("V2 0 0|o64|2|n1|n5|n2|v0|C0|v1|" + frame), Want: "min ; R1: C2 in [-inf,10]"},
		{Name: "huge bounds", Text: head{sizes: "2 0 0"}.file("b|0 -1e20 1e30|0 0 Infinity|"), Want: "min ; C1 in [-inf,inf]"},
		{
			Name: "integers", Text: head{sizes: "9 0 0", nonlinear: "4 6 2", discrete: "1 1 1 1 1"}.file("b|" + strings.Repeat("2 0|", 9)),
			Want: "min ; C2 in [0,inf] int; C4 in [0,inf] int; C6 in [0,inf] int; C8 in [0,1] int; C9 in [0,inf] int",
		},
		{
			Name: "two objectives", Text: head{sizes: "1 0 2"}.file("O0 0|v0|O1 1|o43|v0|b|2 0|"),
			Want: "min C1", Warning: "2 objectives; the first, O1, is taken",
		},
		{Name: "AMPL's own suffixes", Text: head{}.file("S0 1 sos|0 1|S4 1 sosref|0 0.5|S1 1 sstatus|0 3|" + frame), Want: "min ; R1:  in [-inf,10]"},
		{Name: "a misspelt suffix", Text: head{}.file("S1 1 dualise|0 1|" + frame), Want: "min ; R1:  in [-inf,10]", Warning: "did you mean dualize"},
		{Name: "a misplaced suffix", Text: head{}.file("S1 1 master|0 1|" + frame), Want: "min ; R1:  in [-inf,10]", Warning: "master is ignored on constraints"},
		{Name: "a tiny coefficient", Text: row("o3|v0|n1e12"), Want: "min ; R1: 1e-12 C1 in [-inf,10]", Warning: "solvers drop or refuse"},
	}
}

func badFiles() []formattest.Case {
	var cases []formattest.Case
	for _, c := range [][2]string{
		{"", "ends without a header"},
		{"NAME x\n", "^f:1:1: .*not a .nl file"},
		{row("o2|v0|o0|v1|n1"), "^f:12:1: error: R1 is not linear, as it has a product of variables.*symbolic_solver_labels"},
		{row("o3|n1|v0"), "a division by a variable"},
		{row("o0|n1|o5|v0|n2"), "^f:14:1: .*a power"},
		{row("o78|n2|v0"), "a power"},
		{head{defined: "1 0 0 0 0"}.file("V2 0 0|o41|v0|O0 0|o2|n2|v2|"), "^f:12:1: error: O1 is not linear, as it has the function sin"},
		{head{misc: "0 1"}.file("F0 1 -1 gamma|C0|f0 2|h3:a|b|v0|"), "R1 .* imported function"},
		{head{}.file("S4 1 block|1 0.5|"), "block takes whole numbers, not 0.5"},
		{head{sizes: "2 0 0 0 0 1"}.file("L0|o22|o13|v0|v1|"), "L1 is not linear, as it has the function floor"},
		{head{sizes: "2 0 0 0 0 2"}.file("L0|n1|b|3|3|"), "without its logical constraints"},
		{head{}.file("r|5 1 0|"), "numbered from 1"},
		{head{sizes: "3 0 0"}.file("S0 3 sosno|0 -1|1 -1|2 -1|b|3|3|3|"), `sosno.-1., which holds C1: .*no order`},
		{row("o64|3|n1|n5|n2|n4|n3|v0"), "rising breakpoints"},
		{row("o12|0"), "needs an operand"},
		{row("o15|o3|v0|n0"), "R1 has the coefficient .Inf"},
		{row("o3|v0|n0"), "R1 has the coefficient .Inf for C1"},
		{row("o43|n-1"), "R1 has the constant NaN"},
		{row("nNaN"), "expected a number, not NaN"},
		{row("n1,5"), "^f:12:2: .*expected a number, not 1,5"},
		{row("n1 2"), "^f:12:4: .*expected the end of the line"},
		{row("o99"), "no operator 99"},
		{row("v2"), "a variable's number from 0 to 1, not 2"},
		{row(strings.Repeat("o16|", 1001) + "v0"), "--max-nesting"},
		{head{defined: "1 0 0 0 0"}.file("V2 0 0|v2|"), "used before it is defined"},
		{head{}.file("J0 1|0 1|J0 1|1 1|"), "given twice"},
		{head{}.file("J0 2000000000|"), "more than the file can hold"},
		{head{}.file("r|2 inf|"), "R1 has the bounds"},
		{head{}.file("Q|"), "expected a segment"},
		{head{sizes: "2000000000 1 1"}.file(frame), "cut short"},
		{head{discrete: "2 1 0 0 0"}.file(frame), "do not fit the 2 variables"},
		{"b" + head{misc: "0 0 4"}.file(frame)[1:], "not IEEE"},
		{bigEndianFile() + "Q", `^f: error: at byte \d+: expected a segment`},
	} {
		cases = append(cases, formattest.Case{Name: c[1], Text: c[0], Error: c[1]})
	}
	return cases
}

func TestRead(t *testing.T) { formattest.Check(t, readModel, append(goodFiles(), badFiles()...)) }

func FuzzRead(f *testing.F) {
	asMPS := func(w io.Writer, m *model.Model, _ int) ([]string, error) { return mps.Write(w, m, mps.Options{}) }
	readEither := func(name string, data []byte) (*model.Model, []error, error) {
		if name != "f" {
			return mps.Read(name, data)
		}
		return readModel(name, data)
	}
	formattest.Fuzz(f, asMPS, readEither, append(goodFiles(), badFiles()...))
}

func checkEveryCutFails(t *testing.T, data []byte) {
	t.Helper()
	for length := range len(data) {
		if _, _, err := readModel("f", data[:length]); err == nil {
			t.Fatalf("the first %d of %d bytes are read as a whole file", length, len(data))
		}
	}
}

func TestAFileThatIsCutShortIsRefused(t *testing.T) { checkEveryCutFails(t, []byte(plainFile())) }

func TestDefinitionsCannotExpandWithoutLimit(t *testing.T) {
	text := head{sizes: "3 3 0", defined: "1 0 0 0 0"}.file("V3 3 0|0 1|1 1|2 1|n0|C0|v3|C1|v3|C2|v3|r|3|3|3|b|3|3|3|")
	_, err := read("f", []byte(text), nil, nil, Options{Limits: dsl.Limits{ModelSize: 8}})
	formattest.Fails(t, err, "--max-model-size")
}

// readChain checks a file in which each definition is the mean of the two
// before it plus a column, and returns the bytes that reading it took.
func readChain(t *testing.T, links, cols, rows int) uint64 {
	var text strings.Builder
	values := make([]float64, links+2) // at the point where column j is j
	for k := range links {
		fmt.Fprintf(&text, "V%d 1 0|%d 1|o3|o54|%d|", cols+k, k%cols, min(k, 2))
		for back := range min(k, 2) {
			fmt.Fprintf(&text, "v%d|", cols+k-1-back)
		}
		text.WriteString("n2|")
		values[k+2] = (values[k]+values[k+1])/2 + float64(k%cols)
	}
	for i := range rows {
		fmt.Fprintf(&text, "C%d|v%d|", i, cols+links-1-i)
	}
	data := []byte(head{sizes: fmt.Sprint(cols, rows, 0), defined: fmt.Sprint(links, 0, 0, 0, 0)}.file(
		text.String() + "r|" + strings.Repeat("3|", rows) + "b|" + strings.Repeat("3|", cols)))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	m, _, err := readModel("f", data)
	if runtime.ReadMemStats(&after); err != nil {
		t.Fatal(err)
	}
	for i := range rows {
		got, want := 0.0, values[links+1-i]
		index, coefs := m.Matrix.Line(i)
		for k, j := range index {
			got += coefs[k] * float64(j)
		}
		if math.Abs(got-want) > 1e-9*want {
			t.Fatalf("row %d is %v, not %v", i, got, want)
		}
	}
	return after.TotalAlloc - before.TotalAlloc
}

func TestAChainOfDefinitionsTakesLinearRoom(t *testing.T) {
	const short, long = 800, 8000
	for name, sizes := range map[string][2]uint64{
		"one long row":    {readChain(t, short, short, 1), readChain(t, long, long, 1)},
		"many short rows": {readChain(t, short, 10, short), readChain(t, long, 10, long)},
	} {
		if sizes[1] > 3*long/short*sizes[0] {
			t.Errorf("%s: ten times the links take %d bytes in place of %d", name, sizes[1], sizes[0])
		}
	}
}

func TestSuffixesBecomeAnnotations(t *testing.T) {
	const rest = "r|3|3|b|3|3|3|J0 2|0 1|1 1|J1 2|0 1|2 1|"
	for suffixes, want := range map[string]string{
		"S1 2 dualize|0 0|1 1|":               "[false true] [] [] []",
		"S5 1 dualize|0 0|S0 1 block|0 0|":    "[] [] [] []",
		"S0 2 stage|0 2|2 1|":                 "[] [] [] [false false true]",
		"S4 1 master|2 1.0|":                  "[] [] [] [false false true]",
		"S0 2 block|0 8|1 -1|":                "[true false] [1 0 -1] [-1 8] []",
		"S0 1 block|0 8|S1 1 dualize|1 1|":    "[false true] [0 -1 -1] [8] []",
		"S0 2 block|0 1|1 2|S0 1 master|2 1|": "[] [0 1 -1] [1 2] [false false true]",
	} {
		m, _, err := readModel("f", []byte(head{sizes: "3 2 0"}.file(suffixes+rest)))
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(m.Dualized, m.Block, m.BlockNames, m.Master); got != want {
			t.Errorf("%s gives %s, not %s", suffixes, got, want)
		}
	}
}

func TestNamesBesideTheFile(t *testing.T) {
	stub := filepath.Join(t.TempDir(), "plan")
	// The MPS reader would join these two rows, as the halves of a range.
	write(t, stub+".nl.gz", head{sizes: "2 2 2"}.file("O0 0|v0|O1 1|v1|r|2 1|1 4|b|2 0|2 0|J0 1|0 1|J1 1|0 1|"))
	write(t, stub+".row", "cap\r\ncap"+names.UpperSuffix+"\r\ncost\r\nprofit\r\n")
	write(t, stub+".col.gz", "x['New York']\nx[2]\n")
	for objective, want := range map[string]string{"cost": "min x['New York']", "profit": "max x[2]", "2": "max x[2]"} {
		p, err := ReadFile(stub+".nl.gz", Options{Objective: objective})
		if err != nil {
			t.Fatal(err)
		}
		want += "; cap: x['New York'] in [1,inf]; cap.upper: x['New York'] in [-inf,4]"
		if got := formattest.Show(p.Model); got != want || p.Warnings != nil || len(p.Inputs) != 3 || p.Model.Variables[0].Name != "x" {
			t.Errorf("got %s with the warnings %v and inputs %v, want %s", got, p.Warnings, p.Inputs, want)
		}
	}
	_, err := ReadFile(stub+".nl.gz", Options{Objective: "gain"})
	formattest.Fails(t, err, "no objective gain, only cost, profit")

	for text, warning := range map[string]string{"a\nb\nc\n": "has 3 names and not 2", "a\na\n": "line 2 is empty or repeated"} {
		write(t, stub+".col", text)
		if p := mustRead(t, stub+".nl.gz"); p.Model.ColName(0) != "C1" || !strings.Contains(fmt.Sprint(p.Warnings), warning) {
			t.Errorf("%q gives the name %s and the warnings %v", text, p.Model.ColName(0), p.Warnings)
		}
	}
	if err := os.Mkdir(stub+"2.row", 0o755); err != nil {
		t.Fatal(err)
	}
	write(t, stub+"2.nl", plainFile())
	_, err = ReadFile(stub+"2.nl", Options{})
	formattest.Fails(t, err, "plan2.row: .*it is a folder")
}

func TestASolutionMustFitTheModel(t *testing.T) {
	p, err := read("f", []byte(plainFile()), nil, nil, Options{})
	if err != nil {
		t.Fatal(err)
	}
	formattest.Fails(t, p.WriteSolution(new(bytes.Buffer), Solution{Values: []float64{1}}), "1 values .* 2 columns")
}
