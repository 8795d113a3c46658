package smps_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen/internal/formattest"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/codegen/smps"
	"github.com/vprpc/vprpc/model"
)

// numbers maps the start of a line, such as "y1 r2" or "UP BND y1", to its value.
type numbers map[string]int

var (
	colNames = []string{"x0", "y1", "x2", "y3", "y4"}
	rowNames = []string{"r0", "f1", "r2", "r3"}
)

// explicit interleaves the stages.
const explicit = "PERIODS\n A\n B\nROWS\n r0 B\n f1 A\n r2 B\n r3 B\nCOLUMNS\n x0 A\n y1 B\n x2 A\n y3 B\n y4 B\nENDATA\n"

// file writes the numbers as an MPS file.
func (n numbers) file() string {
	var text strings.Builder
	section := func(head string, starts ...string) {
		text.WriteString(head)
		for _, start := range starts {
			for _, key := range slices.Sorted(maps.Keys(n)) {
				if strings.HasPrefix(key, start) {
					fmt.Fprintf(&text, " %s %d\n", key, n[key])
				}
			}
		}
	}
	section("NAME\nROWS\n N obj\n L r0\n G f1\n E r2\n G r3\nCOLUMNS\n", colNames...)
	section("RHS\n", "RHS")
	section("RANGES\n", "RNG")
	section("BOUNDS\n", "LO", "UP")
	return text.String() + "ENDATA\n"
}

type scenario struct {
	numbers
	probability float64
}

// randomProgram returns a core, a stoch file with every kind of section, and the scenarios that they stand for.
func randomProgram(random *rand.Rand) (numbers, string, []scenario) {
	base, keys := numbers{"x0 obj": 1, "x2 obj": 2, "x0 f1": 3, "RHS f1": 4, "y1 obj": 1, "y3 obj": 1, "y4 obj": 1}, []string(nil)
	for _, row := range []string{"r0", "r2", "r3"} {
		for _, vector := range append([]string{"RHS", "RNG"}, colNames...) {
			keys = append(keys, vector+" "+row)
		}
	}
	for _, y := range []string{"y1", "y3", "y4"} {
		keys = append(keys, y+" obj", "LO BND "+y, "UP BND "+y)
	}
	random.Shuffle(len(keys), func(a, b int) { keys[a], keys[b] = keys[b], keys[a] })
	for _, key := range keys {
		if random.IntN(2) == 0 {
			base[key] = random.IntN(9) - 3
		}
	}
	stoch, scenarios := "STOCH\n", []scenario{{base, 1}}
	for f, section := range []string{"INDEP", "SCENARIOS", "BLOCKS", "INDEP", "BLOCKS"} {
		own := keys[5*f:][:5]
		if random.IntN(3) == 0 {
			continue
		}
		stoch += section + " DISCRETE\n"
		var outcomes []scenario
		for o, probability := range [][]float64{{1}, {0.25, 0.75}, {0.5, 0, 0.5}}[random.IntN(3)] {
			changes, parent := numbers{}, random.IntN(o+1)-1
			switch section {
			case "INDEP":
				changes[own[0]] = random.IntN(9) - 3
				stoch += fmt.Sprintf(" %s %d B %v\n", own[0], changes[own[0]], probability)
			case "BLOCKS":
				parent = min(o-1, 0)
				stoch += fmt.Sprintf(" BL b%d B %v\n", f, probability)
			default:
				stoch += strings.Replace(fmt.Sprintf(" SC s%d s%d %v B\n", o, parent, probability), "s-1", "ROOT", 1)
			}
			if section != "INDEP" {
				if parent >= 0 {
					changes = maps.Clone(outcomes[parent].numbers)
				}
				for _, k := range random.Perm(len(own))[:random.IntN(len(own))] {
					changes[own[k]] = random.IntN(9) - 3
					stoch += fmt.Sprintf(" %s %d\n", own[k], changes[own[k]])
				}
			}
			outcomes = append(outcomes, scenario{changes, probability})
		}
		scenarios = combine(scenarios, outcomes)
	}
	return base, stoch + "ENDATA\n", scenarios
}

func combine(scenarios, outcomes []scenario) (product []scenario) {
	for _, s := range scenarios {
		for _, o := range outcomes {
			both := maps.Clone(s.numbers)
			maps.Copy(both, o.numbers)
			product = append(product, scenario{both, s.probability * o.probability})
		}
	}
	return product
}

// dense lists a model's numbers, with no names.
func dense(m *model.Model) [][]float64 {
	all := [][]float64{m.Cost, m.ColLower, m.ColUpper, m.RowLower, m.RowUpper}
	for i := range m.NumRows() {
		row := make([]float64, m.NumCols())
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			row[j] = coefs[k]
		}
		all = append(all, row)
	}
	return all
}

// find returns the elements of one scenario, by name.
func find(t *testing.T, wanted []string, scenario string, count int, name func(int) string) (found []int32) {
	for _, stem := range wanted {
		for i := range count {
			if name(i) == stem || name(i) == stem+"["+scenario+"]" {
				found = append(found, int32(i))
			}
		}
	}
	if len(found) != len(wanted) {
		t.Fatalf("scenario %s has %d of %v", scenario, len(found), wanted)
	}
	return found
}

