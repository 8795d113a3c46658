package sifting

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio"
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
var copying = []string{"master", "columns", "price", "dive", "neighbourhoods", "lp", "reduced"}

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
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if rule.limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, overtime*rule.limit)
		defer cancel()
	}
	found, progress := make(chan struct{}, 1), make(chan struct{}, 1)
	inner, ctx := ledger.New(ctx, c.model, ledger.Config{
		Gap: rule.gap, CostFactor: s.ledger.CostFactor(),
		Improved: func([]float64, float64) { signal(found) },
		Progress: func(ledger.Progress) { signal(progress) },
	})
	best, _ := s.ledger.Best()
	inner.Offer(c.project(best))
	relayed := make(chan struct{})
	go func() {
		defer close(relayed)
		defer stop()
		s.relay(ctx, c, inner, rule, found, progress)
	}()

	config := s.Config.Config
	config.Multipliers = c.duals(multipliers, s.ledger.Sign)
	if rule.lean {
		config.Skip = slices.Concat(config.Skip, copying)
	}
	if s.Repair != nil {
		config.Repair = func(ctx context.Context, relaxed []float64) ([]float64, error) {
			point, err := s.Repair(ctx, c.lift(relaxed, s.model.NumCols()))
			if !s.ledger.Offer(point) {
				return nil, err
			}
			return c.project(point), err
		}
	}
	err = portfolio.Run(ctx, structure, inner, config)
	record := inner.Close()
	<-relayed
	s.passOn(c, inner, cutoff)
	for _, phase := range record.Phases {
		s.ledger.Charge(phase.Name, phase.Time)
	}
	if record.Status == solver.Unbounded {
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

// relay passes on what the core's search finds. Checking a solution against the
// whole model is slow, so it rests in between, unless the solution would end the run.
func (s *sifter) relay(ctx context.Context, c *core, inner *ledger.Ledger, rule stopRule, found, progress <-chan struct{}) {
	const restPerWork = 10
	var rested, due <-chan time.Time
	if rule.limit > 0 {
		due = time.Tick(rule.limit)
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-due:
			if inner.Bound() >= rule.near || !math.IsInf(inner.Objective(), 1) {
				return
			}
			continue
		case <-progress:
			if s.ledger.RaiseBound(min(inner.Bound(), rule.cutoff)); inner.Bound() > rule.giveUp {
				return
			}
			continue
		case <-rested:
			rested = nil
		case <-found:
		}
		objective := inner.Objective()
		if rested == nil || objective-s.ledger.Bound() <= s.ledger.Gap()*math.Abs(objective) {
			began := time.Now()
			s.passOn(c, inner, rule.cutoff)
			rested = time.After(restPerWork*time.Since(began) + time.Millisecond)
		}
	}
}

func (s *sifter) passOn(c *core, inner *ledger.Ledger, cutoff float64) {
	if values, objective := inner.Best(); objective < s.ledger.Objective() {
		s.offer(c.lift(values, s.model.NumCols()))
	}
	s.ledger.RaiseBound(min(inner.Bound(), cutoff))
}
