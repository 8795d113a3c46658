package external

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/spell"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/child"
	"github.com/vprpc/vprpc/solver/internal/reserved"
)

// option is one of a program's own.
type option struct{ key, value string }

// trial runs a program with no model, to see what it makes of an option.
type trial struct {
	ctx          context.Context
	path, folder string
}

func (t trial) run(arguments ...string) (output string, err error) {
	var printed bytes.Buffer
	cmd := exec.Command(t.path, arguments...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.Env = t.folder, &printed, &printed, append(cmd.Environ(), "LC_ALL=C")
	if err := child.Run(t.ctx, cmd, 0); err != nil {
		return "", fmt.Errorf("%s failed: %w", t.path, err)
	}
	return printed.String(), nil
}

// Tune implements [solver.Tunable].
func (p *program) Tune(ctx context.Context, key, value string) (solver.Tunable, error) {
	if len(strings.Fields(key+" "+value)) != 2 {
		return nil, errors.New("the key and the value must each be one word")
	}
	folder, err := os.MkdirTemp("", "vprpc-"+p.name+"-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	if err := p.checkOption(trial{ctx, p.path, folder}, option{key, value}); err != nil {
		return nil, err
	}
	tuned := *p
	tuned.options = append(slices.Clone(p.options), option{key, value})
	return &tuned, nil
}

var (
	cbcReserved = map[string]error{
		"ratiogap": reserved.ErrGap, "allowablegap": reserved.ErrGap, "seconds": reserved.ErrTime, "timemode": reserved.ErrTime, "threads": reserved.ErrThreads,
		"direction": reserved.ErrMeaning, "cutoff": reserved.ErrMeaning, "increment": reserved.ErrMeaning, "loglevel": reserved.ErrMeaning,
	}
	cbcTolerance = regexp.MustCompile(`(?i)^-*(integer|primal|dual|pre)T`)
	cbcAssent    = regexp.MustCompile(`^(\w+ was changed from|Option for \w+ changed from|Total time|$)`)
)

func checkCBCOption(t trial, o option) error {
	// CBC takes any start of a name that is long enough, in any case.
	for _, name := range slices.Sorted(maps.Keys(cbcReserved)) {
		if len(o.key) >= 3 && strings.HasPrefix(name, strings.ToLower(strings.TrimLeft(o.key, "-"))) {
			return cbcReserved[name]
		}
	}
	if err := reserved.Tolerance(o.value); err != nil && cbcTolerance.MatchString(o.key) {
		return err
	}
	// The second option is always answered, unless the first was a command that ended the run.
	output, err := t.run("-"+o.key, o.value, "-slogLevel", "1", "-quit")
	if err != nil {
		return err
	}
	_, answer, _ := strings.Cut(output, "command line")
	for _, line := range strings.Split(answer, "\n")[1:] {
		if line = strings.TrimSpace(line); !cbcAssent.MatchString(line) {
			return fmt.Errorf("CBC says: %s", clip(strings.TrimSuffix(line, " - ? for list of commands")))
		}
	}
	if !strings.Contains(answer, "slogLevel was changed") {
		return errors.New("CBC has no such option")
	}
	return nil
}

// glpkSwitches are those of glpsol that only steer its search.
var glpkSwitches = strings.Fields(`scale noscale luf btf ft cbg cgr primal dual std adv bib steep nosteep relax norelax flip presol nopresol exact xcheck
	first last mostf drtom pcost dfs bfs bestp bestb intopt nointopt binarize fpump gomory mir cover clique cuts`)

func checkGLPKOption(_ trial, o option) error {
	switch {
	case o.key == "mipgap":
		return reserved.ErrGap
	case o.key == "tmlim":
		return reserved.ErrTime
	case o.key == "proxy" || o.key == "memlim":
		if number, err := strconv.ParseInt(o.value, 10, 32); err != nil || number < 1 {
			return errors.New("GLPK takes a whole number from 1 there")
		}
	case !slices.Contains(glpkSwitches, o.key):
		return errors.New("GLPK has no such option for its search" + spell.Hint(o.key, slices.Values(glpkSwitches)))
	case o.value != "true":
		return fmt.Errorf("it is a switch of GLPK: write %s=true, or leave it out", o.key)
	}
	return nil
}

const scipSettingsFile = "options.set"

var scipReserved = map[string]error{
	"limits/gap": reserved.ErrGap, "limits/absgap": reserved.ErrGap, "limits/time": reserved.ErrTime,
	"display/verblevel": reserved.ErrMeaning, "numerics/infinity": reserved.ErrMeaning,
}

var scipTolerance = regexp.MustCompile(`^numerics/\w*(tol|epsilon)$`)

func writeSCIPSettings(folder string, options []option) error {
	var text []byte
	for _, o := range options {
		text = fmt.Appendf(text, "%s = %s\n", o.key, o.value)
	}
	return os.WriteFile(filepath.Join(folder, scipSettingsFile), text, 0o600)
}

// checkSCIPOption reads the setting back, since SCIP passes over an unknown key, and takes 1e3 for the integer 1.
func checkSCIPOption(t trial, o option) error {
	if err := scipReserved[o.key]; err != nil {
		return err
	}
	if err := reserved.Tolerance(o.value); err != nil && scipTolerance.MatchString(o.key) {
		return err
	}
	if err := writeSCIPSettings(t.folder, []option{o}); err != nil {
		return err
	}
	if _, err := t.run("-c", "set load "+scipSettingsFile, "-c", "set save "+answerFile, "-c", "quit"); err != nil {
		return err
	}
	saved, err := os.ReadFile(filepath.Join(t.folder, answerFile))
	if err != nil {
		return err
	}
	var keys []string
	previous := ""
	for line := range strings.Lines(string(saved)) {
		key, value, isSetting := strings.Cut(strings.TrimSpace(line), " = ")
		switch {
		case key == o.key && isSameSetting(value, o.value):
			return nil
		case key == o.key:
			return fmt.Errorf("SCIP does not take that value %s", strings.Trim(previous, "# \r\n"))
		case isSetting && !strings.HasPrefix(key, "#"):
			keys = append(keys, key)
		}
		previous = line
	}
	return errors.New("SCIP has no such option" + spell.Hint(o.key, slices.Values(keys)))
}

func isSameSetting(saved, given string) bool {
	number, err := parseNumber(given)
	// SCIP prints a real number with 15 digits.
	return strings.EqualFold(saved, given) || err == nil && (saved == strconv.FormatFloat(number, 'g', 15, 64) || saved == strconv.FormatFloat(number, 'f', -1, 64))
}
