package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	bench "github.com/vprpc/vprpc/bench/internal"
)

//go:embed by_python.py
var routeScript string

// route is one thing that users do, and a peer's command for the same or the least that it could take.
type route struct {
	name, peerName string
	ours, peer     []string
}

func (s *setup) ours(args ...string) []string { return append([]string{s.vprpc}, args...) }

func script(python string, args ...string) []string {
	return append([]string{python, "-c", routeScript}, args...)
}

// assignmentRoutes writes the inputs of the routes that go through the command alone, and lists those.
func (s *setup) assignmentRoutes(ctx context.Context, agents, jobs int) ([]route, error) {
	_, err := runOnce(ctx, s.ours("generate", "assignment", "--family", "c", "--agents", strconv.Itoa(agents), "--jobs", strconv.Itoa(jobs), "-o", "jobs.dat"))
	onText := func(args ...string) []string { return s.ours(append(args, "assignment/assignment.mod", "jobs.dat")...) }
	glpsol := []string{s.glpsol, "--check", "--freemps", "jobs.mps"}
	return []route{
		{"Model to MPS", "", onText("compile", "-o", "jobs.mps"), nil},
		{"Model to LP", "", onText("compile", "-o", "jobs.lp"), nil},
		{"Read MPS", "HiGHS", s.ours("check", "jobs.mps"), script(s.python, "highs", "jobs.mps")},
		{"Read MPS", "glpsol", s.ours("check", "jobs.mps"), glpsol},
		{"Read LP", "HiGHS", s.ours("check", "jobs.lp"), script(s.python, "highs", "jobs.lp")},
		{"MPS to LP", "HiGHS", s.ours("compile", "jobs.mps", "-o", "out.lp"), script(s.python, "highs", "jobs.mps", "out.lp")},
		{"explain", "", onText("explain"), nil},
		{"explain, with no annotation", "", s.ours("explain", "jobs.mps"), nil},
		{"explain --report", "", onText("explain", "--report", "out.html"), nil},
		{"decompose to 1%", "", onText("decompose", "--gap", "0.01", "--solution", "best.csv"), nil},
		{"verify", "", onText("verify", "--solution", "best.csv"), nil},
	}, err
}

// routes times what users do with the command, on a small and a large assignment problem.
func (s *setup) routes(ctx context.Context) error {
	if _, err := runOnce(ctx, s.ours("example", "assignment")); err != nil {
		return err
	}
	return timeRoutes(ctx, "Agents × jobs", s.assignmentRoutes, [2]int{5, 100}, [2]int{100, 5000})
}

// callers times the other ways in, on a small and a large transportation problem.
func (s *setup) callers(ctx context.Context) error {
	if err := errors.Join(os.Setenv("PYTHONPATH", filepath.Join(s.root, "python")), os.Setenv("VPRPC_EXECUTABLE", s.vprpc)); err != nil {
		return err
	}
	return timeRoutes(ctx, "Plants × markets", s.transportRoutes, [2]int{10, 50}, [2]int{100, 2000})
}

func timeRoutes(ctx context.Context, heading string, list func(context.Context, int, int) ([]route, error), sizes ...[2]int) error {
	table := bench.NewTable(os.Stdout, heading, "Route", "Seconds", "Peak MB", "Peer", "Its time ÷ ours", "Its memory ÷ ours")
	for _, size := range sizes {
		routes, err := list(ctx, size[0], size[1])
		if err != nil {
			return err
		}
		for _, r := range routes {
			if r.ours[0] == "" {
				continue
			}
			ours, err := runOnce(ctx, r.ours)
			if err != nil {
				return fmt.Errorf("%s: %w", r.name, err)
			}
			slower, larger := "", ""
			if r.peer != nil && r.peer[0] == "" {
				slower = "missing"
			} else if r.peer != nil {
				peer, err := runOnce(ctx, r.peer)
				if err != nil {
					return fmt.Errorf("%s: %w", r.name, err)
				}
				slower, larger = bench.Figure(peer.Wall.Seconds()/ours.Wall.Seconds()), bench.Figure(peer.Megabytes()/ours.Megabytes())
			}
			table.Row(fmt.Sprintf("%d×%d", size[0], size[1]), r.name, bench.Figure(ours.Wall.Seconds()), bench.Figure(ours.Megabytes()), r.peerName, slower, larger)
		}
	}
	table.Note("One run each, of the whole process. HiGHS's and SCIP's include the start of Python.")
	return nil
}

func runOnce(ctx context.Context, command []string) (bench.Measurement, error) {
	m, err := bench.Run(ctx, runLimit, command[0], command[1:]...)
	if err = errors.Join(err, m.Failure()); err != nil {
		return m, fmt.Errorf("%s: %w", filepath.Base(command[0]), err)
	}
	return m, nil
}
