package eval

import (
	"math"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// The closures that expressions compile to.
type (
	numberFn = func(*machine) float64
	symbolFn = func(*machine) symbol.ID
	textFn   = func(*machine) string
	testFn   = func(*machine) bool
	setFn    = func(*machine) *symbol.Set
	// A linearFn adds its terms to the machine's, and returns its constant.
	linearFn = func(*machine) float64
	// A visitor is the body of a loop; it returns false to end the loop.
	visitor = func(*machine) bool
)

// machine is the state of one goroutine's evaluation.
type machine struct {
	slots [tree.MaxSlots]symbol.ID
	id    int
	ev    *evaluator
	// statement is where a limit that no expression is to blame for is reported.
	statement tree.Span
	ticks     int
	quiet     bool
	// strained says that a fault which nobody read was that of a limit.
	strained bool

	// stack holds tuples, candidate positions and the slots of callers.
	stack  []symbol.ID
	frames []frame
	depth  recursion
	gathering

	// cols and coefs hold the terms of the rows being made.
	cols  []int32
	coefs []float64
	// counted is how many of them the count of nonzeros includes.
	counted int
	// seen is the hash table by which terms are merged.
	seen []int32

	// Keeps two machines off one cache line.
	_ [64]byte
}

// gathering is what the innermost loop adds to.
type gathering struct {
	total      float64
	tuples     []symbol.ID
	builder    *symbol.Builder
	common     *symbol.Set
	values     []float64
	forms      []model.Linear
	conditions []reformulate.Condition
	// formStart is where the terms of an iterated product begin.
	formStart int
}

// frame is a call of a declaration's expression.
type frame struct {
	site *tree.Expr
	// The caller's slots lie on the stack, from base.
	base, count int
}

func (m *machine) slot(i int) *symbol.ID { return &m.slots[i&(tree.MaxSlots-1)] }

// push evaluates a tuple onto the stack.
func (m *machine) push(components []symbolFn) []symbol.ID {
	base := len(m.stack)
	for _, component := range components {
		id := component(m)
		m.stack = append(m.stack, id)
	}
	return m.stack[base:]
}

func (m *machine) pop(tuple []symbol.ID) { m.stack = m.stack[:len(m.stack)-len(tuple)] }

// tick counts a turn of a loop.
func (m *machine) tick() { m.spend(1) }

// spend counts work, so that no long stretch of it goes without a poll.
func (m *machine) spend(turns int) {
	if m.ticks -= turns; m.ticks < 0 {
		m.poll()
	}
}

// cancelled unwinds a run whose context has ended.
type cancelled struct{}

func (m *machine) poll() {
	m.ticks = 1 << 13
	if m.ev.ctx.Err() != nil {
		panic(cancelled{})
	}
	m.countTerms()
}

// countTerms brings the model's count of nonzeros up to date with the machine's terms.
func (m *machine) countTerms() {
	if change := len(m.cols) - m.counted; change != 0 {
		m.counted = len(m.cols)
		if total := m.ev.nonzeros.Add(int64(change)); change > 0 {
			m.ev.checkModelSize(m.statement, "nonzeros", float64(total))
			m.ev.checkPace(m.statement, total)
			m.ev.checkMemory(m.statement, float64(m.ev.rows), 0, float64(total))
		}
	}
}

// try runs work, and if that faults puts the machine back as it was.
func (m *machine) try(work func()) (f *fault) {
	stack, frames, terms, depth, gathering := len(m.stack), len(m.frames), len(m.cols), m.depth, m.gathering
	defer func() {
		caught := recover()
		if caught == nil {
			return
		}
		if f, _ = caught.(*fault); f == nil {
			panic(caught)
		}
		for len(m.frames) > frames {
			m.leave()
		}
		m.stack, m.depth, m.gathering = m.stack[:stack], depth, gathering
		m.truncateTerms(min(terms, len(m.cols)))
	}()
	work()
	return nil
}

// succeeds is try for work whose fault nobody will read, and so need not be put in words.
func (m *machine) succeeds(work func()) bool {
	outer := m.quiet
	m.quiet = true
	f := m.try(work)
	m.quiet = outer
	m.strained = m.strained || f != nil && f.isLimit
	return f == nil
}

// ventures is succeeds for work that only saves time. Reaching a limit is slow,
// so once such work has reached one, no more is tried.
func (m *machine) ventures(work func()) bool { return !m.strained && m.succeeds(work) }

func (m *machine) truncateTerms(n int) { m.cols, m.coefs = m.cols[:n], m.coefs[:n] }

// recursion measures calls inside one another.
type recursion struct {
	calls int
	// height sums the nesting of the expressions called, which is what fills the stack.
	height int
}

// deepen counts a call, and reports whether it is time for a fresh stack.
func (r *recursion) deepen(decl *tree.Decl, at tree.Span, limit int) bool {
	const heightPerCall, heightPerStack = 10, 1 << 13
	before := r.height
	r.calls++
	if r.height += decl.Height + 1; r.calls > limit || r.height/heightPerCall > limit {
		panic(limitFault(at, "%s needs values that are computed from others %d levels deep: if the recursion has an end, --max-recursion raises the limit", decl.Name, r.calls))
	}
	return before/heightPerStack != r.height/heightPerStack
}

// onFreshStack runs work on a goroutine of its own, as one goroutine's stack has a fixed limit.
func onFreshStack(work func()) {
	caught := make(chan any)
	go func() {
		defer func() { caught <- recover() }()
		work()
	}()
	if c := <-caught; c != nil {
		panic(c)
	}
}

// call evaluates an expression of a declaration, for the element at a position of its shape.
func call[T any](m *machine, r *readiness, at int, site *tree.Expr, fn func(*machine) T) T {
	decl, depth := r.decl, m.depth
	needsStack := m.depth.deepen(decl, decl.Span, m.ev.Limits.Recursion)
	if m.ev != m.ev.root && belongsToRoot(decl) && !m.ev.rootGrew.Load() {
		m.ev.rootGrew.Store(true)
	}
	m.frames = append(m.frames, frame{site, len(m.stack), decl.Slots})
	m.stack = append(m.stack, m.slots[:decl.Slots]...)
	r.shape.key(at, m.slots[:decl.Arity()])
	m.tick()
	var result T
	if needsStack {
		result = callOnFreshStack(m, fn)
	} else {
		result = fn(m)
	}
	m.leave()
	m.depth = depth
	return result
}

func callOnFreshStack[T any](m *machine, fn func(*machine) T) (result T) {
	onFreshStack(func() { result = fn(m) })
	return result
}

func (m *machine) leave() {
	top := m.frames[len(m.frames)-1]
	copy(m.slots[:], m.stack[top.base:top.base+top.count])
	m.frames, m.stack = m.frames[:len(m.frames)-1], m.stack[:top.base]
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// finite returns the result of an operation, unless it has overflowed.
func (m *machine) finite(e *tree.Expr, v float64) float64 {
	// The shorter test v-v != 0 would be fused with the product that gave v, and see its rounding.
	if !isFinite(v) {
		m.overflow(e)
	}
	return v
}

func (m *machine) overflow(e *tree.Expr) {
	m.fail(e, "%s overflows: it is too large for a number", e.Span.Text())
}

// numberOf converts a symbol, which may be a string of digits, to a number.
func (m *machine) numberOf(e *tree.Expr, id symbol.ID) float64 {
	if id < symbol.FirstEntry {
		return float64(id)
	}
	return m.numberOfEntry(e, id)
}

func (m *machine) numberOfEntry(e *tree.Expr, id symbol.ID) float64 {
	if v, numeric := m.ev.symbols.Number(id); numeric {
		return v
	}
	return m.parseNumber(e, m.ev.symbols.Text(id))
}

func (m *machine) parseNumber(e *tree.Expr, text string) float64 {
	v, ok := symbol.ParseNumber(text)
	if !ok || !isFinite(v) {
		m.fail(e, "a number is needed, but %s is the symbol '%.100s'", e.Span.Text(), text)
	}
	return v
}

func (m *machine) symbolOf(e *tree.Expr, v float64) symbol.ID {
	if id, small := symbol.Small(v); small {
		return id
	}
	m.checkSymbols(e)
	return m.ev.symbols.OfNumber(v)
}

// checkSymbols keeps computed strings and fractions from filling the memory.
func (m *machine) checkSymbols(e *tree.Expr) {
	const bytesPerMember = 4
	if m.ev.symbols.Bytes()-m.ev.loadedSymbolBytes > bytesPerMember*int64(m.ev.Limits.SetSize)+1<<20 {
		panic(limitFault(e.Span, "the model computes too many distinct symbols; --max-set-size raises the limit"))
	}
}
