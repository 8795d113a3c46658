// Command vprpc compiles MathProg models, and solves them whole or by
// decomposition. docs/commands.md is its manual.
package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc/cmd/vprpc/internal/console"
	"github.com/vprpc/vprpc/cmd/vprpc/internal/guard"
)

// version is set by the release build.
var version string

// The exit codes.
const (
	exitDone       = 0
	exitFailed     = 1
	exitUsage      = 2
	exitNoOptimum  = 3
	exitNoSolution = 4
)

// app is what every command shares.
type app struct {
	args    []string
	start   time.Time
	stdout  io.Writer
	console *console.Console
	clock   *clock

	quiet, json, needsGuard bool
	// answered is set once the one JSON object has been printed.
	answered bool
	// failed returns the JSON object of a command that fails before it has a result.
	failed func(errs []message) any
	// old holds the files that outputs are to replace, as they were at the start.
	old map[string]fs.FileInfo
	// warned has the model's warnings so far.
	warned []string
	// exit is the code for a command that ends without an error.
	exit int
}

func main() {
	ballast := tuneMemory()
	code := run(os.Args[1:])
	runtime.KeepAlive(ballast)
	os.Exit(code)
}

func run(args []string) (code int) {
	start, needsGuard := time.Now(), guard.Begin()
	a := &app{args: args, start: start, stdout: os.Stdout, console: console.New(os.Stderr, start), needsGuard: needsGuard}
	a.failed = func(errs []message) any { return map[string]any{"ok": false, "errors": errs} }
	a.clock = newClock(start, func() { a.console.Warnf("stopped before all was written") })
	root := a.rootCommand()
	if isAMPLCall(args) {
		root = a.amplCommand()
	}
	root.SetArgs(args)
	finish := a.muteOtherRanks(root.SetOut)
	defer func() { finish(code) }()
	command, err := root.ExecuteC()
	a.console.Status("")
	a.clock.cleanUp()
	if err == nil {
		return a.exit
	}
	var failed failure
	if !errors.As(err, &failed) {
		a.console.Report(fmt.Errorf("%w\nSee '%s --help'.", err, command.CommandPath())) //nolint:staticcheck // The hint is a sentence.
		return exitUsage
	}
	a.console.Report(failed.error)
	a.tellOfOldFiles(failed.error)
	if a.json && !a.answered {
		a.console.Report(a.printJSON(a.failed(messagesOf(failed.error))))
	}
	if errors.As(failed.error, new(stoppedError)) {
		return exitNoSolution
	}
	return exitFailed
}

// failure marks an error of the work, as against one in the command line.
type failure struct{ error }

// usageError is a fault in the command line that only the command itself can see.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// action adapts a command's work to cobra, whose own errors are all of usage.
func (a *app) action(work func(args []string) error) func(*cobra.Command, []string) error {
	return func(_ *cobra.Command, args []string) error {
		if a.quiet {
			a.console.Silence()
		}
		err := work(args)
		if err == nil || errors.As(err, new(usageError)) {
			return err
		}
		return failure{err}
	}
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "vprpc",
		Short: "Compile MathProg models, and solve them whole or by decomposition",
		Long: `vprpc compiles MathProg models, and solves them whole or by decomposition.

FILES is a model with any data files, or one .mps, .lp or .nl file, or the .cor
file of a stochastic program in SMPS; any may be gzipped.
Results go to standard output, and progress to standard error.

"vprpc STUB -AMPL [key=value ...]" is how Pyomo, AMPL and JuMP call it: it reads
STUB.nl and writes STUB.sol. "vprpc -=" lists the keys.

Exit codes: 0 done, 1 bad input or a failed verify, 2 bad usage,
3 infeasible or unbounded, 4 stopped with no solution.`,
		Example: `  vprpc example vprp
  vprpc decompose vprp/vprp.mod vprp/sample.dat`,
		Version:       versionText(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("vprpc {{.Version}}\n")
	root.Flags().BoolP("version", "v", false, "print the version")
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "show only errors and warnings on standard error")
	root.AddCommand(a.checkCommand(), a.compileCommand(), a.solveCommand(), a.decomposeCommand(),
		a.explainCommand(), a.verifyCommand(), a.generateCommand(), a.exampleCommand(), a.declarationsCommand(), a.fmtCommand(), a.lspCommand())
	for _, command := range root.Commands() {
		command.Flags().SortFlags = false
	}
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Short = "Write a shell's completion script"
		completion.Example = "  source <(vprpc completion bash)"
		completion.RunE = func(*cobra.Command, []string) error { return usagef("name a shell: bash, zsh, fish or powershell") }
		for _, shell := range completion.Commands() {
			shell.Example = fmt.Sprintf("  vprpc completion %s > vprpc.%[1]s", shell.Name())
		}
	}
	return root
}

func versionText() string {
	if version != "" {
		return version
	}
	if info, known := debug.ReadBuildInfo(); known && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "0.1.0-dev"
}
