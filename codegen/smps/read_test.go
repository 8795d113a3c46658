package smps_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen/internal/formattest"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/codegen/smps"
	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/model"
)

const (
	core = `NAME t
ROWS
 N obj
 L a
 G d
COLUMNS
 x obj 1 a 1
 x d 1
 y obj 4 d 2
 z obj 8
RHS
 B a 9 d 3
ENDATA
`
	implicit = "TIME t\nPERIODS\n x a T1\n y d T2\nENDATA\n"
	halves   = "INDEP DISCRETE\n B d 5 T2 .5\n B d 7 T2 .5\n"
	// byHalves is the model of core, implicit and halves.
	byHalves = "min x + 2 y[1] + 2 y[2] + 4 z[1] + 4 z[2]; a: x in [-inf,9]; d[1]: x + 2 y[1] in [5,inf]; d[2]: x + 2 y[2] in [7,inf]"
)

var names = smps.Files{Core: "c", Time: "t", Stoch: "s"}

// together puts the three files into one text, for the shared table of cases and for the fuzzer.
func together(core, time, stoch string) string { return core + "\f" + time + "\f" + stoch }

func withStoch(sections string) string {
	return together(core, implicit, "STOCH t\n"+sections+"ENDATA\n")
}

func withTime(time string) string { return together(core, time, halves+"ENDATA\n") }

func program(text []byte) (*smps.Program, []error, error) {
	files := append(strings.SplitN(string(text), "\f", 3), "", "")
	return smps.Read(names, []byte(files[0]), []byte(files[1]), []byte(files[2]), dsl.Limits{ModelSize: 20000})
}

func reader(t *testing.T) formattest.Reader {
	return func(_ string, text []byte) (*model.Model, []error, error) {
		p, warnings, err := program(text)
		if err != nil {
			return nil, nil, err
		}
		form, err := p.ExtensiveForm(t.Context())
		if err != nil {
			return nil, nil, err
		}
		return form.Model, warnings, nil
	}
}

func goodFiles() []formattest.Case {
	const one = "SCENARIOS DISCRETE\n SC s ROOT 1 T2\n"
	const first = "min x + 4 y[s] + 8 z[s]; a: x in [-inf,9]; "
	return []formattest.Case{
		{Name: "indep", Text: withStoch(halves), Want: byHalves},
		{Name: "indep with no periods, in column 1", Text: withStoch("indep\nRHS d 5 .5\n* note\n\nrhs d 7 .5\n"), Want: byHalves},
		{Name: "add", Text: withStoch("INDEP DISCRETE ADD\n B d 2 T2 .5\n B d 4 T2 .5\n"), Want: byHalves},
		{Name: "multiply", Text: withStoch("SCENARIOS DISCRETE MULTIPLY\n SC s ROOT 1 T2\n y d 3\n"), Want: first + "d[s]: x + 6 y[s] in [3,inf]"},
		{Name: "explicit time", Text: withTime("TIME\nPERIODS EXPLICIT\n T1\n T2\nROWS\n obj T1\n d T2\n a T1\nCOLUMNS\n z T2\n x T1\n y T2\nENDATA\n"), Want: byHalves},
		{Name: "the objective starts the first period", Text: withTime(" TIME t\nPERIODS LP\n x obj T1\n y d T2\nENDATA\n"), Want: byHalves},
		{Name: "a child inherits", Text: withStoch("SCENARIOS\n SC u 'ROOT' .25 T1\n B d 5\n y d 6\n SC v u .75 T2\n y d 7\n"),
			Want: "min x + y[u] + 3 y[v] + 2 z[u] + 6 z[v]; a: x in [-inf,9]; d[u]: x + 6 y[u] in [5,inf]; d[v]: x + 7 y[v] in [5,inf]"},
		{Name: "a block goes by its first outcome", Text: withStoch("BLOCKS DISCRETE\n BL b T2 .5\n B d 5\n y d 6\n BL b T2 .5\n y d 7\n"),
			Want: "min x + 2 y[1] + 2 y[2] + 4 z[1] + 4 z[2]; a: x in [-inf,9]; d[1]: x + 6 y[1] in [5,inf]; d[2]: x + 7 y[2] in [5,inf]"},
		{Name: "coefficients come and go", Text: withStoch(one + " z d 5 obj 8\n x d 0\n"), Want: first + "d[s]: 2 y[s] + 5 z[s] in [3,inf]"},
		{Name: "bounds and a range", Text: withStoch(one + " FX BND y 2\n LO z -1e30\n RANGES d 4\n"),
			Want: first + "d[s]: x + 2 y[s] in [3,7]; y[s] in [2,2]; z[s] in [-inf,inf]"},
		{Name: "first-stage costs and the constant are means", Text: withStoch("BLOCKS\n BL b T2 .5\n x obj 2\n B obj -10\n BL b T2 .5\n x obj 4\n B obj -20\n"),
			Want: "min 3 x + 2 y[1] + 2 y[2] + 4 z[1] + 4 z[2] + 15; a: x in [-inf,9]; d[1]: x + 2 y[1] in [3,inf]; d[2]: x + 2 y[2] in [3,inf]"},
		{Name: "all scenarios agree on the first stage", Text: withStoch("SCENARIOS\n SC 1 ROOT .5 T1\n B a 4 d 5\n SC 2 1 .5 T2\n B d 7\n"),
			Want: strings.Replace(byHalves, "9", "4", 1)},
		{Name: "columns named like keywords", Want: "min SC + 4 UP[s] + 8 INDEP[s]; a: SC in [-inf,9]; d[s]: 5 SC + 6 UP[s] + 7 INDEP[s] in [3,inf]",
			Text: strings.NewReplacer(" x ", " SC ", " y ", " UP ", " z ", " INDEP ", "\nz ", "\nINDEP ").Replace(withStoch(one + " x d 5\n y d 6\nz d 7\n"))},
		{Name: "blanks in fixed names", Want: "min x 1 + y 1[1]; d 1[1]: x 1 + y 1[1] in [5,inf]", Text: together(
			"NAME\nROWS\n N  obj\n G  d 1\nCOLUMNS\n    x 1       obj       1              d 1       1\n    y 1       obj       1              d 1       1\nENDATA\n",
			"TIME\nPERIODS\n    x 1       obj                      T 1\n    y 1       d 1                      T 2\nENDATA\n",
			"STOCH\nINDEP         DISCRETE\n    RHS       d 1       5              T 2       1\nENDATA\n")},
		{Name: "an unknown period", Text: withStoch(strings.ReplaceAll(halves, "T2", "T3")), Want: byHalves, Warning: `s:3:8: .*no period named T3`},
		{Name: "nothing random", Text: withStoch(""), Warning: "nothing is random", Want: "min x + 4 y[1] + 8 z[1]; a: x in [-inf,9]; d[1]: x + 2 y[1] in [3,inf]"},
	}
}

