package simplex

// candidate is a nonbasic variable whose move would mend the leaving row.
type candidate struct {
	variable int32
	// slope is the size of its entry in that row, and ratio its reduced cost over that.
	slope, ratio float64
	// reach is how much of the row's miss it can mend.
	reach float64
}

// ratioTest returns the variable that enters to mend a miss, or -1, and the dual
// step. Cheaper variables that cannot mend it alone are listed in flips.
func (lp *LP) ratioTest(miss float64) (int32, float64) {
	const soundPivot = 1e-5
	heap := lp.gather(miss)
	for at := len(heap)/2 - 1; at >= 0; at-- {
		sink(heap, at)
	}
	// Those that are passed collect behind the heap, the last one first.
	all := heap
	for len(heap) > 0 && miss-heap[0].reach > primalTolerance {
		miss -= heap[0].reach
		last := len(heap) - 1
		heap[0], heap[last] = heap[last], heap[0]
		heap = heap[:last]
		sink(heap, 0)
	}
	if len(heap) == 0 {
		return -1, 0
	}
	best, passed := steadiest(heap), all[len(heap):]
	// Those that tie with it gain nothing by flipping, and may make a better pivot.
	for tie := best.ratio; len(passed) > 0 && (tie-passed[0].ratio)*passed[0].slope <= dualTolerance; passed = passed[1:] {
		if passed[0].slope > best.slope {
			best = passed[0]
		}
	}
	// A much larger pivot is worth a shorter step.
	for at, c := range passed {
		if best.slope > soundPivot {
			break
		}
		if c.slope > 100*best.slope {
			best, passed = c, passed[at+1:]
			break
		}
	}
	lp.flips = lp.flips[:0]
	for _, c := range passed {
		lp.flips = append(lp.flips, c.variable)
	}
	return best.variable, max(best.ratio, 0)
}

// gather lists the candidates, bar those beyond one that mends the miss alone.
func (lp *LP) gather(miss float64) []candidate {
	candidates, limit := lp.candidates[:0], infinity
	row, states, reduced := lp.row, lp.state, lp.reduced
	for _, v := range lp.touched {
		s := states[v]
		if s >= held {
			continue
		}
		slope, cost, room := row[v], reduced[v], 0.0
		if s == atUpper || s == atZero && slope < 0 {
			if slope, cost = -slope, -cost; slope <= pivotTolerance || cost > limit*slope {
				continue
			}
			room = lp.value[v] - lp.Lower[v]
		} else {
			if slope <= pivotTolerance || cost > limit*slope {
				continue
			}
			room = lp.Upper[v] - lp.value[v]
		}
		c := candidate{v, slope, cost / slope, slope * room}
		if candidates = append(candidates, c); c.reach >= miss {
			limit = min(limit, max(c.ratio, 0)+dualTolerance/slope)
		}
	}
	lp.candidates = candidates
	kept := candidates[:0]
	for _, c := range candidates {
		if c.ratio <= limit {
			kept = append(kept, c)
		}
	}
	return kept
}

// steadiest returns, of the candidates whose ratio is least within the
// tolerance, the one with the largest slope: Harris's rule.
func steadiest(candidates []candidate) candidate {
	limit := infinity
	for _, c := range candidates {
		if c.ratio < limit {
			limit = min(limit, max(c.ratio, 0)+dualTolerance/c.slope)
		}
	}
	best := candidates[0]
	for _, c := range candidates {
		if c.ratio <= limit && c.slope > best.slope {
			best = c
		}
	}
	return best
}

// sink restores a heap, least ratio first, below one place.
func sink(heap []candidate, at int) {
	for child := 2*at + 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].ratio < heap[child].ratio {
			child++
		}
		if heap[at].ratio <= heap[child].ratio {
			return
		}
		heap[at], heap[child] = heap[child], heap[at]
	}
}
