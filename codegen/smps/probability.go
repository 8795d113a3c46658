package smps

import (
	"bytes"
	"math"
	"strconv"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

const (
	// A sum of probabilities may miss 1 by silentSlack, and by up to mostSlack if their rounding explains it.
	silentSlack = 1e-5
	mostSlack   = 0.05
	// A probability with fewer decimals than this, and than another, has dropped its zeros.
	fullDecimals = 3
)

// decimals returns how many places after the point a number's text gives.
func decimals(number []byte) int {
	exponent := 0
	if at := bytes.IndexAny(number, "eEdD"); at >= 0 {
		exponent, _ = strconv.Atoi(string(number[at+1:])) // The number has been parsed.
		number = number[:at]
	}
	_, fraction, _ := bytes.Cut(number, []byte("."))
	return len(fraction) - exponent
}

// roundingExplains reports whether probabilities that sum to 1 could have been written as these.
func roundingExplains(places []int, sum float64) bool {
	least := 0
	for _, count := range places {
		least = max(least, min(count, fullDecimals))
	}
	slack := 0.0
	for _, count := range places {
		slack += math.Pow10(-max(count, least)) / 2
	}
	if sum < 1 && least == fullDecimals { // The digits may have been cut off, as in 0.666.
		slack *= 2
	}
	return math.Abs(sum-1) < min(slack, mostSlack)*(1-silentSlack)
}

func (r *stochReader) sumProbabilities() *diag.Diagnostic {
	for k := range r.p.factors {
		f, from, sum := &r.p.factors[k], r.sources[k], 0.0
		f.cumulative = make([]float64, len(f.outcomes))
		for o, outcome := range f.outcomes {
			sum += outcome.probability
			f.cumulative[o] = sum
		}
		switch {
		case math.Abs(sum-1) <= silentSlack:
		case roundingExplains(from.decimals, sum):
			r.Warnf(from.place, "the probabilities of %s are rounded, and sum to %.7g; they are used as they are", from.label, sum)
		default:
			return r.Errorf(from.place, "the probabilities of %s sum to %.7g, not 1", from.label, sum)
		}
	}
	return nil
}
