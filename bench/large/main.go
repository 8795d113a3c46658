// Command large measures how time and memory grow with the catalogue, and what
// MPI ranks gain. It prints Markdown tables.
//
//	go run ./bench/large [flags] [growth] [share] [wide] [files] [speedup] [projection]
//
// With no names it runs them all. That needs 4 GB of memory, and MPICH or Open MPI.
// To compare with an older build, run it again with -binary.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	bench "github.com/vprpc/vprpc/bench/internal"
)

type suite struct {
	name, title string
	run         func(*runner) error
}

var suites = []suite{
	{"growth", "Ten times the programs. Aim: proven in at most 10 times the time, and 500 MB", (*runner).growth},
	{"share", "Four ranks. Aim: the largest takes at most half of that memory", (*runner).share},
	{"wide", "125 million binaries. Aim: proven in at most 8 GB", (*runner).wide},
	{"files", "Writing the model, and verifying a solution", (*runner).streams},
	{"speedup", "Two ranks of one thread against one. Aim: 1.7 times sooner, each with at most 60% of the memory", (*runner).speedup},
	{"projection", "A projection, not a measurement", (*runner).projection},
}

func main() {
	if folder := os.Getenv(peakVariable); folder != "" {
		os.Exit(runAsRank(folder, os.Args[1:]))
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := execute(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench/large:", err)
		os.Exit(1)
	}
}

func execute(ctx context.Context, args []string, out io.Writer) (err error) {
	r := &runner{ctx: ctx, out: out, known: map[string]outcome{}}
	flags := flag.NewFlagSet("large", flag.ContinueOnError)
	flags.IntVar(&r.seeds, "seeds", 3, "the number of seeds, but for 500×500, which has one")
	flags.StringVar(&r.binary, "binary", "", "the vprpc `program` to measure (default: build it)")
	flags.StringVar(&r.sslp, "sslp", "", "the core `file` of a stochastic program, such as SIPLIB's sslp_10_50_2000, with its .tim and .sto beside it")
	launcher := flags.String("mpiexec", "mpiexec", "the MPI launcher, with any options")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if r.launcher = strings.Fields(*launcher); len(r.launcher) == 0 || r.seeds < 1 {
		return errors.New("-mpiexec needs a program, and -seeds at least 1")
	}
	for _, name := range flags.Args() {
		if !slices.ContainsFunc(suites, func(s suite) bool { return s.name == name }) {
			return fmt.Errorf("there is no suite %s", name)
		}
	}
	if r.root, err = bench.Root(ctx); err != nil {
		return err
	}
	if r.dir, err = os.MkdirTemp("", "vprpc-large"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(r.dir)) }()
	if r.binary == "" {
		if r.binary, err = bench.Build(ctx, r.dir); err != nil {
			return err
		}
	}
	for _, s := range suites {
		if flags.NArg() > 0 && !slices.Contains(flags.Args(), s.name) {
			continue
		}
		if _, err := fmt.Fprintf(out, "\n## %s\n\n", s.title); err != nil {
			return err
		}
		if err := s.run(r); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}
