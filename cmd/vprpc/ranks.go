package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/cmd/vprpc/internal/console"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/internal/summary"
)

// muteOtherRanks leaves it to rank 0 to print, even the help or a fault in the
// command line. It returns what to call with the exit code before the process ends.
func (a *app) muteOtherRanks(setOutput func(io.Writer)) (finish func(code int)) {
	rank, launched := decomp.LaunchedRank()
	if !launched || rank == 0 || !slices.Contains(a.args, "decompose") {
		return func(int) {}
	}
	a.stdout, a.console = io.Discard, console.New(io.Discard, a.start)
	setOutput(io.Discard)
	return func(code int) {
		if code != exitDone {
			// The launcher ends all ranks at the first failure, and rank 0 has yet to explain it.
			time.Sleep(time.Second)
		}
	}
}

// withRanks runs work on rank 0, or in a process that no launcher has started, where the ranks are nil.
// Any other rank serves.
func (a *app) withRanks(f *searchFlags, blockSolvers []string, flags *pflag.FlagSet, files []string, work func(*decomp.Ranks) error) error {
	if advice := decomp.LaunchAdvice(f.options.Threads); advice != "" {
		a.console.Warnf("%s", advice)
	}
	ranks, err := decomp.JoinRanks()
	if rank, _ := decomp.LaunchedRank(); err != nil && rank > 0 {
		// Only this machine may lack the library, and then rank 0 cannot tell.
		time.AfterFunc(500*time.Millisecond, func() { fmt.Fprintf(os.Stderr, "error: rank %d: %v\n", rank, err) })
	}
	if err != nil {
		return err
	} else if ranks == nil {
		return work(nil)
	}
	defer ranks.Close()
	agreed := ranks.Agree(sharedFlags(flags, f))
	if f.options.Threads == 0 {
		f.options.Threads = ranks.Threads()
	}
	if ranks.Rank() > 0 {
		threads := keepToCores(f.options.Threads)
		ranks.ServeBlockwise(files, func() (decomp.Options, error) {
			opened, err := f.solver.open(a.clock.search, nil)
			return decomp.Options{Solver: opened, OnlyBlockSolvers: blockSolvers, Threads: threads}, err
		}, func(ctx context.Context) (*codegen.Blocks, error) {
			options := f.options
			options.ByBlock = byBlock(ranks.Rank(), ranks.Size())
			instance, err := vprpc.Load(ctx, files, options)
			if err != nil {
				return nil, err
			} else if instance.Blocks == nil {
				return nil, errors.New("the model is not compiled a block at a time here: " + instance.WhyWhole)
			}
			return instance.Blocks, nil
		})
		return nil
	}
	if !agreed {
		return errors.New("the ranks have different flags, but share one search; for a search on each, set VPRPC_MPI_LIB=none")
	}
	if err := a.compareFiles(ranks, files, nil); err != nil {
		return err
	}
	return work(ranks)
}

// sharedFlags words the flags, but for those that may differ from one machine to the next.
func sharedFlags(flags *pflag.FlagSet, f *searchFlags) string {
	// Of a repeated flag, its text holds only the last.
	text := fmt.Sprint(f.options.Set, f.solver.options)
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && !slices.Contains([]string{"threads", "highs-lib", "quiet", "verbose"}, flag.Name) {
			text += fmt.Sprintf(" %s=%q", flag.Name, flag.Value)
		}
	})
	return text
}

func (a *app) compareFiles(ranks *decomp.Ranks, files, others []string) error {
	return a.do(a.clock.search, "comparing the ranks' files", func(ctx context.Context) error { return ranks.CompareFiles(ctx, files, others) })
}

// meetRanks compares the files that the model has read beside FILES.
func (s *search) meetRanks(ranks *decomp.Ranks, files []string) error {
	if ranks == nil {
		return nil
	}
	s.console.Notef("MPI: %d ranks; rank 0 has %s", ranks.Size(), summary.Plural(s.flags.options.Threads, "thread"))
	return s.compareFiles(ranks, nil, slices.DeleteFunc(slices.Clone(s.instance.Inputs), func(path string) bool { return slices.Contains(files, path) }))
}

// rankAccount is the "ranks" object of the JSON result.
type rankAccount struct {
	Count     int     `json:"count"`
	Exchanges int     `json:"exchanges"`
	Sent      int64   `json:"sent_bytes"`
	Received  int64   `json:"received_bytes"`
	Busy      float64 `json:"busy_seconds"`
	Waited    float64 `json:"waited_seconds"`
}

// accountOf tells how much the other ranks have done, which shows whether more would pay.
func (s *search) accountOf(ranks *decomp.Ranks) *rankAccount {
	if ranks == nil {
		return nil
	}
	t := ranks.Traffic()
	s.console.Notef("The other ranks worked for %.2f s in all, and rank 0 waited %.2f s for them; %s went out and %s came back, in %d exchanges",
		t.Busy.Seconds(), t.Waited.Seconds(), memory.Size(float64(t.Sent)), memory.Size(float64(t.Received)), t.Exchanges)
	return &rankAccount{ranks.Size(), t.Exchanges, t.Sent, t.Received, t.Busy.Seconds(), t.Waited.Seconds()}
}
