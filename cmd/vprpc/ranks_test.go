//go:build unix

package main

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/vprpc/vprpc/internal/testing/blocktext"
	"github.com/vprpc/vprpc/internal/testing/testenv"
)

// launcher keeps a job to this machine. It is MPICH's, or the program and options in $VPRPC_TEST_MPIEXEC.
func (f folder) launcher() []string {
	words := strings.Fields(cmp.Or(os.Getenv("VPRPC_TEST_MPIEXEC"), "mpiexec.mpich -launcher fork -hosts 127.0.0.1 -iface lo"))
	words[0] = testenv.Program(f, words[0])
	return words
}

// launch starts two ranks, each by a line of shell in which $RANK is its rank. A job that hangs is ended after two minutes.
func (f folder) launch(line string) *running { return f.launchAfter(":", line) }

// launchAfter is launch with a command that each rank runs first.
func (f folder) launchAfter(first, line string) *running {
	launcher := f.launcher()
	ctx, stop := context.WithTimeout(f.Context(), 2*time.Minute)
	f.Cleanup(stop)
	line = `RANK=${OMPI_COMM_WORLD_RANK:-$PMI_RANK}; echo $$ > pid$RANK; ` + first + "; exec vprpc " + line
	r := &running{T: f.T, Cmd: exec.CommandContext(ctx, launcher[0], append(launcher[1:], "-n", "2", "sh", "-c", line)...)}
	r.Dir, r.Env, r.Stdout, r.Stderr = f.dir, append(slices.Clone(f.variables), "UCX_TLS=sm,self"), &r.stdout, &r.stderr
	r.Cancel = func() error { return r.Process.Signal(syscall.SIGTERM) }
	if err := r.Start(); err != nil {
		f.Fatal(err)
	}
	return r
}

type jobResult struct {
	Status, Stopped  string
	Objective, Bound float64
	Ranks            rankAccount
}

// result demands success and one JSON object, so that no rank but one may have printed.
func (r *running) result() (result jobResult) {
	r.Helper()
	if err := r.Wait(); err != nil {
		r.Fatalf("%v\n%s%s", err, &r.stdout, &r.stderr)
	}
	if err := json.Unmarshal(r.stdout.Bytes(), &result); err != nil {
		r.Fatalf("%v\n%s%s", err, &r.stdout, &r.stderr)
	}
	return result
}

// failure demands that the job fails by itself, and that message is printed once.
func (r *running) failure(message string) {
	r.Helper()
	if err := r.Wait(); r.ProcessState.ExitCode() <= 0 || message != "" && strings.Count(r.stderr.String(), message) != 1 {
		r.Fatalf("the job ends with %v, and should say %q once:\n%s%s", err, message, &r.stdout, &r.stderr)
	}
}

func (f folder) generate(args string) {
	if r := f.start(append(strings.Fields("generate "+args), "-o", "data.dat")...); r.Wait() != nil {
		f.Fatal(&r.stderr)
	}
}

func (f folder) signalRank(rank string, signal syscall.Signal) {
	pid, err := strconv.Atoi(strings.TrimSpace(f.waitFor("pid" + rank)))
	if err == nil {
		err = syscall.Kill(pid, signal)
	}
	if err != nil {
		f.Fatal(err)
	}
}

func exampleFile(t *testing.T, name string) string {
	return filepath.Join(testenv.Root(t), "examples", filepath.FromSlash(name))
}

func TestRanksFindTheOptimumOfTheWholeModel(t *testing.T) {
	for name, data := range map[string]string{"vprp/vprp.mod": "vprp --nodes 12 --programs 8", "cdn/scdnp-linear.mod": "cdn --clients 8 --objects 4"} {
		t.Run(filepath.Dir(name), func(t *testing.T) {
			t.Parallel()
			f := newFolder(t)
			f.generate(data)
			want := f.start("solve", exampleFile(t, name), "data.dat", "--gap", "0", "--json").result()
			got := f.launch("decompose '" + exampleFile(t, name) + "' data.dat --gap 0 --json").result()
			if got.Status != "optimal" || math.Abs(got.Objective-want.Objective) > 1e-6*want.Objective || got.Ranks.Count != 2 || got.Ranks.Busy == 0 {
				t.Errorf("two ranks give %+v, and the whole model %+v", got, want)
			}
		})
	}
}

