// Command benders measures Benders decomposition beside HiGHS on the whole model:
// on the content distribution model, with -classics on public stochastic programs and
// location problems, or with -planning on planning models and programs of many stages. It prints a Markdown table.
//
//	go run ./bench/benders [flags]
//
// Every run goes through the real binary, from text to answer. No run's bound may
// cut off another's solution or a published optimum, and every solution for content
// distribution must pass `vprpc verify`; otherwise the command ends with an error.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	bench "github.com/vprpc/vprpc/bench/internal"
)

type size struct {
	proxies, clients, objects int
	// published is MB1's mean final gap in Tables 3.3 to 3.5 of the thesis.
	published string
}

func (s size) String() string { return fmt.Sprintf("%dx%dx%d", s.proxies, s.clients, s.objects) }

func sizes() []size {
	return []size{
		{2, 50, 10, "0.00%"}, {2, 100, 10, "0.00%"}, {2, 150, 10, "0.00%"}, {2, 200, 10, "2.53%"},
		{2, 50, 20, "15.8%"}, {2, 100, 20, "5.83%"}, {2, 150, 20, "17.0%"}, {2, 200, 20, "8.11%"},
		{3, 50, 10, "9.90%"}, {3, 100, 10, "13.8%"}, {3, 150, 10, "6.57%"}, {3, 200, 10, "12.5%"},
		{4, 100, 20, "gave up"}, {5, 100, 20, "gave up"}, {10, 100, 20, "gave up"},
	}
}

type settings struct {
	family                     string
	sizes                      []size
	seeds, firstSeed           int
	limit                      time.Duration
	highs, paper               bool
	threads                    int
	binary, shared, sppyPython string
	// instances, if any, take the place of the sizes.
	instances []classic
	// planning, if set, does so too, and lists keys of [studies].
	planning []string
	posts    string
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

func parseFlags(args []string) (settings, error) {
	s := settings{sizes: sizes()}
	flags := flag.NewFlagSet("benders", flag.ExitOnError)
	flags.StringVar(&s.family, "family", "paper", "the family of `vprpc generate cdn`: paper or varied")
	flags.Func("only", "the `list` of sizes as proxies x clients x objects, such as 2x50x10,6x80x15", func(list string) (err error) {
		s.sizes, err = parseSizes(list)
		return err
	})
	flags.Func("classics", "measure this `list` of public instances, or all, in place of content distribution", func(list string) (err error) {
		s.instances, err = parseClassics(list)
		return err
	})
	flags.Func("planning", "run this `list` of studies in place of content distribution: stages, 26-weeks, 52-weeks, units, supply", func(list string) error {
		s.planning = strings.Split(list, ",")
		if at := slices.IndexFunc(s.planning, func(name string) bool { return studies[name] == nil }); at >= 0 {
			return fmt.Errorf("there is no study %q", s.planning[at])
		}
		return nil
	})
	flags.StringVar(&s.posts, "posts", "", "the `folder` of POSTS as SPLIB has it, for more programs of many stages")
	flags.StringVar(&s.shared, "shared", os.Getenv("VPRPC_SHARED"), "the `folder` that holds classics and practice (default: ../shared)")
	flags.StringVar(&s.sppyPython, "mpi-sppy", "", "run mpi-sppy on sslp through this `python` (no relative path), which has mpi-sppy 0.14, mpi4py, mip and highspy")
	flags.IntVar(&s.seeds, "seeds", 5, "the number of instances of each size; the peers get the first")
	flags.IntVar(&s.firstSeed, "first-seed", 1, "the seed of the first instance")
	flags.DurationVar(&s.limit, "limit", time.Minute, "the time limit of each run")
	flags.BoolVar(&s.highs, "highs", true, "run HiGHS on the whole model as a peer")
	flags.BoolVar(&s.paper, "paper", false, "run --method benders-paper as a peer")
	flags.IntVar(&s.threads, "threads", runtime.GOMAXPROCS(0), "cores for each run")
	flags.StringVar(&s.binary, "vprpc", "", "the `binary` to measure (default: build it)")
	if err := flags.Parse(args); err != nil {
		return s, err
	}
	if flags.NArg() > 0 || s.seeds < 1 {
		return s, errors.New("give only flags, and at least one seed; -help lists them")
	}
	return s, nil
}

func parseSizes(list string) ([]size, error) {
	var chosen []size
	for word := range strings.SplitSeq(list, ",") {
		s := size{published: "none"}
		if _, err := fmt.Sscanf(word, "%dx%dx%d", &s.proxies, &s.clients, &s.objects); err != nil {
			return nil, fmt.Errorf("%q is not a size such as 2x50x10", word)
		}
		if at := slices.IndexFunc(sizes(), func(known size) bool { return known.String() == s.String() }); at >= 0 {
			s = sizes()[at]
		}
		chosen = append(chosen, s)
	}
	return chosen, nil
}

func parseClassics(list string) (chosen []classic, err error) {
	for name := range strings.SplitSeq(list, ",") {
		named := slices.DeleteFunc(classics(), func(c classic) bool { return name != "all" && name != c.name })
		if len(named) == 0 {
			return nil, fmt.Errorf("%q is not an instance such as sslp_15_45_15", name)
		}
		chosen = append(chosen, named...)
	}
	return chosen, nil
}

func execute(ctx context.Context, args []string, out io.Writer) (err error) {
	r := &runner{}
	if r.settings, err = parseFlags(args); err != nil {
		return err
	}
	root, err := bench.Root(ctx)
	if err != nil {
		return err
	}
	if r.shared == "" {
		r.shared = filepath.Join(root, "..", "shared")
	}
	r.model = filepath.Join(root, "examples", "cdn", "scdnp-linear.mod")
	if r.dir, err = os.MkdirTemp("", "vprpc-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(r.dir)) }()
	if r.binary == "" {
		if r.binary, err = bench.Build(ctx, r.dir); err != nil {
			return err
		}
	}
	// A first run may have to install HiGHS.
	if _, err := r.measure(ctx, size{1, 1, 1, ""}, 1, false); err != nil {
		return err
	}
	if r.planning != nil {
		return r.tabulatePlanning(ctx, out)
	}
	if r.instances != nil {
		return r.tabulateClassics(ctx, out)
	}
	return r.tabulate(ctx, out)
}

func (r *runner) tabulate(ctx context.Context, out io.Writer) error {
	table := bench.NewTable(out, "Proxies x clients x objects", "MB1 gap, published", "Proven", "Mean s", "Worst s", "Worst gap",
		"First instance: Benders", "HiGHS", "Sooner than HiGHS", "benders-paper")
	for _, s := range r.sizes {
		var first trial
		var seconds []float64
		proven, worstGap := 0, 0.0
		for k := range r.seeds {
			t, err := r.measure(ctx, s, r.firstSeed+k, k == 0)
			if err != nil {
				return fmt.Errorf("%s, seed %d: %w", s, r.firstSeed+k, err)
			}
			if k == 0 {
				first = t
			}
			if t.benders.proven() {
				proven++
			}
			seconds, worstGap = append(seconds, t.benders.seconds), math.Max(worstGap, t.benders.gap())
		}
		table.Row(s.String(), s.published, fmt.Sprintf("%d of %d", proven, r.seeds), bench.Figure(bench.Mean(seconds)),
			bench.Figure(slices.Max(seconds)), percent(worstGap), first.benders.String(), first.highs.String(), first.ratio(), first.paper.String())
	}
	table.Note("Family %s, seeds from %d, %d cores. Proven means a gap of 0.01%% within %s, which the peers have too.",
		r.family, r.firstSeed, r.threads, r.limit)
	return nil
}
