package benders

import "github.com/vprpc/vprpc/decomp/internal/benders/subproblems"

// regrouper decides when to split the groups. Finer groups need fewer rounds, and
// make each master solve dearer; so they are split for as long as the parts take
// far more of the work than the master.
type regrouper struct {
	rounds int
	// masterWork and partsWork are the totals at the last decision.
	masterWork, partsWork int
}

// regroup is told of each round. If it splits the groups, it gives them their cuts from that round.
func (r *run) regroup(g *regrouper, found evaluation, x []float64) (split bool) {
	const every, factor, finest = 3, 4, 2000
	s, old := r.sub, r.sub.groups
	if g.rounds++; g.rounds%every != 0 || !found.feasible() || old == len(s.every) || r.master.hasBlind() {
		return false
	}
	masterWork, partsWork := r.master.work()-g.masterWork, s.work[subproblems.Relax]-g.partsWork
	g.masterWork, g.partsWork = r.master.work(), s.work[subproblems.Relax]
	finer := min(factor*old, len(s.every))
	if finer > finest || factor*factor*masterWork > partsWork {
		return false
	}
	// first gives the first of the new groups in each old one.
	first := make([]int, old+1)
	first[old] = finer
	for part := len(s.every) - 1; part >= 0; part-- {
		first[s.groupOf(part)] = part * finer / len(s.every)
	}
	s.groups = finer
	next := newMaster(r.problem, r.how, s.floors())
	for _, c := range r.master.cuts {
		if c.owner != feasibilityCut {
			c.owner, c.further = first[c.owner], first[c.owner+c.further+1]-first[c.owner]-1
		}
	}
	next.add(r.master.cuts)
	next.add(s.sumUp(x, found.answers).cuts)
	next.pinned, g.masterWork = r.master.pinned, 0
	r.master.session.Close()
	r.master = next
	return true
}
