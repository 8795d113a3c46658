package decomp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/diagram"
	"github.com/vprpc/vprpc/solver/facility"
	"github.com/vprpc/vprpc/solver/knapsack"
	"github.com/vprpc/vprpc/solver/lotsize"
	"github.com/vprpc/vprpc/solver/path"
	"github.com/vprpc/vprpc/solver/stableset"
)

// BlockSolverNames lists what [Options.OnlyBlockSolvers] may hold.
func BlockSolverNames() []string {
	return []string{"facility", "knapsack", "stable-set", "lot-sizing", "path", "enumeration", "diagram", "mip"}
}

func (o Options) checkBlockSolvers() error {
	for _, name := range o.OnlyBlockSolvers {
		if !slices.Contains(BlockSolverNames(), name) {
			return fmt.Errorf("there is no block solver %q; choose from %s", name, strings.Join(BlockSolverNames(), ", "))
		}
	}
	return nil
}

func (o Options) picker() pricing.Picker {
	allowed := func(name string, recognize solver.Recognizer) solver.Recognizer {
		if len(o.OnlyBlockSolvers) > 0 && !slices.Contains(o.OnlyBlockSolvers, name) {
			return func(*model.Model) solver.Pricer { return nil }
		}
		return recognize
	}
	diagrams, paths := allowed("diagram", diagram.Recognizer()), path.Recognizer(o.Solver)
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
	return pricing.Picker{
		Recognizers: append(slices.Clone(o.BlockSolvers),
			allowed("facility", facility.Recognize), allowed("knapsack", knapsack.Recognize), allowed("stable-set", stableset.Recognize),
			allowed("lot-sizing", lotsize.Recognize), allowed("path", routes), allowed("enumeration", pricing.Enumerate)),
		WithSideRows: []solver.Recognizer{
			allowed("facility", facility.RecognizeWithSideRows), allowed("knapsack", knapsack.RecognizeWithSideRows),
			allowed("stable-set", stableset.RecognizeWithSideRows), allowed("lot-sizing", lotsize.RecognizeWithSideRows), diagrams,
		},
		General: o.Solver,
	}
}
