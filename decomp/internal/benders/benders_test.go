package benders_test

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/model"
)

func knobSeeds() int {
	if n, err := strconv.Atoi(os.Getenv("SEEDS")); err == nil {
		return n
	}
	return 600
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-5+1e-8*math.Abs(want) }

// refusesIntegerParts reports whether err is the refusal of integer parts, and m has some.
func refusesIntegerParts(t *testing.T, m *model.Model, err error) bool {
	t.Helper()
	plan, explainErr := decomp.ExplainBenders(m)
	if explainErr != nil {
		t.Fatal(explainErr)
	}
	return plan.IntegerParts > 0 && strings.Contains(err.Error(), "the subproblem has integer variables")
}
