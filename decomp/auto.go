package decomp

import (
	"context"

	"github.com/vprpc/vprpc/decomp/internal/auto"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/split"
)

func runAuto(ctx context.Context, structure *split.Structure, account *ledger.Ledger, options Options) error {
	config := auto.Config{Picker: options.picker(), Threads: options.Threads, Seed: options.Seed, Repair: options.Repair}
	return auto.Run(ctx, structure, account, config)
}