func TestOnlyRoundingExcusesASumOfProbabilities(t *testing.T) {
	for chances, excused := range map[string]bool{
		".33 .33 .33": true, "3.3e-1 .33 .33": true, ".667 .167 .167": true, ".6666 .3333": true, ".833 .0833 .0833": true,
		".96875": false, ".5 .47": false, ".5 .52": false, ".25 .25 .25 .23": false, ".330 .330 .330": false, ".9 .05 .02": false,
		".3 .3 .3": false, "5e-1 4.99e-1 5e-3": false,
	} {
		stoch := "INDEP\n"
		for chance := range strings.FieldsSeq(chances) {
			stoch += " B d 5 T2 " + chance + "\n"
		}
		_, warnings, err := program([]byte(withStoch(stoch)))
		if !excused {
			formattest.Fails(t, err, "s:3:2: .*sum to .*, not 1")
		} else if err != nil || len(warnings) != 1 {
			t.Errorf("%s: %v, %v", chances, warnings, err)
		}
	}
}

func badFiles() []formattest.Case {
	const one = "SCENARIOS DISCRETE\n SC s ROOT 1 T2\n"
	var cases []formattest.Case
	for text, pattern := range map[string]string{
		withTime("PERIODS\n x a T1\nENDATA\n"):                                 `t:2:6: .*needs two stages`,
		withTime(""):                                                           `t:1:1: .*lists no periods`,
		withTime("PERIODS\n y d T1\n x a T2\nENDATA\n"):                        `t:3:2: .*x does not come after`,
		withTime("PERIODS\n x a T1\n y dd T2\nENDATA\n"):                       `t:3:4: .*no row of the core file named dd`,
		withTime("PERIODS\n T1\n T2\nROWS\n a T1\n d T2\nENDATA\n"):            `the column x is given no period`,
		withTime("PERIODS\n T1\n T2\nCOLUMNS\n x T1\n x T2\n"):                 `t:6:2: .*x has a period already`,
		withStoch("INDEP NORMAL\n B d 5 T2 1\n"):                               `s:2:7: .*distribution NORMAL is not supported`,
		withStoch("INDEP DISCRETE DIVIDE\n"):                                   `s:2:16: .*expected REPLACE, ADD or MULTIPLY`,
		withStoch(one + "CHANCE\n"):                                            `s:4:1: .*chance constraints are not supported`,
		withStoch(one + "OTHERS DISCRETE\n"):                                   `s:4:1: `,
		withStoch("INDEP\n B d 5 T2 .5\n B d 7 T2 .4\n"):                       `s:3:2: .*probabilities of the right side of d sum to 0.9,`,
		withStoch("INDEP\n B d 5 T2 -1\n"):                                     `s:3:11: .*a probability from 0 to 1`,
		withStoch("INDEP\n B d 5 T2\n"):                                        `s:3:8: .*a probability from 0 to 1, not T2`,
		withStoch("INDEP\n B d 5 a 6 T2 1\n"):                                  `s:3:8: .*one value`,
		withStoch("INDEP\n B a 5 T2 .5\n B a 7 T2 .5\n"):                       `s:3:4: .*right side of a is in the first stage`,
		withStoch("SCENARIOS\n SC u ROOT .5 T2\n UP x 4\n SC v ROOT .5 T2\n"):  `s:4:5: .*upper bound of x is in the first stage`,
		withStoch(one + " y a 1\n"):                                            `s:4:4: .*cannot use the column y`,
		withStoch(one + " yy d 1\n"):                                           `s:4:2: .*no column of the core file named yy.*right sides are named B`,
		withStoch(one + " y d 1\n y d 2\n"):                                    `s:5:4: .*already has a value`,
		withStoch(one + " y d 1e30\n"):                                         `s:4:6: .*coefficient of y in d cannot be`,
		withStoch(one + " B d inf\n"):                                          `s:4:6: .*right side of d cannot be`,
		withStoch(one + " y d 1,5\n"):                                          `s:4:6: .*expected a number`,
		withStoch(one + " y d 1 obj\n"):                                        `s:4:2: .*one or two pairs`,
		withStoch(one + " FR BND y\n"):                                         `s:4:2: .*LO, UP or FX`,
		withStoch(one + " SC s ROOT 0 T2\n"):                                   `s:4:5: .*already a scenario named s`,
		withStoch(one + " SC t u 0 T2\n"):                                      `s:4:7: .*parent u is neither`,
		withStoch("SCENARIOS DISCRETE ADD\n SC s ROOT 1 T2\n RANGES d 1\n"):    `s:4:11: .*no range in the core`,
		withStoch("BLOCKS\n B d 5\n"):                                          `s:3:2: .*starts with BL`,
		withStoch(halves + "BLOCKS\n BL b T2 1\n B d 1\n"):                     `s:7:4: .*random already.*line 3`,
		together(core, implicit, halves):                                       `s:3:13: .*without ENDATA`,
		together(strings.Replace(core, "z obj", "z a", 1), implicit, "ENDATA"): `t:4:6: .*row a is in the first stage, but uses the column z`,
	} {
		cases = append(cases, formattest.Case{Name: pattern, Text: text, Error: pattern})
	}
	return cases
}