// withFirstStage puts a form's frame and one of its blocks together, by their names, in the order of the core.
func withFirstStage(t *testing.T, form *smps.Form, s int) *model.Model {
	block, err := form.Blocks.Block(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	m, own := &model.Model{}, block.Model
	var colNamed, rowNamed []string
	add := func(from *model.Model, places []int32) {
		for j := len(places); j < from.NumCols(); j++ {
			places, colNamed = append(places, m.AddColumn(from.Cost[j], from.ColLower[j], from.ColUpper[j], from.Integer[j])), append(colNamed, from.ColName(j))
		}
		for i := range from.NumRows() {
			cols, coefs := from.Matrix.Line(i)
			cols, rowNamed = slices.Clone(cols), append(rowNamed, from.RowName(i))
			for k, j := range cols {
				cols[k] = places[j]
			}
			m.AddRow(from.RowLower[i], from.RowUpper[i], cols, coefs)
		}
	}
	add(form.Blocks.Frame, nil)
	add(own, slices.Clone(block.Copies))
	cols := find(t, colNames, form.Name(s), m.NumCols(), func(j int) string { return colNamed[j] })
	return m.Submodel(cols, find(t, rowNames, form.Name(s), m.NumRows(), func(i int) string { return rowNamed[i] }))
}

func TestEachScenarioIsTheCoreFileWithItsValues(t *testing.T) {
	for seed := range uint64(60) {
		base, stoch, scenarios := randomProgram(rand.New(rand.NewPCG(seed, 1)))
		p, _, err := program([]byte(together(base.file(), explicit, stoch)))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		form, err := p.ExtensiveForm(t.Context())
		if err != nil || len(form.Probabilities) != len(scenarios) {
			t.Fatalf("seed %d: %v, or not %d scenarios", seed, err, len(scenarios))
		}
		m, nonzeros := form.Model, 1
		if want := append([]bool{true, true}, make([]bool, 3*len(scenarios))...); !slices.Equal(m.Master, want) || m.Validate() != nil {
			t.Fatalf("seed %d: the master is %v, or %v", seed, m.Master, m.Validate())
		}
		separate, why, err := p.ByScenario(t.Context(), 0, 0, smps.Share{LeastColumns: 1})
		if err != nil || why != "" || !slices.Equal(separate.Probabilities, form.Probabilities) {
			t.Fatalf("seed %d: by scenario: %v %s", seed, err, why)
		}
		for s, scenario := range scenarios {
			want, _, err := mps.Read("scenario", []byte(scenario.file()))
			if err != nil {
				t.Fatal(err)
			}
			for _, y := range []int{1, 3, 4} {
				want.Cost[y] *= scenario.probability
			}
			got := m.Submodel(find(t, colNames, form.Name(s), m.NumCols(), m.ColName), find(t, rowNames, form.Name(s), m.NumRows(), m.RowName))
			if !reflect.DeepEqual(dense(got), dense(want)) {
				t.Fatalf("seed %d, scenario %d:\ngot  %s\nwant %s\n%s", seed, s, formattest.Show(got), formattest.Show(want), stoch)
			}
			if got = withFirstStage(t, separate, s); !reflect.DeepEqual(dense(got), dense(want)) {
				t.Fatalf("seed %d, block %d:\ngot  %s\nwant %s\n%s", seed, s, formattest.Show(got), formattest.Show(want), stoch)
			}
			nonzeros += len(want.Matrix.Index) - 1
		}
		if cap(m.Matrix.Index) != nonzeros {
			t.Errorf("seed %d: the matrix has room for %d nonzeros, not %d", seed, cap(m.Matrix.Index), nonzeros)
		}
	}
}

// coins returns a program with 2^count scenarios: each right side is 1 with probability 0.3.
func coins(t *testing.T, count int) *smps.Program {
	rows, columns, stoch := "", "", "INDEP\n"
	for i := range count {
		rows, columns = rows+fmt.Sprintf(" G r%d\n", i), columns+fmt.Sprintf(" y r%d 1\n", i)
		stoch += fmt.Sprintf(" RHS r%d 0 B .7\n RHS r%[1]d 1 B .3\n", i)
	}
	p, _, err := program([]byte(together("ROWS\n N obj\n"+rows+"COLUMNS\n x obj 1\n"+columns+"ENDATA\n", "PERIODS\n x obj A\n y r0 B\nENDATA\n", stoch+"ENDATA\n")))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestTooManyScenariosAreRefusedWithTheirCount(t *testing.T) {
	for count, want := range map[int]string{12: "4,096 scenarios.*--sample N.*--max-model-size", 17: "131,072 scenarios.*--max-scenarios", 2000: `about 1.15e\+602 scenarios`} {
		_, err := coins(t, count).ExtensiveForm(t.Context())
		formattest.Fails(t, err, want)
	}
	_, err := coins(t, 12).Sample(t.Context(), 5000, 1)
	formattest.Fails(t, err, "--sample of 5,000 scenarios is too large.*room for 1,666")
}

func TestASampleFollowsItsSeedAndTheDistribution(t *testing.T) {
	const size = 1000
	p := coins(t, 20)
	sample := func(seed int64) []float64 {
		form, err := p.Sample(t.Context(), size-1, seed)
		if err != nil || !form.Sampled || form.Probabilities[5] != 1.0/(size-1) {
			t.Fatal(err, form)
		}
		return form.Model.RowLower
	}
	sides := sample(1)
	if !slices.Equal(sides, sample(1)) || slices.Equal(sides, sample(2)) {
		t.Error("the sample does not go by its seed")
	}
	rows := slices.Collect(slices.Chunk(sides, size-1))
	for i, row := range rows[1:] {
		ones, both := 0.0, 0.0
		for s, side := range row {
			ones, both = ones+side, both+side*rows[i][s]
		}
		// The count of both has a standard deviation under 7.
		if math.Abs(ones-0.3*size) > 1 || math.Abs(both-0.09*size) > 30 {
			t.Errorf("row %d has %v ones, and %v with the row before", i+1, ones, both)
		}
	}
}
