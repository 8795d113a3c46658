package pricing

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/columnpool"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Request is one pricing problem, whichever method puts it. If Most is 0, it asks for the cheapest
// solution alone, with a bound that meets it. It then has no cutoff, and a cost of +Inf holds a column at 0.
type Request struct {
	solver.Request
	// Box, unless it is empty, narrows the bounds of integer columns. It must not change until the next request.
	Box bounds.Box
}

// Cheapest returns the request for one solution, which need only be a good one if guess is set.
func Cheapest(cost []float64, guess bool) Request {
	return Request{Request: solver.Request{Cost: cost, Heuristic: guess}}
}

// Answer holds solutions in the request's box, and a bound on all there.
type Answer struct {
	solver.Offer
	// Exact says that the bound meets the one solution that was asked for.
	Exact bool
	// Unbounded says that no solution is cheapest.
	Unbounded bool
	// Ray then comes with a request for columns, if continuous columns alone can lower the cost for ever. It is a direction, not a solution.
	Ray solver.Column
}

// Settled reports whether more time could not improve the answer to a request for one solution.
func (a Answer) Settled() bool { return a.Exact || a.Unbounded || math.IsInf(a.Bound, 1) }

// Oracle answers any request about a block. It is the one adapter to [solver.Pricer] and its optional
// interfaces, and makes up for those that a pricer lacks. One goroutine uses it at a time.
type Oracle struct {
	pricer solver.Pricer
	block  *model.Model
	picker Picker
	// fallback takes the requests that the pricer gives up on, and the bounds that costs cannot impose.
	fallback *General
	// cone prices the directions in which the block is unbounded.
	cone *General
	// confined says that the pricer has bounds other than the block's.
	confined bool
	steered  []float64
	pool     columnpool.Pool

	spent time.Duration
	calls int
}

// Oracle returns that of the block's best solver. Close it afterwards.
func (p Picker) Oracle(block *model.Model) *Oracle { return p.Adapt(p.special(block), block) }

// Adapt returns the oracle of a block's pricer, or for nil that of the general one. Close it afterwards.
func (p Picker) Adapt(pricer solver.Pricer, block *model.Model) *Oracle {
	if pricer == nil {
		pricer = NewGeneral(p.General, block)
	}
	return &Oracle{pricer: pricer, block: block, picker: p}
}

// Name is the pricer's.
func (o *Oracle) Name() string { return o.pricer.Name() }

// IsGeneral reports whether the block has no special-purpose solver.
func (o *Oracle) IsGeneral() bool {
	_, is := o.pricer.(*General)
	return is
}

// Guesses reports whether a heuristic request for one solution is quicker than an exact one.
func (o *Oracle) Guesses() bool {
	_, improves := o.pricer.(solver.Improver)
	return improves || o.IsGeneral()
}

// MostCharges is how many charges a request may have.
func (o *Oracle) MostCharges() int {
	if charger, is := o.pricer.(solver.Charger); is {
		return charger.MostCharges()
	}
	return 0
}

// Start tells the pricer of a solution, if it has a use for one.
func (o *Oracle) Start(column solver.Column) {
	if starter, can := o.pricer.(solver.Starter); can {
		starter.Start(Point(column, o.block.NumCols()))
	}
}

// Close frees the pricers, and tells the picker's meter of their time.
func (o *Oracle) Close() {
	if o == nil {
		return
	}
	if o.picker.Meter != nil && o.calls > 0 {
		o.picker.Meter(o.Name(), o.spent, o.calls)
	}
	Release(o.pricer)
	o.fallback.Close()
	o.cone.Close()
}

func (o *Oracle) charge(began time.Time) { o.spent, o.calls = o.spent+time.Since(began), o.calls+1 }

