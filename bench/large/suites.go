package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	bench "github.com/vprpc/vprpc/bench/internal"
)

func seconds(value float64) string { return bench.Figure(value) + " s" }

func megabytes(value float64) string { return bench.Figure(value) + " MB" }

func percent(share float64) string { return bench.Figure(100*share) + "%" }

func (o outcome) verdict() string { return fmt.Sprintf("%s, %.10g", o.Status, o.Objective) }

// agree returns an error if one run's bound cuts off another's solution. All the models minimise.
func agree(a, b outcome) error {
	if least := min(a.Objective, b.Objective); max(a.Bound, b.Bound) > least+1e-6*(1+math.Abs(least)) {
		return fmt.Errorf("a bound cuts off a solution: %+v against %+v", a, b)
	}
	return nil
}

func (r *runner) growth() error {
	table := bench.NewTable(r.out, "Seed", "100×100", "Time", "Peak", "100×1000", "Time", "Peak", "Ratio of times", "Ratio of CPU times")
	var ratios []float64
	for seed := 1; seed <= r.seeds; seed++ {
		both, err := r.runAll(paper(100, 100, seed), paper(100, 1000, seed))
		if err != nil {
			return err
		}
		small, large := both[0], both[1]
		ratios = append(ratios, large.seconds/small.seconds)
		table.Row(strconv.Itoa(seed), small.verdict(), seconds(small.seconds), megabytes(small.megabytes[0]),
			large.verdict(), seconds(large.seconds), megabytes(large.megabytes[0]), bench.Figure(ratios[seed-1]), bench.Figure(large.cpu/small.cpu))
	}
	table.Note("The geometric mean of the ratios of times is %s.", bench.Figure(bench.GeometricMean(ratios)))
	return nil
}

func (r *runner) wide() error {
	table := bench.NewTable(r.out, "Seed", "500×500", "Gap", "Time", "Peak")
	o, err := r.run(paper(500, 500, 1))
	if err == nil {
		table.Row("1", o.verdict(), percent(o.Gap), seconds(o.seconds), megabytes(o.megabytes[0]))
	}
	return err
}

func (r *runner) streams() error {
	table := bench.NewTable(r.out, "100×1000, seed 1", "Time", "Peak")
	files, err := r.files(paper(100, 1000, 1))
	if err != nil {
		return err
	}
	best := filepath.Join(r.dir, "best.csv")
	for _, args := range [][]string{{"decompose", "--solution", best}, {"verify", "--solution", best}, {"compile", "-o", os.DevNull}} {
		measured, err := bench.Run(r.ctx, 0, r.binary, append(args, files...)...)
		if err := cmp.Or(err, measured.Failure()); err != nil {
			return err
		}
		table.Row(args[0], seconds(measured.Wall.Seconds()), megabytes(measured.Megabytes()))
	}
	return nil
}

type namedJob struct {
	name string
	job
}

func slowBlocks(seed int) namedJob {
	j := paper(100, 100, seed)
	j.model = "bench/large/dear.mod"
	return namedJob{fmt.Sprintf("dear.mod 100×100, seed %d", seed), j}
}

func (r *runner) speedup() error {
	table := bench.NewTable(r.out, "Model", "One rank", "Time", "Peak", "Two ranks", "Time", "Rank 0", "Rank 1", "Ratio of times")
	var jobs []namedJob
	for seed := 1; seed <= r.seeds; seed++ {
		jobs = append(jobs, slowBlocks(seed))
	}
	if r.sslp != "" {
		jobs = append(jobs, namedJob{filepath.Base(r.sslp), job{file: r.sslp}})
	}
	for _, j := range jobs {
		both, err := r.runAll(j.on(1, 1), j.on(2, 1))
		if err == nil {
			err = agree(both[0], both[1])
		}
		if err != nil {
			return err
		}
		table.Row(j.name, both[0].verdict(), seconds(both[0].seconds), megabytes(both[0].megabytes[0]),
			both[1].verdict(), seconds(both[1].seconds), megabytes(both[1].megabytes[0]), megabytes(both[1].megabytes[1]), bench.Figure(both[0].seconds/both[1].seconds))
	}
	if r.sslp == "" {
		table.Note("The stochastic program is left out: give its file with -sslp.")
	}
	return nil
}

func (r *runner) share() error {
	table := bench.NewTable(r.out, "Model", "A single process", "Four ranks", "Rank 0", "The largest other", "The largest share")
	var jobs []job
	for seed := 1; seed <= r.seeds; seed++ {
		jobs = append(jobs, paper(100, 1000, seed))
	}
	for _, j := range append(jobs, paper(500, 500, 1)) {
		both, err := r.runAll(j, j.on(4, 1))
		if err == nil {
			err = agree(both[0], both[1])
		}
		if err != nil {
			return err
		}
		single, peaks := both[0].megabytes[0], both[1].megabytes
		table.Row(fmt.Sprintf("%d×%d, seed %d", j.nodes, j.programs, j.seed), megabytes(single), both[1].verdict(), megabytes(peaks[0]), megabytes(slices.Max(peaks[1:])), percent(slices.Max(peaks)/single))
	}
	return nil
}
