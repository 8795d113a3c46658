package subproblems

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

const (
	// Parts keep a workspace each, with its factors, if their LPs have at most
	// this many columns and rows in all. Otherwise those of one shape take turns.
	mostResident = 400_000
	// leastParallel is the work below which a request is not worth a second thread.
	leastParallel = 100_000
)

// Local solves parts in this process, side by side.
type Local struct {
	// Lent, if set, says when one of the threads is in use elsewhere.
	Lent *atomic.Bool

	picker pricing.Picker
	// plain is [Problem.General].
	plain bool
	// stepped says that only integer columns have costs, so that bounds may be rounded
	// up. They must then allow for what a solution can gain from the tolerance.
	stepped bool
	// lower and upper bound the master's columns.
	lower, upper []float64
	parts        []part
	// size counts the columns and rows of the parts' LPs.
	size     int
	resident bool
	// builders has one for each thread.
	builders []*Builder
}

// part is what one piece keeps between requests.
type part struct {
	Piece
	// model has the piece, and master lists the master's columns in it. A block's has [blockwise.Block.Copies] instead.
	model          *model.Model
	master, copies []int32
	shape          *shape
	link           *link
	// home is its own workspace. Without one it keeps bases.
	home           *workspace
	basis, elastic simplex.Basis
	started        bool
	// work is that of the last LP.
	work int

	// These are found when first needed.
	examined bool
	leeways  []float64
	knapsack *knapsack
	switches []switchedRow
	integer  *integerPart
}

// NewLocal returns a solver for the parts of p, which it keeps. The picker's general solver must give duals for LPs.
func NewLocal(p Problem, picker pricing.Picker, threads int) *Local {
	l := newLocal(pick(p.Model.ColLower, p.Master), pick(p.Model.ColUpper, p.Master), picker, threads)
	l.plain, l.stepped, l.parts = p.General, true, make([]part, len(p.Pieces))
	for j, cost := range p.Model.Cost {
		l.stepped = l.stepped && (cost == 0 || p.Model.Integer[j] || p.Model.ColLower[j] == p.Model.ColUpper[j])
	}
	r := newReader()
	r.turnTo(p.Model, p.Master, sequence(len(p.Master)))
	for at, piece := range p.Pieces {
		l.parts[at] = l.admit(r, part{Piece: piece, model: p.Model, master: p.Master})
	}
	return l
}

// admit completes a part of the reader's model.
func (l *Local) admit(r *reader, p part) part {
	p.shape, p.link = r.read(p.Piece)
	p.work, l.size = leastParallel, l.size+len(p.Cols)+len(p.shape.rows)
	l.resident = l.size <= mostResident
	return p
}

// colOf returns the column of the part's model for a position in the master, which it must see.
func (p *part) colOf(k int32) int32 {
	if p.master != nil {
		return p.master[k]
	}
	at, _ := slices.BinarySearch(p.copies, k)
	return int32(at)
}

func newLocal(lower, upper []float64, picker pricing.Picker, threads int) *Local {
	l := &Local{lower: lower, upper: upper, picker: picker}
	for range max(threads, 1) {
		l.builders = append(l.builders, NewBuilder(l.lower, l.upper))
	}
	return l
}

// Solve implements [Solver].
func (l *Local) Solve(ctx context.Context, request Request) ([]Answer, error) {
	// The first part of each shape goes ahead, to find a basis for the rest.
	var leaders, rest []int
	work := 0
	for at, k := range request.Parts {
		p := &l.parts[k]
		if work += p.work; p.shape.start == nil && p.shape.parts > 1 {
			p.shape.start, leaders = &simplex.Basis{}, append(leaders, at)
		} else {
			rest = append(rest, at)
		}
	}
	threads := len(l.builders)
	if l.Lent != nil && l.Lent.Load() {
		threads--
	}
	if request.Task == Relax && work < leastParallel {
		threads = 1
	}
	answers := make([]Answer, len(request.Parts))
	if err := l.share(ctx, &request, leaders, answers, threads, true); err != nil {
		return answers, err
	}
	return answers, l.share(ctx, &request, rest, answers, threads, false)
}

// share answers some places of the request on so many threads.
func (l *Local) share(ctx context.Context, request *Request, places []int, answers []Answer, threads int, leading bool) error {
	// Tiny parts go in runs, or the threads would spend their time on this counter and on each other's answers.
	const runsPerThread = 32
	var next atomic.Int64
	run := 1 + len(places)/max(threads, 1)/runsPerThread
	work := func(builder *Builder) error {
		var v visit
		for from := 0; from < len(places); {
			from = int(next.Add(int64(run))) - run
			for _, at := range places[min(from, len(places)):min(from+run, len(places))] {
				v = visit{Local: l, part: &l.parts[request.Parts[at]], request: request, builder: builder}
				var err error
				if answers[at], err = v.answer(ctx, leading); cmp.Or(err, ctx.Err()) != nil {
					return cmp.Or(err, ctx.Err())
				}
			}
		}
		return nil
	}
	var helpers errgroup.Group
	for thread := 1; thread < min(threads, len(places)); thread++ {
		helpers.Go(func() error { return work(l.builders[thread]) })
	}
	err := work(l.builders[0])
	if theirs := helpers.Wait(); err == nil {
		err = theirs
	}
	return err
}

// visit is one part at work on one request.
type visit struct {
	*Local
	*part
	request *Request
	builder *Builder
	// space is taken when first needed.
	space *workspace
	// loose says that the cut in the builder must allow for the tolerance.
	loose bool
}

func (v *visit) answer(ctx context.Context, leading bool) (answer Answer, err error) {
	if !v.examined && !v.plain {
		v.examined, v.knapsack, v.switches = true, v.findKnapsack(), v.findSwitches()
	}
	switch v.request.Task {
	case Exact:
		answer, err = v.exact(ctx)
	case Convexify:
		answer, err = v.convexify(ctx)
	default:
		answer, err = v.relax(ctx)
	}
	for at, k := range answer.Solution.Index {
		if value := answer.Solution.Value[at]; v.model.Integer[v.Cols[k]] && math.Abs(value-math.Round(value)) > tolerance.Fractional {
			answer.Fractional = true
		}
	}
	if log := audit.Of(ctx); log != nil && err == nil && ctx.Err() == nil {
		v.record(log, answer)
	}
	if v.space != nil {
		if leading {
			v.space.lp.Save(v.shape.start)
		}
		answer.Work += v.leave()
	}
	if v.request.Task == Relax {
		v.work = answer.Work
	}
	return answer, err
}

// Close implements [Solver].
func (l *Local) Close() {
	for at := range l.parts {
		p := &l.parts[at]
		for _, space := range append(p.shape.idle, p.home) {
			space.close()
		}
		p.shape.idle, p.home = nil, nil
	}
}
