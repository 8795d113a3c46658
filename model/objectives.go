package model

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// Objective is one of a model's several objectives: Constant + Coefs·x[Columns].
type Objective struct {
	Name     string
	Maximize bool
	Constant float64
	Columns  []int32
	Coefs    []float64

	// Priority orders the objectives: the highest is optimised first.
	Priority float64
	// Weight multiplies the objective in the sum of those of its priority. It is
	// 1 for a plain objective; a negative one reverses the sense, and 0 leaves it out.
	Weight float64
	// Later turns may worsen that sum by AbsTol, or by RelTol of its size if that is more.
	AbsTol, RelTol float64
}

// Value prices a point, which has one value per column of the model.
func (o Objective) Value(point []float64) float64 {
	sum := o.Constant
	for k, j := range o.Columns {
		sum += o.Coefs[k] * point[j]
	}
	return sum
}

// Sense returns "minimize" or "maximize".
func (o Objective) Sense() string {
	if o.Maximize {
		return "maximize"
	}
	return "minimize"
}

// SetObjectives gives m, which must have the columns that they use, several
// objectives. The first of its [Model.Turns] becomes its own cost, so code that
// knows of one objective sees the one that matters most.
func (m *Model) SetObjectives(objectives []Objective) {
	if m.Objectives = objectives; len(objectives) > 0 {
		m.setCost(m.Turns()[0])
	}
}

// WithObjective returns a model that shares the columns and rows of m, and has o as its only objective.
func (m *Model) WithObjective(o Objective) *Model {
	single := *m
	single.Objectives = nil
	single.setCost(o)
	return &single
}

func (m *Model) setCost(o Objective) {
	m.ObjectiveName, m.Maximize, m.Constant = o.Name, o.Maximize, o.Constant
	m.Cost = make([]float64, m.NumCols())
	for k, j := range o.Columns {
		m.Cost[j] += o.Coefs[k]
	}
}

// Turns returns what is optimised in each turn, the highest priority first: the
// weighted sum of the Objectives of one priority, in the sense of the first of
// them and with the widest of their tolerances.
func (m *Model) Turns() []Objective {
	byPriority := map[float64][]Objective{}
	for _, o := range m.Objectives {
		byPriority[o.Priority] = append(byPriority[o.Priority], o)
	}
	var turns []Objective
	for _, peers := range byPriority {
		turns = append(turns, blend(peers))
	}
	slices.SortFunc(turns, func(a, b Objective) int { return cmp.Compare(b.Priority, a.Priority) })
	return turns
}

func blend(peers []Objective) Objective {
	sum := Objective{Maximize: peers[0].Maximize, Priority: peers[0].Priority, Weight: 1}
	coefs := map[int32]float64{}
	var names []string
	for _, o := range peers {
		weight := o.Weight
		if o.Maximize != sum.Maximize {
			weight = -weight
		}
		for k, j := range o.Columns {
			coefs[j] += weight * o.Coefs[k]
		}
		sum.Constant += weight * o.Constant
		sum.AbsTol, sum.RelTol = max(sum.AbsTol, o.AbsTol), max(sum.RelTol, o.RelTol)
		names = append(names, o.Name)
	}
	sum.Name = strings.Join(names, "_")
	for _, j := range slices.Sorted(maps.Keys(coefs)) {
		if coefs[j] != 0 {
			sum.Columns, sum.Coefs = append(sum.Columns, j), append(sum.Coefs, coefs[j])
		}
	}
	return sum
}

func (m *Model) validateObjectives() error {
	weighted := len(m.Objectives) == 0
	for _, o := range m.Objectives {
		weighted = weighted || o.Weight != 0
		if len(o.Columns) != len(o.Coefs) {
			return fmt.Errorf("objective %s has %d columns and %d coefficients", o.Name, len(o.Columns), len(o.Coefs))
		}
		if !isFinite(o.Constant+o.Priority+o.Weight) || math.IsNaN(o.AbsTol+o.RelTol) || min(o.AbsTol, o.RelTol) < 0 {
			return fmt.Errorf("objective %s has the constant %v, priority %v, weight %v and tolerances %v and %v",
				o.Name, o.Constant, o.Priority, o.Weight, o.AbsTol, o.RelTol)
		}
		for k, j := range o.Columns {
			if j < 0 || int(j) >= m.NumCols() || !isFinite(o.Coefs[k]) {
				return fmt.Errorf("objective %s has the coefficient %v for column %d of %d", o.Name, o.Coefs[k], j, m.NumCols())
			}
		}
	}
	if !weighted {
		return fmt.Errorf("every objective has the weight 0; give %s the weight 1", m.Objectives[0].Name)
	}
	return nil
}
