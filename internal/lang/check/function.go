package check

import (
	"maps"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/spell"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// signature gives a function's result, and a letter for each argument: n for
// a number or a symbol, S for any set, and s for a set of dimension 1.
type signature struct {
	result   tree.Type
	args     string
	optional int
	// volatile functions give a new value at each turn of every loop around them.
	volatile bool
}

var functions = func() map[string]signature {
	all := map[string]signature{}
	for names, s := range map[string]signature{
		"abs ceil floor exp log log10 sqrt sin cos tan asin acos length": {tree.Number, "n", 0, false},
		"atan round trunc":                   {tree.Number, "nn", 1, false},
		"atan2":                              {tree.Number, "nn", 0, false},
		"min max":                            {tree.Number, "n", 0, false},
		"card":                               {tree.Number, "S", 0, false},
		"str2time":                           {tree.Number, "nn", 0, false},
		"time2str":                           {tree.Symbolic, "nn", 0, false},
		"sprintf":                            {tree.Symbolic, "n", 0, false},
		"substr":                             {tree.Symbolic, "nnn", 1, false},
		"gmtime Irand224 Uniform01 Normal01": {tree.Number, "", 0, true},
		"Uniform Normal":                     {tree.Number, "nn", 0, true},
		"first last":                         {tree.Symbolic, "s", 0, false},
		"member":                             {tree.Symbolic, "ns", 0, false},
		"ord ord0":                           {tree.Number, "ns", 0, false},
		"next prev nextw prevw":              {tree.Symbolic, "nsn", 1, false},
	} {
		for name := range strings.FieldsSeq(names) {
			all[name] = s
		}
	}
	return all
}()

// Functions returns the names of the functions.
func Functions() []string { return slices.Sorted(maps.Keys(functions)) }

var amplFunctions = map[string]string{
	"sinh": "(exp(x) - exp(-x)) / 2", "cosh": "(exp(x) + exp(-x)) / 2", "tanh": "1 - 2 / (exp(2*x) + 1)",
	"precision": "round(x, n)", "num": "the symbol itself, which converts to a number",
}

func (c *checker) call(r *syntax.Reference, at tree.Span) *tree.Expr {
	name := r.Name.Value
	args := c.values(r.Args)
	if name == string(tree.AllDifferent) {
		return c.allDifferent(at, args...)
	}
	s, known := functions[name]
	switch {
	case !known && c.names.find(name) != nil:
		return c.errorf(diag.Type, at, "%s is not a function; subscripts go in square brackets", name)
	case amplFunctions[name] != "":
		return c.errorf(diag.Unsupported, at, "AMPL's function %s is not supported; write %s", name, amplFunctions[name])
	case !known:
		return c.errorf(diag.Undeclared, at, "%.100s is not a function%s", name, spell.Hint(name, maps.Keys(functions)))
	case r.Suffix.Value != "":
		return c.errorf(diag.Type, c.span(r.Suffix), "a function takes no suffix")
	case name == "min" || name == "max" || name == "sprintf":
		s.args = strings.Repeat("n", max(len(args), 1))
	case strings.HasPrefix(s.args, "ns") && name != "member" && len(args) == 1:
		// As in AMPL, a dummy index brings its own set.
		if args[0].Op != tree.Index || args[0].Dummy.Set.Dim != 1 {
			return c.errorf(diag.Arity, at, "%s needs the set as its second argument", name)
		}
		args = append(args, args[0].Dummy.Set)
	}
	if least := len(s.args) - s.optional; len(args) < least {
		return c.errorf(diag.Arity, at, "%s needs %s, not %d", name, count(least, "argument"), len(args))
	} else if len(args) > len(s.args) {
		return c.errorf(diag.Arity, at, "%s takes at most %s, not %d", name, count(len(s.args), "argument"), len(args))
	}
	for i, arg := range args {
		switch {
		case name == "min" || name == "max":
			args[i] = listOf(arg, c.linear)
		case name == "abs":
			args[i] = c.linear(arg)
		case isLinear(arg):
			return c.errorf(diag.Nonlinear, at, "%s is not linear: %s cannot take a variable", at.Text(), name)
		case s.args[i] == 'n':
			args[i] = c.scalar(arg)
		case s.args[i] == 's':
			args[i] = c.setOf(arg, 1)
		default:
			args[i] = c.setOf(arg, 0)
		}
	}
	if arithmeticType(args...) == tree.Linear {
		s.result = tree.Linear
	}
	e := c.node(tree.Call, s.result, at, args...)
	e.Text = name
	e.Costly = e.Costly || name == "card" && args[0].Op != tree.Ref
	if s.volatile {
		e.Free |= tree.SlotsBelow(c.scope.Depth())
	}
	if s.volatile && name != "gmtime" {
		c.draws[e.Stream()]++
		e.Number = float64(c.draws[e.Stream()])
	}
	return e
}
