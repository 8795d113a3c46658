package suggest

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/internal/instances/generate"
	"github.com/vprpc/vprpc/internal/testing/testenv"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/facility"
	"github.com/vprpc/vprpc/solver/knapsack"
)

func splitsOf(m *model.Model) []Split {
	return Splits(m, nil, pricing.Picker{Recognizers: []solver.Recognizer{facility.Recognize, knapsack.Recognize, pricing.Enumerate}})
}

func compile(t *testing.T, files ...string) *model.Model {
	t.Helper()
	instance, err := codegen.Compile(t.Context(), files, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return instance.Model
}

// checkBest demands the same rows from the model, from its MPS file, and with no names at all.
func checkBest(t *testing.T, m *model.Model, want string) {
	t.Helper()
	found := splitsOf(m)
	if len(found) == 0 || strings.Join(found[0].Labels, ",") != want || !found[0].Named {
		t.Fatalf("got %s, want %s first", describe(found), want)
	}
	var file bytes.Buffer
	if _, err := mps.Write(&file, m, mps.Options{}); err != nil {
		t.Fatal(err)
	}
	read, _, err := mps.Read("model.mps", file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	if again := splitsOf(read); len(again) == 0 || strings.Join(again[0].Labels, ",") != want {
		t.Errorf("from MPS: got %s, want %s first", describe(again), want)
	}
	nameless := *m
	nameless.Constraints = nil
	if again := splitsOf(&nameless); len(again) == 0 || !slices.Equal(again[0].Rows, found[0].Rows) || again[0].Named {
		t.Errorf("without names: got %s, want the rows of %s first", describe(again), want)
	}
}

func describe(splits []Split) string {
	var text strings.Builder
	for _, s := range splits {
		fmt.Fprintf(&text, "\n%v: %d blocks, %s, score %.3g", s.Labels, s.Blocks, s.Solver, s.score)
	}
	return text.String()
}

func TestExamplesGetTheirOwnAnnotations(t *testing.T) {
	for _, c := range []struct {
		kind, file, want string
		options          map[string]string
	}{
		{"vprp", "vprp.mod", "storage,bandwidth", nil},
		{"vprp", "vprp.mod", "storage,bandwidth", map[string]string{"nodes": "30", "programs": "3"}},
		{"vprp", "vprp.mod", "storage,bandwidth", map[string]string{"nodes": "8", "programs": "40"}},
		{"vprp", "twohop.mod", "storage,bandwidth", map[string]string{"nodes": "7"}},
		{"assignment", "assignment.mod", "assign", nil},
		{"assignment", "assignment.mod", "assign", map[string]string{"agents": "2", "jobs": "500"}},
		{"location", "location.mod", "meet_demand", nil},
	} {
		t.Run(fmt.Sprint(c.file, c.options), func(t *testing.T) {
			kind, err := generate.Find(c.kind)
			if err != nil {
				t.Fatal(err)
			}
			var text bytes.Buffer
			if err := kind.Write(&text, c.options, 1); err != nil {
				t.Fatal(err)
			}
			data := filepath.Join(t.TempDir(), "instance.dat")
			if err := os.WriteFile(data, text.Bytes(), 0o600); err != nil {
				t.Fatal(err)
			}
			checkBest(t, compile(t, filepath.Join(testenv.Root(t), "examples", c.kind, c.file), data), c.want)
		})
	}
}

// The first line of each model in testdata names its textbook split.
func TestTextbookModels(t *testing.T) {
	files, err := filepath.Glob("testdata/*.mod")
	if err != nil || len(files) == 0 {
		t.Fatal("no models", err)
	}
	for _, file := range files {
		t.Run(file, func(t *testing.T) {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			title, _, _ := strings.Cut(string(text), "\n")
			_, want, _ := strings.Cut(strings.TrimSpace(title), "Dualize: ")
			checkBest(t, compile(t, file), want)
		})
	}
}

// addFamily appends rows that each add up random multiples of the given columns.
func addFamily(m *model.Model, random *rand.Rand, name string, rows [][]int32) {
	m.Constraints = append(m.Constraints, model.Family{Name: name, First: m.NumRows(), Count: len(rows), Dim: 1, Keys: make([]int32, len(rows))})
	for _, cols := range rows {
		coefs := make([]float64, len(cols))
		for k := range coefs {
			coefs[k] = float64(2 + random.IntN(9))
		}
		m.AddRow(math.Inf(-1), 10, cols, coefs)
	}
}

func binaries(count int) *model.Model {
	m := &model.Model{Symbols: []model.Symbol{{Text: "s"}}}
	for range count {
		m.AddColumn(-1, 0, 1, true)
	}
	return m
}

func TestPairAmongHundredsOfFamilies(t *testing.T) {
	const blocks, width = 20, 50
	random := rand.New(rand.NewPCG(1, 1))
	m := binaries(blocks * width)
	for f := range 300 {
		var rows [][]int32
		for b := range int32(blocks) {
			at := random.Int32N(width - 2)
			if f == 71 || f == 230 {
				rows = append(rows, []int32{b*width + at, (b+1)%blocks*width + at})
			} else {
				rows = append(rows, []int32{b*width + at, b*width + at + 1, b*width + width - 1})
			}
		}
		addFamily(m, random, fmt.Sprint("f", f), rows)
	}
	if found := splitsOf(m); len(found) == 0 || !slices.Equal(found[0].Labels, []string{"f71", "f230"}) || found[0].Blocks != blocks {
		t.Errorf("got %s", describe(found))
	}
}

// The search counts blocks by joining and undoing; split.New counts them afresh.
func TestEverySingleSplitIsFound(t *testing.T) {
	seen := 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 2))
		m := binaries(24)
		for f := range 1 + random.IntN(7) {
			rows := make([][]int32, 1+random.IntN(4))
			for i := range rows {
				for _, j := range random.Perm(m.NumCols())[:2+random.IntN(3)] {
					rows[i] = append(rows[i], int32(j))
				}
			}
			addFamily(m, random, fmt.Sprint("f", f), rows)
		}
		groups := byName(m)
		found := candidates(m, groups)
		for g := range groups {
			m.Dualized = make([]bool, m.NumRows())
			for _, i := range groups[g].rows {
				m.Dualized[i] = true
			}
			structure, err := split.New(m)
			if err != nil {
				t.Fatal(err)
			}
			want := len(structure.Blocks) >= 2 && !slices.ContainsFunc(structure.Blocks, func(b split.Block) bool { return float64(len(b.Cols)) > largestShare*24 })
			if got := slices.ContainsFunc(found, func(c candidate) bool { return slices.Equal(c.groups, []*group{&groups[g]}) }); got != want {
				t.Errorf("seed %d: %s found %v, want %v", seed, groups[g].name, got, want)
			} else if got {
				seen++
			}
		}
	}
	if seen < 100 {
		t.Errorf("only %d splits were compared", seen)
	}
}

func TestNothingToSuggest(t *testing.T) {
	dense := binaries(6)
	addFamily(dense, rand.New(rand.NewPCG(1, 3)), "all", [][]int32{{0, 1, 2, 3, 4, 5}, {0, 1, 2, 3, 4, 5}, {}})
	for _, m := range []*model.Model{{}, binaries(3), dense} {
		if found := Masters(m); len(found) > 0 {
			t.Errorf("got the masters %+v", found)
		}
		if found := splitsOf(m); found != nil {
			t.Errorf("got %s", describe(found))
		}
	}
}
