package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/vprpc/vprpc/cmd/vprpc/internal/console"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/lang/spell"
)

const (
	optionsVariable = "vprpc_options"
	// whole is the method that ignores the annotations.
	whole decomp.Method = "whole"
)

// amplOptions are the key=value words of a call as an AMPL solver. They are
// kept as flags, so that each is read and explained as the flag of that name is.
type amplOptions struct {
	searchFlags
	split     splitFlags
	objective string
	relax     bool
	// multipliers asks for them as the duals of a model that is split by its rows.
	multipliers bool
	// level is 0 for warnings alone, 1 for progress, and 2 for every line of it.
	level int
	flags *pflag.FlagSet
}

// optionAliases are what other solvers call an option. Pyomo keeps "solver" for itself.
var optionAliases = map[string]string{
	"timelimit": "time_limit", "timelim": "time_limit", "mipgap": "gap", "objno": "objective", "subsolver": "solver",
}

func (a *app) newAMPLOptions() *amplOptions {
	o := &amplOptions{level: 1, multipliers: true}
	command := new(cobra.Command)
	o.flags = command.Flags()
	o.flags.SortFlags = false
	o.split.method = decomp.Auto
	choiceFlag(command, &o.split.method, "method", "the algorithm", append(decomp.Methods(), whole))
	o.split.addDualizeFlag(command)
	o.split.addMasterFlag(command)

	// Those of solve's flags that need no file of their own.
	solve := new(cobra.Command)
	o.addFlags(solve)
	a.modelCommand(solve, &o.input, nil).Flags().VisitAll(func(flag *pflag.Flag) {
		if slices.Contains([]string{"gap", "time-limit", "solver", "solver-option", "highs-lib", "encoding", "seed", "threads", "max-nesting", "max-model-size", "max-file-size"}, flag.Name) {
			o.flags.AddFlag(flag)
		}
	})
	o.show = 0
	o.flags.StringVar(&o.objective, "objective", "", "the objective to take, by `NAME` or number from 1; 0 is none")
	o.flags.Var(flagOf(&o.relax, "0|1", "", parseSwitch), "relax", "ignore integrality, and solve the model whole")
	o.flags.Var(flagOf(&o.multipliers, "0|1", "", parseSwitch), "multipliers", "return the dualized rows' multipliers as duals (default 1)")
	o.flags.Var(flagOf(&o.level, "0|1|2", "", parseLevel), "outlev", "show warnings alone, progress, or every line of it")
	o.flags.Int("wantsol", 1, "any `N` is accepted, as -AMPL always writes the .sol file")
	return o
}

func parseSwitch(text string) (bool, error) {
	on, err := strconv.ParseBool(text)
	if err != nil {
		return false, errors.New("give 0 or 1")
	}
	return on, nil
}

func parseLevel(text string) (int, error) {
	level := slices.Index([]string{"0", "1", "2"}, text)
	if level < 0 {
		return 0, errors.New("give 0, 1 or 2")
	}
	return level, nil
}

func keyOf(flag *pflag.Flag) string { return strings.ReplaceAll(flag.Name, "-", "_") }

func (o *amplOptions) list(w io.Writer) {
	var rows [][]string
	o.flags.VisitAll(func(flag *pflag.Flag) {
		kind, usage := pflag.UnquoteUsage(flag)
		rows = append(rows, []string{keyOf(flag) + "=" + kind, usage})
	})
	console.Table(w, "ll", rows)
}

// setting is key=value or, as AMPL also allows, key value. The value may be in quotes.
var setting = regexp.MustCompile(`^\s*([^\s=]+)(?:\s*=\s*|\s+|$)(?:"([^"]*)"|'([^']*)'|(\S*))`)

// unquoted drops the quotes that JuMP puts around every string, with no shell to take them off.
func unquoted(value string) string {
	if n := len(value); n >= 2 && value[0] == value[n-1] && strings.ContainsRune(`"'`, rune(value[0])) {
		return value[1 : n-1]
	}
	return value
}

// read takes the variable's settings, and over them those of the words.
func (o *amplOptions) read(variable string, words []string) error {
	byKey := map[string]*pflag.Flag{}
	o.flags.VisitAll(func(flag *pflag.Flag) { byKey[keyOf(flag)] = flag })
	var settings [][2]string
	for strings.TrimSpace(variable) != "" {
		parts := setting.FindStringSubmatch(variable)
		if parts == nil {
			return usagef("%s: expected key=value, not %q", optionsVariable, strings.TrimSpace(variable))
		}
		settings, variable = append(settings, [2]string{parts[1], parts[2] + parts[3] + parts[4]}), variable[len(parts[0]):]
	}
	for _, word := range words {
		key, value, _ := strings.Cut(word, "=")
		settings = append(settings, [2]string{strings.TrimSpace(key), unquoted(strings.TrimSpace(value))})
	}
	values := map[string]string{}
	for _, s := range settings {
		key := strings.ReplaceAll(strings.ToLower(s[0]), "-", "_")
		if alias, known := optionAliases[key]; known {
			key = alias
		}
		switch {
		case byKey[key] == nil:
			return usagef("there is no option %q%s\n'vprpc -=' lists the options.", s[0], spell.Hint(key, maps.Keys(byKey)))
		case s[1] == "":
			return usagef("the option %s needs a value: write %[1]s=VALUE", s[0])
		}
		if key != "solver_option" {
			values[key] = s[1]
			continue
		}
		// Pyomo and JuMP keep one value for a key, so it may list several.
		for _, option := range strings.FieldsFunc(s[1], func(r rune) bool { return r == ',' || r == ' ' }) {
			if err := o.solver.addOption(option); err != nil {
				return usagef("the option %s=%s: %v", key, s[1], err)
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if err := byKey[key].Value.Set(values[key]); err != nil {
			return usageError{fmt.Errorf("the option %s=%s: %w", key, values[key], err)}
		}
	}
	if o.relax && o.split.method != decomp.Auto && o.split.method != whole {
		return usagef("relax=1 solves the model whole, and so takes no method=%s", o.split.method)
	}
	return o.split.check()
}
