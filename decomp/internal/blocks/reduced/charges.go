package reduced

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Charge returns block b's fixed charge: its one binary that has a cost and that no linking row holds; or -1.
func (p *Problem) Charge(b int) int32 {
	charge, block, byCol := int32(-1), p.Blocks[b], &p.Links.ByCol
	for j := block.From; j < block.To && block.Source != model.NoBlock; j++ {
		if p.Cost[j] > 0 && byCol.Start[j] == byCol.Start[j+1] && p.Binary(j) {
			if charge >= 0 {
				return -1
			}
			charge = j
		}
	}
	return charge
}

// TotalCapacity returns the row which says that the blocks whose fixed charges are paid have room
// for all that the linking rows demand. It adds nothing to the LP, but its hull does. The row is
// over the model's columns, and has none if the model is not of that kind.
func (p *Problem) TotalCapacity() (total Row) {
	links, byCol := p.Links, &p.Links.ByCol
	// weight is the least room that a unit of each linking row's activity takes, in the blocks seen so far.
	weight, members := make([]float64, links.Len()), make([]int, links.Len())
	total.Upper = math.Inf(1)
	for b := range p.Blocks {
		charge := p.Charge(b)
		if charge < 0 {
			continue
		}
		row, room := p.capacityRow(b, charge)
		// Each block's row may have been written in units of its own.
		scale := 0.0
		for _, j := range row.Cols {
			if at := byCol.Start[j]; byCol.Start[j+1] == at+1 && byCol.Value[at] > 0 && weight[byCol.Index[at]] > 0 {
				scale = weight[byCol.Index[at]] * byCol.Value[at] / lookUp(row, j)
				break
			}
		}
		if scale == 0 {
			scale = 1
		}
		for k, j := range row.Cols {
			if at := byCol.Start[j]; byCol.Start[j+1] == at+1 && byCol.Value[at] > 0 {
				i, unit := byCol.Index[at], scale*row.Coefs[k]/byCol.Value[at]
				if members[i]++; members[i] == 1 || unit < weight[i] {
					weight[i] = unit
				}
			}
		}
		if len(row.Cols) > 0 {
			total.Cols, total.Coefs, total.Lower = append(total.Cols, p.Origin[charge]), append(total.Coefs, scale*room), total.Lower-scale*row.Upper
		}
	}
	for i, count := range members {
		if count == links.Entries.Start[i+1]-links.Entries.Start[i] && links.Lower[i] > 0 {
			total.Lower += weight[i] * links.Lower[i]
		}
	}
	if total.Lower <= 0 {
		return Row{}
	}
	total.Lower *= 1 - tolerance.Precise
	return total
}

func lookUp(row Row, j int32) float64 {
	for k, col := range row.Cols {
		if col == j {
			return row.Coefs[k]
		}
	}
	return 0
}

// capacityRow returns the block's longest row that reads Coefs·x[Cols] ≤ Upper + room × charge, with nothing negative on the left.
func (p *Problem) capacityRow(b int, charge int32) (longest Row, room float64) {
	var row Row
	for _, i := range p.Structure.Blocks[p.Blocks[b].Source].Rows {
		if !p.narrowRow(i, &row) || len(row.Cols) <= len(longest.Cols)+1 || lookUp(row, charge) == 0 {
			continue
		}
		sign, limit := 1.0, row.Upper
		if lookUp(row, charge) > 0 {
			sign, limit = -1, -row.Lower
		}
		candidate, fits := Row{Upper: limit}, !math.IsInf(limit, 0)
		for k, j := range row.Cols {
			if j != charge {
				candidate.Cols, candidate.Coefs = append(candidate.Cols, j), append(candidate.Coefs, sign*row.Coefs[k])
				fits = fits && sign*row.Coefs[k] > 0 && p.Lower[j] >= 0
			}
		}
		if fits {
			longest, room = candidate, math.Abs(lookUp(row, charge))
		}
	}
	return longest, room
}
