package decomp

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/vprpc/vprpc/decomp/internal/benders"
	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/floor"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/nested"
	"github.com/vprpc/vprpc/decomp/internal/suggest"
	"github.com/vprpc/vprpc/internal/await"
	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

func runBenders(ctx context.Context, method Method, m *model.Model, account *ledger.Ledger, options Options) (int, error) {
	blocks, err := runParts(ctx, method, m, account, options)
	if !errors.Is(err, benders.ErrHardMaster) {
		return blocks, err
	}
	// The whole model gets the threads, with the best split by rows to guide the heuristics.
	whole := *m
	whole.Master, whole.StageOf, options.Ranks = nil, nil, nil
	if whole.Dualized == nil && whole.Block == nil {
		if splits := suggest.Splits(&whole, nil, options.picker()); len(splits) > 0 {
			whole.Dualized = marksAt(splits[0].Rows, m.NumRows())
		}
	}
	_, err = runAuto(ctx, &whole, account, options)
	return blocks, err
}

func skipsHeuristics() bool { return strings.Contains(os.Getenv(skipVariable), "heuristics") }

func runParts(ctx context.Context, method Method, m *model.Model, account *ledger.Ledger, options Options) (int, error) {
	var whole floor.Beside
	how := benders.Options{
		Solver: options.Solver, Threads: options.Threads, OpenParts: options.spreadParts(),
		NoRounding: skipsHeuristics(), GivesWay: method == Benders,
	}
	if how.OpenParts == nil {
		how.OpenParts = func(_ context.Context, p subproblems.Problem) (subproblems.Solver, error) {
			local := subproblems.NewLocal(p, options.picker(), options.Threads)
			local.Lent = &whole.Busy
			return local, nil
		}
	}
	if method == BendersPaper {
		return benders.SolvePaper(ctx, m, account, how)
	}
	if options.Threads > 1 && options.Ranks == nil {
		beside, stop := context.WithCancelCause(ctx)
		var group sync.WaitGroup
		group.Go(func() { whole.Solve(beside, options.Solver, account) })
		defer group.Wait()
		defer stop(await.ErrNeedless)
	}
	if nested.Suits(m) {
		return nested.Solve(ctx, m, account, nested.Options{Solver: options.Solver, Threads: options.Threads, Lent: &whole.Busy, Seed: options.Seed})
	}
	return benders.Solve(ctx, m, account, how)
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
	// Presolve is as in [Plan].
	Presolve string
	// Nodes counts those of the tree, if [Benders] is nested, and DistinctNodes those that differ, and have cuts of their own.
	Nodes, DistinctNodes int
}

// ExplainBenders splits m as [Benders] does, without solving anything.
// It fails if m has no master column.
func ExplainBenders(m *model.Model) (*BendersPlan, error) {
	plan, err := explainBenders(presolved(m, Options{Method: Benders}))
	if err == nil && nested.Suits(m) {
		plan.Nodes, plan.DistinctNodes = nested.Count(context.Background(), numerics.WithoutConstants(m))
	}
	return plan, err
}

// ExplainBendersPaper is [ExplainBenders] for [BendersPaper], which takes the model as written.
func ExplainBendersPaper(m *model.Model) (*BendersPlan, error) {
	return explainBenders(presolved(m, Options{Method: BendersPaper}))
}

func explainBenders(reduced *presolve.Reduced) (*BendersPlan, error) {
	m := numerics.WithoutConstants(reduced.Model)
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
	if reduced.Changed() {
		plan.renumber(reduced)
	}
	return plan, nil
}

// renumber turns the plan of a presolved model into that of the model as written.
func (p *BendersPlan) renumber(reduced *presolve.Reduced) {
	m := reduced.Original
	p.Presolve, p.Master.Rows = reduced.String(), nil
	held := marksAt(reduced.Cols(p.Master.Cols), m.NumCols())
	p.Master.Cols = slices.DeleteFunc(placeRest(reduced, p.Parts, nil, m.Master), func(j int32) bool { return !held[j] && !m.Master[j] })
	held = marksAt(p.Master.Cols, m.NumCols())
	for i := range m.NumRows() {
		if cols, _ := m.Matrix.Line(i); !slices.ContainsFunc(cols, func(j int32) bool { return !held[j] }) {
			p.Master.Rows = append(p.Master.Rows, int32(i))
		}
	}
}
