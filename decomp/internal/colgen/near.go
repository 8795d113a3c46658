package colgen

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
)

// Within branches inside a box on the model's columns, for at most so many nodes, and reports whether
// it came to the end. It proves nothing. It overlooks the bounds of identical blocks.
func (s *Search) Within(ctx context.Context, from Start, box bounds.Box, best []float64, nodes int) (bool, error) {
	inside := &decision{}
	for j, integer := range s.p.Totals.Integer {
		if origin := s.p.Origin(int32(j)); integer && origin >= 0 && (box.Lower[origin] > s.p.Totals.ColLower[j] || box.Upper[origin] < s.p.Totals.ColUpper[j]) {
			inside.limits = append(inside.limits, limit{int32(j), box.Lower[origin], box.Upper[origin]})
		}
	}
	start := Start{decision: inside, columns: append(s.columnsIn(best), from.columns...), centre: from.centre}
	t := &tree{Search: s, partial: true, mostNodes: nodes, unsettled: math.Inf(1)}
	return t.run(ctx, &node{Start: start, bound: math.Inf(-1)})
}

// Rebuild keeps most of a solution's columns, and dives for the rest. Those that it gives up are a
// share of all, and near each other: the start's columns load the same rows.
func (s *Search) Rebuild(ctx context.Context, from Start, best []float64, share float64) error {
	const steps = 60
	all := slices.DeleteFunc(s.columnsIn(best), func(c *column) bool { return len(c.rows) == 0 })
	if len(all) < 3 || len(from.columns) == 0 {
		return nil
	}
	kept, freed := slices.Clone(all), make([]bool, s.p.Totals.NumRows())
	free := func(rows []int32) {
		kept = slices.DeleteFunc(kept, func(c *column) bool {
			touched := slices.ContainsFunc(c.rows, func(i int32) bool { return s.counts[i] && slices.Contains(rows, i) })
			for _, i := range c.rows {
				freed[i] = freed[i] || touched && s.counts[i]
			}
			return touched
		})
	}
	free(all[s.random.IntN(len(all))].rows)
	for tries := 0; float64(len(kept)) > (1-share)*float64(len(all)) && tries < 20*len(from.columns); tries++ {
		c := from.columns[s.random.IntN(len(from.columns))]
		if len(c.rows) > 0 && (tries > 4*len(from.columns) || slices.ContainsFunc(c.rows, func(i int32) bool { return freed[i] })) {
			free([]int32{c.rows[s.random.IntN(len(c.rows))]})
		}
	}
	rest := &decision{taken: slices.DeleteFunc(kept, func(c *column) bool { return len(s.p.Classes[c.class].Blocks) == 1 })}
	how := plan{discrepancies: 2, depth: 2, bulk: true, noise: 0.2, steps: steps}
	_, err := s.descend(ctx, Start{decision: rest, columns: append(all, from.columns...), centre: from.centre}, &how, nil, 0)
	return outcome(ctx, err)
}

// columnsIn returns the columns of a point of the model, which may be nil.
func (s *Search) columnsIn(point []float64) []*column {
	if point == nil {
		return nil
	}
	solutions, _ := s.p.Source.ProjectAll(point)
	return s.columnsOf(s.p.Source, solutions)
}
