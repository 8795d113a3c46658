// Package diagram solves blocks that are decided step by step with little to remember, such as a
// power plant's hours on and off. All their solutions fit in a decision diagram, and pricing is a shortest path in it.
//
// Continuous columns are summed into levels (variables.go), each of which needs only a few values (values.go).
// The variables are put in an order that keeps few rows open (order.go). Each row becomes
// an automaton (automaton.go), and the diagram is their product (compile.go, reduce.go). Rows that would make
// it too large, such as a month's hours, are resources instead (resources.go), which a beam search keeps (beam.go).
// A slack with too many values is a penalty on its resource (penalties.go).
package diagram

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

const (
	name = "decision diagram"
	none = -1
	// Larger blocks are turned away unread.
	mostColumns, mostNonzeros = 100_000, 3_000_000
	// mostKept caps the arcs of the diagrams that a recognizer remembers.
	mostKept = 4 << 20
)

// Recognizer returns a [solver.Recognizer] for blocks of small integers whose rows are local in some order, such as
// least times on and off. Bounded continuous columns may be switched by the integers, and their sums may be
// tied in a chain, as by limits on ramping. It gives up once the diagram is too wide.
// Blocks that are identical share one diagram, which is built once.
//
// A few other rows over the integers may reach as far as they like, and any such row may have slacks of any size.
//
// The Pricer is a [solver.Generator] and a [solver.Prober].
func Recognizer() solver.Recognizer {
	var known library
	return func(block *model.Model) solver.Pricer {
		if block.NumCols() > mostColumns || len(block.Matrix.Index) > mostNonzeros || !block.HasIntegers() {
			return nil
		}
		d := known.diagramOf(block)
		if d == nil {
			return nil
		}
		return newPricer(d, block)
	}
}

func newPricer(d *diagram, block *model.Model) *pricer {
	box := bounds.Of(block)
	return &pricer{diagram: d, own: box, box: box, values: make([]float64, block.NumCols())}
}

// buildBy returns nil if the block has no small diagram.
func buildBy(block *model.Model, compile func(*problem) *diagram) *diagram {
	var slacks slacks
	block = slacks.net(block)
	b := presolve.New(block)
	if b.Infeasible || slices.ContainsFunc(slacks.rays, func(pair [2]int32) bool { return b.Upper[pair[0]] < 0 && b.Fixed(pair[0]) }) {
		return nil
	}
	slacks.rays = slices.Clip(slacks.rays)
	p := newProblem(block, b, slacks, true)
	var d *diagram
	// The slack of a short row may have few values as a level, and then needs no search.
	if p != nil && slices.ContainsFunc(p.rows, func(r row) bool { return r.soft != nil }) {
		d = newProblem(block, b, slacks, false).build(compile)
	}
	if d == nil {
		d = p.build(compile)
	}
	if d != nil {
		d.constants, d.binary = b.Constants(), make([]bool, block.NumCols())
		for j := range d.binary {
			d.binary[j] = b.Binary(int32(j))
		}
		// The second column of a pair is only in name fixed at 0, and is no binary.
		for _, j := range slacks.opposite {
			if j != none {
				d.binary[j] = false
				d.constants.Forget(j)
			}
		}
	}
	return d
}

// build returns nil if the problem is nil, or has no small diagram.
func (p *problem) build(compile func(*problem) *diagram) (d *diagram) {
	if p == nil || !p.findValues() {
		return nil
	}
	if merged := p.withChoices(); merged != nil {
		d = compile(merged)
	}
	if d == nil {
		d = compile(p)
	}
	if d != nil {
		d.slacks = p.slacks
	}
	return d
}

// library remembers diagrams, and refusals, by the digest of their blocks.
type library struct {
	mutex   sync.Mutex
	entries map[[sha256.Size]byte]func() *diagram
	size    int
}

func (l *library) diagramOf(block *model.Model) *diagram {
	const overhead = 100
	key := digest(block)
	l.mutex.Lock()
	if l.entries == nil || l.size > mostKept {
		l.entries, l.size = map[[sha256.Size]byte]func() *diagram{}, 0
	}
	get := l.entries[key]
	if get == nil {
		get = sync.OnceValue(func() *diagram {
			d := buildBy(block, (*problem).compile)
			l.mutex.Lock()
			defer l.mutex.Unlock()
			if l.size += overhead; d != nil {
				l.size += len(d.arcs) + 2*len(d.ahead) + overhead*len(d.variables)
			}
			return d
		})
		l.entries[key] = get
	}
	l.mutex.Unlock()
	return get()
}

func digest(block *model.Model) [sha256.Size]byte {
	var text []byte
	for _, list := range [][]float64{block.ColLower, block.ColUpper, block.RowLower, block.RowUpper, block.Matrix.Value} {
		text = binary.AppendUvarint(text, uint64(len(list)))
		for _, value := range list {
			text = binary.LittleEndian.AppendUint64(text, math.Float64bits(value))
		}
	}
	for i := range block.NumRows() {
		cols, _ := block.Matrix.Line(i)
		text = binary.AppendUvarint(text, uint64(len(cols)))
		for _, j := range cols {
			text = binary.AppendUvarint(text, uint64(j))
		}
	}
	for j, integer := range block.Integer {
		if integer {
			text = binary.AppendUvarint(text, uint64(j))
		}
	}
	return sha256.Sum256(text)
}
