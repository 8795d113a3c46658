// Command compile times the way from a model's text to a matrix file, through
// the vprpc binary and through its peers, and prints Markdown tables.
//
//	go run ./bench/compile -python PYTHON -mosox MOSOX -atlantis DIR -osemosys DIR
//
// A peer or a model that is not found is reported as missing; nothing is
// fetched. It fails if our matrix differs in size from a peer's, or if
// OSeMOSYS does not solve to its published optimum.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	bench "github.com/vprpc/vprpc/bench/internal"
)

// setup says where the programs and models are. What is missing is "".
type setup struct {
	vprpc, glpsol, python, scip, mosox string
	root, osemosys, atlantis           string
	// size is the number of nodes and of programs of the generated instance.
	size int
}

func main() {
	var s setup
	flag.StringVar(&s.vprpc, "vprpc", "", "the binary to measure (default: build it)")
	flag.StringVar(&s.glpsol, "glpsol", "glpsol", "GLPK's solver")
	flag.StringVar(&s.python, "python", "python3", "a Python with linopy, highspy and pyomo")
	flag.StringVar(&s.scip, "whole", "python3", "a Python with pyscipopt")
	flag.StringVar(&s.mosox, "mosox", "mosox", "the mosox command")
	flag.StringVar(&s.osemosys, "osemosys", "", "a copy of the repository OSeMOSYS/OSeMOSYS_GNU_MathProg")
	flag.StringVar(&s.atlantis, "atlantis", "", "the examples folder of the repository carderne/mosox")
	flag.IntVar(&s.size, "size", 100, "nodes and programs of the generated instance")
	parts := flag.String("parts", "peers,flow,flat,utopia,editor,routes,callers", "which tables to make")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	if role := roles[flag.Arg(0)]; role != nil && flag.NArg() > 2 {
		err = role(ctx, flag.Args()[1:])
	} else {
		err = s.run(ctx, strings.Split(*parts, ","))
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func (s *setup) run(ctx context.Context, parts []string) error {
	tables := map[string]func(context.Context) error{"peers": s.peers, "flow": s.flow, "flat": s.flat, "utopia": s.utopia, "editor": s.editor, "routes": s.routes, "callers": s.callers}
	if slices.ContainsFunc(parts, func(part string) bool { return tables[part] == nil }) {
		return errors.New("-parts takes peers, flow, flat, utopia, editor, routes and callers")
	}
	dir, err := os.MkdirTemp("", "vprpc-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := s.find(ctx, dir); err != nil {
		return err
	}
	// Models write their results below the working folder.
	if err := os.Chdir(dir); err != nil {
		return err
	}
	var failures []error
	for _, part := range parts {
		failures = append(failures, tables[part](ctx))
		fmt.Println()
	}
	return errors.Join(failures...)
}

func (s *setup) find(ctx context.Context, dir string) (err error) {
	if s.root, err = bench.Root(ctx); err != nil {
		return err
	}
	if s.vprpc == "" {
		if s.vprpc, err = bench.Build(ctx, dir); err != nil {
			return err
		}
	}
	for _, program := range []*string{&s.vprpc, &s.glpsol, &s.python, &s.scip, &s.mosox} {
		*program, _ = exec.LookPath(*program)
	}
	for _, path := range []*string{&s.vprpc, &s.glpsol, &s.python, &s.scip, &s.mosox, &s.osemosys, &s.atlantis} {
		if *path == "" {
			continue
		}
		if *path, err = filepath.Abs(*path); err != nil {
			return err
		}
		if _, err := os.Stat(*path); err != nil {
			*path = ""
		}
	}
	if s.vprpc == "" {
		return errors.New("-vprpc names no program")
	}
	for python, modules := range map[*string]string{&s.python: "linopy, highspy, pyomo", &s.scip: "pyscipopt"} {
		if *python != "" && exec.CommandContext(ctx, *python, "-c", "import "+modules).Run() != nil {
			*python = ""
		}
	}
	return nil
}