func TestRanksCompileTheirOwnBlocks(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.generate("vprp --nodes 12 --programs 9")
	model := exampleFile(t, "vprp/vprp.mod")
	want := f.start("solve", model, "data.dat", "--gap", "0", "--json").result()
	f.variables = append(f.variables, "VPRPC_LARGE_COLUMNS=1")
	// No rank may hold the whole model.
	line := "decompose '" + model + "' data.dat --max-model-size 2000 --gap 0 --json --solution best.csv"
	if got := f.launch(line).result(); got.Status != "optimal" || got.Objective != want.Objective || got.Ranks.Busy == 0 {
		t.Errorf("two ranks give %+v, and the whole model %+v", got, want)
	}
	best := f.waitFor("best.csv")
	f.launchAfter("[ $RANK = 0 ] || export VPRPC_MEMORY=1MB", line+" --start best.csv").failure("rank 1: memory ran out")
	if f.waitFor("best.csv") != best {
		t.Error("the job that failed has changed the best solution")
	}
}

func TestRanksMakeTheirOwnSubproblems(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("m.mod", blocktext.DrawTwoStage(3))
	want := f.start("solve", "m.mod", "--gap", "0", "--json").result()
	f.variables = append(f.variables, "VPRPC_LARGE_COLUMNS=1")
	job := f.launch("decompose m.mod --max-model-size 200 --gap 0 --json")
	if got := job.result(); got.Status != "optimal" || math.Abs(got.Objective-want.Objective) > 1e-6*math.Abs(want.Objective) || got.Ranks.Busy == 0 {
		t.Errorf("two ranks give %+v, and the whole model %+v", got, want)
	}
	if log := job.stderr.String(); !strings.Contains(log, "compiled a block at a time") || strings.Contains(log, "whole model") {
		t.Error(log)
	}
}

func TestAJobOfRanksEndsWellAndGoesOn(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.generate("vprp --family tight --nodes 30 --programs 20")
	line := "decompose '" + exampleFile(t, "vprp/vprp.mod") + "' data.dat --json --gap 0 --solution best.csv --multipliers prices.csv"

	killed := f.launch(line)
	f.waitFor("best.csv")
	f.waitFor("prices.csv")
	f.signalRank("1", syscall.SIGKILL)
	killed.failure("")

	line += " --start best.csv --start-multipliers prices.csv"
	resumed := f.launch(line + " --time-limit 1s")
	limited := resumed.result()
	if limited.Status != "feasible" || limited.Stopped != "the time limit was reached" || !strings.Contains(resumed.stderr.String(), "Starting from best.csv") {
		t.Fatalf("going on gives %+v\n%s", limited, &resumed.stderr)
	}

	if err := os.Remove(filepath.Join(f.dir, "prices.csv")); err != nil {
		t.Fatal(err)
	}
	interrupted := f.launch(strings.TrimSuffix(line, " --start-multipliers prices.csv"))
	f.waitFor("prices.csv")
	f.signalRank("1", syscall.SIGINT)
	f.signalRank("0", syscall.SIGINT)
	if got := interrupted.result(); got.Stopped != "interrupted" || got.Objective > limited.Objective {
		t.Errorf("Ctrl-C gives %+v after %+v", got, limited)
	}
}

func TestRanksWithDifferentInputsFail(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("m0.mod", "var x >= 1; minimize z: x;")
	f.write("m1.mod", "var x >= 2; minimize z: x;")
	f.launch("decompose m$RANK.mod").failure("m1.mod on rank 1 differs from m0.mod on rank 0")
	f.write("p.mod", "param p; var x >= p; minimize z: x;")
	f.launch("decompose p.mod --set p=$RANK").failure("the ranks have different flags")
	f.launch("decompose m0.mod --no-such-flag").failure("unknown flag")
}

