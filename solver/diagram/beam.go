package diagram

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/columnpool"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/engine/work"
	"github.com/vprpc/vprpc/solver"
)

const (
	// A search begins with a beam of firstWidth paths a layer, and widens it until it drops none that matters.
	firstWidth, widthGrowth = 6, 6
	// mostSums keeps the widest beam to about 200 MB. Beside its sums, a path takes the room of pathSums.
	mostSums, pathSums = 16 << 20, 4
	// mostRivals is how many paths at a node may be compared with another.
	mostRivals = 64
)

// searcher finds the cheapest paths that keep the resources. The resources have multipliers, at which
// the cheapest way on from each node bounds what a path can come to.
type searcher struct {
	*pricer
	request     solver.Request
	multipliers []float64
	// limits and penalties are the resources' in the call in hand.
	limits    []span
	penalties []*penalty
	// plain is each label's cost without the multipliers.
	plain []float64
	// offset is what the multipliers add to every path's cost, and noise the rounding error in such a sum.
	offset, noise float64

	// waiting is by layer. The sums of a path are sums[at*len(limits):], and trail[at] is its way back.
	waiting [][]partial
	sums    []float64
	trail   []crumb
	layerOf []int32
	pool    columnpool.Pool
	used    []float64
}

// partial is a path from the first node. No completion of it costs less than bound.
type partial struct {
	cost, bound float64
	node, at    int32
}

type crumb struct{ from, label int32 }

func newSearcher(p *pricer) *searcher {
	s := &searcher{pricer: p, multipliers: make([]float64, len(p.limits)), used: make([]float64, len(p.limits)), waiting: make([][]partial, len(p.variables)+1)}
	s.limits, s.penalties = slices.Clone(p.limits), make([]*penalty, len(p.limits))
	for layer := range s.waiting {
		s.layerOf = append(s.layerOf, slices.Repeat([]int32{int32(layer)}, int(p.layers[layer+1]-p.layers[layer]))...)
	}
	return s
}

// search answers a request that has no pairs, whose labels have been priced.
func (s *searcher) search(ctx context.Context, request solver.Request, fixed float64) solver.Offer {
	const quickSteps, exactSteps = 4, 12
	s.plain = append(s.plain[:0], s.price...)
	s.request = request
	s.pool.Reset(request)
	bound := s.restart(ctx, fixed)
	for width := firstWidth; !s.closes(bound) && (width == firstWidth || ctx.Err() == nil); width *= widthGrowth {
		dropped, finished := s.beam(ctx, width, fixed)
		if !finished {
			break
		}
		if bound = max(bound, min(dropped, s.pool.Best())); s.closes(bound) || request.Heuristic && width > firstWidth {
			break
		}
		steps := exactSteps
		if request.Heuristic {
			steps = quickSteps
		}
		bound = max(bound, s.ascend(ctx, fixed, steps))
	}
	if s.closes(bound) {
		bound = math.Inf(1)
	}
	return s.pool.Offer(bound)
}

// restart keeps the last call's multipliers only if they are better than none, and returns the bound.
func (s *searcher) restart(ctx context.Context, fixed float64) float64 {
	plain, last := fixed+s.sweep(ctx), s.relax(ctx, fixed)
	if last >= plain {
		return last
	}
	clear(s.multipliers)
	return s.relax(ctx, fixed)
}

func (s *searcher) closes(bound float64) bool { return bound >= s.pool.Best()-s.noise }

