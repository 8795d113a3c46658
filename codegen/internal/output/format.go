package output

import (
	"fmt"
	"math"
	"regexp"
	"strings"
)

// Format is a parsed format of printf.
type Format struct {
	Source string
	// Verbs ends with one that has only the text after the last conversion.
	Verbs []Verb
}

// Verb is a conversion, with the text before it.
type Verb struct {
	Before string
	// spec is the conversion as package fmt spells it.
	spec   string
	letter byte
}

// Widths and precisions have at most four digits, so that none can fill the memory.
var conversion = regexp.MustCompile(`^%([-+ #0]*)(\d{0,4})(\.\d{0,4})?([diFfEeGgs])`)

// ParseFormat reads C's conversions d, i, f, F, e, E, g, G and s, and the escapes \n and \t.
func ParseFormat(source string) (Format, error) {
	format := Format{Source: source}
	var text strings.Builder
	for rest := source; rest != ""; {
		switch {
		case strings.HasPrefix(rest, "%%"):
			text.WriteByte('%')
			rest = rest[2:]
		case rest[0] == '%':
			parts := conversion.FindStringSubmatch(rest)
			if parts == nil {
				return Format{}, fmt.Errorf("the format has a bad conversion at %.12q; use %%d, %%i, %%f, %%e, %%g or %%s, and %%%% for a percent sign", rest)
			}
			format.Verbs = append(format.Verbs, newVerb(text.String(), parts[1], parts[2], parts[3], parts[4][0]))
			text.Reset()
			rest = rest[len(parts[0]):]
		case rest[0] == '\\' && len(rest) > 1:
			text.WriteByte(unescape(rest[1]))
			rest = rest[2:]
		default:
			text.WriteByte(rest[0])
			rest = rest[1:]
		}
	}
	format.Verbs = append(format.Verbs, Verb{Before: text.String()})
	return format, nil
}

func unescape(c byte) byte {
	switch c {
	case 'n':
		return '\n'
	case 't':
		return '\t'
	}
	return c
}

func newVerb(before, flags, width, precision string, letter byte) Verb {
	switch letter {
	case 'i':
		letter = 'd'
	case 's':
		flags = strings.Repeat("-", strings.Count(flags, "-"))
	case 'g', 'G':
		if precision == "" {
			precision = ".6"
		}
	}
	return Verb{before, "%" + flags + width + precision + string(letter), letter}
}

// IsEnd reports whether the verb is the last, which converts nothing.
func (v Verb) IsEnd() bool { return v.letter == 0 }

// WantsText reports whether the verb takes a string and not a number.
func (v Verb) WantsText() bool { return v.letter == 's' }

// AppendText appends a converted string.
func (v Verb) AppendText(line []byte, text string) []byte { return fmt.Appendf(line, v.spec, text) }

// AppendNumber appends a converted number; %d rounds it.
func (v Verb) AppendNumber(line []byte, number float64) []byte {
	if v.letter != 'd' {
		return fmt.Appendf(line, v.spec, number)
	}
	whole := math.Floor(number + 0.5)
	if math.Abs(number) >= 1<<52 {
		whole = number
	}
	if math.Abs(whole) >= 1<<63 {
		return fmt.Appendf(line, "%.0f", whole)
	}
	return fmt.Appendf(line, v.spec, int64(whole))
}
