package eval

import (
	"math"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/vprpc/vprpc/internal/lang/tree"
)

// Rows are made before it is known which elements of a variable they use, so
// their terms hold provisional IDs. The elements of a variable of modest size
// have the IDs from its base on. Those of a huge one, and products and functions, get
// negative IDs as they are met. Columns are numbered at the end, by position,
// which makes the order the same on any number of threads.

// columns hands out provisional IDs.
type columns struct {
	// dense lists the variables that have a base, in order; denseIDs counts their elements.
	dense    []*variable
	denseIDs int

	mu sync.RWMutex
	// extras holds the element or product of ID ^i.
	extras   []extra
	products map[[2]int32]int32
	// factors counts those of all the products.
	factors int
	// formTerms measures the forms in conditions and functions.
	formTerms atomic.Int64

	// denseColumn and extraColumn map IDs to columns plus one; 0 for none.
	denseColumn, extraColumn []int32
}

// element is one element of a variable.
type element struct {
	variable *variable
	at       int
}

type extra struct {
	element
	product  *product
	function *function
}

// variable is the state of a variable.
type variable struct {
	readiness
	owner *evaluator
	// sparse, if not nil, maps the positions in use to their IDs.
	sparse map[int]int32
	base   int32
	// common, if isUniform, holds the bounds of all elements; else bounds gives those of the one in the slots.
	bounds    func(*machine) interval
	common    interval
	isUniform bool
	// declared, if any element may be fixed, gives the bounds that it would else have.
	declared func(*machine) interval
	// Its columns run from first.
	first, count int
}

// interval is a pair of bounds, with ±Inf for none.
type interval struct{ lower, upper float64 }

var unbounded = interval{math.Inf(-1), math.Inf(1)}

// widen turns MathProg's Infinity, the largest number, into a true one.
func widen(v float64) float64 {
	if math.Abs(v) >= math.MaxFloat64 {
		return math.Inf(int(math.Copysign(1, v)))
	}
	return v + 0
}

func (b interval) clamp(x float64) float64 { return min(max(x, b.lower), b.upper) }

func (b interval) isPossible() bool { return b.lower < math.Inf(1) && b.upper > math.Inf(-1) }

func (ev *evaluator) variable(decl *tree.Decl) *variable {
	return ready(ev, decl, (*evaluator).prepareVariable)
}

func (ev *evaluator) prepareVariable(v *variable) {
	size, fixed := v.shape.size, ev.edits[v.decl]
	v.owner = ev
	if v.common, v.isUniform = literalBounds(v.decl); !v.isUniform || fixed != nil {
		v.isUniform = false
		ev.compileBounds(v, fixed)
	}
	if v.shape.guard != nil || size > ev.Limits.ModelSize || ev.denseIDs+size > min(2*ev.Limits.ModelSize, math.MaxInt32) {
		v.sparse = map[int]int32{}
		return
	}
	v.base, ev.dense, ev.denseIDs = int32(ev.denseIDs), append(ev.dense, v), ev.denseIDs+size
}

func boundsOf(decl *tree.Decl, lower, upper float64) interval {
	if decl.Binary {
		return interval{max(widen(lower), 0), min(widen(upper), 1)}
	}
	return interval{widen(lower), widen(upper)}
}

// literalBounds returns a variable's bounds, if they are plain numbers.
func literalBounds(decl *tree.Decl) (interval, bool) {
	sides := [2]float64{unbounded.lower, unbounded.upper}
	for i, e := range [2]*tree.Expr{decl.Lower, decl.Upper} {
		if e == nil {
			continue
		}
		if sides[i] = e.Number; e.Op != tree.Literal || e.Type != tree.Number {
			return unbounded, false
		}
	}
	b := boundsOf(decl, sides[0], sides[1])
	return b, b.isPossible()
}

