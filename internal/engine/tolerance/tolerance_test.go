package tolerance_test

import (
	"math"
	"testing"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

func TestLargeValuesAreHeldClosely(t *testing.T) {
	for _, c := range []struct {
		value, upper float64
		within       bool
	}{
		{1 + 9e-7, 1, true},
		{1 + 2e-6, 1, false},
		{math.Nextafter(1.8e12, 2e12), 1.8e12, true},
		{1.8e9 + 0.001, 1.8e9, false},
		{1e8 + 0.01, 1e8, false},
	} {
		if got := tolerance.Within(c.value, 0, c.upper); got != c.within {
			t.Errorf("Within(%v, 0, %v) = %v", c.value, c.upper, got)
		}
	}
}

func TestTinyRowsAreHeldInTheirOwnUnits(t *testing.T) {
	if got := tolerance.Row(1e-8, 0); got > 2e-14 {
		t.Errorf("a row of coefficients of 1e-8 may be missed by %v", got)
	}
}

func TestDualBound(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct{ price, size, lower, upper, want float64 }{
		"a price of the right sign":      {2, 2, 3, inf, 6},
		"a tiny price over a wide range": {-1e-8, 1, 0, 1e9, -10},
		"a tiny price with no bound":     {-1e-8, 1, 0, inf, -inf},
		"noise on a free column":         {1e-16, 1, -inf, inf, 0},
		"a price that is no number":      {math.NaN(), 1, 0, 1, -inf},
	} {
		var bound tolerance.DualBound
		bound.Add(c.price, c.size, c.lower, c.upper, 0)
		if got := bound.Value(); got > c.want || got < c.want-1e-4 {
			t.Errorf("%s: the bound is %v, not %v", name, got, c.want)
		}
	}
}

func TestSumKeepsSmallTerms(t *testing.T) {
	var sum tolerance.Sum
	for _, term := range []float64{1, 1e17, 2, -1e17} {
		sum.Add(term)
	}
	if sum.Value() != 3 || sum.Magnitude != 2e17 {
		t.Errorf("the sum is %v, of terms of size %v", sum.Value(), sum.Magnitude)
	}
}

func TestALimitIsRoundedDownOnlyWhereTermsCancel(t *testing.T) {
	var plain, cancelled tolerance.DualBound
	for _, term := range []float64{9, -4} {
		plain.AddConstant(term)
	}
	for _, term := range []float64{1e12, 5, -1e12} {
		cancelled.AddConstant(term)
	}
	if plain.Limit() != 5 || cancelled.Limit() > 4.999 {
		t.Errorf("the limits are %v and %v", plain.Limit(), cancelled.Limit())
	}
}
