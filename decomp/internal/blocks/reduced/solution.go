package reduced

import (
	"iter"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
)

// Solution is the nonzeros of one block, by rising column of the problem.
type Solution struct {
	Cols   []int32
	Values []float64
	Cost   float64
}

// SolutionOf collects the nonzeros among the values of block b's columns.
func (p *Problem) SolutionOf(b int, values []float64) Solution {
	count := 0
	for _, value := range values {
		if value != 0 {
			count++
		}
	}
	s := Solution{Cols: make([]int32, 0, count), Values: make([]float64, 0, count)}
	from := p.Blocks[b].From
	for k, value := range values {
		if value > tolerance.Zero || value < -tolerance.Zero {
			s.Cols, s.Values = append(s.Cols, from+int32(k)), append(s.Values, value)
			s.Cost += p.Cost[from+int32(k)] * value
		}
	}
	return s
}

// Values yields each column of block b with its value in s, zeros too.
func (p *Problem) Values(b int, s Solution) iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		next := 0
		for j := p.Blocks[b].From; j < p.Blocks[b].To; j++ {
			value := 0.0
			if next < len(s.Cols) && s.Cols[next] == j {
				value = s.Values[next]
				next++
			}
			if !yield(j, value) {
				return
			}
		}
	}
}

// Equal reports whether two solutions are the same point.
func (s Solution) Equal(other Solution) bool {
	return s.Cost == other.Cost && slices.Equal(s.Cols, other.Cols) && slices.Equal(s.Values, other.Values)
}

// Assemble returns one solution per block as a point of the model.
func (p *Problem) Assemble(solutions []Solution) []float64 {
	point := make([]float64, len(p.Position))
	for _, s := range solutions {
		for k, j := range s.Cols {
			point[p.Origin[j]] = s.Values[k]
		}
	}
	return point
}

// ProjectAll returns every block's part of a point of the model, and whether all lie in the problem's box.
func (p *Problem) ProjectAll(point []float64) ([]Solution, bool) {
	solutions := make([]Solution, len(p.Blocks))
	for b := range solutions {
		var inside bool
		if solutions[b], inside = p.Project(b, point); !inside {
			return nil, false
		}
	}
	return solutions, true
}

// Project returns block b's part of a point of the model, and whether it lies in the problem's box.
func (p *Problem) Project(b int, point []float64) (Solution, bool) {
	block := p.Blocks[b]
	values := make([]float64, block.To-block.From)
	for j := block.From; j < block.To; j++ {
		value := point[p.Origin[j]]
		if value < p.Lower[j]-tolerance.Feasibility || value > p.Upper[j]+tolerance.Feasibility {
			return Solution{}, false
		}
		values[j-block.From] = value
	}
	if block.Source >= 0 {
		for _, origin := range p.Structure.Blocks[block.Source].Cols {
			if point[origin] != 0 && p.Position[origin] < 0 {
				return Solution{}, false
			}
		}
	}
	return p.SolutionOf(b, values), true
}
