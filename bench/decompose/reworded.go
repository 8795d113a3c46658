package main

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/vprpc/vprpc"
	bench "github.com/vprpc/vprpc/bench/internal"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/testing/reword"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// reworded has an instance of each classic problem that is soon proven.
func reworded() suite {
	return suite{
		name: "reworded", title: "The classic problems, with every rewording at once",
		aim: "at most 3 times the plain form's time, plus 0.5 s",
		instances: []instance{
			classic("binpack", "Falkenauer_t120_00.txt"), classic("cutstock", "Falkenauer_u1000_00.txt"), classic("colouring", "myciel4.col"),
			classic("lotsizing", "G30.DAT"), classic("routing", "R102.vrp", "25"), classic("network", "c33.dow"),
			classic("median", "pmedcap14.txt"), classic("single", "diaz_p26_20x50.txt"), classic("assignment", "e10400"),
			classic("commitment", "rts_gmlc_2020-07-06.json"),
		},
		gap: defaultGap, limit: 20 * time.Second, run: (*runner).compareRewordings,
	}
}

// compareRewordings calls the library, since a rewording has no text.
func (r *runner) compareRewordings(ctx context.Context, s suite) error {
	table := bench.NewTable(r.out, "Instance", "Plain", "Reworded", "Within the aim")
	for _, i := range r.instancesOf(s) {
		j, err := r.prepare(s, i, 1)
		if err != nil {
			return err
		}
		loaded, err := vprpc.Load(ctx, j.files, codegen.Options{})
		if err != nil {
			return err
		}
		plain := r.solveInProcess(ctx, j, loaded.Model)
		// The first two ways both complement binaries.
		random := rand.New(rand.NewPCG(1, 0))
		for _, way := range reword.Ways()[1:] {
			way.Apply(random, loaded.Model)
		}
		other, verdict := r.solveInProcess(ctx, j, loaded.Model), "no"
		if other.Status == solver.Optimal && other.seconds <= 3*plain.seconds+0.5 {
			verdict = "yes"
		}
		table.Row(j.name, plain.brief(), other.brief(), verdict)
		r.crossCheck(j, i.optimum, []answer{plain, other})
	}
	table.Note("The time of a proof, or else the gap at the limit.")
	return ctx.Err()
}

func (r *runner) solveInProcess(ctx context.Context, j job, m *model.Model) answer {
	ctx, stop := context.WithTimeout(ctx, j.limit)
	defer stop()
	began := time.Now()
	result, err := vprpc.Decompose(ctx, m, decomp.Options{Gap: j.gap, Threads: r.threads})
	if err != nil {
		return r.fail(j, err)
	}
	return answer{Status: result.Status, objective: result.Objective, bound: result.Bound, seconds: time.Since(began).Seconds()}
}
