// Package builtin lists the block solvers that come with the driver.
package builtin

import (
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/diagram"
	"github.com/vprpc/vprpc/solver/facility"
	"github.com/vprpc/vprpc/solver/fixedcharge"
	"github.com/vprpc/vprpc/solver/flow"
	"github.com/vprpc/vprpc/solver/knapsack"
	"github.com/vprpc/vprpc/solver/lotsize"
	"github.com/vprpc/vprpc/solver/path"
	"github.com/vprpc/vprpc/solver/stableset"
)

// Names lists the kinds of block solver. The last is the general one.
func Names() []string {
	return []string{"facility", "knapsack", "stable-set", "lot-sizing", "path", "enumeration", "flow", "fixed-charge", "diagram", "mip"}
}

// Picker returns the solvers of the given kinds, or of all if none is given.
func Picker(general solver.Solver, kinds ...string) pricing.Picker {
	allowed := func(kind string, recognize solver.Recognizer) solver.Recognizer {
		if len(kinds) > 0 && !slices.Contains(kinds, kind) {
			return func(*model.Model) solver.Pricer { return nil }
		}
		return recognize
	}
	diagrams, paths := allowed("diagram", diagram.Recognizer()), path.Recognizer(general)
	// A schedule that can switch only once or twice is a path too, but its continuous columns are no resources.
	routes := func(block *model.Model) solver.Pricer {
		pricer := paths(block)
		if pricer != nil && slices.Contains(block.Integer, false) {
			if exact := diagrams(block); exact != nil {
				pricing.Release(pricer)
				return exact
			}
		}
		return pricer
	}
	enumerate := allowed("enumeration", pricing.Enumerate)
	shapes := pricing.Picker{Rivals: []solver.Recognizer{
		allowed("flow", flow.Recognize), allowed("facility", facility.RecognizeWithSideRows), allowed("knapsack", knapsack.RecognizeWithSideRows),
		allowed("stable-set", stableset.RecognizeWithSideRows), allowed("lot-sizing", lotsize.RecognizeWithSideRows),
		allowed("flow", flow.RecognizeWithSideRows), allowed("fixed-charge", fixedcharge.Recognize),
	}}
	// Counters, stocks and start-ups that are declared continuous may be all that keeps a block from a solver.
	schedules := func(block *model.Model) solver.Pricer {
		if pricer := diagrams(block); pricer != nil {
			return pricer
		}
		for whole := range presolve.WithImpliedIntegers(block) {
			// A block that has a solver as written keeps it.
			if shapes.Knows(block) {
				break
			}
			for _, recognize := range []solver.Recognizer{enumerate, diagrams} {
				if pricer := recognize(whole); pricer != nil {
					return pricer
				}
			}
		}
		return nil
	}
	return pricing.Picker{
		Recognizers: []solver.Recognizer{
			allowed("facility", facility.Recognize), allowed("knapsack", knapsack.Recognize), allowed("stable-set", stableset.Recognize),
			allowed("lot-sizing", lotsize.Recognize), allowed("path", routes), enumerate,
		},
		Rivals:  append(slices.Clone(shapes.Rivals), schedules),
		General: general,
	}
}
