package decomp

import (
	"context"

	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/model"
)

// lagrangeanMethod works on a model that is split and not plainly infeasible.
type lagrangeanMethod func(context.Context, *split.Structure, *ledger.Ledger, Options) error

func runLagrangean(ctx context.Context, m *model.Model, account *ledger.Ledger, options Options, method lagrangeanMethod) (int, error) {
	structure, err := split.New(m)
	if err != nil {
		return 0, err
	}
	if structure.Contradictory() {
		account.ProveInfeasible()
	} else {
		err = method(ctx, structure, account, options)
	}
	return len(structure.Blocks), err
}
