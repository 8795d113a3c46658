package decomp

import (
	"context"
	"os"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio"
	"github.com/vprpc/vprpc/decomp/internal/sifting"
	"github.com/vprpc/vprpc/decomp/internal/suggest"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// skipVariable lets a benchmark leave strategies out. It is not for users, and its keys may change.
const skipVariable = "VPRPC_SKIP_STRATEGIES"

// siftedColumns is the size from which sifting comes first even if there is memory for the whole portfolio.
const siftedColumns = 2_000_000

func (o Options) forPortfolio(account *ledger.Ledger) portfolio.Config {
	config := portfolio.Config{Picker: o.picker(), Threads: o.Threads, Seed: o.Seed, Repair: o.Repair, Multipliers: o.StartMultipliers}
	config.Picker.Meter, config.Spread = account.ChargeBlocks, o.spreadBlocks()
	config.Skip = strings.Split(os.Getenv(skipVariable), ",")
	return config
}

// runAuto returns the number of blocks.
func runAuto(ctx context.Context, m *model.Model, account *ledger.Ledger, options Options) (int, error) {
	config := options.forPortfolio(account)
	if fits := memory.Fits(portfolio.Footprint(m)); !fits || m.NumCols() >= siftedColumns && options.sifted == nil {
		outcome, err := sifting.Run(ctx, m, account, sifting.Config{Config: config, WholeFits: fits})
		if outcome.Finished || err != nil {
			return outcome.Blocks, err
		}
		if err := memory.Check("decomposing this model", portfolio.Footprint(m)/2); err != nil {
			return outcome.Blocks, err
		}
		if outcome.Duals != nil {
			config.Multipliers = outcome.Duals
		}
	}
	var leader *split.Structure
	config.Rivals = rivalsOf(m, options, account, func(structure *split.Structure) { leader = structure })
	blocks, err := runLagrangean(ctx, m, account, options, func(ctx context.Context, structure *split.Structure, account *ledger.Ledger, _ Options) error {
		return portfolio.Run(ctx, structure, account, config)
	})
	if leader == nil || err != nil || ctx.Err() != nil {
		return blocks, err
	}
	config.Rivals, config.Multipliers = nil, nil
	return len(leader.Blocks), portfolio.Run(ctx, leader, account, config)
}

// rivalsOf returns the best few other splits of m. It calls leave with one that leads, if the run may go on with that.
func rivalsOf(m *model.Model, options Options, account *ledger.Ledger, leave func(*split.Structure)) *portfolio.Rivals {
	mostRivals := 1
	if options.Guessed {
		mostRivals = 2
	}
	var labels [][]string
	var structures []*split.Structure
	splits := func() []*split.Structure {
		for _, s := range suggest.Splits(m, nil, options.picker()) {
			other := unannotated(m)
			other.Dualized = marksAt(s.Rows, m.NumRows())
			if len(structures) == mostRivals || slices.Equal(other.Dualized, m.Dualized) {
				continue
			}
			if structure, err := split.New(other); err == nil {
				labels, structures = append(labels, s.Labels), append(structures, structure)
			}
		}
		return structures
	}
	return &portfolio.Rivals{Splits: splits, Leads: func(k int) bool {
		switches := options.Guessed && !options.ExactMultipliers
		if account.NoteSplit(labels[k], switches); switches {
			leave(structures[k])
		}
		return switches
	}}
}
