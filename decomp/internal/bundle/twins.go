package bundle

import (
	"context"
	"math"
)

func (d *Dual) standIn(b int) int {
	if d.holds != nil {
		return b
	}
	return d.twins[b]
}

// diversify gives identical blocks solutions that avoid each other's linking
// columns. Left alone they would all find the same one, and the pools would
// gain a single solution a step where the linking rows need many.
func (d *Dual) diversify(ctx context.Context, multipliers []float64) error {
	if d.holds != nil {
		return nil
	}
	groups := map[int][]int{}
	var firsts []int
	for b, first := range d.twins {
		if first != b {
			if groups[first] = append(groups[first], b); len(groups[first]) == 1 {
				firsts = append(firsts, first)
			}
		}
	}
	for _, first := range firsts {
		if err := d.diversifyGroup(ctx, first, groups[first], multipliers); err != nil {
			return err
		}
	}
	return nil
}

func (d *Dual) diversifyGroup(ctx context.Context, first int, twins []int, multipliers []float64) error {
	p, answer := d.problem, d.work.answers[first]
	prices, from := d.pricesOf(first, multipliers), p.Blocks[first].From
	for range twins {
		barred := false
		for _, j := range answer.Solution.Cols {
			if d.rows.ByCol.Start[j+1] > d.rows.ByCol.Start[j] && p.Lower[j] == 0 {
				prices[j-from], barred = math.Inf(1), true
			}
		}
		if !barred || ctx.Err() != nil {
			break
		}
		var err error
		if answer, err = d.pricers.Guess(ctx, first, prices); err != nil || !answer.Found {
			return err
		}
		d.turn++
		twin := twins[d.turn%len(twins)]
		d.Add(twin, p.Copy(answer.Solution, first, twin))
	}
	return nil
}
