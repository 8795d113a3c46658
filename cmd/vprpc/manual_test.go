package main

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/vprpc/vprpc/internal/testing/testenv"
)

func readPage(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join(testenv.Root(t), name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// A page's sh blocks are run in order, in a folder that starts empty or with the page's example, and its
// python blocks in the clone. A text block shows the output of the block before
// it, and an ampl block a part of one of the models that are then in the folder, or else of an example.
func TestEveryCommandShownRuns(t *testing.T) {
	fenced := regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	testenv.Program(t, "glpsol")
	for _, page := range []string{"README.md", "docs/tutorial.md", "docs/decomposition.md", "docs/callers.md", "docs/python.md", "docs/stochastic.md", "docs/block-solvers.md", "examples/routing/README.md", "examples/packing/README.md", "examples/lotsizing/README.md", "examples/relief/README.md", "examples/jobshop/README.md", "examples/roster/README.md", "examples/expansion/README.md", "examples/hydro/README.md"} {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			dir, output, ran, skipped := t.TempDir(), "", 0, false
			if folder := path.Dir(page); path.Dir(folder) == "examples" {
				if err := os.CopyFS(dir, os.DirFS(filepath.Join(testenv.Root(t), folder))); err != nil {
					t.Fatal(err)
				}
			}
			for _, block := range fenced.FindAllStringSubmatch(readPage(t, page), -1) {
				switch language, text := block[1], block[2]; language {
				case "sh":
					output, skipped = "", false
					for line := range strings.Lines(text) {
						output += runShown(t, dir, line)
						ran++
					}
				case "python":
					t.Run("python", func(t *testing.T) {
						defer func() { skipped = t.Skipped() }()
						output = runPythonShown(t, text)
					})
					ran++
				case "text":
					if !skipped {
						compareShown(t, text, output)
					}
				case "ampl":
					findShown(t, dir, text)
				default:
					t.Errorf("a block in the language %q would go untested", language)
				}
			}
			if ran == 0 {
				t.Error("the page shows no command")
			}
		})
	}
}

func runShown(t *testing.T, dir, line string) string {
	command := exec.Command(testenv.Program(t, "sh"), "-c", line)
	command.Dir, command.Env = dir, slices.Concat(os.Environ(), testVariables(t), []string{"GOBIN=" + dir})
	switch {
	case strings.HasPrefix(line, "go test "):
		return "" // It is what runs this test.
	case strings.HasPrefix(line, "pip install "):
		return "" // It would change the user's Python; python/tests/install does it in a new environment.
	case strings.HasPrefix(line, "go "):
		command.Dir = testenv.Root(t)
	}
	output, err := command.CombinedOutput()
	want := "<nil>"
	if _, code, stated := strings.Cut(line, "# exits with "); stated {
		want = "exit status " + strings.TrimSpace(code)
	}
	if fmt.Sprint(err) != want {
		t.Fatalf("%s%v\n%s", line, err, output)
	}
	return string(output)
}

func runPythonShown(t *testing.T, script string) string {
	var modules []string
	for _, statement := range regexp.MustCompile(`(?m)^import (pyomo|pandas)`).FindAllStringSubmatch(script, -1) {
		modules = append(modules, statement[1])
	}
	command := pythonCommand(t, modules, "-c", script)
	command.Dir = testenv.Root(t)
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s%v\n%s", script, err, output)
	}
	return string(output)
}

// compareShown demands each line that is shown, but for those whose figures vary from run to run.
func compareShown(t *testing.T, shown, output string) {
	varies := regexp.MustCompile(`^\s*(\.\.\.|Time |Method .*iteration|Solver .*node|\{")|\d s(  [A-Za-z ]+)?$`)
	for line := range strings.Lines(shown) {
		if line = strings.TrimRight(line, "\n"); !varies.MatchString(line) && !strings.Contains(output, line) {
			t.Errorf("the page shows %q, which is not in:\n%s", line, output)
		}
	}
}

func findShown(t *testing.T, dir, shown string) {
	squeeze := func(text string) string {
		return strings.Join(strings.Fields(regexp.MustCompile("#.*").ReplaceAllString(text, "")), "")
	}
	models, _ := filepath.Glob(filepath.Join(dir, "*", "*.mod")) // The pattern is well formed.
	examples, _ := filepath.Glob(filepath.Join(testenv.Root(t), "examples", "*", "*.mod"))
	if len(models) == 0 {
		models = examples
	}
	var all strings.Builder
	for _, path := range models {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all.WriteString(squeeze(string(text)))
	}
	for line := range strings.Lines(shown) {
		if !strings.Contains(all.String(), strings.TrimSuffix(squeeze(line), "...")) {
			t.Errorf("no model has the line %q", line)
		}
	}
}

func TestTheManualNamesEveryFlag(t *testing.T) {
	manual := readPage(t, "docs/commands.md") + readPage(t, "docs/editors.md")
	for _, command := range (&app{}).rootCommand().Commands() {
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if !regexp.MustCompile("--" + flag.Name + "[ `]").MatchString(manual) {
				t.Errorf("%s --%s is not in the manual", command.Name(), flag.Name)
			}
			if row := regexp.MustCompile("`--" + flag.Name + "` \\| ([\\d,]+)").FindStringSubmatch(manual); strings.HasPrefix(flag.Name, "max-") &&
				(row == nil || strings.ReplaceAll(row[1], ",", "") != flag.DefValue) {
				t.Errorf("the manual does not give %s as the default of --%s", flag.DefValue, flag.Name)
			}
		})
	}
}

func TestTheManualNamesEveryOptionOfACaller(t *testing.T) {
	manual := readPage(t, "docs/callers.md")
	keys := slices.Collect(maps.Keys(optionAliases))
	(&app{}).newAMPLOptions().flags.VisitAll(func(flag *pflag.Flag) { keys = append(keys, keyOf(flag)) })
	for _, key := range keys {
		if !strings.Contains(manual, "`"+key+"`") {
			t.Errorf("the option %s is not in the manual", key)
		}
	}
}

func TestEveryHelpHasAnExample(t *testing.T) {
	pending := []*cobra.Command{(&app{}).rootCommand()}
	for ; len(pending) > 0; pending = append(pending[1:], pending[0].Commands()...) {
		if command := pending[0]; !strings.Contains(command.Example, "vprpc") {
			t.Errorf("%s has no example", command.CommandPath())
		}
	}
}
