package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/internal/testing/testenv"
)

// TestMain puts this test binary on PATH as vprpc.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"vprpc": main}) }

// testVariables keep a command from downloading, and from the race detector's pause at exit.
func testVariables(t *testing.T) []string {
	return []string{"VPRPC_HIGHS_LIB=" + solvertest.Highs(t).Path(), "VPRPC_OFFLINE=1", "GORACE=atexit_sleep_ms=0"}
}

// TestScripts runs each file of testdata in a folder that also holds testdata/common.
func TestScripts(t *testing.T) {
	variables := testVariables(t)
	for _, program := range []string{"sh", "cc", "cbc", "glpsol"} {
		testenv.Program(t, program)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, variables...)
			env.Setenv("EXAMPLES", filepath.Join(testenv.Root(t), "examples"))
			return os.CopyFS(env.WorkDir, os.DirFS(filepath.Join("testdata", "common")))
		},
		Condition: func(condition string) (bool, error) {
			if info, _ := debug.ReadBuildInfo(); condition == "race" {
				return slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}), nil
			}
			if _, err := exec.LookPath("scip"); condition == "scip" {
				return err == nil || os.Getenv("CI") == "true", nil
			}
			if condition != "system-highs" {
				return false, fmt.Errorf("unknown condition %q", condition)
			}
			probe := exec.Command("vprpc", "solve", "--solver", "highs", filepath.Join("testdata", "common", "most.mod"))
			probe.Env = []string{"VPRPC_OFFLINE=1"}
			return probe.Run() == nil, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits,
			"json":  jsonHas,
		},
	})
}

// exits runs a program, and demands an exit code: exits 3 vprpc solve a.mod
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	var failed *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &failed) {
		code = failed.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, not %s", code, args[0])
	}
}

// jsonHas demands that standard output is one JSON object, with these values: json status=optimal rows.0.name=c
func jsonHas(ts *testscript.TestScript, _ bool, args []string) {
	var object map[string]any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &object))
	for _, arg := range args {
		path, want, _ := strings.Cut(arg, "=")
		var value any = object
		for key := range strings.SplitSeq(path, ".") {
			found := false
			switch parent := value.(type) {
			case map[string]any:
				value, found = parent[key]
			case []any:
				if at, err := strconv.Atoi(key); err == nil && at < len(parent) {
					value, found = parent[at], true
				}
			}
			if !found {
				ts.Fatalf("there is no %s", path)
			}
		}
		if got := strings.ReplaceAll(fmt.Sprint(value), "<nil>", "null"); got != want {
			ts.Fatalf("%s is %s, not %s", path, got, want)
		}
	}
}
