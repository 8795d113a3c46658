package sifting

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

// stopRule says what the search of a core proves, and when it ends.
type stopRule struct {
	// cutoff is the value below which the core holds every solution.
	cutoff float64
	// The search ends at this gap, at a bound of giveUp, or after limit unless that is 0.
	gap, giveUp float64
	limit       time.Duration
	// While the bound is below near and there is no solution, new multipliers would not help, and it goes into overtime.
	near float64
	// lean leaves out the strategies that copy the core again and again.
	lean bool
}

// copying lists the keys of those strategies.
var copying = []string{"master", "columns", "price", "local", "neighbourhoods", "lp", "reduced"}

// overtime is how many times its limit a search may take.
const overtime = 5

// finding is the bound of a core, and its multipliers or nil.
type finding struct {
	bound       float64
	multipliers []float64
}

// search runs the portfolio on a core.
func (s *sifter) search(ctx context.Context, c *core, multipliers []float64, rule stopRule) (finding, error) {
	cutoff := rule.cutoff
	structure, err := split.New(c.model)
	if err != nil {
		return finding{}, err
	}
	if structure.Contradictory() {
		s.ledger.RaiseBound(cutoff)
		return finding{bound: math.Inf(1)}, nil
	}
	outer := ctx
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if rule.limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = work.WithTimeout(ctx, overtime*rule.limit)
		defer cancel()
	}
	news := make(chan struct{}, 1)
	inner, ctx := ledger.New(ctx, c.model, ledger.Config{
		Gap: rule.gap, CostFactor: s.ledger.CostFactor(),
		Progress: func(ledger.Progress) { signal(news) },
	})
	inner.Offer(c.project(s.Keeper.Best()))

	config := s.Config.Config
	config.Multipliers = c.duals(multipliers, s.ledger.Sign)
	if rule.lean {
		config.Skip = slices.Concat(config.Skip, copying)
	}
	if s.repair != nil {
		config.Repair = func(ctx context.Context, relaxed []float64) ([]float64, error) {
			point, err := s.repair(ctx, c.lift(relaxed))
			return c.project(point), err
		}
	}
	err = work.All(ctx, func(ctx context.Context) error {
		defer stop()
		return portfolio.Run(ctx, structure, inner, config)
	}, func(ctx context.Context) error {
		defer stop()
		return s.relay(ctx, outer, c, inner, rule, news)
	})
	record := inner.Close()
	err = cmp.Or(err, s.passOn(outer, c, inner, cutoff))
	for _, phase := range record.Phases {
		s.ledger.Charge(phase.Name, phase.Time)
	}
	if record.Status == solver.Unbounded && c.held == nil {
		s.ledger.ProveUnbounded()
	}
	result := finding{bound: inner.Bound()}
	if record.Multipliers != nil {
		result.multipliers = c.multipliers(record.Multipliers, s.ledger.Sign)
	}
	return result, err
}

func signal(events chan<- struct{}) {
	select {
	case events <- struct{}{}:
	default:
	}
}

// relay passes on what the core's search finds, until ctx ends. A check goes on under outer. Checking
// a solution against the whole model is slow, so it rests in between, unless the solution would end the run.
func (s *sifter) relay(ctx, outer context.Context, c *core, inner *ledger.Ledger, rule stopRule, news <-chan struct{}) error {
	const restPerWork, glance = 10, 20 * time.Millisecond
	began := work.Now(ctx)
	for rested := began; ctx.Err() == nil; work.Await(ctx, news, glance) {
		bound, objective, now := inner.Bound(), inner.Objective(), work.Now(ctx)
		s.ledger.RaiseBound(min(bound, rule.cutoff))
		if due := rule.limit > 0 && now.Sub(began) > rule.limit; bound > rule.giveUp || due && (bound >= rule.near || !math.IsInf(objective, 1)) {
			break
		}
		if !now.Before(rested) || objective-s.ledger.Bound() <= s.ledger.Gap()*math.Abs(objective) {
			if err := s.passOn(outer, c, inner, rule.cutoff); err != nil {
				return err
			}
			rested = now.Add(restPerWork * work.Since(ctx, now))
		}
	}
	return nil
}

func (s *sifter) passOn(ctx context.Context, c *core, inner *ledger.Ledger, cutoff float64) (err error) {
	// The core's bound may lie at its best solution, and holds whether or not that passes the check.
	bound := min(inner.Bound(), cutoff)
	if values, objective := inner.Best(); objective < s.ledger.Objective() {
		err = s.offer(ctx, c.lift(values))
	}
	s.ledger.RaiseBound(bound)
	return err
}
