package presolve

import (
	"cmp"
	"math"
	"slices"
)

// Conflicts calls clash for each pair of binaries that a row keeps from both being 1, whatever
// its other columns do; one that cannot be 1 at all clashes with itself. It reports
// whether those pairs say all that the row does, as they do for x + y ≤ 1, for a clique, and for 3·x + y + z + w ≤ 3.
func (b *Block) Conflicts(row Row, clash func(x, y int32)) (whole bool) {
	whole = true
	if !math.IsInf(row.Upper, 1) {
		whole = b.conflicts(row, 1, row.Upper, clash)
	}
	if !math.IsInf(row.Lower, -1) {
		whole = b.conflicts(row, -1, -row.Lower, clash) && whole
	}
	return whole
}

func (b *Block) conflicts(row Row, sign, room float64, clash func(x, y int32)) (whole bool) {
	type term struct {
		column int32
		weight float64
	}
	var few [8]term
	terms, size := few[:0], math.Abs(room)
	for k, j := range row.Cols {
		if weight := sign * row.Coefs[k]; weight > 0 && b.Integer[j] && b.Unit(j) {
			terms = append(terms, term{j, weight})
		} else {
			least := min(weight*b.Lower[j], weight*b.Upper[j])
			room, size = room-least, size+math.Abs(least)
		}
	}
	room += Roundoff(size)
	whole = len(terms) == len(row.Cols) && room >= 0
	slices.SortFunc(terms, func(a, b term) int { return cmp.Compare(b.weight, a.weight) })
	// The heaviest set with no pair in conflict is some term and all the lighter ones that fit beside it.
	for k, heavy := range terms {
		if heavy.weight > room {
			clash(heavy.column, heavy.column)
			continue
		}
		load := heavy.weight
		for _, light := range terms[k+1:] {
			if heavy.weight+light.weight > room {
				clash(heavy.column, light.column)
			} else {
				load += light.weight
			}
		}
		if whole = whole && load <= room; k+1 < len(terms) && heavy.weight+terms[k+1].weight <= room {
			break
		}
	}
	return whole
}
