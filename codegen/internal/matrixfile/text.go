package matrixfile

import (
	"bytes"
	"errors"
	"iter"
	"math"
	"strconv"
)

// Lines yields each line of text, with its number and without its end.
func Lines(text []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for number := 1; len(text) > 0; number++ {
			end := bytes.IndexByte(text, '\n')
			if end < 0 {
				end = len(text)
			}
			if !yield(number, text[:end]) {
				return
			}
			text = text[min(end+1, len(text)):]
		}
	}
}

// Fields appends the blank-separated words of line. Unlike those of
// [bytes.Fields] they keep their capacity, and so can serve as places.
func Fields(dst [][]byte, line []byte) [][]byte {
	for at := 0; at < len(line); at++ {
		if line[at] <= ' ' {
			continue
		}
		from := at
		for at < len(line) && line[at] > ' ' {
			at++
		}
		dst = append(dst, line[from:at])
	}
	return dst
}

// Trim removes the blanks around text; even an empty result can serve as a place.
func Trim(text []byte) []byte {
	for len(text) > 0 && text[len(text)-1] <= ' ' {
		text = text[:len(text)-1]
	}
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// Number parses a decimal number, which may be infinite or have Fortran's D
// for an exponent, but is never NaN.
func Number(text []byte) (value float64, ok bool) {
	if value, ok = shortDecimal(text); ok {
		return value, true
	}
	if at := bytes.IndexAny(text, "dDxX_"); at >= 0 {
		if text[at]|0x20 != 'd' || bytes.ContainsAny(text, "xX_") {
			return 0, false
		}
		text = bytes.Clone(text)
		text[at] = 'e'
	}
	value, err := strconv.ParseFloat(string(text), 64)
	return value, (err == nil || errors.Is(err, strconv.ErrRange)) && !math.IsNaN(value)
}

// shortDecimal reads up to 15 digits and a point. Both sides of its division are exact, so the result is rounded correctly.
func shortDecimal(text []byte) (float64, bool) {
	sign := int64(1)
	if len(text) > 0 && text[0] == '-' {
		sign, text = -1, text[1:]
	}
	if len(text) == 0 || len(text) > 15 {
		return 0, false
	}
	var n int64
	decimals := 0
	for at, c := range text {
		if '0' <= c && c <= '9' {
			n = n*10 + int64(c-'0')
		} else if c == '.' && decimals == 0 && at+1 < len(text) {
			decimals = len(text) - at - 1
		} else {
			return 0, false
		}
	}
	if decimals == 0 {
		return float64(sign * n), true
	}
	return float64(sign*n) / math.Pow10(decimals), true
}
