// Package calendar converts between calendar times and text, as MathProg's
// time2str and str2time do.
package calendar

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

// The times from the year 1 to the year 4000.
const earliest, latest = -62135596800, 64092211199

var layouts = map[byte]string{
	'a': "Mon", 'A': "Monday", 'b': "Jan", 'h': "Jan", 'B': "January", 'd': "02", 'D': "01/02/06", 'e': "_2", 'F': "2006-01-02",
	'H': "15", 'I': "03", 'j': "002", 'm': "01", 'M': "04", 'p': "PM", 'P': "pm", 'R': "15:04", 'S': "05",
	'T': "15:04:05", 'y': "06", 'Y': "2006", '%': "%",
}

// Format spells a time, given in seconds since 1970.
func Format(seconds float64, format string) (string, error) {
	if seconds < earliest || seconds > latest {
		return "", fmt.Errorf("the time %.15g is outside the years 1 to 4000", seconds)
	}
	t := time.Unix(int64(math.Floor(seconds+0.5)), 0).UTC()
	var out strings.Builder
	for {
		before, after, found := strings.Cut(format, "%")
		if out.WriteString(before); !found {
			return out.String(), nil
		}
		if after == "" || field(t, after[0]) == "" {
			return "", fmt.Errorf("time2str has no conversion %%%.1s", after)
		}
		out.WriteString(field(t, after[0]))
		format = after[1:]
	}
}

func field(t time.Time, letter byte) string {
	isoYear, isoWeek := t.ISOWeek()
	fromSunday := int(t.Weekday())
	fromMonday := (fromSunday + 6) % 7
	switch letter {
	case 'C':
		return fmt.Sprintf("%02d", t.Year()/100)
	case 'g':
		return fmt.Sprintf("%02d", isoYear%100)
	case 'G':
		return fmt.Sprintf("%04d", isoYear)
	case 'k':
		return fmt.Sprintf("%2d", t.Hour())
	case 'l':
		return fmt.Sprintf("%2d", (t.Hour()+11)%12+1)
	case 'u':
		return fmt.Sprint(fromMonday + 1)
	case 'w':
		return fmt.Sprint(fromSunday)
	case 'U':
		return fmt.Sprintf("%02d", (t.YearDay()+6-fromSunday)/7)
	case 'W':
		return fmt.Sprintf("%02d", (t.YearDay()+6-fromMonday)/7)
	case 'V':
		return fmt.Sprintf("%02d", isoWeek)
	}
	return t.Format(layouts[letter])
}

// numericFields gives the most digits and the range of each conversion that reads a number.
var numericFields = map[byte]struct{ digits, low, high int }{
	'd': {2, 1, 31}, 'H': {2, 0, 23}, 'm': {2, 1, 12}, 'M': {2, 0, 59}, 'S': {2, 0, 60}, 'y': {2, 0, 99}, 'Y': {4, 1, 4000},
}

type parser struct {
	rest   string
	fields map[byte]int
}

// Parse reads a time. What the format leaves out is taken from the start of 1970.
func Parse(text, format string) (time.Time, error) {
	p := parser{text, map[byte]int{'Y': 1970, 'm': 1, 'd': 1}}
	for i := 0; i < len(format); i++ {
		var err error
		switch c := format[i]; {
		case c == '%' && i+1 < len(format):
			i++
			err = p.convert(format[i])
		case c != ' ':
			err = p.expect(c)
		}
		if err != nil {
			return time.Time{}, fmt.Errorf("'%.100s' does not match the format '%.100s': %w", text, format, err)
		}
	}
	f := p.fields
	if time.Date(f['Y'], time.Month(f['m']), f['d'], 0, 0, 0, 0, time.UTC).Day() != f['d'] {
		return time.Time{}, fmt.Errorf("'%.100s' is not a date: the month has no day %d", text, f['d'])
	}
	return time.Date(f['Y'], time.Month(f['m']), f['d'], f['H'], f['M']-f['z'], f['S'], 0, time.UTC), nil
}

func (p *parser) skipSpaces() { p.rest = strings.TrimLeft(p.rest, " ") }

func (p *parser) accept(c byte) bool {
	found := p.rest != "" && p.rest[0] == c
	if found {
		p.rest = p.rest[1:]
	}
	return found
}

func (p *parser) expect(c byte) error {
	if p.skipSpaces(); !p.accept(c) {
		return fmt.Errorf("expected %q", c)
	}
	return nil
}

func (p *parser) convert(letter byte) (err error) {
	switch p.skipSpaces(); letter {
	case '%':
		return p.expect('%')
	case 'b', 'h':
		return p.month()
	case 'z':
		return p.zone()
	}
	p.fields[letter], err = p.number(letter)
	if letter == 'y' {
		p.fields['Y'] = 1969 + (p.fields['y']+31)%100
	}
	return err
}

func (p *parser) number(letter byte) (int, error) {
	spec, known := numericFields[letter]
	if !known {
		return 0, fmt.Errorf("str2time has no conversion %%%c", letter)
	}
	value, n := 0, 0
	for ; n < min(spec.digits, len(p.rest)) && p.rest[n]-'0' <= 9; n++ {
		value = value*10 + int(p.rest[n]-'0')
	}
	if p.rest = p.rest[n:]; n == 0 || value < spec.low || value > spec.high {
		return 0, fmt.Errorf("%%%c needs a number from %d to %d", letter, spec.low, spec.high)
	}
	return value, nil
}

func (p *parser) month() error {
	for month := time.January; month <= time.December; month++ {
		name := month.String()
		for n := min(len(name), len(p.rest)); n >= 3; n-- {
			if strings.EqualFold(p.rest[:n], name[:n]) {
				p.rest, p.fields['m'] = p.rest[n:], int(month)
				return nil
			}
		}
	}
	return errors.New("expected the name of a month")
}

// zone reads Z, ±hh, ±hhmm or ±hh:mm, as minutes.
func (p *parser) zone() error {
	sign := 1
	switch {
	case p.accept('Z'):
		return nil
	case p.accept('-'):
		sign = -1
	case !p.accept('+'):
		return errors.New("expected a time zone such as Z or +01:00")
	}
	hours, err := p.number('H')
	minutes := 0
	if err == nil && (p.accept(':') || p.rest != "" && p.rest[0]-'0' <= 9) {
		minutes, err = p.number('M')
	}
	p.fields['z'] = sign * (60*hours + minutes)
	return err
}
