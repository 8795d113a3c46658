package sifting

import "slices"

// selection has, for each block, the columns that a core has beside the essential ones, in rising order. Its lists are never changed.
type selection [][]int32

func (s selection) add(b int, cols []int32) {
	merged := slices.Concat(s[b], cols)
	slices.Sort(merged)
	s[b] = slices.Compact(merged)
}

func (s selection) count() (count int) {
	for _, cols := range s {
		count += len(cols)
	}
	return count
}

// admit adds a pass's solutions, and the shortlisted columns that can be 1 in a solution below threshold.
func (s selection) admit(p *pass, threshold float64) {
	for b := range p.answers {
		s.admitBlock(b, p, threshold)
	}
}

func (s selection) admitBlock(b int, p *pass, threshold float64) {
	reply, cols := &p.answers[b].Reply, slices.Clone(p.answers[b].Part.Cols)
	for k, at := range reply.Shortlist {
		if !(p.bound+reply.Penalties[k] >= threshold) {
			cols = append(cols, at)
		}
	}
	s.add(b, cols)
}

// choose returns the columns of the next core, and the value below which it holds every solution.
// Those of the last core stay while there is room: they are why its multipliers were no more extreme.
func (s *sifter) choose(before selection, best, last *pass) (selection, float64) {
	const mostGrowth = 3
	threshold, surest := s.ledger.Threshold(s.ledger.Target()), best
	if last.cutoff() > best.cutoff() {
		surest = last
	}
	kept := make(selection, s.Blocks)
	if incumbent := s.Keeper.Best(); incumbent != nil {
		for b, part := range incumbent.Parts {
			kept[b] = part.Cols
		}
	}
	kept.admit(surest, threshold)
	if surest.cutoff() >= threshold {
		return kept, surest.cutoff()
	}
	kept.admit(best, threshold)
	kept.admit(last, threshold)
	merged := slices.Clone(kept)
	for b, cols := range before {
		merged.add(b, cols)
	}
	if count := s.Essential + merged.count(); count <= mostGrowth*(s.Essential+kept.count()) && float64(count) <= s.mostColumns() {
		kept = merged
	}
	return kept, surest.cutoff()
}
