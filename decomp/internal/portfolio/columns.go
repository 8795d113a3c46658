package portfolio

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/colgen"
	"github.com/vprpc/vprpc/decomp/internal/colgen/aggregate"
	"github.com/vprpc/vprpc/decomp/internal/portfolio/share"
	"github.com/vprpc/vprpc/internal/engine/duality"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/solver"
)

// columns is what the tasks with an LP master share.
type columns struct {
	// problem is nil where an LP master would be too large.
	problem func() *aggregate.Problem
	// symmetric says that most blocks have a twin, which hobbles every other way to branch.
	// If they are quick to solve too, the LP master leads.
	symmetric, leads bool
	// priced says that the LP master has given the run its multipliers.
	priced atomic.Bool
	ended  chan struct{}

	start  atomic.Pointer[colgen.Start]
	once   sync.Once
	posted chan struct{}
}

// mostMasterRows is where an LP master's rounds have become many times slower than the bundle method's steps.
const mostMasterRows = 1500

// aggregate may put another problem in the place of the whole one, with its identical blocks in one order.
func (r *run) aggregate() *columns {
	const mostMerged = 20
	c, p, picker := &columns{posted: make(chan struct{}), ended: make(chan struct{})}, r.whole, r.Picker
	if _, warm := picker.General.(solver.Incremental); !warm || slices.Contains(r.Skip, "master") || p.Links.Len() == 0 || p.Links.Len() > mostMerged*mostMasterRows {
		return c
	}
	twins, classes, blocks := p.Twins(p.Links), 0, 0
	if aligned := p.Aligned(twins); aligned != nil {
		r.whole = reduced.New(aligned, p.Sign, p.ModelBox(), p.Cutoff)
		p, twins = r.whole, r.whole.Twins(r.whole.Links)
	}
	for b, twin := range twins {
		if p.Blocks[b].Source >= 0 {
			if blocks++; twin == b {
				classes++
			}
		}
	}
	c.symmetric = 2*classes <= blocks
	problem := sync.OnceValue(func() *aggregate.Problem { return aggregate.New(p, twins) })
	switch {
	case blocks == 0:
	case c.symmetric && problem().Totals.NumRows()+classes <= 2*mostMasterRows:
		c.problem = problem
		c.leads = !slices.ContainsFunc(problem().Classes, func(class *aggregate.Class) bool { return !pricing.IsSmall(class.Model) && !picker.Knows(class.Model) })
	case p.Links.Len()+classes <= mostMasterRows:
		c.problem = problem
	}
	return c
}

// followMaster gives an LP master that leads a head start. It mostly finishes in that time, and
// the other strategies would set up every block and hold their threads for long steps.
func (r *run) followMaster(ctx context.Context) bool {
	const least, most = 200 * time.Millisecond, 10 * time.Second
	work.Await(ctx, r.columns.ended, min(least+40*r.sizeTime(), most))
	return ctx.Err() == nil
}

func (r *run) hasMaster() bool { return r.columns.problem != nil }

func (r *run) searchFor(task *share.Task, each pricing.Loop, copy int) colgen.Config {
	return colgen.Config{
		Picker: r.Picker, Ledger: r.ledger, Seed: uint64(r.Seed) + uint64(copy), Each: each, Pause: task.Pause, Spread: r.Spread,
		Offer: func(point []float64) { r.offer(task, point) },
		Prove: func(bound float64) { r.prove(task, bound, math.Inf(1)) },
	}
}

// branchOnMaster is the task that solves the Dantzig-Wolfe master as an LP, and branches.
func (r *run) branchOnMaster(ctx context.Context, task *share.Task, _ int) error {
	c := r.columns
	defer close(c.ended)
	defer c.once.Do(func() { close(c.posted) })
	hint := r.awaitHint(ctx)
	if ctx.Err() != nil {
		return nil
	}
	hint.Best, _ = r.best()
	team := task.Team(min(r.Threads, len(c.problem().Classes))-1, 1)
	defer team.Close()
	task.Start()
	defer task.Stop()
	config := r.searchFor(task, team.Each, 0)
	if c.leads {
		config.Priced = func(multipliers []float64) {
			if c.priced.Store(true); ctx.Err() == nil {
				r.ledger.NoteConvergence()
			}
			r.ledger.SetMultipliers(r.whole.Links.Origin, multipliers)
		}
	}
	config.Post = func(start colgen.Start) {
		c.start.Store(&start)
		c.once.Do(func() { close(c.posted) })
	}
	return withSearch(c.problem(), config, func(search *colgen.Search) error { return search.Branch(ctx, hint) })
}

