package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	bench "github.com/vprpc/vprpc/bench/internal"
)

type runner struct {
	ctx                     context.Context
	out                     io.Writer
	root, dir, binary, sslp string
	launcher                []string
	seeds                   int
	// known holds the runs so far, which the projection draws on.
	known map[string]outcome
}

// job is one run of vprpc decompose.
type job struct {
	// model is a path from the top of the repository, which takes data of the paper family, or else file is a whole model.
	model, file           string
	nodes, programs, seed int
	// ranks is 0 for no launcher, and threads 0 for the default.
	ranks, threads int
	limit          time.Duration
}

func paper(nodes, programs, seed int) job {
	return job{model: "examples/vprp/vprp.mod", nodes: nodes, programs: programs, seed: seed}
}

func (j job) on(ranks, threads int) job {
	j.ranks, j.threads = ranks, threads
	return j
}

func (j job) columns() float64 { return float64(j.nodes) * float64(j.nodes) * float64(j.programs) }

type outcome struct {
	Status                string
	Objective, Bound, Gap float64
	Ranks                 struct {
		Sent     float64 `json:"sent_bytes"`
		Received float64 `json:"received_bytes"`
	}

	seconds, cpu float64
	// megabytes is the peak of each rank.
	megabytes []float64
}

func (r *runner) files(j job) ([]string, error) {
	if j.file != "" {
		return []string{j.file}, nil
	}
	data := filepath.Join(r.dir, fmt.Sprintf("paper-%d-%d-%d.dat", j.nodes, j.programs, j.seed))
	if _, err := os.Stat(data); err != nil {
		made, err := bench.Run(r.ctx, 0, r.binary, "generate", "vprp", "-o", data,
			"--nodes", strconv.Itoa(j.nodes), "--programs", strconv.Itoa(j.programs), "--seed", strconv.Itoa(j.seed))
		if err := cmp.Or(err, made.Failure()); err != nil {
			return nil, err
		}
	}
	return []string{filepath.Join(r.root, filepath.FromSlash(j.model)), data}, nil
}

func (r *runner) run(j job) (o outcome, err error) {
	const patience = 20 * time.Minute
	key := fmt.Sprint(j)
	if o, known := r.known[key]; known {
		return o, nil
	}
	files, err := r.files(j)
	if err != nil {
		return o, err
	}
	command := slices.Concat([]string{r.binary, "decompose", "--json", "--quiet"}, files)
	if j.threads > 0 {
		command = append(command, "--threads", strconv.Itoa(j.threads))
	}
	if j.limit > 0 {
		command = append(command, "--time-limit", j.limit.String())
	}
	if j.ranks > 0 {
		self, err := os.Executable()
		if err != nil {
			return o, err
		}
		command = slices.Concat(r.launcher, []string{"-n", strconv.Itoa(j.ranks), "env", peakVariable + "=" + r.dir, self}, command)
	}
	measured, err := bench.Run(r.ctx, patience, command[0], command[1:]...)
	if err := cmp.Or(err, measured.Failure()); err != nil {
		return o, err
	}
	err = json.Unmarshal(measured.Stdout, &o)
	o.seconds, o.cpu = measured.Wall.Seconds(), measured.CPU.Seconds()
	if j.ranks == 0 {
		o.megabytes = []float64{measured.Megabytes()}
	}
	for rank := range j.ranks {
		text, readErr := os.ReadFile(peakFile(r.dir, strconv.Itoa(rank)))
		peak, parseErr := strconv.ParseFloat(string(text), 64)
		o.megabytes, err = append(o.megabytes, peak), errors.Join(err, readErr, parseErr)
	}
	r.known[key] = o
	return o, err
}

// runAll stops at the first failure.
func (r *runner) runAll(jobs ...job) ([]outcome, error) {
	outcomes := make([]outcome, len(jobs))
	for k, j := range jobs {
		var err error
		if outcomes[k], err = r.run(j); err != nil {
			return nil, err
		}
	}
	return outcomes, nil
}

// peakVariable has this program stand between the launcher and a rank, and write that rank's peak into a folder.
const peakVariable = "VPRPC_BENCH_PEAKS"

func peakFile(folder, rank string) string { return filepath.Join(folder, "peak-"+rank) }

func runAsRank(folder string, command []string) int {
	measured, err := bench.Run(context.Background(), 0, command[0], command[1:]...)
	rank := cmp.Or(os.Getenv("OMPI_COMM_WORLD_RANK"), os.Getenv("PMI_RANK"), os.Getenv("PMIX_RANK"))
	_, outErr := os.Stdout.Write(measured.Stdout)
	_, errErr := os.Stderr.Write(measured.Stderr)
	if err = errors.Join(err, outErr, errErr, os.WriteFile(peakFile(folder, rank), fmt.Append(nil, measured.Megabytes()), 0o600)); err != nil {
		fmt.Fprintln(os.Stderr, "bench/large:", err)
		return 1
	}
	return measured.ExitCode
}
