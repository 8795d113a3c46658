package main

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/vprpc/vprpc/cmd/vprpc/internal/console"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// progress prints a search's figures: often at first, and more rarely as it
// goes on, so that a run of any length fills about a screen. One goroutine
// uses it at a time.
type progress struct {
	console *console.Console
	start   time.Time
	// iterative is set when the search counts iterations, and every when no line may be left out.
	iterative, every bool
	// untimed lets only the figures decide which lines are printed.
	untimed bool

	latest, printed sample
	lines           int
	// inTurn says that the figures are those of one of several objectives.
	inTurn bool
}

type sample struct {
	iteration        int
	bound, objective float64
	elapsed          time.Duration
}

func (m sample) figures() [3]string {
	return [3]string{summary.Short(m.bound), summary.Short(m.objective), summary.Percent(solver.Gap(m.objective, m.bound))}
}

func (p *progress) update(iteration int, bound, objective float64) {
	p.latest = sample{iteration, bound, objective, time.Since(p.start)}
	if p.latest.figures() == [3]string{"-", "-", "-"} {
		return
	}
	if p.due() {
		p.print()
	}
	p.console.Status(p.row(strconv.Itoa(iteration), p.latest.figures()))
}

func (p *progress) due() bool {
	const firstLines = 3
	now, before := p.latest, p.printed
	changed := now.figures() != before.figures()
	switch {
	case p.every:
		return changed || now.iteration != before.iteration
	case !changed:
		return false
	}
	pause := min(max(now.elapsed/4, 200*time.Millisecond), 30*time.Second)
	gap, oldGap := solver.Gap(now.objective, now.bound), solver.Gap(before.objective, before.bound)
	halved := gap < oldGap/2 || math.IsNaN(oldGap) && !math.IsNaN(gap)
	return p.lines < firstLines || halved || now.iteration > before.iteration*3/2+1 || !p.untimed && now.elapsed-before.elapsed >= pause
}

// finish prints the last figures, unless they stand there already.
func (p *progress) finish(iteration int, bound, objective float64) {
	if !p.inTurn {
		p.latest = sample{iteration, bound, objective, time.Since(p.start)}
	}
	if p.lines > 0 && (p.latest.figures() != p.printed.figures() || !p.untimed && p.latest.elapsed > p.printed.elapsed+time.Second) {
		p.print()
	}
}

// beginTurn ends the table of one objective, and heads that of the next.
func (p *progress) beginTurn(o model.Objective) {
	if p.lines > 0 && p.latest.figures() != p.printed.figures() {
		p.print()
	}
	p.console.Notef("Priority %s: %s %s", summary.Number(o.Priority), o.Sense(), diag.Printable(o.Name))
	p.lines, p.inTurn = 0, true
}

func (p *progress) print() {
	if p.lines == 0 {
		p.console.Notef("%s %10s", p.row("iteration", [3]string{"bound", "best", "gap"}), "time")
	}
	p.console.Notef("%s %10s", p.row(strconv.Itoa(p.latest.iteration), p.latest.figures()), summary.Seconds(p.latest.elapsed.Seconds()))
	p.printed = p.latest
	p.lines++
}

// row leaves out the time, so that as the status line it is the table's last row.
func (p *progress) row(iteration string, figures [3]string) string {
	row := fmt.Sprintf("%13s %13s %10s", figures[0], figures[1], figures[2])
	if p.iterative {
		return fmt.Sprintf("%9s %s", iteration, row)
	}
	return row
}
