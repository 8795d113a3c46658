package eval

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// param is the state of a parameter. The values of a symbolic one are IDs.
type param struct {
	readiness
	// dense holds the complement of each value's bits, so that 0 means none.
	// Where it would be too large it is nil, and the maps serve.
	dense    []atomic.Uint64
	sparse   map[int]float64
	mu       sync.RWMutex
	computed map[int]float64

	// compute gives and checks the value of an element with no data; nil if there is none.
	compute numberFn
	// constant, if hasConstant, is what compute would give for every element.
	constant    float64
	hasConstant bool
	// given holds the subscripts of the data, if they are still needed.
	given *symbol.Set
	// isPatched says that let has given values which given does not cover.
	isPatched bool
	violation violationFn
}

func (ev *evaluator) param(decl *tree.Decl) *param { return ready(ev, decl, (*evaluator).prepareParam) }

func (ev *evaluator) prepareParam(p *param) {
	decl, data := p.decl, ev.currentData(p.decl)
	// Pages that are never written cost nothing, so a computed parameter can afford many.
	if size := p.shape.size; size <= max(1<<20, 16*len(data.Values)) || decl.Value != nil && size <= 1<<25 {
		p.dense = make([]atomic.Uint64, size)
	} else {
		p.sparse, p.computed = make(map[int]float64, len(data.Values)), map[int]float64{}
	}
	// A set's size may be asked for while the parameter's own expression is still being compiled.
	p.compute = raise[float64](faultAt(decl.Span, "%s is defined in terms of itself", decl.Name))
	p.violation = ev.restrictions(decl)
	faults := ev.bindValues(p, data)
	ev.prepareDefault(p, data)
	// The attributes may name other elements, so they wait until all are in place.
	ev.checkValues(p, data, &faults)
	ev.raiseDataErrors(faults)
	if p.hasConstant || decl.Displayed {
		p.given = symbol.NewSet(max(decl.Arity(), 1), data.Keys)
	}
	if ev == ev.root && decl.Arity() > 0 && len(data.Values) > 0 && !ev.program.LateRows {
		// The rest of the data has served; leastTerms looks at one value. A default alone stays, since blocks may read it again.
		*data = tree.Data{Values: []float64{data.Values[0]}, HasDefault: data.HasDefault, Span: data.Span}
	}
	if decl.Arity() == 0 {
		if _, known := p.stored(0); !known && p.compute == nil {
			ev.raiseDataFault(missingScalar(decl))
		}
		p.constant = p.value(ev.main(), 0, nil)
	}
}

func missingScalar(decl *tree.Decl) *fault {
	f := faultAt(decl.Span, "parameter %s has no value; give it in a data file, or with --set %[1]s=VALUE", decl.Name)
	f.missing = decl
	return f
}

func assignmentHint(decl *tree.Decl) []string {
	for _, condition := range decl.Conditions {
		if condition.Op == tree.Equal {
			return []string{"as the parameter has data, its = only checks that data; write default to define the other elements"}
		}
	}
	return nil
}

// tableHint explains an element that a table left with no value.
func (ev *evaluator) tableHint(decl *tree.Decl) []string {
	statements := slices.Concat(ev.program.Before, ev.program.After)
	if decl.Stage != nil {
		statements = decl.Stage.Statements
	}
	for _, statement := range statements {
		if s, ok := statement.(*tree.TableIn); ok && slices.Contains(s.Params, decl) && len(s.Args) > 1 && ev.owner(decl).tableData[decl] != nil {
			return []string{fmt.Sprintf("its cell in %s is empty, or no row has its key; write a value there, or declare %s with a default", s.Args[1].Span.Text(), decl.Name)}
		}
	}
	return nil
}

// A violationFn says what is wrong with a value of the element in the slots, or returns "".
type violationFn = func(m *machine, value float64) string

// restrictions compiles a parameter's attributes; it returns nil if any value will do.
func (ev *evaluator) restrictions(decl *tree.Decl) violationFn {
	if len(decl.Conditions) == 0 && !decl.Integer {
		return nil
	}
	tests := make([]func(*machine, float64) bool, len(decl.Conditions))
	for i, condition := range decl.Conditions {
		tests[i] = ev.restriction(decl, condition)
	}
	return func(m *machine, value float64) string {
		switch {
		case decl.Binary && value != 0 && value != 1:
			return "is not binary"
		case decl.Integer && value != math.Floor(value):
			return "is not an integer"
		}
		for i, test := range tests {
			if at := decl.Conditions[i].Span; !test(m, value) {
				return fmt.Sprintf("is not %s, as %s:%d demands", at.Text(), at.File.Name, at.Line())
			}
		}
		return ""
	}
}

func (ev *evaluator) restriction(decl *tree.Decl, c tree.Condition) func(*machine, float64) bool {
	holds := outcomesOf(c.Op)
	switch {
	case c.Op == tree.In:
		has := ev.membership(c.Operand)
		return func(m *machine, value float64) bool {
			id := symbol.ID(value)
			if !decl.Symbolic {
				id = m.symbolOf(c.Operand, value)
			}
			return has(m, []symbol.ID{id})
		}
	case decl.Symbolic:
		limit := ev.symbol(c.Operand)
		return func(m *machine, value float64) bool { return holds[1+m.ev.symbols.Compare(symbol.ID(value), limit(m))] }
	}
	limit := ev.number(c.Operand)
	return func(m *machine, value float64) bool { return holds.between(value, limit(m)) }
}

