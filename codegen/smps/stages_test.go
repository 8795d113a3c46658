package smps_test

import (
	"slices"
	"testing"

	"github.com/vprpc/vprpc/codegen/internal/formattest"
	"github.com/vprpc/vprpc/codegen/smps"
)

const (
	longCore = "ROWS\n N obj\n L a\n G d\n G e\nCOLUMNS\n x obj 1 a 1\n x d 1 e 3\n y obj 4 d 2\n y e 1\n z obj 8 e 5\nRHS\n B a 9 d 3\nENDATA\n"
	longTime = "PERIODS\n x a T1\n y d T2\n z e T3\nENDATA\n"
	twice    = "INDEP\n B d 5 T2 .5\n B d 7 T2 .5\n B e 1 T3 .25\n B e 2 T3 .75\n"
	// byTwice is the model of longCore, longTime and twice.
	byTwice = "min x + 2 y[1] + 2 y[2] + z[1] + 3 z[2] + z[3] + 3 z[4]; a: x in [-inf,9]; d[1]: x + 2 y[1] in [5,inf]; d[2]: x + 2 y[2] in [7,inf]; " +
		"e[1]: 3 x + y[1] + 5 z[1] in [1,inf]; e[2]: 3 x + y[1] + 5 z[2] in [2,inf]; e[3]: 3 x + y[2] + 5 z[3] in [1,inf]; e[4]: 3 x + y[2] + 5 z[4] in [2,inf]"
)

func inStages(sections string) string {
	return together(longCore, longTime, "STOCH\n"+sections+"ENDATA\n")
}

func stagedFiles() []formattest.Case {
	const forks = "SCENARIOS\n SC u ROOT .5 T1\n B d 5 e 1\n SC v u .5 T3\n"
	cases := []formattest.Case{
		{Name: "three stages of INDEP", Text: inStages(twice), Want: byTwice},
		{Name: "periods by the rows", Text: inStages("INDEP\n B d 5 .5\n B d 7 .5\n B e 1 .25\n B e 2 .75\n"), Want: byTwice},
		{Name: "three stages of BLOCKS", Want: byTwice,
			Text: inStages("BLOCKS\n BL p T2 .5\n B d 5\n BL p T2 .5\n B d 7\n BL q T3 .25\n B e 1\n BL q T3 .75\n B e 2\n")},
		{Name: "three stages of SCENARIOS", Text: inStages("SCENARIOS\n SC u ROOT .125 T1\n B d 5 e 1\n SC v u .375 T3\n B e 2\n SC w u .5 T2\n B d 7\n"),
			Want: "min x + 2 y[u] + 2 y[w] + z[u] + 3 z[v] + 4 z[w]; a: x in [-inf,9]; d[u]: x + 2 y[u] in [5,inf]; d[w]: x + 2 y[w] in [7,inf]; " +
				"e[u]: 3 x + y[u] + 5 z[u] in [1,inf]; e[v]: 3 x + y[u] + 5 z[v] in [2,inf]; e[w]: 3 x + y[w] + 5 z[w] in [1,inf]"},
		{Name: "scenarios that leave the core late", Text: inStages("SCENARIOS\n SC u ROOT .25 T3\n B e 1\n SC v ROOT .75 T3\n"),
			Want: "min x + 4 y[u] + 2 z[u] + 6 z[v]; a: x in [-inf,9]; d[u]: x + 2 y[u] in [3,inf]; e[u]: 3 x + y[u] + 5 z[u] in [1,inf]; e[v]: 3 x + y[u] + 5 z[v] in [0,inf]"},
		{Name: "known a stage ahead", Text: inStages("INDEP\n B e 1 T2 .25\n B e 2 T2 .75\n"),
			Want: "min x + y[1] + 3 y[2] + 2 z[1] + 6 z[2]; a: x in [-inf,9]; d[1]: x + 2 y[1] in [3,inf]; d[2]: x + 2 y[2] in [3,inf]; " +
				"e[1]: 3 x + y[1] + 5 z[1] in [1,inf]; e[2]: 3 x + y[2] + 5 z[2] in [2,inf]"},
	}
	for text, pattern := range map[string]string{
		inStages("INDEP\n z d 1 T2 1\n"):                `s:3:4: .*row d is in stage 2, and cannot use the column z of stage 3`,
		inStages("INDEP\n B d 5 T3 .5\n B d 7 T3 .5\n"): `s:3:4: .*right side of d is in stage 2, but differs between scenarios that part only later`,
		inStages(forks + " y obj 6\n"):                  `s:6:4: .*cost of y is in stage 2, but differs`,
		inStages("INDEP\n B e 5 T2 .5\n B e 7 T3 .5\n"): `s:4:8: .*becomes known in the period T2, and cannot in T3 too`,
		inStages("INDEP\n B e 5 T4 1\n"):                `s:3:8: .*no period named T4`,
		inStages("SCENARIOS\n SC u ROOT 1\n"):           `s:3:12: .*the period in which u parts`,
		inStages(forks + " SC w u .25 T2\n"):            `s:3:2: .*probabilities of the scenarios sum to 1.25`,
		inStages("BLOCKS\n BL q T3 .25\n BL q T3 .5\n"): `s:3:5: .*probabilities of the block q sum to 0.75`,
		inStages("INDEP UNIFORM\n B e 1 T3 2\n"):        `s:2:7: .*distribution UNIFORM is not supported`,
		together(longCore, "PERIODS\n T1\n T2\n T3\nROWS\n a T1\n d T2\n e T2\nCOLUMNS\n x T1\n y T2\n z T3\nENDATA\n", "ENDATA"): `t:4:2: .*row e is in stage 2, but uses the column z of stage 3`,
	} {
		cases = append(cases, formattest.Case{Name: pattern, Text: text, Error: pattern})
	}
	return cases
}

func TestFilesOfThreeStages(t *testing.T) { formattest.Check(t, reader(t), stagedFiles()) }

func staged(t *testing.T, sections string) *smps.Program {
	p, _, err := program([]byte(inStages(sections)))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestAScenarioCostsWhatItsNodesDo(t *testing.T) {
	form, err := staged(t, twice).ExtensiveForm(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	costs := form.Costs([]float64{1, 10, 20, 100, 200, 300, 400})
	if !slices.Equal(costs, []float64{841, 1641, 2481, 3281}) || !slices.Equal(form.Probabilities, []float64{0.125, 0.375, 0.125, 0.375}) ||
		!slices.Equal(form.Model.StageOf, []int32{1, 2, 2, 3, 3, 3, 3}) {
		t.Errorf("costs %v with probabilities %v, in the stages %v", costs, form.Probabilities, form.Model.StageOf)
	}
}

func TestASampleDrawsOnlyTheStagesThatHaveMoreOutcomes(t *testing.T) {
	p := staged(t, twice+" z obj 1 T3 .5\n z obj 2 T3 .5\n")
	for count, want := range map[int]int{1: 1, 2: 4, 3: 6, 4: 8, 50: 8} {
		form, err := p.Sample(t.Context(), count, 1)
		if err != nil || len(form.Probabilities) != want || form.Sampled != (count < 4) || form.Model.Validate() != nil {
			t.Errorf("a sample of %d: %d scenarios, %v; want %d", count, len(form.Probabilities), err, want)
		}
	}
}
