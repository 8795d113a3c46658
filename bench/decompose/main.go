// Command decompose measures `vprpc decompose` beside HiGHS on the whole model
// and, if asked, beside GCG on the same blocks. It prints Markdown tables.
//
//	go run ./bench/decompose [flags] SUITE...
//
// Every run goes through the real binary, from text to answer. Every solution
// must pass `vprpc verify`, and no bound may cut off a solution of another run
// or a published optimum; otherwise the command ends with an error.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	bench "github.com/vprpc/vprpc/bench/internal"
)

// settings are the flags. A zero value leaves the choice to each suite.
type settings struct {
	seeds                  []int64
	only                   []string
	limit                  time.Duration
	peerSeeds, peerSizes   int
	highs                  bool
	gcgPython, wholePython string
	threads                int
	binary, shared         string
	release                string
	blockSolver            string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := execute(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func execute(ctx context.Context, args []string, out io.Writer) (err error) {
	config, chosen, err := parseFlags(args)
	if err != nil {
		return err
	}
	r := &runner{settings: config, out: out}
	if r.root, err = bench.Root(ctx); err != nil {
		return err
	}
	if r.dir, err = os.MkdirTemp("", "vprpc-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(r.dir)) }()
	if r.shared == "" {
		r.shared = filepath.Join(r.root, "..", "shared")
	}
	if r.binary == "" {
		if r.binary, err = bench.Build(ctx, r.dir); err != nil {
			return err
		}
	}
	if err := r.warmUp(ctx); err != nil {
		return err
	}
	for _, s := range chosen {
		r.printf("\n## %s\n\nAim: %s. Cores: %d.\n\n", s.title, s.aim, r.threads)
		if err := s.run(r, ctx, s); err != nil {
			r.faults = append(r.faults, fmt.Errorf("%s: %w", s.name, err))
		}
		if ctx.Err() != nil {
			break
		}
	}
	return errors.Join(r.faults...)
}

func parseFlags(args []string) (settings, []suite, error) {
	var s settings
	flags := flag.NewFlagSet("decompose", flag.ExitOnError)
	flags.Func("seeds", "the `list` of seeds, such as 1,2,3 (default: the suite's)", func(list string) error {
		for word := range strings.SplitSeq(list, ",") {
			seed, err := strconv.ParseInt(word, 10, 64)
			if err != nil {
				return err
			}
			s.seeds = append(s.seeds, seed)
		}
		return nil
	})
	flags.Func("only", "the `list` of sizes, files or variants to run, such as 50x10,c05100 (default: all)", func(list string) error {
		s.only = strings.Split(list, ",")
		return nil
	})
	flags.DurationVar(&s.limit, "limit", 0, "the time limit of each run (default: the suite's)")
	flags.BoolVar(&s.highs, "highs", true, "run HiGHS on the whole model")
	flags.StringVar(&s.wholePython, "whole", "", "run SCIP and CP-SAT on the whole model through this `python`, which has pyscipopt and ortools")
	flags.StringVar(&s.gcgPython, "gcg", "", "run GCG through this `python`, which has pygcgopt 0.4.0 and pyscipopt 5.2.1")
	flags.IntVar(&s.peerSeeds, "peer-seeds", 1, "run the peers on this many of the seeds")
	flags.IntVar(&s.peerSizes, "peer-sizes", 0, "run the peers on this many sizes, evenly spread (default: the suite's)")
	flags.IntVar(&s.threads, "threads", runtime.GOMAXPROCS(0), "cores for each run; GCG uses one")
	flags.StringVar(&s.binary, "vprpc", "", "the `binary` to measure (default: build it)")
	flags.StringVar(&s.release, "release", "", "run this earlier `binary` as a peer")
	flags.StringVar(&s.blockSolver, "block-solver", "", "let decompose use only these block solvers, such as mip")
	flags.StringVar(&s.shared, "shared", os.Getenv("VPRPC_SHARED"), "the `folder` that holds data, variants, classics, practice and miplib (default: ../shared)")
	flags.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: go run ./bench/decompose [flags] SUITE...\n\nsuites (or \"all\"):")
		for _, suite := range suites() {
			fmt.Fprintf(os.Stderr, "  %-15s %s\n", suite.name, suite.title)
		}
		fmt.Fprintln(os.Stderr, "\nflags:")
		flags.PrintDefaults()
	}
	if err := flags.Parse(args); err != nil {
		return s, nil, err
	}
	if flags.NArg() == 0 {
		flags.Usage()
		return s, nil, errors.New("name at least one suite")
	}
	chosen, err := chooseSuites(flags.Args())
	return s, chosen, err
}

func chooseSuites(names []string) ([]suite, error) {
	all := suites()
	if slices.Equal(names, []string{"all"}) {
		return all, nil
	}
	var chosen []suite
	for _, name := range names {
		at := slices.IndexFunc(all, func(s suite) bool { return s.name == name })
		if at < 0 {
			return nil, fmt.Errorf("there is no suite %q; -help lists them, and flags come first", name)
		}
		chosen = append(chosen, all[at])
	}
	return chosen, nil
}
