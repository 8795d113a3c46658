// Package problemtest sets a model up as the driver does, for tests of its parts.
package problemtest

import (
	"math"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/builtin"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
)

// Picker has every built-in block solver, and HiGHS.
func Picker(t *testing.T) pricing.Picker { return builtin.Picker(solvertest.Highs(t)) }

// Problem splits and propagates m. It returns nil if that shows m to be infeasible.
func Problem(t *testing.T, m *model.Model) *reduced.Problem {
	t.Helper()
	structure, err := split.New(m)
	if err != nil {
		t.Fatal(err)
	}
	box := bounds.Of(m)
	if !box.Propagate(m) {
		return nil
	}
	return reduced.New(structure, numerics.Sense(m), box, math.Inf(1))
}

// Pricers returns solvers of p's blocks, which are closed when the test ends.
func Pricers(t *testing.T, p *reduced.Problem) *reduced.Pricers {
	pricers := reduced.NewPricers(p, Picker(t), pricing.Threads(1))
	t.Cleanup(pricers.Close)
	return pricers
}
