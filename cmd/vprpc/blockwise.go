package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strconv"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/solution"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/memory"
)

// largeVariable lets a test send a small model down the route of large ones. It is not for users.
const largeVariable = "VPRPC_LARGE_COLUMNS"

// byBlock returns the request to compile a large model a block at a time.
func byBlock(rank, ranks int) *codegen.ByBlock {
	least, _ := strconv.Atoi(os.Getenv(largeVariable))
	return &codegen.ByBlock{Rank: rank, Ranks: ranks, LeastColumns: least}
}

// errWhole says why a command needs the whole of a model that was compiled a block at a time.
type errWhole string

func (e errWhole) Error() string { return string(e) }

// loadByBlock is [app.load] that gives a large model's blocks to work, if wanted. It returns no instance
// unless the model is to be taken whole: because it is small, or because work returns an [errWhole].
func (a *app) loadByBlock(in *input, files []string, j job, wanted bool, work func(*codegen.Instance) error) (*codegen.Instance, error) {
	if wanted {
		j.byBlock = byBlock(0, 1)
	}
	instance, err := a.load(in, files, j)
	if err != nil || instance.Blocks == nil {
		return instance, err
	}
	err = work(instance)
	if why, is := errors.AsType[errWhole](err); is {
		return a.loadWhole(in, files, j, string(why))
	}
	return nil, err
}

// loadWhole reads FILES again, after their blocks have proved of no use.
func (a *app) loadWhole(in *input, files []string, j job, why string) (*codegen.Instance, error) {
	j.byBlock, j.again = nil, true
	runtime.GC()
	instance, err := a.load(in, files, j)
	if fault, is := errors.AsType[*diag.Diagnostic](err); is && fault.Code == diag.Limit {
		fault.Notes = append(fault.Notes, "the model is not taken a block at a time: "+why)
	} else if errors.As(err, new(memory.Shortage)) {
		err = fmt.Errorf("%w; the model is not taken a block at a time: %s", err, why)
	} else if err == nil {
		instance.WhyWhole = why
	}
	return instance, err
}

func (in *input) threads() int {
	if in.options.Threads == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return in.options.Threads
}

// survey makes each block once. It returns an [errWhole] for a model that is better taken whole.
func (a *app) survey(in *input, m *codegen.Blocks) (*blockwise.Survey, error) {
	return step(a.clock.search, a, "compiling the blocks", func(ctx context.Context) (*blockwise.Survey, error) {
		typical, err := m.Typical(ctx)
		if err != nil {
			return nil, err
		}
		if !m.Pays(typical) && m.FitsWhole(m.Extrapolate(typical), 0) {
			return nil, errWhole(blockwise.TooSmall)
		}
		survey, err := m.Survey(ctx, in.threads(), nil)
		if err != nil {
			return nil, err
		}
		if why := survey.Obstacle(survey.Complete(m.Frame)); why != "" {
			return nil, errWhole(why)
		}
		return survey, nil
	})
}

// readListing reads a solution file for a model in blocks. A fault in its text is an [errWhole], since the whole model may explain it.
func (a *app) readListing(in *input, path string, m *codegen.Blocks) (*blockwise.Listing, error) {
	return step(a.clock.search, a, "reading "+path, func(context.Context) (*blockwise.Listing, error) {
		text, err := readResults(in, path)
		if err != nil {
			return nil, err
		}
		listing, err := solution.ReadListing(path, text, m)
		if err != nil && !errors.Is(err, solution.ErrNoSolution) {
			err = errWhole(err.Error())
		}
		return listing, err
	})
}
