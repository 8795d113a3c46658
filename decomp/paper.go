package decomp

import (
	"context"
	"fmt"

	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/split"
)

func runPaper(_ context.Context, _ *split.Structure, _ *ledger.Ledger, options Options) error {
	return fmt.Errorf("method %s is not built yet", options.Method)
}
