package summary

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/model"
)

// Variable describes the columns of one variable family.
type Variable struct {
	Name    string `json:"name"`
	Columns int    `json:"columns"`
	// Kind is binary, integer, continuous or mixed.
	Kind   string `json:"kind"`
	Master int    `json:"master"`
	Costs  Range  `json:"costs"`
}

// Variables lists the variable families of m.
func Variables(m *model.Model) []Variable {
	list := []Variable{}
	for _, g := range groups(m.Variables, m.NumCols(), "C") {
		v := Variable{Name: g.name}
		for _, run := range g.runs {
			v.Columns += run.to - run.from
			v.Costs.add(m.Cost[run.from:run.to])
			if m.Master != nil {
				v.Master += countTrue(m.Master[run.from:run.to])
			}
			for j := run.from; j < run.to; j++ {
				v.Kind = merge(v.Kind, columnKind(m, j))
			}
		}
		list = append(list, v)
	}
	return list
}

func columnKind(m *model.Model, j int) string {
	switch {
	case !m.Integer[j]:
		return "continuous"
	case m.ColLower[j] >= 0 && m.ColUpper[j] <= 1:
		return "binary"
	}
	return "integer"
}

// Constraint describes the rows of one constraint family.
type Constraint struct {
	Name string `json:"name"`
	Rows int    `json:"rows"`
	// Sense is <=, >=, =, range, free or mixed.
	Sense        string `json:"sense"`
	Nonzeros     int    `json:"nonzeros"`
	Linking      int    `json:"linking"`
	Coefficients Range  `json:"coefficients"`
}

// Constraints lists the constraint families of m. linking marks the rows that
// tie the blocks together, and may be nil.
func Constraints(m *model.Model, linking []bool) []Constraint {
	list := []Constraint{}
	for _, g := range groups(m.Constraints, m.NumRows(), "R") {
		c := Constraint{Name: g.name}
		for _, run := range g.runs {
			coefs := m.Matrix.Value[m.Matrix.Start[run.from]:m.Matrix.Start[run.to]]
			c.Rows += run.to - run.from
			c.Nonzeros += len(coefs)
			c.Coefficients.add(coefs)
			if linking != nil {
				c.Linking += countTrue(linking[run.from:run.to])
			}
			for i := run.from; i < run.to; i++ {
				c.Sense = merge(c.Sense, rowSense(m.RowLower[i], m.RowUpper[i]))
			}
		}
		list = append(list, c)
	}
	return list
}

func rowSense(lower, upper float64) string {
	switch noLower, noUpper := math.IsInf(lower, -1), math.IsInf(upper, 1); {
	case noLower && noUpper:
		return "free"
	case noLower:
		return "<="
	case noUpper:
		return ">="
	case lower == upper:
		return "="
	}
	return "range"
}

func merge(soFar, next string) string {
	if soFar == "" || soFar == next {
		return next
	}
	return "mixed"
}

// Value is one column's value.
type Value struct {
	Name  string
	Value float64
}

// Values is the part of a solution that falls in one variable family.
type Values struct {
	Name              string
	Columns, Nonzeros int
	// Objective is what the family adds to the objective.
	Objective float64
	// Largest holds the nonzeros of greatest magnitude, in the model's order.
	Largest []Value
}

// Solution sums up a point by variable family, naming at most limit nonzeros of each. It leaves out what was added for logic.
func Solution(m *model.Model, point []float64, limit int) []Values {
	var list []Values
	for _, g := range groups(m.Variables, m.NumCols(), "C") {
		if declared := m.VariableOf(g.runs[0].from); declared != nil && declared.Added {
			continue
		}
		family := Values{Name: g.name}
		var nonzeros []int
		for _, run := range g.runs {
			family.Columns += run.to - run.from
			for j := run.from; j < run.to; j++ {
				family.Objective += m.Cost[j] * point[j]
				if math.Abs(point[j]) > noise {
					nonzeros = append(nonzeros, j)
				}
			}
		}
		family.Nonzeros = len(nonzeros)
		for _, j := range Largest(nonzeros, point, limit) {
			family.Largest = append(family.Largest, Value{m.ColName(j), point[j]})
		}
		list = append(list, family)
	}
	return list
}

// SolutionAmong is [Solution] for some of the columns.
func SolutionAmong(m *model.Model, cols []int32, point []float64, limit int) []Values {
	values := make([]float64, len(cols))
	for k, j := range cols {
		values[k] = point[j]
	}
	return Solution(m.Submodel(cols, nil), values, limit)
}

// CostNoun is what to call the objective's value: "cost", or "gain" if the model maximises.
func CostNoun(m *model.Model) string {
	if m.Maximize {
		return "gain"
	}
	return "cost"
}

// noise is the magnitude up to which a solver's value is not worth showing.
const noise = 1e-11

// Largest returns the limit indices whose values have the greatest magnitude,
// in rising order of index. It reorders its argument.
func Largest(indices []int, values []float64, limit int) []int {
	if len(indices) <= limit {
		return indices
	}
	slices.SortFunc(indices, func(a, b int) int {
		return cmp.Or(cmp.Compare(math.Abs(values[b]), math.Abs(values[a])), a-b)
	})
	slices.Sort(indices[:limit])
	return indices[:limit]
}

// group is the elements, of n, that share a family name.
type group struct {
	name string
	runs []span
}

type span struct{ from, to int }

func groups(families []model.Family, n int, unnamed string) []group {
	var list []group
	position := map[string]int{}
	add := func(name string, from, to int) {
		if from >= to {
			return
		}
		at, seen := position[name]
		if !seen {
			at, position[name] = len(list), len(list)
			list = append(list, group{name: name})
		}
		list[at].runs = append(list[at].runs, span{from, to})
	}
	covered := 0
	for _, family := range families {
		add(unnamed, covered, family.First)
		covered = family.First + family.Count
		add(cmp.Or(strings.TrimSpace(family.Name), unnamed), family.First, covered)
	}
	add(unnamed, covered, n)
	return list
}
