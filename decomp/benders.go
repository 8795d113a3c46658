package decomp

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/vprpc/vprpc/decomp/internal/benders"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

func runBenders(ctx context.Context, method Method, m *model.Model, account *ledger.Ledger, options Options) (int, error) {
	solve := benders.Solve
	if method == BendersPaper {
		solve = benders.SolvePaper
	}
	return solve(ctx, m, account, benders.Options{
		Solver: options.Solver, Threads: options.Threads, OpenParts: options.spreadParts(),
		NoRounding: strings.Contains(os.Getenv(skipVariable), "heuristics"),
	})
}

// BendersPlan is how a model splits around its master columns.
type BendersPlan struct {
	// Master has the marked columns, any others that stand in no row, and the
	// rows over those alone.
	Master Block
	// Parts are the independent parts of the subproblem, named #1, #2, ...
	// Their rows may also use master columns.
	Parts []Block
	// IntegerParts counts the parts that have an integer column. [Benders] solves
	// them as MIPs where it must, and [BendersPaper] may refuse them.
	IntegerParts int
	// ProductRows counts the rows that [Benders] adds to the parts, to tighten
	// products of a master column and another.
	ProductRows int
}

// ExplainBenders splits m as the Benders methods do, without solving anything.
// It fails if m has no master column.
func ExplainBenders(m *model.Model) (*BendersPlan, error) {
	m = numerics.WithoutConstants(m)
	layout, err := benders.Split(m)
	if err != nil {
		return nil, err
	}
	plan := &BendersPlan{
		Master:      Block{Name: "master", Cols: layout.Master.Cols, Rows: layout.Master.Rows},
		ProductRows: benders.ProductRows(m),
	}
	for at, part := range layout.Parts {
		plan.Parts = append(plan.Parts, Block{Name: fmt.Sprintf("#%d", at+1), Cols: part.Cols, Rows: part.Rows})
		if part.HasIntegers(m) {
			plan.IntegerParts++
		}
	}
	return plan, nil
}
