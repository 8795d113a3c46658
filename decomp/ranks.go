package decomp

import (
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/mpi"
	"github.com/vprpc/vprpc/decomp/internal/ranks"
	"github.com/vprpc/vprpc/internal/blockwise"
)

// Ranks is the processes of an MPI job. Rank 0 holds the model and calls [Solve]
// with [Options.Ranks] set, while each of the others calls [Ranks.Serve].
//
// If a rank dies or falls silent, MPI ends all the processes.
type Ranks struct {
	group *mpi.Group
	link  *ranks.Link
}

// LaunchedRank returns the rank that mpiexec or srun has given this process, and
// whether one has started it with others. It loads no library.
func LaunchedRank() (rank int, launched bool) {
	launch, launched := mpi.Launched()
	return launch.Rank, launched
}

// LaunchAdvice says which flag mpiexec or srun lacks for the job to use its cores, or is "".
// threads is what the process is to run, or 0 for as many as it can.
func LaunchAdvice(threads int) string { return mpi.Advice(threads) }

// JoinRanks loads MPI and joins the job, which every process must do once, and
// then close it. It returns nil if no launcher has started this process with others.
func JoinRanks() (*Ranks, error) {
	launch, launched := mpi.Launched()
	if !launched {
		return nil, nil
	}
	group, err := mpi.Join(launch)
	if err != nil {
		return nil, err
	}
	return &Ranks{group, ranks.NewLink(group, group.Size)}, nil
}

// Rank returns the number of this process, from 0.
func (r *Ranks) Rank() int { return r.group.Rank }

// Size returns the number of processes.
func (r *Ranks) Size() int { return r.group.Size }

// Threads returns this process's share of the cores that it may use.
func (r *Ranks) Threads() int { return max(runtime.GOMAXPROCS(0)/r.group.Neighbours, 1) }

// Agree reports whether every rank has the same text. If one calls it, all must, straight after joining.
func (r *Ranks) Agree(text string) bool { return r.group.Agree(text) }

// Serve solves what rank 0 sends until that closes the job. Files are the input
// files that this process was given, which are only compared. When the first work
// comes it calls open, and reads Solver, the block solvers and Threads.
func (r *Ranks) Serve(files []string, open func() (Options, error)) {
	r.ServeBlockwise(files, open, func(context.Context) (*blockwise.Model, error) {
		return nil, errors.New("this rank cannot compile blocks")
	})
}

// ServeBlockwise is [Ranks.Serve] for a job in which rank 0 may call [OpenBlockwise]. It then calls compile for this rank's share.
func (r *Ranks) ServeBlockwise(files []string, open func() (Options, error), compile func(context.Context) (*blockwise.Model, error)) {
	server := ranks.NewServer(files, func() (ranks.Tools, error) {
		options, err := open()
		if options.Threads <= 0 {
			options.Threads = r.Threads()
		}
		return ranks.Tools{Picker: options.picker(), Threads: options.Threads, Compile: compile}, err
	})
	defer server.Close()
	r.group.Serve(server.Answer)
}

// CompareFiles, on rank 0, returns an error unless the files that each rank was given read the
// same as these. Every rank must also read the same under the other paths.
func (r *Ranks) CompareFiles(ctx context.Context, files, others []string) error {
	if len(files) > 0 {
		if err := r.link.CompareFiles(ctx, files, true); err != nil {
			return err
		}
	}
	if len(others) == 0 {
		return nil
	}
	return r.link.CompareFiles(ctx, others, false)
}

// Traffic is what has gone between rank 0 and the others.
type Traffic struct {
	// Exchanges counts the times that rank 0 has sent to all and heard from all.
	Exchanges int
	// Sent and Received are in bytes.
	Sent, Received int64
	// Busy is the time that the others have worked, added up, and Waited the time that rank 0 has stood idle for them.
	Busy, Waited time.Duration
}

// Traffic returns rank 0's account so far.
func (r *Ranks) Traffic() Traffic { return Traffic(r.link.Traffic()) }

// Close leaves the job. On rank 0 it stops the others' work, and ends their [Ranks.Serve].
func (r *Ranks) Close() {
	r.link.Close()
	r.group.Close()
}

// spreadBlocks returns nil for a single process.
func (o Options) spreadBlocks() dispatch.Opener {
	if o.Ranks == nil {
		return nil
	}
	return o.Ranks.link.OpenBlocks
}

// spreadParts returns nil for a single process.
func (o Options) spreadParts() func(context.Context, subproblems.Problem) (subproblems.Solver, error) {
	if o.Ranks == nil {
		return nil
	}
	return func(_ context.Context, p subproblems.Problem) (subproblems.Solver, error) {
		return o.Ranks.link.OpenParts(p, subproblems.NewLocal(p, o.picker(), o.Threads)), nil
	}
}
