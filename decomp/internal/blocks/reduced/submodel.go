package reduced

import (
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Submodel is what a box leaves of a whole model, for a MIP solver: it
// minimises sign × the objective over the columns that are not fixed.
type Submodel struct {
	Model  *model.Model
	box    bounds.Box
	origin []int32
}

// NewSubmodel restricts m to a box, which it keeps.
func NewSubmodel(m *model.Model, sign float64, box bounds.Box) *Submodel {
	s := &Submodel{Model: &model.Model{Constant: sign * m.Constant}, box: box}
	position := slices.Repeat([]int32{-1}, m.NumCols())
	for j, lower := range box.Lower {
		if lower == box.Upper[j] {
			s.Model.Constant += sign * m.Cost[j] * lower
			continue
		}
		position[j] = s.Model.AddColumn(sign*m.Cost[j], lower, box.Upper[j], m.Integer[j])
		s.origin = append(s.origin, int32(j))
	}
	free := bounds.Box{Lower: s.Model.ColLower, Upper: s.Model.ColUpper}
	var index []int32
	var value []float64
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		index, value = index[:0], value[:0]
		fixed := 0.0
		for k, j := range cols {
			if position[j] < 0 {
				fixed += coefs[k] * box.Lower[j]
			} else {
				index, value = append(index, position[j]), append(value, coefs[k])
			}
		}
		lower, upper := m.RowLower[i]-fixed, m.RowUpper[i]-fixed
		if len(index) == 0 {
			lower, upper = lower-bounds.Slack(fixed), upper+bounds.Slack(fixed)
		}
		if below, above := free.Span(index, value).Binds(lower, upper); below || above {
			s.Model.AddRow(lower, upper, index, value)
		}
	}
	return s
}

// Lift returns a solution of the submodel as a point of the whole model.
func (s *Submodel) Lift(values []float64) []float64 {
	point := slices.Clone(s.box.Lower)
	for k, j := range s.origin {
		point[j] = values[k]
	}
	return point
}

// Project returns a point of the whole model as one of the submodel, or nil if it is outside the box.
func (s *Submodel) Project(point []float64) []float64 {
	for j, value := range point {
		if !tolerance.Within(value, s.box.Lower[j], s.box.Upper[j]) {
			return nil
		}
	}
	return s.Part(point)
}

// Part returns the values of the submodel's columns in any point of the whole model. Nil stays nil.
func (s *Submodel) Part(point []float64) []float64 {
	if point == nil {
		return nil
	}
	values := make([]float64, len(s.origin))
	for k, j := range s.origin {
		values[k] = point[j]
	}
	return values
}
