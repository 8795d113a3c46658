package eval

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/reformulate"
)

// rowFamily is the expansion of a constraint or an objective.
type rowFamily struct {
	decl  *tree.Decl
	count int
	keys  []symbol.ID
	// index finds a row by its subscripts, if any expression names the family.
	index *symbol.Set
	// An objective keeps its constant in lower.
	lower, upper []float64
	lengths      []int32
	// pieces holds the terms of all rows, one after another.
	pieces []piece
	// conditions takes the place of all those for a logical constraint.
	conditions []reformulate.Condition
	// first is the first row of a constraint in the model.
	first   int
	failure *fault
	// If rows are dropped and index is needed, it covers them too, and rowOf holds
	// the number of each of its rows here, or the complement of that in dropped.
	dropped *rowFamily
	rowOf   []int
}

// elements returns the way to find a row by its subscripts.
func (f *rowFamily) elements() *readiness {
	return &readiness{decl: f.decl, shape: listedShape(f.index, f.decl.Domain)}
}

// piece holds the terms of some whole rows.
type piece struct {
	cols  []int32
	coefs []float64
}

func (ev *evaluator) expand(decl *tree.Decl) {
	family, m := &rowFamily{decl: decl}, ev.main()
	ev.objects[decl], m.statement = family, decl.Span
	if family.failure = m.try(func() { ev.fill(family) }); family.failure != nil {
		panic(family.failure)
	}
	if decl.IsLogical {
		ev.logical = append(ev.logical, family)
	} else if ev.families = append(ev.families, family); decl.Kind == tree.ConstraintDecl {
		ev.rows += family.count
	}
	if ev.Progress != nil && ev == ev.root {
		ev.Progress(decl.Name, ev.rows, ev.denseIDs+len(ev.extras), int(ev.nonzeros.Load()))
	}
}

func (ev *evaluator) fill(family *rowFamily) {
	decl, drops := family.decl, ev.edits[family.decl]
	if drops != nil && drops.othersOn && len(drops.list) == 0 && !decl.Used {
		return
	}
	if decl.Arity() == 0 && drops == nil && !decl.Used && decl.Value.Op == tree.Written {
		// There may be millions of such rows, and none has a loop to plan.
		ev.checkModelSize(decl.Span, "rows", float64(ev.rows+1))
		family.keys, family.count = []symbol.ID{}, 1
		family.allocate()
		family.pieces = ev.main().fillRows(family, ev.row(decl), 0, 1)
		return
	}
	checkRows := func(_ tree.Span, rows float64) {
		ev.checkModelSize(decl.Span, "rows", float64(ev.rows)+rows)
		if rows > float64(ev.blindLimit()) && ev.exactCount(decl.Domain) == 0 {
			panic(limitFault(decl.Span, "%s has more than %d rows; --max-model-size raises the limit", decl.Name, ev.blindLimit()))
		}
		ev.checkMemory(decl.Span, float64(ev.rows)+rows, 0, float64(ev.nonzeros.Load()))
	}
	var row func(*machine) interval
	var condition conditionFn
	list := ev.tuplesOf(decl.Domain, ev.blindLimit(), checkRows)
	if decl.IsLogical {
		condition = ev.condition(decl.Value)
	} else {
		row = ev.row(decl)
	}
	terms := ev.leastTerms(decl.Value) + ev.leastTerms(decl.Right)
	ev.checkModelSize(decl.Span, "rows", float64(ev.rows)+ev.exactCount(decl.Domain))
	if count := ev.exactCount(decl.Domain); count > 0 {
		ev.checkModelSize(decl.Span, "nonzeros", float64(ev.nonzeros.Load())+terms*count)
		ev.foreseeMemory(decl, count, terms*count)
	}
	family.keys, family.count = list(ev.main()), 1
	if decl.Arity() > 0 {
		family.count = len(family.keys) / decl.Arity()
	}
	checkRows(decl.Span, float64(family.count))
	if family.count > 0 {
		ev.checkModelSize(decl.Span, "nonzeros", float64(ev.nonzeros.Load())+terms*float64(family.count))
		ev.foreseeMemory(decl, float64(family.count), terms*float64(family.count))
	}
	if decl.Used {
		family.index = symbol.NewSet(decl.Arity(), slices.Clone(family.keys))
	}
	if drops != nil {
		family.drop(drops)
	}
	if decl.IsLogical {
		ev.makeConditions(family, condition)
		return
	}
	if decl.Kind == tree.ConstraintDecl {
		family.keys = ev.sharedKeys(family.keys)
	}
	ev.makeRows(family, row, int(terms))
	if dropped := family.dropped; dropped != nil {
		// A row may have been dropped for want of data, which matters only if its value is asked for.
		dropped.failure = ev.main().try(func() { ev.makeRows(dropped, row, 0) })
	}
}

// drop takes rows out of a family whose keys are listed.
func (f *rowFamily) drop(drops *edits) {
	all := *f
	f.keys, f.count = nil, 0
	dropped := &rowFamily{decl: f.decl}
	for i := range all.count {
		into, number := f, f.count
		if drops.isOn(all.key(i)) {
			into, number = dropped, ^dropped.count
		}
		into.keys, into.count, f.rowOf = append(into.keys, all.key(i)...), into.count+1, append(f.rowOf, number)
	}
	if f.decl.Used {
		f.dropped = dropped
	}
}

func (f *rowFamily) allocate() {
	bounds := make([]float64, 2*f.count)
	f.lower, f.upper, f.lengths = bounds[:f.count], bounds[f.count:], make([]int32, f.count)
}

