package decomp

import (
	"context"
	"fmt"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/model"
)

func runBenders(_ context.Context, method Method, _ *model.Model, _ *ledger.Ledger, _ Options) (int, error) {
	return 0, fmt.Errorf("method %s is not built yet", method)
}