// relax finds the cheapest way on from each node at the multipliers, and returns the bound that this proves.
func (s *searcher) relax(ctx context.Context, fixed float64) float64 {
	copy(s.price, s.plain)
	s.offset = 0
	size := 0.0
	for k, u := range s.multipliers {
		if p := s.penalties[k]; p != nil && s.limits[k].least > s.limits[k].most {
			s.offset = math.Inf(1)
		} else if p != nil {
			p.aim = p.cheapest(u, s.limits[k], 0)
			p.floor = p.cost(p.aim) - u*p.aim
			s.offset, size = s.offset+p.floor, size+math.Abs(p.cost(p.aim))+math.Abs(u*p.aim)
		} else if u != 0 {
			term := u * s.limitFor(k, u)
			s.offset, size = s.offset-term, size+math.Abs(term)
		}
	}
	for label, uses := range s.uses {
		for _, u := range uses {
			s.price[label] += s.multipliers[u.resource] * u.amount
		}
	}
	least := s.sweep(ctx)
	if s.noise = 0; !math.IsInf(least, 1) {
		// Large multipliers must weaken the bound, and not the test that closes the search.
		noise := tolerance.Noise * (size + math.Abs(least))
		s.noise = min(noise, tolerance.Margin(tolerance.Closed, least+s.offset))
		s.offset -= noise - s.noise
	}
	return fixed + least + s.offset
}

// limitFor returns the limit of a resource that a multiplier of this sign prices.
func (s *searcher) limitFor(k int, multiplier float64) float64 {
	if multiplier > 0 {
		return s.limits[k].most
	}
	return s.limits[k].least
}

// ascend takes subgradient steps, ends at the best multipliers, and returns their bound.
func (s *searcher) ascend(ctx context.Context, fixed float64, steps int) float64 {
	bound := fixed + s.after[0] + s.offset
	best, bestAt, share := bound, slices.Clone(s.multipliers), 1.0
	for range steps {
		clear(s.used)
		for label := range s.cheapestPath {
			s.addUse(s.used, label)
		}
		// Each resource is measured by its range, so that hours and nights count alike.
		norm := 0.0
		for k, u := range s.multipliers {
			excess := max(s.used[k]-s.limits[k].most, 0) + min(s.used[k]-s.limits[k].least, 0)
			if p := s.penalties[k]; p != nil {
				excess = s.used[k] - p.cheapest(u, s.limits[k], s.used[k])
			} else if u != 0 {
				excess = s.used[k] - s.limitFor(k, u)
			}
			scale := max(s.ahead[k].most-s.ahead[k].least, tolerance.Feasibility)
			s.used[k], norm = excess/scale/scale, norm+excess*excess/scale/scale
		}
		if norm < tolerance.Feasibility || s.closes(best) {
			break
		}
		target := min(s.pool.Best(), best+0.2*(1+math.Abs(best)))
		// With penalties any path is a solution, so the best one is a fair guide, and the bound may start far below it.
		if s.pool.Len() > 0 && slices.ContainsFunc(s.penalties, func(p *penalty) bool { return p != nil }) {
			target = max(target, (best+s.pool.Best())/2)
		}
		for k, u := range s.multipliers {
			// A multiplier stops at 0, where the other limit takes over.
			if s.multipliers[k] += share * (target - bound) / norm * s.used[k]; u*s.multipliers[k] < 0 {
				s.multipliers[k] = 0
			}
		}
		if bound = s.relax(ctx, fixed); bound > best {
			best, bestAt = bound, append(bestAt[:0], s.multipliers...)
		} else {
			share /= 2
		}
	}
	if bound < best {
		copy(s.multipliers, bestAt)
		s.relax(ctx, fixed)
	}
	return best
}

// beam extends at most so many paths in each layer, pools those that reach the end, and returns
// the least bound of those that it dropped. It reports false if it was stopped.
func (s *searcher) beam(ctx context.Context, width int, fixed float64) (dropped float64, finished bool) {
	count, cutoff := len(s.limits), s.pool.Best()-s.noise
	s.sums, s.trail, dropped = append(s.sums[:0], make([]float64, count)...), append(s.trail[:0], crumb{none, none}), math.Inf(1)
	for layer := range s.waiting {
		s.waiting[layer] = s.waiting[layer][:0]
	}
	s.waiting[0] = append(s.waiting[0], partial{cost: fixed, bound: math.Inf(-1)})
	for layer := range s.variables {
		paths := s.undominated(s.waiting[layer])
		if len(paths) > width {
			slices.SortFunc(paths, byBound)
			paths, dropped = paths[:width], min(dropped, paths[width].bound)
		}
		if len(s.sums)+pathSums*len(s.trail) > mostSums || len(paths) > 0 && work.Ended(ctx, 100*len(paths)) && width > firstWidth {
			return dropped, false
		}
		for _, path := range paths {
			for _, a := range s.arcs[s.first[path.node]:s.first[path.node+1]] {
				if a.to < s.reach[layer] {
					s.extend(path, a, cutoff)
				}
			}
		}
	}
	ends := s.waiting[len(s.variables)]
	for k, p := range s.penalties {
		for at := 0; p != nil && at < len(ends); at++ {
			ends[at].cost += p.cost(s.sums[int(ends[at].at)*count+k])
		}
	}
	slices.SortFunc(ends, func(a, b partial) int { return cmp.Compare(a.cost, b.cost) })
	for _, end := range ends[:min(len(ends), s.request.Most)] {
		s.constants.Reset(s.values)
		for at := end.at; at > 0; at = s.trail[at].from {
			s.place(s.trail[at].label, s.request.Cost)
		}
		s.placeSlacks(s.sums[int(end.at)*count:])
		s.pool.AddPoint(s.values)
	}
	return dropped, true
}