// awaitHint lets the bundle method go first, unless the blocks are identical. It is much the quicker
// to come near the best multipliers, and often needs no help.
func (r *run) awaitHint(ctx context.Context) colgen.Hint {
	switch {
	case r.columns.symmetric || r.boundTaskEnded.Load():
	case r.native:
		began := work.Now(ctx)
		r.awaitConvergence(ctx, 3*headStart/2)
		for work.Sleep(ctx, headStart/10) && work.Since(ctx, began) < 3*headStart/2 && solver.Gap(r.ledger.Objective(), r.ledger.Bound()) < 3*narrowGap {
		}
	default:
		work.Sleep(ctx, headStart/4)
		r.awaitConvergence(ctx, headStart)
	}
	g := r.board.latest.Load()
	if g == nil {
		return colgen.Hint{Problem: r.whole, Multipliers: r.whole.Structure.Prices(r.whole.Links.Origin, r.Multipliers)}
	}
	hint := colgen.Hint{Problem: g.problem, Multipliers: g.dual.Multipliers()}
	for _, atoms := range g.atoms {
		for _, atom := range atoms {
			hint.Solutions = append(hint.Solutions, atom.Solution)
		}
	}
	return hint
}

// diveOnMaster is the task that looks for solutions from the nodes that branchOnMaster reaches.
func (r *run) diveOnMaster(ctx context.Context, task *share.Task, copy int) error {
	c := r.columns
	if c.symmetric && copy == 0 {
		r.boundByLP(ctx, task)
	}
	work.Await(ctx, c.posted, work.Forever)
	if c.start.Load() == nil || ctx.Err() != nil {
		return nil
	}
	task.Start()
	defer task.Stop()
	return withSearch(c.problem(), r.searchFor(task, pricing.Threads(1), 1+copy), func(search *colgen.Search) error {
		return r.improveOnMaster(ctx, task, search, rand.New(rand.NewPCG(uint64(r.Seed), uint64(copy))))
	})
}

// improveOnMaster shares its time between dives and neighbourhoods of the best solution, by which found that.
func (r *run) improveOnMaster(ctx context.Context, task *share.Task, search *colgen.Search, random *rand.Rand) (err error) {
	const nodes = 60
	c := r.columns
	root, blocks := *c.start.Load(), len(r.whole.Structure.Blocks)
	kinds := []neighbourhood{{kind: freeRows, size: 0.2}, {kind: freeBlocks, size: min(3/float64(blocks), 1)}}
	// A step's time counts for less each time that its kind gains.
	var diving, near time.Duration
	for pass, round := 0, 0; err == nil && ctx.Err() == nil; task.Pause() {
		began, g := task.Used(), r.board.latest.Load()
		best, before := r.best()
		spent := &near
		switch {
		case best == nil || diving <= near || !c.symmetric && g == nil:
			err, spent = search.Dive(ctx, root, *c.start.Load(), pass), &diving
			pass++
		case c.symmetric:
			err = search.Rebuild(ctx, root, best, 0.2+0.4*random.Float64())
		default:
			kind, complete := &kinds[round%len(kinds)], false
			complete, err = search.Within(ctx, root, r.boxOf(kind, g, best, random), best, nodes+round)
			kind.adapt(complete, blocks)
			round++
		}
		if *spent += task.Used() - began + time.Millisecond; r.ledger.Objective() < before {
			*spent = *spent * 3 / 4
		}
	}
	return err
}

// boundByLP proves the whole model's LP bound, unless the master's root is quick. With
// one block for each class, that LP is a fraction of the size.
func (r *run) boundByLP(outer context.Context, task *share.Task) {
	const patience, limit = 300 * time.Millisecond, time.Second
	if work.Await(outer, r.columns.posted, patience) || outer.Err() != nil {
		return
	}
	task.Start()
	defer task.Stop()
	ctx, stop := work.WithTimeout(outer, limit)
	defer stop()
	// A failure shows on the reduced problem too.
	p := r.columns.problem()
	counted := p.Relaxation()
	relaxation := numerics.Relaxation(counted)
	result, _ := r.Picker.General.Solve(ctx, relaxation, solver.Options{})
	r.prove(task, new(duality.Prices).Relaxation(relaxation, result), math.Inf(1))
	if len(p.Classes) < 2 || !counted.HasIntegers() {
		return
	}
	// Blocks of several sizes must come in whole numbers, and those of this bound often hold a solution too.
	result, err := r.Picker.General.Solve(ctx, counted, solver.Options{})
	if err != nil || result.Values == nil {
		return
	}
	r.prove(task, boundOf(result), math.Inf(1))
	if box := p.Opened(result.Values); box.Propagate(r.model) {
		r.searchBoxLocally(outer, task, box, nil, rand.New(rand.NewPCG(uint64(r.Seed), 0)), limit/2)
	}
}

// withSearch leaves a model that the LP master cannot handle to the other tasks.
func withSearch(p *aggregate.Problem, config colgen.Config, use func(*colgen.Search) error) error {
	search := colgen.New(p, config)
	defer search.Close()
	if err := use(search); !errors.Is(err, colgen.ErrUnsuited) {
		return err
	}
	return nil
}
