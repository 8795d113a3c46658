package sweep

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
)

// Flipper anneals the switches: the binaries that only linking rows hold, such as
// whether a server is rented. Alone a switch can seldom move, so each flip has the
// blocks in its rows solved again, within what the linking rows leave.
type Flipper struct {
	*Search
	// switches lists their blocks, and touched the other blocks that share a row with each.
	switches []int
	touched  [][]int
	isSlack  []bool
	// appeal adds up each switch's chance to be picked, and those before it.
	appeal []float64
	// stake is the mean cost of a switch.
	stake float64
	undo  []change
}

type change struct {
	block    int
	solution reduced.Solution
}

// NewFlipper returns a flipper on the search's problem, which must have switches.
func NewFlipper(s *Search) *Flipper {
	p, f := s.problem, &Flipper{Search: s, isSlack: make([]bool, len(s.problem.Blocks))}
	for _, c := range s.slacks {
		f.isSlack[c.block] = true
	}
	for b, block := range p.Blocks {
		if p.IsSwitch(b) {
			f.switches, f.stake = append(f.switches, b), f.stake+math.Abs(p.Cost[block.From])
		}
	}
	f.stake, f.touched = f.stake/float64(len(f.switches)), make([][]int, len(f.switches))
	return f
}

// touchedBy returns the blocks that share a row with switch k. They are listed on demand, since all the lists may be far larger than the model.
func (f *Flipper) touchedBy(k int) []int {
	if p, b := f.problem, f.switches[k]; f.touched[k] == nil {
		var touched []int
		rows, _ := p.Links.ByCol.Line(int(p.Blocks[b].From))
		for _, i := range rows {
			cols, _ := p.Links.Entries.Line(int(i))
			for _, j := range cols {
				if other := p.BlockOf(j); other != b && !f.isSlack[other] {
					touched = append(touched, other)
				}
			}
		}
		slices.Sort(touched)
		f.touched[k] = slices.Compact(touched)
	}
	return f.touched[k]
}

// Anneal makes so many moves from solutions that keep the linking rows, mostly of
// switches that are fractional in the averaged point. It calls found with each better
// set, and returns the last, which may be worse.
func (f *Flipper) Anneal(ctx context.Context, start []reduced.Solution, average func(column int32) float64, moves int, found func([]reduced.Solution)) ([]reduced.Solution, error) {
	const firstHeat, lastHeat, leastAppeal = 0.1, 0.01, 0.03
	f.reset(start, make([]float64, len(f.rows)))
	f.forbidOverloads()
	f.appeal = f.appeal[:0]
	total := 0.0
	for _, b := range f.switches {
		value := average(f.problem.Blocks[b].From)
		total += max(value*(1-value), 0) + leastAppeal
		f.appeal = append(f.appeal, total)
	}
	for move := 0; move < moves && ctx.Err() == nil; move++ {
		heat := max(f.stake, f.unit) * firstHeat * math.Pow(lastHeat/firstHeat, float64(move)/float64(moves))
		before, best := f.cost, f.bestCost
		if err := f.move(ctx); err != nil {
			return nil, err
		}
		if f.broken > 0 || f.cost-before > heat*f.random.ExpFloat64() {
			for _, c := range slices.Backward(f.undo) {
				f.replace(c.block, c.solution)
			}
		}
		if f.remember(); f.bestCost < best {
			found(f.withSlacks(f.best))
		}
	}
	return f.current, nil
}

func (f *Flipper) pick() int {
	at, _ := slices.BinarySearch(f.appeal, f.random.Float64()*f.appeal[len(f.appeal)-1])
	return at
}

func (f *Flipper) isOn(k int) bool { return len(f.current[f.switches[k]].Cols) > 0 }

// move flips a switch, and as often as not another the opposite way.
func (f *Flipper) move(ctx context.Context) error {
	f.undo = f.undo[:0]
	first := f.pick()
	flips := []int{first}
	if other := f.pick(); f.isOn(other) != f.isOn(first) {
		flips = append(flips, other)
	}
	var blocks []int
	for _, k := range flips {
		broken, b, value := f.broken, f.switches[k], 1.0
		if f.isOn(k) {
			value = 0
		}
		f.undo = append(f.undo, change{b, f.current[b]})
		f.replace(b, f.problem.SolutionOf(b, []float64{value}))
		for _, other := range f.touchedBy(k) {
			// A flip that breaks rows concerns the blocks that load them; one that makes room, all.
			if f.broken <= broken || f.loadsBrokenRow(other) {
				blocks = append(blocks, other)
			}
		}
	}
	slices.Sort(blocks)
	blocks = slices.Compact(blocks)
	f.random.Shuffle(len(blocks), func(a, b int) { blocks[a], blocks[b] = blocks[b], blocks[a] })
	for _, b := range blocks {
		if f.pause(); ctx.Err() != nil || slices.ContainsFunc(flips, func(k int) bool { return f.switches[k] == b }) {
			continue
		}
		old := f.current[b]
		if moved, err := f.resolve(ctx, b); err != nil {
			return err
		} else if moved {
			f.undo = append(f.undo, change{b, old})
		}
	}
	return nil
}

func (f *Flipper) loadsBrokenRow(b int) bool {
	return f.problem.IsSwitch(b) || slices.ContainsFunc(f.current[b].Cols, func(j int32) bool {
		rows, _ := f.problem.Links.ByCol.Line(int(j))
		return slices.ContainsFunc(rows, func(i int32) bool { return f.rows[i].broken() })
	})
}
