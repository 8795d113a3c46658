package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	bench "github.com/vprpc/vprpc/bench/internal"
)

func repeats() suite {
	return suite{
		name: "repeats", title: "Repeatable runs", aim: "one solution and one iteration count for each number of threads",
		run: (*runner).countOutcomes,
	}
}

// countOutcomes runs each model ten times on each number of threads: five times alone, and five side by side, so that the machine is busy.
func (r *runner) countOutcomes(ctx context.Context, s suite) error {
	const runs, alone = 10, 5
	cloud, err := r.prepare(s, practical("cloud"), 1)
	if err != nil {
		return err
	}
	models := [][]string{{filepath.Join(r.shared, "faults", "repeat.mod")}, cloud.files}
	for name := range strings.FieldsSeq(`assignment cdn/scdnp-linear database expansion hydro jobshop knapsack location
		lotsizing packing relief replica roster routing vprp`) {
		folder, model, _ := strings.Cut(name, "/")
		data := "sample.dat"
		if folder == "replica" {
			data = "case.dat"
		}
		models = append(models, []string{filepath.Join(r.root, "examples", folder, cmp.Or(model, folder)+".mod"), filepath.Join(r.root, "examples", folder, data)})
	}
	table := bench.NewTable(r.out, "Model", "Outcomes on 1 thread", "On 2", "On 4", "On any")
	for _, files := range models {
		row, all := []string{filepath.Base(files[0])}, map[string]bool{}
		for _, threads := range []int{1, 2, 4} {
			var group errgroup.Group
			outcomes, distinct := make([]string, runs), map[string]bool{}
			for k := range outcomes {
				group.Go(func() (err error) {
					outcomes[k], err = r.outcomeOf(ctx, files, threads, r.path(fmt.Sprint(k, ".csv")))
					return err
				})
				if k >= alone && k < runs-1 {
					continue
				}
				if err := group.Wait(); err != nil {
					return err
				}
			}
			for _, outcome := range outcomes {
				distinct[outcome], all[outcome] = true, true
			}
			if row = append(row, strconv.Itoa(len(distinct))); len(distinct) > 1 {
				r.fail(job{name: row[0]}, fmt.Errorf("the runs on %d threads differ", threads))
			}
		}
		table.Row(append(row, strconv.Itoa(len(all)))...)
	}
	return nil
}

// outcomeOf returns a run's iteration count and its solution, which it must find.
func (r *runner) outcomeOf(ctx context.Context, files []string, threads int, solution string) (string, error) {
	run, err := bench.Run(ctx, 0, r.binary, append([]string{
		"decompose", "--json", "--quiet", "--work-limit", "2", "--threads", strconv.Itoa(threads), "--solution", solution,
	}, files...)...)
	var said report
	if err = cmp.Or(err, json.Unmarshal(run.Stdout, &said)); err != nil || said.Objective == nil {
		return "", cmp.Or(err, fmt.Errorf("%s has no solution", files[0]))
	}
	text, err := os.ReadFile(solution)
	return fmt.Sprint(said.Iterations, " ", string(text)), err
}
