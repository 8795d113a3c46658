package decomp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/decomp/internal/blocks/builtin"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
)

// BlockSolverNames lists what [Options.OnlyBlockSolvers] may hold.
func BlockSolverNames() []string { return builtin.Names() }

func (o Options) checkBlockSolvers() error {
	for _, name := range o.OnlyBlockSolvers {
		if !slices.Contains(BlockSolverNames(), name) {
			return fmt.Errorf("there is no block solver %q; choose from %s", name, strings.Join(BlockSolverNames(), ", "))
		}
	}
	return nil
}

func (o Options) picker() pricing.Picker {
	picker := builtin.Picker(o.Solver, o.OnlyBlockSolvers...)
	picker.Recognizers = slices.Concat(o.BlockSolvers, picker.Recognizers)
	return picker
}
