package bundle

import (
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/internal/bounds"
)

// Penalties says how far a bound rises when a binary column is held.
type Penalties struct {
	Bound         float64
	AtZero, AtOne []float64
}

// Strengthen adds what the linking rows imply to the penalties. In a row that
// has room for one of its binaries only, setting one to 1 sets the others to 0,
// and the penalties of different blocks add up. A column gains from one row only.
func (p *Penalties) Strengthen(problem *reduced.Problem, exclusive []int32, gain []float64) {
	clear(gain)
	for _, i := range exclusive {
		cols, _ := problem.Links.Entries.Line(int(i))
		dearest := cols[0]
		for _, j := range cols {
			if p.AtZero[j] > p.AtZero[dearest] {
				dearest = j
			}
		}
		if p.AtZero[dearest] == 0 {
			continue
		}
		block := problem.Blocks[problem.BlockOf(dearest)]
		for _, j := range cols {
			if j < block.From || j >= block.To {
				gain[j] = max(gain[j], p.AtZero[dearest])
			}
		}
	}
	for j, extra := range gain {
		p.AtOne[j] += extra
	}
}

// ExclusiveRows lists the linking rows in which at most one binary can be 1.
func ExclusiveRows(problem *reduced.Problem) []int32 {
	var exclusive []int32
	for i := range problem.Links.Len() {
		row := problem.Links.Row(i)
		fits := len(row.Cols) > 1
		for k := 0; fits && k < len(row.Cols); k++ {
			fits = problem.Binary(row.Cols[k]) && row.Coefs[k] > 0 && 2*row.Coefs[k] > row.Upper+bounds.Slack(row.Upper)
		}
		if fits {
			exclusive = append(exclusive, int32(i))
		}
	}
	return exclusive
}

// Box returns the problem's bounds on the model's columns, with each binary
// fixed whose other value would lift the bound to threshold. Bounds cross if both would.
func (p *Penalties) Box(problem *reduced.Problem, threshold float64) bounds.Box {
	box := problem.ModelBox()
	for j, origin := range problem.Origin {
		if !problem.Binary(int32(j)) || problem.Lower[j] == problem.Upper[j] {
			continue
		}
		if p.Bound+p.AtOne[j] >= threshold {
			box.Upper[origin] = 0
		}
		if p.Bound+p.AtZero[j] >= threshold {
			box.Lower[origin] = 1
		}
	}
	return box
}
