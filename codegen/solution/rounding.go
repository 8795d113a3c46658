package solution

import (
	"math"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/model"
)

// Rounding returns how far each continuous value of a point, read from text, may be
// from the one that was meant: half a unit in the last of the digits that the file keeps.
// Outside the formats that round, a whole number or one of a few digits is exact.
func Rounding(text []byte, m *model.Model, point []float64) []float64 {
	// Solvers keep 6 digits or 6 decimals at least, and spreadsheets 9.
	digits, least, rounds := 9, 0.0, Caveat(text) != ""
	if rounds {
		digits, least = 6, 0.5*math.Pow10(-6)
	}
	uncertain := func(j int) bool { return !m.Integer[j] && (rounds || point[j] != math.Floor(point[j])) }
	for j, value := range point {
		if uncertain(j) {
			mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(value), 'e', -1, 64), "e")
			digits = max(digits, len(mantissa)-len("."))
		}
	}
	rounding := make([]float64, len(point))
	for j, value := range point {
		if uncertain(j) {
			rounding[j] = max(0.5*math.Pow(10, math.Floor(math.Log10(math.Abs(value)))+1-float64(digits)), least)
		}
	}
	return rounding
}
