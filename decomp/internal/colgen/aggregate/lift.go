package aggregate

import (
	"math"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
)

// Lift returns a point of the model, given the values of the master variables and, for
// each class, a dense solution of each of its blocks. It changes those.
func (a *Problem) Lift(solutions [][][]float64, masterVars []float64) []float64 {
	a.trim(solutions)
	p := a.Source
	values := make([]float64, len(p.Cost))
	copy(values[len(values)-len(masterVars):], masterVars)
	for k, c := range a.Classes {
		// Dealing a merged item out in turn gives each member its share, in every block and in all.
		turn := make([]int, c.Size())
		for copyAt, solution := range solutions[k] {
			own := values[p.Blocks[c.Blocks[copyAt]].From:]
			if c.members == nil {
				copy(own, solution)
				continue
			}
			for j, group := range c.members {
				if len(group) == 1 {
					own[group[0]] = solution[j]
					continue
				}
				for range int(math.Round(solution[j])) {
					own[group[turn[j]%len(group)]]++
					turn[j]++
				}
			}
		}
	}
	return p.Lift(values)
}

// trim takes the surplus out of the trimmed rows.
func (a *Problem) trim(solutions [][][]float64) {
	for i, trimmed := range a.Trimmed {
		if !trimmed {
			continue
		}
		cols, _ := a.Totals.Matrix.Line(i)
		left := a.Totals.RowLower[i]
		for _, j := range cols {
			k := a.ClassOf(j)
			for _, solution := range solutions[k] {
				value := &solution[j-a.Classes[k].From]
				*value = min(math.Round(*value), left)
				left -= *value
			}
		}
	}
}

// Local returns a block's solution in a problem no wider than the source as one of
// its class. The class is -1 if it is empty or a master variable, or the class has merged items.
func (a *Problem) Local(from *reduced.Problem, s reduced.Solution) (class int, cols []int32, values []float64) {
	if len(s.Cols) == 0 {
		return -1, nil, nil
	}
	p := a.Source
	b := p.BlockOf(p.Position[from.Origin[s.Cols[0]]])
	if b >= len(a.classOf) || a.Classes[a.classOf[b]].members != nil {
		return -1, nil, nil
	}
	for _, j := range s.Cols {
		cols = append(cols, p.Position[from.Origin[j]]-p.Blocks[b].From)
	}
	return a.classOf[b], cols, s.Values
}

// Multipliers turns duals of the totals' rows into multipliers of the source's linking rows.
func (a *Problem) Multipliers(duals []float64) []float64 {
	multipliers := make([]float64, len(a.rowOf))
	for i, row := range a.rowOf {
		multipliers[i] = 0 - duals[row]/a.divisor[i]
	}
	return multipliers
}

// Duals turns multipliers of some of the model's rows into duals of the totals' rows.
func (a *Problem) Duals(rows []int32, multipliers []float64) []float64 {
	given := make(map[int32]float64, len(rows))
	for k, i := range rows {
		given[i] = multipliers[k]
	}
	duals := make([]float64, a.Totals.NumRows())
	for i, origin := range a.Source.Links.Origin {
		duals[a.rowOf[i]] = 0 - given[origin]*a.divisor[i]
	}
	return duals
}

// Origin returns the model's column that a total is, or -1 if it sums several.
func (a *Problem) Origin(j int32) int32 {
	p := a.Source
	if j >= a.FirstMasterVar {
		return p.Origin[len(p.Origin)-a.Totals.NumCols()+int(j)]
	}
	c := a.Classes[a.ClassOf(j)]
	if len(c.Blocks) > 1 || c.members != nil {
		return -1
	}
	return p.Origin[p.Blocks[c.Blocks[0]].From+j-c.From]
}
