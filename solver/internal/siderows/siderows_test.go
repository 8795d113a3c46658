package siderows_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/siderows"
	"github.com/vprpc/vprpc/solver/pricertest"
	"github.com/vprpc/vprpc/solver/stableset"
)

func TestAnyRowsOverAStableSetAgainstBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		random, block := rand.New(rand.NewPCG(seed, 1)), &model.Model{}
		var cols, side []int32
		for range 7 {
			cols = append(cols, block.AddColumn(0, 0, 1, true))
		}
		for range 4 {
			pair := random.Perm(len(cols))
			block.AddRow(math.Inf(-1), 1, []int32{cols[pair[0]], cols[pair[1]]}, []float64{1, 1})
		}
		first := block.NumRows()
		pricertest.AddSideRows(random, block, cols, 1+random.IntN(3))
		for i := first; i < block.NumRows(); i++ {
			side = append(side, int32(i))
		}
		// Some rows come with a slack, which is no binary.
		hasSlack := block.NumCols() > len(cols)
		if refused := slices.ContainsFunc(side, func(i int32) bool { return !siderows.OverBinaries(block, int(i)) }); refused != hasSlack {
			t.Fatalf("seed %d: a row is refused: %v", seed, refused)
		} else if refused {
			continue
		}
		pricer := siderows.Enforce(block, side, stableset.Recognize)
		if pricer == nil || !slices.Equal(pricer.(solver.Relaxer).SideRows(), side) {
			t.Fatalf("seed %d: the pricer is %+v", seed, pricer)
		}
		pricertest.Conform(t, random, pricer, block, pricertest.BruteForce)
		if siderows.Enforce(block, side, func(*model.Model) solver.Pricer { return nil }) != nil {
			t.Fatal("a block is taken whose rest is unknown")
		}
	}
}
