package summary

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Count writes n with commas between the thousands.
func Count(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Plural writes "1 row" or "2,000 rows".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Number writes v to ten significant digits, or "-" when it is not known.
func Number(v float64) string { return withDigits(v, 10) }

// Short writes v to six significant digits, or "-" when it is not known.
func Short(v float64) string { return withDigits(v, 6) }

// withDigits never drops digits before the decimal point of an everyday number.
func withDigits(v float64, digits int) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return "-"
	case v == 0:
		return "0"
	case size >= math.Pow10(digits-1) && size < 1e15:
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strings.ToLower(strconv.FormatFloat(v, 'g', digits, 64))
}

// Percent writes a fraction as a percentage, or "-" when it is not known. Only 0 is written as 0%.
func Percent(fraction float64) string {
	switch percent := 100 * fraction; {
	case math.IsNaN(percent):
		return "-"
	case percent == 0:
		return "0%"
	case percent < 0.0001:
		return "<0.0001%"
	case percent < 0.1:
		return strconv.FormatFloat(percent, 'f', 4, 64) + "%"
	default:
		return strconv.FormatFloat(percent, 'f', 2, 64) + "%"
	}
}

// Seconds writes a duration.
func Seconds(seconds float64) string {
	decimals := 1
	if seconds < 10 {
		decimals = 2
	}
	return strconv.FormatFloat(seconds, 'f', decimals, 64) + " s"
}

// Limits writes the bounds of a row or a column: "<= 5", "= 1" or "2 to 7".
func Limits(lower, upper float64) string {
	switch sense := rowSense(lower, upper); sense {
	case "free":
		return sense
	case "range":
		return Number(lower) + " to " + Number(upper)
	case "<=":
		return sense + " " + Number(upper)
	default:
		return sense + " " + Number(lower)
	}
}

// Huge writes a count that may be beyond any integer: in full, or as "about 1.02e+70".
func Huge(count *big.Float) string {
	if n, _ := count.Int64(); n < 1e9 {
		return Count(int(n))
	}
	// Printing works through every digit, so a vast count goes by its logarithm.
	mantissa := new(big.Float)
	exponent := count.MantExp(mantissa)
	fraction, _ := mantissa.Float64()
	digits := math.Log10(fraction) + float64(exponent)*math.Log10(2)
	power := math.Floor(digits + 1e-3)
	return fmt.Sprintf("about %.3ge+%02.0f", math.Pow(10, digits-power), power)
}

// Several joins names with "and", and only counts those beyond the first few.
func Several(names []string) string {
	const most = 5
	if len(names) > most+1 {
		names = append(names[:most:most], Count(len(names)-most)+" more")
	}
	return strings.Join(names, " and ")
}
