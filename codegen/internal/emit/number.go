package emit

import (
	"math"
	"strconv"
)

// Number appends the shortest text that reads back as v. Negative zero is 0.
func Number(dst []byte, v float64) []byte {
	if v < 0 {
		dst, v = append(dst, '-'), -v
	}
	switch {
	case v >= 1e15 || v != 0 && v < 1e-4 || math.IsNaN(v):
		// An exponent keeps within the 23 decimals that CBC reads.
		return strconv.AppendFloat(dst, v, 'e', -1, 64)
	case v != float64(int64(v)):
		return strconv.AppendFloat(dst, v, 'f', -1, 64)
	case v < 10:
		return append(dst, '0'+byte(v))
	case v < 100:
		return append(dst, '0'+byte(v)/10, '0'+byte(v)%10)
	}
	return strconv.AppendInt(dst, int64(v), 10)
}
