package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/vprpc/vprpc/cmd/vprpc/internal/console"
	"github.com/vprpc/vprpc/decomp"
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

// sample is the figures of one moment, timed from the start of the command.
type sample decomp.Progress

func (m sample) figures() [3]string {
	return [3]string{summary.Short(m.Bound), summary.Short(m.Objective), summary.Percent(solver.Gap(m.Objective, m.Bound))}
}

func (p *progress) update(now decomp.Progress) {
	now.Elapsed = time.Since(p.start)
	if p.latest = sample(now); p.latest.figures() == [3]string{"-", "-", "-"} {
		return
	}
	if p.due() {
		p.print()
	}
	p.console.Status(p.latestRow())
}

func (p *progress) due() bool {
	const firstLines = 3
	now, before := p.latest, p.printed
	changed := now.figures() != before.figures()
	switch {
	case p.every:
		return changed || now.Iteration != before.Iteration
	case !changed:
		return false
	}
	pause := min(max(now.Elapsed/4, 200*time.Millisecond), 30*time.Second)
	gap, oldGap := solver.Gap(now.Objective, now.Bound), solver.Gap(before.Objective, before.Bound)
	halved := gap < oldGap/2 || math.IsNaN(oldGap) && !math.IsNaN(gap)
	return p.lines < firstLines || halved || now.Iteration > before.Iteration*3/2+1 || !p.untimed && now.Elapsed-before.Elapsed >= pause
}

// finish prints the last figures, unless they stand there already.
func (p *progress) finish(iteration int, bound, objective float64) {
	if !p.inTurn {
		p.latest.Iteration, p.latest.Bound, p.latest.Objective, p.latest.Elapsed = iteration, bound, objective, time.Since(p.start)
	}
	if p.lines > 0 && (p.latest.figures() != p.printed.figures() || !p.untimed && p.latest.Elapsed > p.printed.Elapsed+time.Second) {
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
		p.line(p.row(' ', "iteration", "nodes", [3]string{"bound", "best", "gap"}), "time", "bound from")
	}
	p.line(p.latestRow(), summary.Seconds(p.latest.Elapsed.Seconds()), p.latest.Phase)
	p.printed = p.latest
	p.lines++
}

func (p *progress) line(row, elapsed, phase string) {
	if !p.iterative {
		phase = ""
	}
	p.console.Notef("%s", strings.TrimRight(fmt.Sprintf("%s %10s  %s", row, elapsed, phase), " "))
}

// latestRow leaves out the time, so that as the status line it is the table's last row.
// It has the letter of the strategy behind a solution that is new since the last line.
func (p *progress) latestRow() string {
	finder := ' '
	if p.latest.Finder != 0 && (p.lines == 0 || p.latest.Objective != p.printed.Objective) {
		finder = p.latest.Finder
	}
	return p.row(finder, strconv.Itoa(p.latest.Iteration), strconv.Itoa(p.latest.Nodes), p.latest.figures())
}

func (p *progress) row(finder rune, iteration, nodes string, figures [3]string) string {
	row := fmt.Sprintf("%13s %13s %10s", figures[0], figures[1], figures[2])
	if p.iterative {
		return fmt.Sprintf("%c %9s %7s %s", finder, iteration, nodes, row)
	}
	return row
}
