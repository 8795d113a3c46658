// Package choice solves a Benders problem in which each part chooses one of several
// blocks of master binaries, at a cost that is linear in that block: clients that
// each pick one site, and gain by what it stocks.
//
// The LP of such a model lets every part mix a stock of its own, so Benders cuts
// bound it poorly. Here each block's settings are listed, and the rows by which
// the parts choose are priced. That gives the convex hull of each block together
// with all that the parts take from it, and a tree on the binaries does the rest.
package choice

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/unionfind"
)

// Problem is: choose a setting of each block, to minimise a constant, the settings'
// own costs, and for each part the least that any block charges it.
type Problem struct {
	width, parts int
	constant     float64
	blocks       []*block
	// priceLimits has for each part a price above any that it can pay.
	priceLimits []float64
}

// block is some master binaries, at most 64, which are the bits of a setting.
type block struct {
	cols []int32
	rows []int32
	// cost is each bit's own, and base what each part pays with all bits off.
	cost, base []float64
	// charge says by bit, value and part what that adds. It is never where the part may not choose the block.
	charge [][2][]float64
	// stakes says how much hangs on each bit.
	stakes []float64
	// settings lists those that keep the block's rows and that no other beats outright.
	settings []uint64
	// tables holds the charges added up for each byte of a setting, by value and part.
	tables [][]float64
}

// never is finite, so that sums and differences of it stay in order.
const never = 1e100

// Find returns the problem if it has the shape, with a product of a choice and a
// master column in it, and otherwise nil.
func Find(split subproblems.Problem, masterRows []int32) *Problem {
	m := split.Model
	r := &reader{Model: m, place: slices.Repeat([]int32{-1}, m.NumCols()), own: make([]float64, len(split.Master))}
	for k, j := range split.Master {
		if r.place[j], r.own[k] = int32(k), m.Cost[j]; !m.Integer[j] || m.ColLower[j] < 0 || m.ColUpper[j] > 1 {
			return nil
		}
	}
	for part, piece := range split.Pieces {
		if !r.readPart(part, piece) {
			return nil
		}
	}
	if !r.products {
		return nil
	}
	p := &Problem{width: len(split.Master), parts: len(split.Pieces), constant: r.constant}
	if !p.formBlocks(r, masterRows) {
		return nil
	}
	total := 0
	for _, b := range p.blocks {
		work := b.list(m, split.Master)
		if total += work; work > mostNodes || total > mostNodesInAll {
			return nil
		}
	}
	for _, b := range p.blocks {
		b.tabulate()
	}
	p.weigh()
	return p
}

// formBlocks joins the master columns that share a row or an option.
func (p *Problem) formBlocks(r *reader, masterRows []int32) bool {
	const mostEntries = 20_000_000
	forest := unionfind.New(p.width)
	for _, i := range masterRows {
		cols, _ := r.Matrix.Line(int(i))
		if len(cols) == 0 {
			return false
		}
		for _, j := range cols {
			forest.Join(r.place[cols[0]], r.place[j])
		}
	}
	for _, o := range r.options {
		for _, t := range o.terms {
			forest.Join(o.terms[0].col, t.col)
		}
	}
	// The last block has no column, and takes the options that depend on none.
	blockOf, bit := make([]*block, p.width+1), make([]int, p.width)
	for k := range int32(p.width + 1) {
		root := k
		if int(k) < p.width {
			root = forest.Root(k)
		}
		if blockOf[root] == nil {
			blockOf[root] = &block{base: slices.Repeat([]float64{never}, p.parts)}
			p.blocks = append(p.blocks, blockOf[root])
		}
		b := blockOf[root]
		if blockOf[k] = b; int(k) == p.width {
			break
		}
		if len(b.cols) == 64 || 32*p.width*p.parts > mostEntries {
			return false
		}
		bit[k], b.cols, b.cost = len(b.cols), append(b.cols, k), append(b.cost, r.own[k])
		b.charge = append(b.charge, [2][]float64{make([]float64, p.parts), make([]float64, p.parts)})
	}
	for _, i := range masterRows {
		cols, _ := r.Matrix.Line(int(i))
		b := blockOf[r.place[cols[0]]]
		b.rows = append(b.rows, i)
	}
	for _, o := range r.options {
		b := blockOf[p.width]
		if len(o.terms) > 0 {
			if b = blockOf[o.terms[0].col]; b.base[o.part] != never {
				return false
			}
		}
		b.base[o.part] = math.Min(b.base[o.part], o.cost)
		for _, t := range o.terms {
			for value, cost := range t.cost {
				b.charge[bit[t.col]][value][o.part] += cost
			}
		}
	}
	return true
}

func (b *block) tabulate() {
	n := len(b.base)
	for first := 0; first == 0 || first < len(b.cols); first += 8 {
		bits := b.charge[first:min(first+8, len(b.cols))]
		table := make([]float64, n<<len(bits))
		for value := range 1 << len(bits) {
			line := table[value*n : (value+1)*n]
			if first == 0 {
				copy(line, b.base)
			}
			for k, charge := range bits {
				for part, cost := range charge[value>>k&1] {
					line[part] += cost
				}
			}
		}
		b.tables = append(b.tables, table)
	}
}

// line returns what one byte of a setting charges the parts.
func (b *block) line(setting uint64, at int) []float64 {
	n, value := len(b.base), int(setting>>(8*at)&255)
	return b.tables[at][value*n : (value+1)*n]
}

// charges writes what a setting charges each part.
func (b *block) charges(setting uint64, into []float64) {
	copy(into, b.line(setting, 0))
	for at := 1; at < len(b.tables); at++ {
		for part, cost := range b.line(setting, at) {
			into[part] += cost
		}
	}
}

func (b *block) ownCost(setting uint64) (cost float64) {
	for k, c := range b.cost {
		if c != 0 && setting>>k&1 == 1 {
			cost += c
		}
	}
	return cost
}
