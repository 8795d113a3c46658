package eval

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// function is a term that is not linear, such as a maximum. Its site says which. Its forms hold provisional IDs.
type function struct {
	site *tree.Expr
	// key holds the dummy indices around it.
	key       []symbol.ID
	id        int32
	args      []model.Linear
	condition reformulate.Condition
	curve     *model.Curve
	// value, once the term is made linear, is a form in columns.
	value *model.Linear
}

// addFunction adds a term for f, and returns its constant, which is 0.
func (m *machine) addFunction(f *function) float64 {
	ev := m.ev
	if slices.ContainsFunc(f.args, func(arg model.Linear) bool { return !isFinite(arg.Constant) }) {
		m.overflow(f.site)
	}
	f.key = slices.Clone(m.slots[:f.site.Scope.Depth()])
	func() {
		ev.mu.Lock()
		defer ev.mu.Unlock()
		f.id = ev.addExtra(extra{function: f}, f.site.Span)
	}()
	m.addTerm(f.id, 1)
	return 0
}

// addForm adds the terms of f, and returns its constant.
func (m *machine) addForm(f model.Linear) float64 {
	for k, id := range f.Columns {
		m.addTerm(id, f.Coefs[k])
	}
	return f.Constant
}

// form compiles a linear expression, or a number, to give its terms apart from the machine's.
func (ev *evaluator) form(e *tree.Expr) func(*machine) model.Linear {
	terms := ev.linear(e)
	return func(m *machine) model.Linear {
		start := len(m.cols)
		return m.takeForm(e, start, terms(m))
	}
}

// takeForm takes the terms from start on off the machine.
func (m *machine) takeForm(e *tree.Expr, start int, constant float64) model.Linear {
	m.mergeTerms(start)
	f := model.Linear{Constant: widen(constant)}
	if len(m.cols) > start {
		f.Columns, f.Coefs = slices.Clone(m.cols[start:]), slices.Clone(m.coefs[start:])
	}
	if slices.ContainsFunc(f.Coefs, func(coef float64) bool { return !(math.Abs(coef) < math.MaxFloat64) }) {
		m.fail(e, "a coefficient overflows: it is too large for a number")
	}
	m.truncateTerms(start)
	m.countForms(e, 1, float64(len(f.Columns)))
	return f
}

// countForms keeps forms, each far larger than a nonzero, from filling the memory.
func (m *machine) countForms(e *tree.Expr, forms, terms float64) {
	const termsPerForm = 10
	if terms == 0 {
		return
	}
	ev := m.ev
	size := ev.formTerms.Add(int64(min(termsPerForm*forms+terms, math.MaxInt32)))
	if size > int64(ev.blindLimit()) {
		panic(limitFault(e.Span, "%s makes the model's logic too large; --max-model-size raises the limit", e.Span.Text()))
	}
	const nonzerosPerTerm = 6
	ev.checkMemory(e.Span, float64(ev.rows), 0, float64(ev.nonzeros.Load()+nonzerosPerTerm*size))
}

// forms compiles a list, which may hold indexed ones.
func (ev *evaluator) forms(list []*tree.Expr) func(*machine) []model.Linear {
	run := ev.items(list, func(e *tree.Expr) visitor {
		form := ev.form(e)
		return func(m *machine) bool {
			f := form(m)
			m.forms = append(m.forms, f)
			m.ev.checkSetSize(e.Span, float64(len(m.forms)))
			return true
		}
	})
	return func(m *machine) []model.Linear { return gather(m, &m.forms, nil, run) }
}

// functionName returns abs, min or max for a call or an iterated operator.
func functionName(e *tree.Expr) string {
	if e.Op == tree.Call {
		return e.Text
	}
	return string(e.Op)
}

// extremeTerm compiles abs, min or max.
func (ev *evaluator) extremeTerm(e *tree.Expr) linearFn {
	list, name := e.Args, functionName(e)
	if e.Domain != nil {
		list = []*tree.Expr{{Op: tree.Each, Domain: e.Domain, Args: e.Args}}
	}
	forms, harmless := ev.forms(list), map[string]float64{"min": math.Inf(1), "max": math.Inf(-1), "abs": math.NaN()}[name]
	return func(m *machine) float64 {
		args := forms(m)
		if len(args) == 0 {
			m.fail(e, "this %s is over an empty set, so it has no value", name)
		}
		if args = slices.DeleteFunc(args, func(arg model.Linear) bool { return arg.Constant == harmless }); len(args) == 0 {
			m.overflow(e)
		}
		return m.addFunction(&function{site: e, args: args})
	}
}

// conditionalTerm compiles an if whose condition has variables.
func (ev *evaluator) conditionalTerm(e *tree.Expr) linearFn {
	condition, then, otherwise := ev.condition(e.Args[0]), ev.form(e.Args[1]), ev.form(e.Args[2])
	return func(m *machine) float64 {
		c := condition(m)
		switch holds, known := c.Constant(); {
		case !known:
			return m.addFunction(&function{site: e, condition: c, args: []model.Linear{then(m), otherwise(m)}})
		case holds:
			return m.addForm(then(m))
		}
		return m.addForm(otherwise(m))
	}
}

func (ev *evaluator) numberOfTerm(e *tree.Expr) linearFn {
	forms := ev.forms(e.Args)
	return func(m *machine) float64 { return m.addFunction(&function{site: e, args: forms(m)}) }
}

func (ev *evaluator) isFunction(id int32) bool { return id < 0 && ev.lookup(id).function != nil }

// eachForm visits the forms that the function depends on.
func (f *function) eachForm(visit func(model.Linear)) {
	for _, arg := range f.args {
		visit(arg)
	}
	f.condition.Forms(visit)
}