func byBound(a, b partial) int { return cmp.Compare(a.bound, b.bound) }

func (s *searcher) extend(path partial, a arc, cutoff float64) {
	count, end := len(s.limits), len(s.sums)
	next := partial{cost: path.cost + s.plain[a.label], node: a.to, at: int32(len(s.trail))}
	next.bound = next.cost + s.after[a.to] + s.offset
	s.sums = append(s.sums, s.sums[int(path.at)*count:][:count]...)
	sums := s.sums[end:]
	s.addUse(sums, a.label)
	for k, ahead := range s.ahead[int(a.to)*count:][:count] {
		if next.bound += s.multipliers[k] * sums[k]; sums[k]+ahead.least > s.limits[k].most || sums[k]+ahead.most < s.limits[k].least {
			next.bound = math.Inf(1)
			break
		}
		if p := s.penalties[k]; p != nil && next.bound < cutoff {
			next.bound += p.beyond(s.multipliers[k], span{sums[k] + ahead.least, sums[k] + ahead.most})
		}
	}
	if next.bound >= cutoff {
		s.sums = s.sums[:end]
		return
	}
	s.trail, s.waiting[s.layerOf[a.to]] = append(s.trail, crumb{path.at, a.label}), append(s.waiting[s.layerOf[a.to]], next)
}

// undominated drops each path for which a cheaper one at its node has all its completions.
func (s *searcher) undominated(paths []partial) []partial {
	slices.SortFunc(paths, func(a, b partial) int {
		if a.node != b.node {
			return int(a.node - b.node)
		}
		return cmp.Compare(a.cost, b.cost)
	})
	// A lone penalty leaves long rows of paths, none of which beats another.
	const fewRivals = 4
	kept, from, most := paths[:0], 0, mostRivals
	if len(s.penalties) == 1 && s.penalties[0] != nil {
		most = fewRivals
	}
	for _, path := range paths {
		if len(kept) > 0 && kept[len(kept)-1].node != path.node {
			from = len(kept)
		}
		// With one resource, the last path that was kept is the strongest rival.
		rivals, beats := kept[from:], func(rival partial) bool { return s.dominates(rival, path) }
		if len(rivals) == 0 || !beats(rivals[len(rivals)-1]) && !slices.ContainsFunc(rivals[:min(len(rivals), most)], beats) {
			kept = append(kept, path)
		}
	}
	return kept
}

func (s *searcher) dominates(rival, path partial) bool {
	count := len(s.limits)
	own, ahead := s.sums[int(path.at)*count:][:count], s.ahead[int(path.node)*count:][:count]
	for k, sum := range s.sums[int(rival.at)*count:][:count] {
		if sum > own[k] && sum+ahead[k].most > s.limits[k].most || sum < own[k] && sum+ahead[k].least < s.limits[k].least {
			return false
		}
		if p := s.penalties[k]; p != nil && sum < own[k] {
			rival.cost += p.slopes.least * (sum - own[k])
		} else if p != nil {
			rival.cost += p.slopes.most * (sum - own[k])
		}
	}
	return rival.cost <= path.cost
}