func (p *param) spell(symbols *symbol.Table, value float64) string {
	if p.decl.Symbolic {
		return symbols.Quoted(symbol.ID(value))
	}
	return symbol.FormatNumber(value)
}

func (ev *evaluator) bindValues(p *param, data *tree.Data) (faults dataErrors) {
	m, arity := ev.main(), p.decl.Arity()
	for i := 0; i < len(data.Values) && !faults.isFull(); i++ {
		m.tick()
		key := data.Keys[i*arity : (i+1)*arity]
		if at := p.shape.position(m, key); at < 0 {
			faults.add(data.Blame(i, p.outside(ev.symbols, key)))
		} else if !p.bind(at, data.Values[i]) {
			faults.add(data.Blame(i, ev.symbols.Element(p.decl.Name, key)+" is given twice"))
		}
	}
	return faults
}

func (ev *evaluator) checkValues(p *param, data *tree.Data, faults *dataErrors) {
	m, arity, violation := ev.main(), p.decl.Arity(), p.violation
	for i := 0; i < len(data.Values) && violation != nil && !faults.isFull(); i++ {
		m.tick()
		key, value := data.Keys[i*arity:(i+1)*arity], data.Values[i]
		if len(*faults) > 0 && p.shape.position(m, key) < 0 {
			continue
		}
		copy(m.slots[:], key)
		if problem := violation(m, value); problem != "" {
			faults.add(data.Blame(i, fmt.Sprintf("%s = %s %s", ev.symbols.Element(p.decl.Name, key), p.spell(ev.symbols, value), problem)))
		}
	}
}

// bind stores a value of the data, and reports whether it is the element's first.
func (p *param) bind(at int, value float64) bool {
	if p.dense != nil {
		return p.dense[at].Swap(^math.Float64bits(value)) == 0
	}
	before := len(p.sparse)
	p.sparse[at] = value
	return len(p.sparse) > before
}

func (ev *evaluator) prepareDefault(p *param, data *tree.Data) {
	decl, violation := p.decl, p.violation
	e, source := decl.Value, constant(data.Default)
	if e == nil {
		e = decl.Default
	}
	switch {
	case e == nil && !data.HasDefault && !decl.IsStart:
		p.compute = nil
		return
	case e != nil && decl.Symbolic:
		id := ev.symbol(e)
		source = func(m *machine) float64 { return float64(id(m)) }
	case e != nil:
		source = ev.number(e)
	}
	p.compute = source
	if violation != nil {
		p.compute = func(m *machine) float64 {
			value := source(m)
			if problem := violation(m, value); problem != "" {
				panic(m.faultIn(decl.Span, decl, innermost(decl.Domain), "the value "+p.spell(m.ev.symbols, value)+" "+problem))
			}
			return value
		}
	}
	// Display shows just the elements that were asked for, so then each must be stored.
	uniform := decl.Arity() > 0 && !decl.Displayed && (e == nil || e.Free == 0)
	for _, condition := range decl.Conditions {
		uniform = uniform && condition.Operand.Free == 0
	}
	if m := ev.main(); uniform && p.shape.size > 0 {
		p.hasConstant = m.succeeds(func() { p.constant = call(m, &p.readiness, 0, nil, p.compute) })
	}
}

func innermost(d *tree.Domain) *tree.Dummy {
	if len(d.Dummies) == 0 {
		return nil
	}
	return d.Dummies[len(d.Dummies)-1]
}

func (p *param) stored(at int) (float64, bool) {
	if p.dense != nil {
		bits := p.dense[at].Load()
		return math.Float64frombits(^bits), bits != 0
	}
	if value, known := p.sparse[at]; known || p.hasConstant {
		return value, known
	}
	p.mu.RLock()
	defer p.mu.RUnlock()
	value, known := p.computed[at]
	return value, known
}

// value returns the element at a position, and computes it the first time if it must.
func (p *param) value(m *machine, at int, site *tree.Expr) float64 {
	value, known := p.stored(at)
	switch {
	case known:
		return value
	case p.hasConstant:
		return p.constant
	case p.compute == nil:
		f := m.faultIn(site.Span, site.Owner, site.Scope, p.element(m.ev.symbols, at)+" has no value")
		if !m.quiet {
			f.notes = slices.Concat(f.notes, assignmentHint(p.decl), m.ev.tableHint(p.decl))
		}
		panic(f)
	}
	value = call(m, &p.readiness, at, site, p.compute)
	if p.dense != nil {
		p.dense[at].Store(^math.Float64bits(value))
		return value
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	// Past this many, an element is computed again rather than kept.
	if len(p.computed) < m.ev.Limits.SetSize/4+1 {
		p.computed[at] = value
	}
	return value
}

func (ev *evaluator) paramValue(ref *tree.Expr) numberFn {
	p := ev.param(ref.Decl)
	switch {
	case p.failure != nil:
		return raise[float64](p.failure)
	case len(ref.Args) == 0:
		return constant(p.constant)
	}
	locate, dense := ev.locator(&p.readiness, ref), p.dense
	if dense == nil {
		return func(m *machine) float64 { return p.value(m, locate(m), ref) }
	}
	return func(m *machine) float64 {
		at := locate(m)
		if bits := dense[at].Load(); bits != 0 {
			return math.Float64frombits(^bits)
		}
		if p.hasConstant {
			return p.constant
		}
		return p.value(m, at, ref)
	}
}
