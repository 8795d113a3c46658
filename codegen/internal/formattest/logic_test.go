package formattest_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/internal/testing/testenv"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// load saves a file and reads it.
func load(t *testing.T, path string, text []byte) *model.Model {
	t.Helper()
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	instance, err := vprpc.Load(t.Context(), []string{path}, codegen.Options{})
	if err != nil || instance.Warnings != nil {
		t.Fatalf("%s: %v, %+v\n%s", path, err, instance, text)
	}
	return instance.Model
}

// optimum is −Inf for a model that has no solution.
func optimum(t *testing.T, m *model.Model) float64 {
	result, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
	if err != nil || result.Status != solver.Optimal && result.Status != solver.Infeasible {
		t.Fatalf("%s, %v", result.Status, err)
	}
	if result.Status == solver.Infeasible {
		return math.Inf(-1)
	}
	return result.Objective
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-4 }

func written(t *testing.T, m *model.Model, options vprpc.WriteOptions) []byte {
	var text bytes.Buffer
	if _, err := vprpc.Write(&text, m, options); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func TestLogicHasOneOptimumInEveryFormat(t *testing.T) {
	dir, feasible := t.TempDir(), 0
	const models = 100
	for seed := range uint64(models) {
		p := newPuzzle(seed)
		want := p.enumerate()
		if !math.IsInf(want, -1) {
			feasible++
		}
		check := func(name string, text []byte) *model.Model {
			m := load(t, filepath.Join(dir, name), text)
			if got := optimum(t, m); !near(got, want) {
				t.Fatalf("seed %d: %s gives %v, not %v\n%s", seed, name, got, want, text)
			}
			return m
		}
		read := []*model.Model{check("a.lp", p.lp()), check("a.mps", p.mps()), check("a.nl", p.nl())}
		for k, format := range []vprpc.Format{vprpc.LP, vprpc.MPS} {
			options := vprpc.WriteOptions{Format: format, Native: (int(seed)+k)%2 == 0}
			check("again."+string(format), written(t, read[seed%3], options))
		}
	}
	if feasible < models/2 {
		t.Errorf("only %d models have a solution", feasible)
	}
}

func TestSCIPReadsTheNativeSections(t *testing.T) {
	scip, dir := testenv.Program(t, "scip"), t.TempDir()
	var commands string
	var all []byte
	var wanted []float64
	for seed := range uint64(60) {
		p := newPuzzle(seed)
		m := load(t, filepath.Join(dir, "source.lp"), p.lp())
		for _, format := range []vprpc.Format{vprpc.LP, vprpc.MPS} {
			name, text := fmt.Sprintf("%d.%s", seed, format), written(t, m, vprpc.WriteOptions{Format: format, Native: true})
			load(t, filepath.Join(dir, name), text)
			commands, wanted, all = commands+"read "+name+"\noptimize\n", append(wanted, p.enumerate()), append(all, text...)
		}
	}
	for _, section := range []string{" -> ", "\nSemi-Continuous\n", " S1 ::", " S2 ::", "\nINDICATORS\n", "\n SC ", "\n S2 "} {
		if !bytes.Contains(all, []byte(section)) {
			t.Errorf("no file has %q", section)
		}
	}
	run := exec.CommandContext(t.Context(), scip)
	run.Dir, run.Stdin = dir, bytes.NewBufferString(commands+"quit\n")
	output, err := run.CombinedOutput()
	answers := regexp.MustCompile(`Primal Bound +: (\S+)`).FindAllSubmatch(output, -1)
	if err != nil || len(answers) != len(wanted) {
		t.Fatalf("%d answers for %d files, %v\n%s", len(answers), len(wanted), err, output)
	}
	for k, want := range wanted {
		if got, _ := strconv.ParseFloat(string(answers[k][1]), 64); !near(got, max(want, -1e20)) {
			t.Errorf("seed %d, file %d: SCIP gives %v, not %v", k/2, k%2, got, want)
		}
	}
}
