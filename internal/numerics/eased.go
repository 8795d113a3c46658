package numerics

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Eased returns the original's own numbers in Model's units, with a share of the tolerance added to the bounds of
// its continuous columns, and to their rows. Its rows of integers get all of it. The tolerance is the smaller of
// those in the two units, since in odd ones it may be as large as the values themselves.
func (c *Conditioned) Eased(share float64) *model.Model {
	written := Widen(c.Original)
	m := withRowsTimes(*withUnits(*shifted(*written, c.origin), c.unit), c.rowFactor)
	m.Cost, m.Constant = c.Model.Cost, c.Model.Constant
	e := editor{original: m}
	eased, origin := e.copy(), c.ToOriginal(make([]float64, m.NumCols()))
	rowRoom := func(m *model.Model, i int) float64 {
		_, coefs := m.Matrix.Line(i)
		_, largest := sizeRange(coefs)
		return tolerance.Row(largest, 0)
	}
	for i := range m.NumRows() {
		if cols, coefs := written.Matrix.Line(i); slices.ContainsFunc(cols, func(j int32) bool { return !m.Integer[j] }) {
			magnitude, factor := 0.0, factorAt(c.rowFactor, i)
			for k, j := range cols {
				magnitude += math.Abs(coefs[k] * origin[j])
			}
			room := share * (min(rowRoom(m, i), rowRoom(written, i)*factor) + offsetRoom(magnitude)*factor)
			eased.RowLower[i], eased.RowUpper[i] = m.RowLower[i]-room, m.RowUpper[i]+room
		}
	}
	writtenWeights := heaviestCoefficients(written)
	for j, weight := range heaviestCoefficients(m) {
		if !m.Integer[j] && m.ColLower[j] < m.ColUpper[j] {
			room := share * min(tolerance.Overshoot(weight), tolerance.Overshoot(writtenWeights[j])/factorAt(c.unit, j))
			eased.ColLower[j], eased.ColUpper[j] = m.ColLower[j]-room, m.ColUpper[j]+room
		}
	}
	return eased
}

// offsetRoom returns what the model's check allows for the rounding error of terms at far origins, less the share that shifting has given.
func offsetRoom(magnitude float64) float64 {
	const left = 0.8
	if lostUnits(tolerance.Sum{Magnitude: magnitude}) > 0 {
		return 0
	}
	return left * tolerance.Rounding * magnitude
}

// NeedsSecondLook reports whether a proof about m may owe something to its rows being held exactly: it
// has continuous columns, and is said to be infeasible or has a number that seems to have lost its last digits.
func NeedsSecondLook(m *model.Model, infeasible bool) bool {
	if m.Open != nil || !slices.Contains(m.Integer, false) {
		return false
	}
	for i := range m.NumRows() {
		_, coefs := m.Matrix.Line(i)
		smallest, _ := sizeRange(coefs)
		// A row in other units still shows in its ratios that it nearly fits.
		suspect := func(value float64) bool { return cutOff(value) || smallest > 1 && isRounded(value/smallest) }
		if lower, upper := m.RowLower[i], m.RowUpper[i]; blurred(lower) || blurred(upper) || suspect(lower) || suspect(upper) || slices.ContainsFunc(coefs, suspect) {
			return true
		}
	}
	return infeasible || slices.ContainsFunc(m.ColLower, cutOff) || slices.ContainsFunc(m.ColUpper, cutOff)
}

// blurred reports whether a limit is so large that the allowance for its rounding error comes to whole units. A larger one still means none.
func blurred(limit float64) bool {
	const none = 1e19
	return math.Abs(limit) < none && lostUnits(tolerance.Sum{Magnitude: math.Abs(limit)}) > 0
}

// cutOff reports whether a value has seven to eleven digits, some of them decimals, as 0.4285714
// has: more than people type, and fewer than arithmetic gives.
func cutOff(value float64) bool {
	// Scaling by a power of two gives a whole number more digits, but no more bits.
	if value == math.Floor(value) || float64(float32(value)) == value {
		return false
	}
	hasDigits := func(digits int) bool {
		scaled := value * math.Pow10(digits-1-max(int(math.Log10(math.Abs(value))), 0))
		return math.Abs(scaled-math.RoundToEven(scaled)) <= tolerance.Rounding*math.Abs(scaled)
	}
	return !hasDigits(6) && hasDigits(11)
}