// Price answers a request. If ctx ends first, it returns promptly with what it has.
func (o *Oracle) Price(ctx context.Context, request Request) (answer Answer, err error) {
	defer o.charge(time.Now())
	if request.Most == 0 {
		request.Cutoff = math.Inf(1)
	}
	// Charges are never negative, so a bound without some holds.
	request.Charges = request.Charges[:min(len(request.Charges), o.MostCharges())]
	if generator, is := o.pricer.(solver.Generator); is && request.Most > 0 {
		o.impose(request)
		answer.Offer, err = generator.Generate(ctx, request.Request)
	} else {
		answer.Bound = math.Inf(1)
		o.pool.Reset(solver.Request{Cost: request.Cost, Cutoff: request.Cutoff, Most: max(request.Most, 1)})
		err = o.search(ctx, request, &answer)
		answer.Columns = o.pool.Offer(answer.Bound).Columns
	}
	if err != nil || answer.Unbounded {
		if answer = (Answer{Offer: solver.NoOffer(), Unbounded: answer.Unbounded}); err == nil && request.Most > 0 {
			answer.Ray, err = o.ray(ctx, request.Cost)
		}
		return answer, err
	}
	if log := audit.Of(ctx); log != nil {
		log.Record(o.claim(request, answer.Offer))
	}
	return answer, nil
}

// Probe fills atZero and atOne as a [solver.Prober] does, with −Inf where the pricer cannot tell.
// Only the entries of the block's binaries count: a solver may take a continuous column for one.
// A request for columns may have charges, and then no bound need exceed its cutoff.
func (o *Oracle) Probe(ctx context.Context, request Request, atZero, atOne []float64) {
	defer o.charge(time.Now())
	eliminator, eliminates := o.pricer.(solver.Eliminator)
	prober, probes := o.pricer.(solver.Prober)
	if eliminates = eliminates && request.Most > 0; eliminates || !probes {
		for j := range request.Cost {
			atZero[j], atOne[j] = math.Inf(-1), math.Inf(-1)
		}
	}
	switch {
	case eliminates:
		o.impose(request)
		for _, j := range eliminator.Useless(ctx, request.Request) {
			atOne[j] = request.Cutoff
		}
	case probes:
		// Charges are never negative, so a bound without them holds.
		cost, offset := o.impose(request)
		prober.Probe(ctx, cost, atZero, atOne)
		for j := range cost {
			atZero[j] += offset
			atOne[j] += offset
		}
	}
	if log := audit.Of(ctx); log != nil {
		log.RecordProbe(o.claim(request, solver.NoOffer()), atZero, atOne)
	}
}

func (o *Oracle) boxOf(request Request) bounds.Box {
	if request.Box.Lower == nil {
		return bounds.Box{Lower: o.block.ColLower, Upper: o.block.ColUpper}
	}
	return request.Box
}

func (o *Oracle) claim(request Request, offer solver.Offer) audit.Claim {
	claim := audit.Claim{
		Solver: o.Name(), Model: audit.Priced(o.block, o.boxOf(request), request.Cost), Bound: offer.Bound,
		Rules: solver.Request{Together: slices.Clone(request.Together), Apart: slices.Clone(request.Apart), Charges: request.Charges},
	}
	for _, column := range offer.Columns {
		if !column.Relaxed {
			claim.Points = append(claim.Points, Point(column, len(request.Cost)))
		}
	}
	return claim
}

// Point returns a solution of a block of so many columns, with its zeros.
func Point(column solver.Column, size int) []float64 {
	point := make([]float64, size)
	for k, j := range column.Cols {
		point[j] = column.Values[k]
	}
	return point
}

func columnOf(point, cost []float64, integer []bool) solver.Column {
	count := 0
	for _, value := range point {
		if value != 0 {
			count++
		}
	}
	column := solver.Column{Cols: make([]int32, 0, count), Values: make([]float64, 0, count)}
	for j, value := range point {
		if value != 0 && integer[j] {
			value = math.Round(value)
		}
		if math.Abs(value) > tolerance.Zero {
			column.Cols, column.Values = append(column.Cols, int32(j)), append(column.Values, value)
			column.Cost += cost[j] * value
		}
	}
	return column
}
