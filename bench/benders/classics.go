package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	bench "github.com/vprpc/vprpc/bench/internal"
)

// classic is a public instance in the shared folder, as SMPS files or as data for a model.
type classic struct {
	// model is empty for SMPS.
	model, name string
	aim         string
	limit       time.Duration
	// optimum is the published one, or NaN.
	optimum float64
	sample  int
}

func classics() []classic {
	stochastic := []classic{
		{name: "sslp_15_45_15", aim: "5 s", optimum: -253.602},
		{name: "sslp_10_50_100", aim: "20 s", optimum: -354.190},
		{name: "sslp_10_50_2000", aim: "300 s", limit: 300 * time.Second, optimum: -347.262},
		{name: "dcap233_200", aim: "0.1% in 20 s", optimum: 1834.565},
		{name: "dcap243_200", aim: "0.1% in 20 s", optimum: 2322.494},
		{name: "stormg2_1000", aim: "20 s, 1 GB from SMPS", optimum: 15802590.244},
	}
	var all []classic
	for _, c := range stochastic {
		written := c
		written.model = "scenarios"
		all = append(all, c, written)
	}
	return append(all,
		classic{name: "ssn", aim: "60 s; estimates of 9.84 to 9.91", optimum: math.NaN(), sample: 1000},
		classic{model: "warehouse", name: "capa_8000", aim: "20 s", optimum: 19240822.449},
		classic{model: "warehouse", name: "capc_7250", aim: "5 s", optimum: 11505767.394},
		classic{model: "depot", name: "Kcapmo1", aim: "2 s", optimum: 1156.909},
		classic{model: "depot", name: "Kcapmp1", aim: "5 s", optimum: 2460.101},
	)
}

func (c classic) form() string {
	if c.model == "" {
		return "SMPS"
	}
	return c.model + ".mod"
}

// files returns the arguments that name the instance, after converting its data if need be.
func (r *runner) files(ctx context.Context, c classic) ([]string, error) {
	folder, extension := filepath.Join(r.shared, "classics"), ".txt.gz"
	if c.model == "" || c.model == "scenarios" {
		extension = ".cor.gz"
	}
	source := filepath.Join(folder, "data", c.name+extension)
	if _, err := os.Stat(source); err != nil {
		return nil, fmt.Errorf("%w (see -shared)", err)
	}
	if c.sample > 0 {
		return []string{source, "--sample", strconv.Itoa(c.sample), "--seed", strconv.Itoa(r.firstSeed)}, nil
	}
	if c.model == "" {
		return []string{source}, nil
	}
	converted, err := bench.Run(ctx, 0, "python3", filepath.Join(folder, "convert.py"), c.model, source)
	if err == nil {
		err = converted.Failure()
	}
	if err != nil {
		return nil, err
	}
	data := filepath.Join(r.dir, "classic.dat")
	return []string{filepath.Join(folder, c.form()), data}, os.WriteFile(data, converted.Stdout, 0o600)
}

func (r *runner) measureClassic(ctx context.Context, c classic) (t trial, err error) {
	files, err := r.files(ctx, c)
	if err != nil {
		return t, err
	}
	limit, timed := max(r.limit, c.limit), slices.Concat([]string{"decompose"}, files)
	if c.sample > 0 {
		// The estimate has a run of its own, so that the time is that of the sample alone.
		if t.estimated, err = r.solve(ctx, 2*limit, timed...); err != nil {
			return t, err
		}
		files = append(files, "--fresh", "0")
	}
	if t.benders, err = r.solve(ctx, limit, slices.Concat([]string{"decompose"}, files)...); err == nil && r.highs {
		t.highs, err = r.solve(ctx, r.limit, slices.Concat([]string{"solve", "--solver", "highs"}, files)...)
	}
	if err == nil && r.sppyPython != "" && c.suitsSppy() {
		t.sppy, err = r.runSppy(ctx, files[0])
	}
	if err != nil {
		return t, err
	}
	// A published value is rounded to three decimals.
	slack := 0.001 + 1e-6*math.Abs(c.optimum)
	if got := t.benders; got.Bound != nil && *got.Bound > c.optimum+slack || got.Objective != nil && *got.Objective < c.optimum-slack {
		return t, fmt.Errorf("the result does not bracket the published optimum of %v", c.optimum)
	}
	return t, t.check()
}

func (r *runner) tabulateClassics(ctx context.Context, out io.Writer) error {
	table := bench.NewTable(out, "Instance", "Form", "Aim", "Benders", "MB", "Solution", "HiGHS", "Sooner than HiGHS", "mpi-sppy")
	for _, c := range r.instances {
		t, err := r.measureClassic(ctx, c)
		if err != nil {
			return fmt.Errorf("%s as %s: %w", c.name, c.form(), err)
		}
		solution := "none"
		if t.benders.Objective != nil {
			solution = fmt.Sprintf("%.3f", *t.benders.Objective)
		}
		if t.estimated != nil && t.estimated.Sample.Estimate != nil {
			e := t.estimated.Sample.Estimate
			solution += fmt.Sprintf(" on the sample; %.2f to %.2f on %d fresh scenarios", e.Low, e.High, e.Scenarios)
		}
		table.Row(c.name, c.form(), c.aim, t.benders.String(), bench.Figure(t.benders.megabytes), solution, t.highs.String(), t.ratio(), t.sppy.String())
	}
	table.Note("%d cores. A time is that of a proof to 0.01%%, from text to answer. The peers are told to stop after %s.", r.threads, r.limit)
	return nil
}
