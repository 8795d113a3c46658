package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/testenv"
)

// pythonCommand runs Python with the package of this checkout, which then calls this test binary.
func pythonCommand(t *testing.T, modules []string, args ...string) *exec.Cmd {
	source := filepath.Join(testenv.Root(t), "python")
	// go test runs a test again only if a file that the test itself opened has changed.
	if err := filepath.WalkDir(source, func(_ string, _ fs.DirEntry, err error) error { return err }); err != nil {
		t.Fatal(err)
	}
	command := exec.Command(testenv.Python(t, modules...), args...)
	command.Env = slices.Concat(os.Environ(), testVariables(t), []string{
		"PYTHONPATH=" + source, "PYTHONDONTWRITEBYTECODE=1", "VPRPC_EXECUTABLE=" + testenv.Program(t, "vprpc"),
	})
	return command
}

func TestPython(t *testing.T) {
	t.Parallel()
	for file, modules := range map[string][]string{
		"test_calls.py":       {"highspy", "pandas"},
		"test_data.py":        {"pandas"},
		"test_nl_writer.py":   {"highspy", "nlwpy"},
		"test_notebook.py":    {"highspy", "ipykernel"},
		"test_pyomo_logic.py": {"pyomo"},
		"test_pyomo.py":       {"highspy", "pyomo"},
	} {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			command := pythonCommand(t, append(modules, "pytest"), "-m", "pytest", "-q", "-p", "no:cacheprovider", "--basetemp", t.TempDir(), file)
			command.Dir = filepath.Join(testenv.Root(t), "python", "tests")
			output, err := command.CombinedOutput()
			if err != nil {
				t.Errorf("pytest: %v", err)
			}
			t.Logf("%s", output)
		})
	}
}
