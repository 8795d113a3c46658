package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// ToOriginal returns a point of Model as one of Original. Nil stays nil.
func (r *Reduced) ToOriginal(point []float64) []float64 {
	if !r.Changed() || point == nil {
		return point
	}
	full := spread(point, r.cols, r.Original.NumCols())
	for _, s := range slices.Backward(r.steps) {
		var sum tolerance.Sum
		sum.Add(s.form.Constant)
		for k, j := range s.form.Columns {
			sum.Add(s.form.Coefs[k] * full[j])
		}
		value := sum.Value()
		if math.Abs(value) <= tolerance.Rounding/10*sum.Magnitude {
			value = 0
		}
		// What the point misses by belongs to the row, whose tolerance it was held to.
		full[s.col] = min(max(value, s.lower), s.upper) + 0
	}
	return full
}

// ToModel returns a point of Original as one of Model, which costs no more. Nil stays nil.
func (r *Reduced) ToModel(point []float64) []float64 {
	if !r.Changed() || point == nil {
		return point
	}
	full := slices.Clone(point)
	for _, s := range r.steps {
		if at := slices.Index(s.form.Columns, s.col); at >= 0 {
			value := full[s.col]
			full[s.col] = 0
			full[s.col] = max((value-s.form.Value(full))/s.form.Coefs[at], 0)
		}
	}
	return pick(full, r.cols)
}

// DualsToOriginal returns the multipliers of Model's dualized rows as those of Original's. Nil stays nil.
func (r *Reduced) DualsToOriginal(duals []float64) []float64 {
	if !r.Changed() || duals == nil {
		return duals
	}
	full := spread(r.negate(slices.Clone(duals)), r.places, r.height)
	for _, s := range slices.Backward(r.steps) {
		if s.price != nil {
			full[s.row] += s.price.Value(full)
		}
	}
	full = full[:r.Original.NumRows()]
	for i := range full {
		if r.Original.Dualized == nil || !r.Original.Dualized[i] {
			full[i] = 0
		}
	}
	return full
}

// DualsToModel is the inverse of [Reduced.DualsToOriginal].
func (r *Reduced) DualsToModel(duals []float64) []float64 {
	if !r.Changed() || len(duals) == 0 {
		return duals
	}
	full := make([]float64, r.height)
	copy(full, duals)
	for _, s := range r.steps {
		if s.price != nil {
			full[s.row] -= s.price.Value(full)
		}
	}
	return r.negate(pick(full, r.places))
}

func (r *Reduced) negate(duals []float64) []float64 {
	for _, i := range r.negated {
		duals[i] = 0 - duals[i]
	}
	return duals
}

// Cols returns the numbers that some of Model's columns have in Original.
func (r *Reduced) Cols(cols []int32) []int32 { return r.renumber(cols, r.cols) }

// Rows returns, in rising order, the rows of Original that some of Model's come from.
func (r *Reduced) Rows(rows []int32) []int32 { return r.renumber(rows, r.rows) }

func (r *Reduced) renumber(list, numbers []int32) []int32 {
	if !r.Changed() || len(list) == 0 {
		return list
	}
	list = pick(numbers, list)
	slices.Sort(list)
	return slices.Compact(list)
}

func spread(values []float64, places []int32, length int) []float64 {
	full := make([]float64, length)
	for k, at := range places {
		full[at] = values[k]
	}
	return full
}

// reducedStage lets a repair stage work on the columns as written.
type reducedStage struct {
	model.Stage
	r *Reduced
}

type repairKey struct{}

// ForRepair returns the context in which to build the stages of one repair, in turn. Each then
// sees the point as the last one left it, also in the columns that presolve has taken out.
func ForRepair(ctx context.Context) context.Context {
	return context.WithValue(ctx, repairKey{}, new([]float64))
}

func (s reducedStage) Build(ctx context.Context, point []float64) (*model.Model, func(solution, point []float64) error, error) {
	written, inTurn := ctx.Value(repairKey{}).(*[]float64)
	if !inTurn {
		written = new([]float64)
	}
	if *written == nil {
		*written = s.r.ToOriginal(point)
	}
	stage, apply, err := s.Stage.Build(ctx, *written)
	return stage, func(solution, point []float64) error {
		*written = slices.Clone(*written)
		err := apply(solution, *written)
		copy(point, s.r.ToModel(*written))
		return err
	}, err
}
