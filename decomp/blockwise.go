package decomp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders"
	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/decomp/internal/portfolio"
	"github.com/vprpc/vprpc/decomp/internal/sifting"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

// Blockwise is a model that is compiled a block at a time, surveyed and ready for [Auto]: sifting, or Benders decomposition if it has a master.
type Blockwise struct {
	// WhyWhole, unless "", says why the model should be compiled whole and given to [Solve] instead. The rest may then be missing.
	WhyWhole string
	// WholeFits says that there is room for that.
	WholeFits bool
	// Frame has the linking rows, and the columns in no block; or else the master.
	Frame  *model.Model
	Survey *blockwise.Survey

	model   *blockwise.Model
	worker  shard.Worker
	spacing ledger.Spacing
	// costFactor is as in [numerics.Conditioned].
	costFactor float64
	start      *blockwise.Point
	meter      blockMeter
	// leftBehind says that a search did not end in time, and may still use the worker.
	leftBehind bool
}

// OpenBlockwise makes each block once, on the rank that owns it. Of the options it
// reads only Solver, the block solvers, Threads, Ranks and whether the run is repeatable. Close the result afterwards.
func OpenBlockwise(ctx context.Context, m *blockwise.Model, options Options) (*Blockwise, error) {
	if err := options.checkBlockSolvers(); err != nil {
		return nil, err
	}
	w := &Blockwise{model: m, WholeFits: true, costFactor: 1}
	picker := options.picker()
	if !m.HasMaster() {
		picker.Meter = w.meter.charge
	}
	if options.repeats() {
		// Which blocks share a solver depends on the order in which they are first made.
		options.Threads = 1
	}
	local := shard.NewLocal(m, picker, options.threads())
	if w.worker = local; options.Ranks != nil {
		w.worker = options.Ranks.link.OpenShards(m.Owners, local)
	}
	err := w.survey(ctx, local)
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

func (w *Blockwise) survey(ctx context.Context, local *shard.Local) error {
	m := w.model
	if len(m.Own()) == 0 {
		w.WhyWhole = "it has too few blocks"
		return nil
	}
	// One block often shows that the others are not worth making.
	typical, err := m.Typical(ctx)
	if err != nil {
		return err
	}
	probes := !m.HasMaster() && local.Probes(typical)
	switch w.WholeFits = w.fits(m.Extrapolate(typical)); {
	case !w.WholeFits:
	case !m.Pays(typical):
		w.WhyWhole = blockwise.TooSmall
	case m.HasMaster():
		w.WhyWhole = benders.WhyWhole(typical)
	case !probes:
		w.WhyWhole = "it fits in memory, and its blocks as written have no plain shape with a quick solver"
	}
	if w.WhyWhole != "" {
		return nil
	}
	response, err := w.worker.Do(ctx, shard.Request{Task: shard.Survey})
	if err != nil {
		return err
	}
	s := response.Survey
	w.Survey, w.Frame, w.spacing, w.WholeFits = s, s.Complete(m.Frame), response.Spacing, w.fits(s.Whole())
	w.spacing.Add(ledger.SpacingOf(m.Frame, 1))
	extremes := &model.Model{Cost: []float64{s.Costs.Least, s.Costs.Most}, ColLower: []float64{0, 0}, ColUpper: []float64{1, 1}}
	w.costFactor = numerics.ConditionCosts(extremes).CostFactor
	if w.WhyWhole = s.Obstacle(w.Frame); w.WhyWhole == "" && !m.HasMaster() && !w.size().Applies(w.WholeFits, probes) {
		w.WhyWhole = "too few of its columns are binaries of blocks"
	}
	return nil
}

func (w *Blockwise) fits(size summary.Size) bool {
	return w.model.FitsWhole(size, portfolio.FootprintOf(size.Columns, size.Nonzeros))
}

func (w *Blockwise) size() sifting.Size {
	return sifting.Size{Columns: w.Survey.Columns, Nonzeros: w.Survey.Nonzeros, Essential: w.Survey.Columns - w.Survey.Optional}
}

// Close frees the block solvers, and the other ranks' blocks.
func (w *Blockwise) Close() {
	if !w.leftBehind {
		w.worker.Close()
	}
}

// StartFrom has the search begin with a listed point, and returns its objective. If that is no solution, fault says why.
func (w *Blockwise) StartFrom(ctx context.Context, listing *blockwise.Listing) (objective float64, fault string, err error) {
	var point blockwise.Point
	var found []int
	point.MasterVars, found = listing.Point(w.Frame)
	response, err := w.worker.Do(ctx, shard.Request{
		Task: shard.Find, Orders: shard.Everything(len(w.model.Owners)), CostFactor: w.costFactor,
		Names: listing.Names.Strings(), Values: listing.Values, MasterVars: point.MasterVars,
	})
	if err != nil {
		return 0, "", err
	}
	for _, answer := range response.Answers {
		if point.Parts, found = append(point.Parts, &answer.Part), append(found, answer.Found...); !answer.Feasible {
			fault = "it breaks a row or a bound of a block"
		}
	}
	support, values := point.Support(shard.Scaled(w.Frame, w.costFactor))
	if name, has := listing.Stray(found); has {
		fault = "the model has no variable " + name
	} else if !support.Feasible(values) {
		fault = cmp.Or(fault, "it breaks a linking row, or the bound of a variable in no block")
	}
	if fault == "" {
		w.start = &point
	}
	return support.Objective(values) / w.costFactor, fault, nil
}

// problem returns the model as sifting is to see it, without a keeper.
func (w *Blockwise) problem() sifting.Problem {
	frame := shard.Scaled(w.Frame, w.costFactor)
	frame.RowLower, frame.RowUpper = slices.Clone(frame.RowLower), slices.Clone(frame.RowUpper)
	p := sifting.Problem{Size: w.size(), Frame: frame, Blocks: len(w.model.Owners), Worker: w.worker, CostFactor: w.costFactor}
	for i, row := range w.Survey.Links {
		p.Linking, p.Typical = append(p.Linking, int32(i)), append(p.Typical, (row.Coefs.Least+row.Coefs.Most)/2)
		// A bound must hold for each choice of integers that the check accepts.
		room := func(limit float64) float64 {
			if row.Continuous || math.IsInf(limit, 0) || !row.Fractional && limit == math.Floor(limit) {
				return 0
			}
			return numerics.Allowance(row.Coefs.Most, limit)
		}
		frame.RowLower[i], frame.RowUpper[i] = frame.RowLower[i]-room(frame.RowLower[i]), frame.RowUpper[i]+room(frame.RowUpper[i])
	}
	return p
}
