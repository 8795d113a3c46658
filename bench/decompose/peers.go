package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	bench "github.com/vprpc/vprpc/bench/internal"
	"github.com/vprpc/vprpc/solver"
)

// peer is another way to solve the same job, with the tally of a suite's races.
type peer struct {
	name  string
	solve func(context.Context, job) answer

	// speedups holds the peer's time over ours where we finished; in cut of
	// them the peer did not, so the true ratio is larger.
	speedups []float64
	cut      int
	// races counts all; we led in bound and solution in won, and trailed in either in lost.
	races, won, lost int
}

func (r *runner) peers() []*peer {
	var peers []*peer
	if r.highs {
		peers = append(peers, &peer{name: "HiGHS", solve: func(ctx context.Context, j job) answer { return r.solve(ctx, j, "solve", "--solver", "highs") }})
	}
	if r.release != "" {
		peers = append(peers, &peer{name: "release", solve: func(ctx context.Context, j job) answer { return r.solveWith(ctx, r.release, j, "decompose") }})
	}
	if r.wholePython != "" {
		peers = append(peers, &peer{name: "SCIP", solve: r.solveWholeBy("scip")}, &peer{name: "CP-SAT", solve: r.solveWholeBy("cpsat")})
	}
	if r.gcgPython != "" {
		peers = append(peers, &peer{name: "GCG", solve: r.solveByGCG})
	}
	return peers
}

func (r *runner) comparePeers(ctx context.Context, s suite) error {
	peers, instances := r.peers(), r.instancesOf(s)
	headings := []string{"Instance", "Solution", "Bound", "Gap", "Time (s)", "MB"}
	for _, p := range peers {
		headings = append(headings, p.name+" solution", p.name+" bound", p.name+" gap", p.name+" time (s)", p.name+" MB", p.name+" time / ours")
	}
	table := bench.NewTable(r.out, headings...)
	raced := spread(len(instances), cmp.Or(r.peerSizes, s.peerSizes))
	var summarised []answer
	for at, i := range instances {
		for nth, seed := range r.seedsOf(s, i) {
			j, err := r.prepare(s, i, seed)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			ours := r.solve(ctx, j, "decompose")
			answers, cells := []answer{ours}, append([]string{j.name}, ours.cells()...)
			for _, p := range peers {
				if nth >= r.peerSeeds || !slices.Contains(raced, at) {
					break
				}
				theirs := p.solve(ctx, j)
				answers, cells = append(answers, theirs), append(append(cells, theirs.cells()...), speedup(ours, theirs))
				if i.limit == 0 {
					p.tally(ours, theirs)
				}
			}
			table.Row(append(cells, make([]string, len(headings)-len(cells))...)...)
			r.crossCheck(j, i.optimum, answers)
			if i.limit == 0 {
				summarised = append(summarised, ours)
			}
		}
	}
	if len(summarised) > 0 {
		table.Note("Asked for a gap of %s within %s. %s%s", percent(s.gap), cmp.Or(r.limit, s.limit), summary(summarised), leftOut(instances))
	}
	for _, p := range peers {
		if p.races > 0 {
			table.Note("%s", p.summary())
		}
	}
	return ctx.Err()
}

// spread picks count of the indices below total, from the first to the last.
func spread(total, count int) []int {
	picked := make([]int, min(count, total))
	for k := 1; k < len(picked); k++ {
		picked[k] = k * (total - 1) / (len(picked) - 1)
	}
	return picked
}

func leftOut(instances []instance) string {
	var text strings.Builder
	for _, i := range instances {
		if i.limit != 0 {
			fmt.Fprintf(&text, " %s has a limit of %s, and is not counted.", i.size, i.limit)
		}
	}
	return text.String()
}

func (a answer) cells() []string {
	gap := percent(a.gap())
	if a.Status != solver.Optimal && a.Status != solver.Feasible && a.Status != solver.Unknown {
		gap = string(a.Status)
	}
	return []string{value(a.objective), value(a.bound), gap, bench.Figure(a.seconds), bench.Figure(a.megabytes)}
}

func value(v float64) string {
	if math.IsNaN(v) {
		return "none"
	}
	return strconv.FormatFloat(math.Round(v*1000)/1000, 'f', -1, 64)
}

func percent(gap float64) string {
	if math.IsNaN(gap) {
		return "none"
	}
	return bench.Figure(math.Round(gap*1e6)/1e4) + "%"
}

func speedup(ours, theirs answer) string {
	ratio := bench.Figure(theirs.seconds / ours.seconds)
	switch weFinished, theyFinished := ours.Status == solver.Optimal, theirs.Status == solver.Optimal; {
	case ours.Status == failed || theirs.Status == failed || !weFinished && !theyFinished:
		return ""
	case !theyFinished:
		return "> " + ratio
	case !weFinished:
		return "< " + ratio
	}
	return ratio
}

func (p *peer) tally(ours, theirs answer) {
	if theirs.Status == failed {
		return
	}
	if ours.Status == solver.Optimal {
		p.speedups = append(p.speedups, theirs.seconds/ours.seconds)
		if theirs.Status != solver.Optimal {
			p.cut++
		}
	}
	p.races++
	if ours.Status == solver.Optimal && theirs.Status == solver.Optimal {
		return
	}
	solution, bound := lead(-ours.objective, -theirs.objective), lead(ours.bound, theirs.bound)
	if solution > 0 && bound > 0 {
		p.won++
	} else if solution < 0 || bound < 0 {
		p.lost++
	}
}

// lead compares two figures of which more is better, and NaN worst.
func lead(ours, theirs float64) int {
	if math.Abs(ours-theirs) <= tolerance(ours) {
		return 0
	}
	return cmp.Compare(ours, theirs)
}

func (p *peer) summary() string {
	text := fmt.Sprintf("%s ran on %d. Where one side did not finish, we led in both bound and solution on %d, and trailed in either on %d.", p.name, p.races, p.won, p.lost)
	if len(p.speedups) == 0 {
		return text
	}
	mean := bench.Figure(bench.GeometricMean(p.speedups))
	if p.cut > 0 {
		mean = fmt.Sprintf("more than %s (it was stopped on %d)", mean, p.cut)
	}
	return fmt.Sprintf("%s Its time over ours, geometric mean of the %d that we finished: %s.", text, len(p.speedups), mean)
}

// summary is NaN, printed as "none", for any figure that one of the runs lacks.
func summary(answers []answer) string {
	var gaps, seconds []float64
	finished := 0
	for _, a := range answers {
		gaps, seconds = append(gaps, a.gap()), append(seconds, a.seconds)
		if a.Status == solver.Optimal {
			finished++
		}
	}
	return fmt.Sprintf("Reached on %d of %d. Gap: mean %s, worst %s. Time: mean %s s, worst %s s.", finished, len(answers),
		percent(bench.Mean(gaps)), percent(slices.Max(gaps)), bench.Figure(bench.Mean(seconds)), bench.Figure(slices.Max(seconds)))
}
