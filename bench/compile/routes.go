package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	bench "github.com/vprpc/vprpc/bench/internal"
)

//go:embed by_python.py
var routeScript string

// route is one thing that users do, and a peer's command for the same or the least that it could take.
type route struct {
	name, peerName string
	ours, peer     []string
}

func (s *setup) routeList(agents, jobs string) []route {
	ours := func(args ...string) []string { return append([]string{s.vprpc}, args...) }
	onText := func(args ...string) []string { return ours(append(args, "assignment/assignment.mod", "jobs.dat")...) }
	python := func(args ...string) []string { return append([]string{s.python, "-c", routeScript}, args...) }
	glpsol := []string{s.glpsol, "--check", "--freemps", "jobs.mps"}
	return []route{
		{"Model to MPS", "", onText("compile", "-o", "jobs.mps"), nil},
		{"Model to LP", "", onText("compile", "-o", "jobs.lp"), nil},
		{"Read MPS", "HiGHS", ours("check", "jobs.mps"), python("highs", "jobs.mps")},
		{"Read MPS", "glpsol", ours("check", "jobs.mps"), glpsol},
		{"Read LP", "HiGHS", ours("check", "jobs.lp"), python("highs", "jobs.lp")},
		{"MPS to LP", "HiGHS", ours("compile", "jobs.mps", "-o", "out.lp"), python("highs", "jobs.mps", "out.lp")},
		{"explain", "", onText("explain"), nil},
		{"explain, with no annotation", "", ours("explain", "jobs.mps"), nil},
		{"explain --report", "", onText("explain", "--report", "out.html"), nil},
		{"decompose to 1%", "", onText("decompose", "--gap", "0.01", "--solution", "best.csv"), nil},
		{"verify", "", onText("verify", "--solution", "best.csv"), nil},
		{"Pyomo, to 1%", "Pyomo, writing .nl", python("pyomo", agents, jobs, s.vprpc), python("pyomo", agents, jobs)},
	}
}

// routes times what users do, on a small and a large assignment problem.
func (s *setup) routes(ctx context.Context) error {
	table := bench.NewTable(os.Stdout, "Agents × jobs", "Route", "Seconds", "Peak MB", "Peer", "Its time ÷ ours", "Its memory ÷ ours")
	run := func(command ...string) (bench.Measurement, error) {
		m, err := bench.Run(ctx, runLimit, command[0], command[1:]...)
		if err = errors.Join(err, m.Failure()); err != nil {
			return m, fmt.Errorf("%s: %w", filepath.Base(command[0]), err)
		}
		return m, nil
	}
	if _, err := run(s.vprpc, "example", "assignment"); err != nil {
		return err
	}
	for _, size := range [][2]string{{"5", "100"}, {"100", "5000"}} {
		if _, err := run(s.vprpc, "generate", "assignment", "--family", "c", "--agents", size[0], "--jobs", size[1], "-o", "jobs.dat"); err != nil {
			return err
		}
		for _, r := range s.routeList(size[0], size[1]) {
			if r.ours[0] == "" {
				continue
			}
			ours, err := run(r.ours...)
			if err != nil {
				return fmt.Errorf("%s: %w", r.name, err)
			}
			slower, larger := "", ""
			if r.peer != nil && r.peer[0] == "" {
				slower = "missing"
			} else if r.peer != nil {
				peer, err := run(r.peer...)
				if err != nil {
					return fmt.Errorf("%s: %w", r.name, err)
				}
				slower, larger = bench.Figure(peer.Wall.Seconds()/ours.Wall.Seconds()), bench.Figure(peer.Megabytes()/ours.Megabytes())
			}
			table.Row(size[0]+"×"+size[1], r.name, bench.Figure(ours.Wall.Seconds()), bench.Figure(ours.Megabytes()), r.peerName, slower, larger)
		}
	}
	table.Note("One run each, of the whole process. HiGHS's includes the start of Python.")
	return nil
}