func (ev *evaluator) compileBounds(v *variable, fixed *edits) {
	decl, free := v.decl, tree.Slots(0)
	lower, upper := constant(unbounded.lower), constant(unbounded.upper)
	if decl.Lower != nil {
		lower, free = ev.number(decl.Lower), decl.Lower.Free
	}
	if decl.Upper != nil {
		upper, free = ev.number(decl.Upper), free|decl.Upper.Free
	}
	v.bounds = func(m *machine) interval {
		b := boundsOf(decl, lower(m), upper(m))
		if !b.isPossible() {
			panic(m.faultIn(decl.Span, decl, innermost(decl.Domain), "no value can meet an infinite bound"))
		}
		return b
	}
	if fixed != nil {
		ev.applyFixes(v, fixed)
	} else if m := ev.main(); free == 0 && v.shape.size > 0 {
		v.isUniform = m.succeeds(func() { v.common = call(m, &v.readiness, 0, nil, v.bounds) })
	}
}

func (ev *evaluator) applyFixes(v *variable, fixed *edits) {
	start, arity := ev.number(v.decl.Start.Element(tree.Number)), v.decl.Arity()
	v.declared = v.bounds
	v.bounds = func(m *machine) interval {
		if !fixed.isOn(m.slots[:arity]) {
			return v.declared(m)
		}
		value := widen(start(m))
		if !isFinite(value) {
			panic(m.faultIn(v.decl.Span, v.decl, innermost(v.decl.Domain), "a variable cannot be fixed at Infinity"))
		}
		return interval{value, value}
	}
}

// usedPositions returns those of the elements that have columns.
func (v *variable) usedPositions(*machine) (all []int) {
	v.eachColumn(func(at, _ int) { all = append(all, at) })
	return all
}

func (v *variable) boundsAt(m *machine, at int, site *tree.Expr) interval {
	if v.isUniform {
		return v.common
	}
	return call(m, &v.readiness, at, site, v.bounds)
}

// term compiles a reference to a variable to give its provisional ID.
func (ev *evaluator) term(ref *tree.Expr) linearFn {
	v := ev.variable(ref.Decl)
	if v.failure != nil {
		return raise[float64](v.failure)
	}
	locate, base := ev.locator(&v.readiness, ref), v.base
	if v.sparse != nil {
		return func(m *machine) float64 {
			m.addTerm(v.id(locate(m)), 1)
			return 0
		}
	}
	return func(m *machine) float64 {
		m.addTerm(base+int32(locate(m)), 1)
		return 0
	}
}

// id returns the provisional ID of the element at a position.
func (v *variable) id(at int) int32 {
	if v.sparse != nil {
		return v.owner.sparseID(element{v, at})
	}
	return v.base + int32(at)
}

func (ev *evaluator) sparseID(e element) int32 {
	ev.mu.Lock()
	defer ev.mu.Unlock()
	id, known := e.variable.sparse[e.at]
	if !known {
		id = ev.addExtra(extra{element: e}, e.variable.decl.Span)
		e.variable.sparse[e.at] = id
	}
	return id
}

// addExtra needs the lock. Such a column takes the memory of many.
func (ev *evaluator) addExtra(x extra, at tree.Span) int32 {
	const weight = 20
	if len(ev.extras) > ev.blindLimit()/weight+1000 {
		panic(limitFault(at, "%s gives the model too many columns; --max-model-size raises the limit", at.Text()))
	}
	ev.extras = append(ev.extras, x)
	return ^int32(len(ev.extras) - 1)
}

// lookup returns what a provisional ID stands for.
func (c *columns) lookup(id int32) extra {
	if id < 0 {
		c.mu.RLock()
		defer c.mu.RUnlock()
		return c.extras[^id]
	}
	v := c.dense[sort.Search(len(c.dense), func(i int) bool { return c.dense[i].base > id })-1]
	return extra{element: element{v, int(id - v.base)}}
}

// slot returns where an ID's column, plus one, is kept.
func (c *columns) slot(id int32) *int32 {
	if id < 0 {
		return &c.extraColumn[^id]
	}
	return &c.denseColumn[id]
}

// column returns the column of an element once the model is assembled, or -1.
func (v *variable) column(at int) int {
	c := &v.owner.columns
	if v.sparse == nil {
		return int(c.denseColumn[int(v.base)+at]) - 1
	}
	if id, used := v.sparse[at]; used {
		return int(*c.slot(id)) - 1
	}
	return -1
}