func TestFiles(t *testing.T) { formattest.Check(t, reader(t), append(goodFiles(), badFiles()...)) }

// FuzzRead demands of any files either an error with a place, or valid models that survive writing.
func FuzzRead(f *testing.F) {
	for _, c := range slices.Concat(goodFiles(), badFiles(), stagedFiles()) {
		f.Add([]byte(c.Text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		p, _, err := program(text)
		if err != nil {
			formattest.Positioned(t, err)
			return
		}
		form, err := p.ExtensiveForm(t.Context())
		if err != nil {
			form, err = p.Sample(t.Context(), 3, 1)
		}
		if err != nil {
			formattest.Positioned(t, err)
			return
		}
		m, point := form.Model, make([]float64, form.Model.NumCols())
		if err := m.Validate(); err != nil || math.IsNaN(m.Constant) {
			t.Fatal(err, m.Constant)
		}
		for scenario := range p.Fresh(1, 1) {
			if p.Stages() > 2 {
				break
			}
			if err := form.Recourse(point).Model(scenario).Validate(); err != nil {
				t.Fatal(err)
			}
			break
		}
		var written strings.Builder
		if _, err := mps.Write(&written, m, mps.Options{}); err != nil {
			t.Fatal(err)
		}
		if _, _, err := mps.Read("again", []byte(written.String())); err != nil {
			t.Fatal(err)
		}
	})
}