func TestMPIIsLoadedOnlyUnderALauncher(t *testing.T) {
	f := newFolder(t)
	f.write("m.mod", "var x >= 1; minimize z: x;")
	f.variables = append(f.variables, "VPRPC_MPI_LIB="+filepath.Join(f.dir, "missing.so"))
	if got := f.start("decompose", "m.mod", "--json").result(); got.Objective != 1 || got.Ranks.Count != 0 {
		t.Errorf("alone it gives %+v", got)
	}
	f.variables = append(f.variables, "PMI_RANK=0", "PMI_SIZE=2")
	f.start("decompose", "m.mod").failure("apt install mpich")
	for _, alone := range []string{"VPRPC_MPI_LIB=none", "PMI_FD=99"} {
		child := f
		child.variables = append(slices.Clone(f.variables), alone)
		child.start("decompose", "m.mod", "--json").result()
	}
}

func TestALauncherThatWastesCoresIsToldItsFlag(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("m.mod", "var x >= 1; minimize z: x;")
	lines := map[string]string{
		"SLURM_STEP_NUM_TASKS=2 vprpc":                    "--mpi=pmix",
		"SLURM_STEP_NUM_TASKS=1 vprpc":                    "",
		"SLURM_STEP_NUM_TASKS=2 VPRPC_MPI_LIB=none vprpc": "",
		"OMPI_COMM_WORLD_LOCAL_SIZE=1 vprpc":              "",
	}
	if runtime.GOOS == "linux" && runtime.NumCPU() > 1 {
		bound := ` taskset -c "$(taskset -cp $$ | sed 's/.*[ ,-]//')" vprpc`
		lines["OMPI_COMM_WORLD_LOCAL_SIZE=1"+bound] = "--bind-to none"
		lines["OMPI_COMM_WORLD_LOCAL_SIZE=9999"+bound] = ""
	}
	for line, flag := range lines {
		shell := exec.Command("sh", "-c", line+" decompose m.mod")
		shell.Dir, shell.Env = f.dir, f.variables
		output, err := shell.CombinedOutput()
		if err != nil || !strings.Contains(string(output), flag) || strings.Contains(string(output), "; add --") != (flag != "") {
			t.Errorf("%s: %v\n%s", line, err, output)
		}
	}
}

func TestTheLibraryIsSoughtInTheCondaEnvironment(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("m.mod", "var x >= 1; minimize z: x;")
	if err := os.Mkdir(filepath.Join(f.dir, "lib"), 0o777); err != nil {
		t.Fatal(err)
	}
	f.write("lib/libmpi.so.40", "")
	f.write("lib/libmpi.40.dylib", "")
	f.variables = append(f.variables, "CONDA_PREFIX="+f.dir, "OMPI_COMM_WORLD_RANK=0", "OMPI_COMM_WORLD_SIZE=2")
	f.start("decompose", "m.mod").failure(filepath.Join(f.dir, "lib", "libmpi."))

	f.write("libmpi.so.40", "")
	f.write("libmpi.40.dylib", "")
	f.variables = append(f.variables, "LD_LIBRARY_PATH="+f.dir)
	f.start("decompose", "m.mod").failure(filepath.Join(f.dir, "libmpi."))
}

// The page's commands run on small data, with two ranks in place of any number.
func TestThePageOnLargeRunsWorks(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	twoRanks := "#!/bin/sh\nwhile [ \"$1\" != vprpc ]; do shift; done\nUCX_TLS=sm,self exec " + strings.Join(f.launcher(), " ") + " -n 2 \"$@\" </dev/null\n"
	f.write("mpiexec", twoRanks)
	f.write("srun", twoRanks)
	blocks := regexp.MustCompile("(?ms)^```sh\n(.*?)^```$").FindAllStringSubmatch(readPage(t, "docs/large.md"), -1)
	for _, block := range blocks {
		script := exec.Command("sh", "-e", "-c", strings.ReplaceAll(block[1], "--nodes 100 --programs 1000", "--nodes 8 --programs 6"))
		script.Dir, script.Env = f.dir, append(f.variables, "SLURM_CPUS_PER_TASK=1")
		if output, err := script.CombinedOutput(); err != nil || !strings.Contains(string(output), "MPI: 2 ranks") {
			t.Errorf("%s%v\n%s", block[1], err, output)
		}
	}
	if len(blocks) == 0 {
		t.Error("the page shows no command")
	}
}
