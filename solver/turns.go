package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/vprpc/vprpc/model"
)

// Turn is the outcome of one of [model.Model.Turns].
type Turn struct {
	Objective model.Objective
	// Status is Unknown for a turn that never came.
	Status Status
	// Bound holds for the solutions that keep the earlier turns' values. It is NaN when not known.
	Bound float64
}

// Standing is how one of several objectives has fared.
type Standing struct {
	model.Objective
	// Status is that of its turn.
	Status Status
	// Value is NaN without a solution. Bound is, too, if the turn is shared or has proven none.
	Value, Bound float64
}

// Standings lists the objectives of a model that has several, the highest priority first. values may be nil.
func Standings(m *model.Model, turns []Turn, values []float64) []Standing {
	peers := map[float64]int{}
	for _, o := range m.Objectives {
		peers[o.Priority]++
	}
	var list []Standing
	for _, o := range m.Objectives {
		entry := Standing{Objective: o, Status: Unknown, Value: math.NaN(), Bound: math.NaN()}
		if values != nil {
			entry.Value = o.Value(values)
		}
		if at := slices.IndexFunc(turns, func(turn Turn) bool { return turn.Objective.Priority == o.Priority }); at >= 0 {
			if entry.Status = turns[at].Status; peers[o.Priority] == 1 && o.Weight != 0 {
				entry.Bound = turns[at].Bound / o.Weight
			}
		}
		list = append(list, entry)
	}
	slices.SortStableFunc(list, func(a, b Standing) int { return cmp.Compare(b.Priority, a.Priority) })
	return list
}