// makeRows evaluates the rows, each of which has at least so many terms.
func (ev *evaluator) makeRows(family *rowFamily, row func(*machine) interval, terms int) {
	family.allocate()
	ev.expanding = expansion{rows: int64(family.count), nonzerosBefore: ev.nonzeros.Load()}
	defer func() { ev.expanding.rows = 0 }()
	size := ev.chunkSize(family.count)
	chunks := make([][]piece, (family.count+size-1)/size)
	ev.inParallel(len(chunks), func(m *machine, chunk int) {
		m.statement = family.decl.Span
		m.cols, m.coefs = slices.Grow(m.cols, terms), slices.Grow(m.coefs, terms)
		chunks[chunk] = m.fillRows(family, row, chunk*size, min((chunk+1)*size, family.count))
	})
	family.pieces = slices.Concat(chunks...)
}

func (ev *evaluator) chunkSize(rows int) int { return min(max(rows/(8*ev.Threads), 1), 1<<13) }

// inParallel runs numbered tasks on all machines, and raises the fault of the first task that has one.
func (ev *evaluator) inParallel(tasks int, run func(m *machine, task int)) {
	var next atomic.Int64
	var stop atomic.Bool
	var mu sync.Mutex
	var failure any
	failed := tasks
	work := func(m *machine) {
		task := tasks
		defer func() {
			if caught := recover(); caught != nil {
				stop.Store(true)
				mu.Lock()
				defer mu.Unlock()
				if task < failed {
					failed, failure = task, caught
				}
			}
		}()
		for !stop.Load() {
			if task = int(next.Add(1) - 1); task >= tasks {
				return
			}
			if f := m.try(func() { run(m, task) }); f != nil {
				panic(f)
			}
		}
	}
	var helpers sync.WaitGroup
	for _, m := range ev.machines[1:max(min(tasks, len(ev.machines)), 1)] {
		helpers.Go(func() { work(m) })
	}
	work(ev.main())
	helpers.Wait()
	if failure != nil {
		panic(failure)
	}
}

// row compiles a constraint or objective to add its terms and give its bounds.
func (ev *evaluator) row(decl *tree.Decl) func(*machine) interval {
	body := ev.linear(decl.Value)
	switch {
	case decl.Kind == tree.ObjectiveDecl:
		return func(m *machine) interval { return interval{body(m), 0} }
	case decl.Lower != nil:
		lower, upper := ev.number(decl.Lower), ev.number(decl.Upper)
		return func(m *machine) interval {
			shift := body(m)
			return interval{m.rowBound(decl.Lower, lower(m), shift), m.rowBound(decl.Upper, upper(m), shift)}
		}
	}
	right, hasLower, hasUpper := ev.linear(decl.Right), decl.Relation != tree.AtMost, decl.Relation != tree.AtLeast
	return func(m *machine) interval {
		shift := body(m)
		start := len(m.coefs)
		bound := m.rowBound(decl.Right, right(m), shift)
		m.scale(start, -1)
		b := unbounded
		if hasLower {
			b.lower = bound
		}
		if hasUpper {
			b.upper = bound
		}
		return b
	}
}

func (m *machine) rowBound(e *tree.Expr, bound, shift float64) float64 {
	return widen(m.finite(e, bound-shift))
}

func (m *machine) fillRows(family *rowFamily, row func(*machine) interval, from, to int) []piece {
	const pieceSize = 1 << 17
	var pieces []piece
	decl, arity := family.decl, family.decl.Arity()
	for i := from; i < to; i++ {
		for c, id := range family.keys[i*arity : (i+1)*arity] {
			*m.slot(c) = id
		}
		start := len(m.cols)
		m.tick()
		b := row(m)
		m.endRow(decl.Value, start)
		if !b.isPossible() {
			m.fail(decl.Value, "no value can meet an infinite bound")
		}
		family.lower[i], family.upper[i], family.lengths[i] = b.lower, b.upper, int32(len(m.cols)-start)
		if len(m.cols) >= pieceSize || i == to-1 {
			m.ev.expanding.done.Add(int64(i + 1 - from))
			from = i + 1
			pieces = append(pieces, m.takeTerms(len(m.cols) > 4*pieceSize))
		}
	}
	return pieces
}

// endRow merges the terms from start on, and refuses one that has overflowed.
func (m *machine) endRow(e *tree.Expr, start int) {
	m.mergeTerms(start)
	for _, coef := range m.coefs[start:] {
		if !(math.Abs(coef) < math.MaxFloat64) {
			m.fail(e, "a coefficient overflows: it is too large for a number")
		}
	}
}

// takeTerms empties the machine's terms into a piece; a large buffer changes hands and is not copied.
func (m *machine) takeTerms(large bool) piece {
	m.countTerms()
	m.counted = 0
	if large {
		p := piece{m.cols, m.coefs}
		m.cols, m.coefs, m.seen = nil, nil, nil
		return p
	}
	p := piece{slices.Clone(m.cols), slices.Clone(m.coefs)}
	m.truncateTerms(0)
	return p
}

// eachRow calls visit with the terms of each row.
func (f *rowFamily) eachRow(visit func(i int, cols []int32, coefs []float64)) {
	pieces := f.pieces
	var rest piece
	for i, length := range f.lengths {
		for len(rest.cols) < int(length) {
			rest, pieces = pieces[0], pieces[1:]
		}
		visit(i, rest.cols[:length], rest.coefs[:length])
		rest = piece{rest.cols[length:], rest.coefs[length:]}
	}
}
