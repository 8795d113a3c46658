package eval

import (
	"hash/fnv"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/vprpc/vprpc/codegen/internal/calendar"
	"github.com/vprpc/vprpc/internal/lang/rounded"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

var unaryFunctions = map[string]func(float64) float64{
	"abs": math.Abs, "ceil": math.Ceil, "floor": math.Floor, "sqrt": math.Sqrt,
	"exp": rounded.Exp, "log": rounded.Log, "log10": rounded.Log10,
	"sin": rounded.Sin, "cos": rounded.Cos, "tan": rounded.Tan, "asin": rounded.Asin, "acos": rounded.Acos, "atan": rounded.Atan,
	"trunc": math.Trunc, "round": func(x float64) float64 { return math.Floor(x + 0.5) },
}

func (ev *evaluator) numericCall(e *tree.Expr) numberFn {
	switch e.Text {
	case "card":
		return ev.cardinality(e.Args[0])
	case "length":
		text := ev.text(e.Args[0])
		return func(m *machine) float64 { return float64(utf8.RuneCountInString(text(m))) }
	case "gmtime":
		return constant(float64(ev.started.Unix()))
	case "str2time":
		text, format := ev.text(e.Args[0]), ev.text(e.Args[1])
		return func(m *machine) float64 {
			t, err := calendar.Parse(text(m), format(m))
			m.check(e, err)
			return float64(t.Unix())
		}
	case "ord", "ord0":
		return ev.ordinal(e)
	case "min", "max":
		if slices.ContainsFunc(e.Args, isListed) {
			return ev.extremeOfList(e)
		}
		return extreme(e.Text == "max", compileAll(e.Args, ev.number))
	case "Irand224", "Uniform01", "Uniform", "Normal01", "Normal":
		return ev.random(e)
	}
	fn, x := unaryFunctions[e.Text], ev.number(e.Args[0])
	if len(e.Args) == 2 {
		y := ev.number(e.Args[1])
		if e.Text == "atan" || e.Text == "atan2" {
			return func(m *machine) float64 { return rounded.Atan2(x(m), y(m)) }
		}
		return func(m *machine) float64 { return toDigits(fn, x(m), m.whole(e.Args[1], y(m))) }
	}
	return func(m *machine) float64 {
		arg := x(m)
		v := fn(arg)
		if !isFinite(v) && e.Text != "exp" {
			m.fail(e, "%s(%s) is undefined", e.Text, symbol.FormatNumber(arg))
		}
		return m.finite(e, v)
	}
}

func (m *machine) check(e *tree.Expr, err error) {
	if err != nil {
		m.fail(e, "%v", err)
	}
}

// whole returns an argument that must be a whole number, cut down to what an int can hold.
func (m *machine) whole(e *tree.Expr, v float64) int {
	if v != math.Floor(v) {
		m.fail(e, "a whole number is needed, not %s", symbol.FormatNumber(v))
	}
	return int(max(min(v, math.MaxInt32), math.MinInt32))
}

// toDigits rounds or truncates at a decimal place.
func toDigits(cut func(float64) float64, x float64, digits int) float64 {
	scale := rounded.Pow(10, float64(digits))
	if digits > 17 || !isFinite(x*scale) {
		return x
	}
	if whole := cut(x * scale); whole != 0 {
		return whole / scale
	}
	return 0
}

func (ev *evaluator) extremeOfList(e *tree.Expr) numberFn {
	numbers, pick := ev.numbers(e.Args), slices.Min[[]float64]
	if e.Text == "max" {
		pick = slices.Max
	}
	return func(m *machine) float64 {
		values := numbers(m)
		if len(values) == 0 {
			m.fail(e, "this %s is over an empty set, so it has no value", e.Text)
		}
		return pick(values)
	}
}

func extreme(largest bool, args []numberFn) numberFn {
	return func(m *machine) float64 {
		best := args[0](m)
		for _, arg := range args[1:] {
			if v := arg(m); v > best == largest {
				best = v
			}
		}
		return best
	}
}

func (ev *evaluator) textCall(e *tree.Expr) textFn {
	if e.Text == "sprintf" {
		return ev.sprintf(e)
	}
	if e.Text == "time2str" {
		seconds, format := ev.number(e.Args[0]), ev.text(e.Args[1])
		return func(m *machine) string {
			text, err := calendar.Format(seconds(m), format(m))
			m.check(e, err)
			m.checkLength(e, len(text))
			return text
		}
	}
	text, bounds := ev.text(e.Args[0]), compileAll(e.Args[1:], ev.number)
	return func(m *machine) string {
		runes := []rune(text(m))
		from := m.whole(e.Args[1], bounds[0](m)) - 1
		to := len(runes)
		if len(bounds) > 1 {
			to = from + m.whole(e.Args[2], bounds[1](m))
		}
		if from < 0 || from > to || to > len(runes) {
			m.fail(e, "%s reaches outside '%.100s', which has %d characters", e.Span.Text(), string(runes), len(runes))
		}
		return string(runes[from:to])
	}
}

// random draws from a hash of the seed, the call's place in its declaration and the dummy
// indices in scope, and so gives the same values in any layout and on any number of threads.
func (ev *evaluator) random(e *tree.Expr) numberFn {
	stream := fnv.New64a()
	_, _ = stream.Write([]byte(e.Stream()))
	site := mix(mix(uint64(ev.Seed)^stream.Sum64()) + uint64(e.Number))
	args, depth := compileAll(e.Args, ev.number), e.Scope.Depth()
	unit := func(state uint64) float64 { return float64(state>>11) / (1 << 53) }
	return func(m *machine) float64 {
		state := site
		for _, id := range m.slots[:depth] {
			state = mix(state ^ mix(m.ev.symbols.Fingerprint(id)))
		}
		a, b := 0.0, 1.0
		if len(args) > 0 {
			a, b = args[0](m), args[1](m)
		}
		switch u := unit(state); e.Text {
		case "Irand224":
			return float64(state >> 40)
		case "Normal01", "Normal":
			deviate := math.Sqrt(-2*rounded.Log(1-u)) * rounded.Cos(2*math.Pi*unit(mix(state)))
			return m.finite(e, a+float64(b*deviate))
		default:
			if a >= b {
				m.fail(e, "the range of Uniform(%s, %s) is empty", symbol.FormatNumber(a), symbol.FormatNumber(b))
			}
			return min(max(float64(a*(1-u))+float64(b*u), a), math.Nextafter(b, a))
		}
	}
}

// mix is the SplitMix64 step.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
