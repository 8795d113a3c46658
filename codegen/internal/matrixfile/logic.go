package matrixfile

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// Logic is what an LP or MPS file states beyond linear rows and one objective.
// Columns and rows go by their numbers in the file.
type Logic struct {
	Indicators []Indicator
	Semis      []Semi
	Sets       []Set
	Functions  []Function
	Products   []Product
	Objectives []model.Objective
}

// Label is a construct's name, which may be empty, and where the file states it.
type Label struct {
	Name         string
	Offset, Line int
}

// Indicator ties a row to whether a binary column has a value.
type Indicator struct {
	Label
	Row, Binary int32
	Value       float64
	// If says that the value implies the row, and OnlyIf that the row implies the value.
	If, OnlyIf bool
}

// Semi is a column that may be 0 as well as within its bounds.
type Semi struct {
	Label
	Column int32
}

// Set is a special ordered set.
type Set struct {
	Label
	Type    int
	Columns []int32
	Weights []float64
}

// InObjective stands for the objective where a row or a column is expected.
const InObjective = -1

// Product is a quadratic term of a row, or [InObjective].
type Product struct {
	Label
	Row, Left, Right int32
	Coef             float64
}

// IsEmpty reports whether the file is a plain linear one.
func (l *Logic) IsEmpty() bool {
	return len(l.Indicators)+len(l.Semis)+len(l.Sets)+len(l.Functions)+len(l.Products)+len(l.Objectives) == 0
}

// HasLinearCost reports whether the objective has no product and no piecewise-linear term.
func (l *Logic) HasLinearCost() bool {
	return !slices.ContainsFunc(l.Products, func(p Product) bool { return p.Row == InObjective }) &&
		!slices.ContainsFunc(l.Functions, func(f Function) bool { return f.InCost })
}

// uses reports whether any construct names column j.
func (l *Logic) uses(j int32) bool {
	return slices.ContainsFunc(l.Indicators, func(i Indicator) bool { return i.Binary == j }) ||
		slices.ContainsFunc(l.Semis, func(s Semi) bool { return s.Column == j }) ||
		slices.ContainsFunc(l.Sets, func(s Set) bool { return slices.Contains(s.Columns, j) }) ||
		slices.ContainsFunc(l.Functions, func(f Function) bool { return f.Result == j || slices.Contains(f.Args, j) })
}

// Site returns the layer's record of a constraint or an objective that has a whole name.
func Site(b *reformulate.Builder, name, file string, line int) *reformulate.Site {
	return b.Named(stem(name), name, file, line)
}

// FinishWith is [Source.Finish] for a file that may hold logic, which it makes linear.
func (s *Source) FinishWith(l *Logic, m *model.Model, cols, rows *Named) *diag.Diagnostic {
	if l.IsEmpty() {
		s.Finish(m, cols, rows)
		return nil
	}
	h := &handover{Source: s, Logic: l, m: m, cols: cols, taken: map[string]bool{m.ObjectiveName: true}}
	for name := range rows.All() {
		h.taken[name] = true
	}
	h.prepareFunctions()
	bodies, kept, fault := h.takeOutIndicators(rows)
	if fault != nil {
		return fault
	}
	// Restoring renumbers rows, and drops the last column.
	last := int32(m.NumCols() - 1)
	inBody := slices.ContainsFunc(bodies, func(b body) bool { return slices.Contains(b.Columns, last) })
	s.Literal = len(l.Products)+len(l.Objectives) > 0 || (inBody || l.uses(last)) && last >= 0 && IsHelperColumn(cols.Bytes(int(last)))
	s.Finish(m, cols, kept)

	h.b = reformulate.New(m)
	h.addSemis()
	if fault := cmp.Or(h.addIndicators(bodies), h.addSets(), h.addFunctions(), h.addProducts(), h.addObjectives()); fault != nil {
		return fault
	}
	h.b.Finish()
	if err := m.Validate(); err != nil {
		return &diag.Diagnostic{File: s.Name, Message: err.Error()}
	}
	return nil
}

// handover passes a file's constructs to the layer that makes them linear.
type handover struct {
	*Source
	*Logic
	m    *model.Model
	cols *Named
	b    *reformulate.Builder
	// taken holds the names of rows and constructs.
	taken map[string]bool
	// rowAt gives each row's number in the model, or -1 less its place among the indicators.
	rowAt []int32
}

// body is a row that holds only under a condition.
type body struct {
	model.Linear
	Label
	lower, upper float64
}

func (h *handover) takeOutIndicators(rows *Named) (bodies []body, kept *Named, fault *diag.Diagnostic) {
	m, old := h.m, *h.m
	h.rowAt = make([]int32, m.NumRows())
	for k, indicator := range h.Indicators {
		i := int(indicator.Row)
		if h.rowAt[i] < 0 {
			return nil, nil, h.ErrorAt(indicator.Offset, "the row %s has an indicator already", rows.Bytes(i))
		}
		h.rowAt[i] = int32(-1 - k)
		index, coefs := m.Matrix.Line(i)
		widen(m.RowLower[i:i+1], m.RowUpper[i:i+1])
		bodies = append(bodies, body{model.Linear{Columns: index, Coefs: coefs}, Label{Name: rows.Name(i), Line: int(rows.Lines[i])}, m.RowLower[i], m.RowUpper[i]})
	}
	m.RowLower, m.RowUpper, m.Matrix, kept = nil, nil, model.Sparse{Start: []int{0}}, new(Named)
	for i, at := range h.rowAt {
		if at == 0 {
			index, coefs := old.Matrix.Line(i)
			h.rowAt[i] = m.AddRow(old.RowLower[i], old.RowUpper[i], index, coefs)
			kept.Declare(rows.Bytes(i), int(rows.Lines[i]))
		}
	}
	return bodies, kept, nil
}

// site gives a construct a name that no other has: its own, or else kind and a number.
func (h *handover) site(label Label, kind string, k int) *reformulate.Site {
	name := cmp.Or(label.Name, kind+strconv.Itoa(k+1))
	for h.taken[name] {
		name += "_"
	}
	h.taken[name] = true
	return Site(h.b, name, h.Name, label.Line)
}

func (h *handover) addSemis() {
	done := map[int32]bool{}
	for _, semi := range h.Semis {
		if j := semi.Column; !done[j] {
			semi.Name, done[j] = "semi("+h.cols.Name(int(j))+")", true
			h.b.SemiContinuous(h.site(semi.Label, "", 0), j, h.m.ColLower[j], h.m.ColUpper[j])
		}
	}
}

func (h *handover) isBinary(j int32) bool {
	return h.m.Integer[j] && h.m.ColLower[j] > -1 && h.m.ColUpper[j] < 2
}

// makeBinary does as Gurobi does to a column that stands for a truth. No other solver takes such a file.
func (h *handover) makeBinary(j int32, offset int) {
	if m := h.m; !h.isBinary(j) {
		h.WarnAt(offset, "%s stands for true or false here, and so is made binary", h.cols.Bytes(int(j)))
		m.Integer[j], m.ColLower[j], m.ColUpper[j] = true, max(m.ColLower[j], 0), min(m.ColUpper[j], 1)
	}
}

func equals(j int32, value float64) reformulate.Condition {
	return reformulate.Equal(reformulate.Column(j), reformulate.Constant(value))
}

func (h *handover) addIndicators(bodies []body) *diag.Diagnostic {
	for k, i := range h.Indicators {
		if i.Value != 0 && i.Value != 1 {
			return h.ErrorAt(i.Offset, "an indicator's value is 0 or 1, not %v", i.Value)
		}
		on, holds := equals(i.Binary, i.Value), reformulate.Between(bodies[k].lower, bodies[k].Linear, bodies[k].upper)
		var ways []reformulate.Condition
		if i.If {
			ways = append(ways, reformulate.Implies(on, holds))
		}
		if i.OnlyIf {
			ways = append(ways, reformulate.Implies(holds, on))
		}
		h.b.Require(Site(h.b, bodies[k].Name, h.Name, bodies[k].Line), reformulate.And(ways...))
	}
	return nil
}

func (h *handover) addSets() *diag.Diagnostic {
	for k, set := range h.Sets {
		if slices.ContainsFunc(set.Weights, func(weight float64) bool { return math.IsInf(weight, 0) }) {
			return h.ErrorAt(set.Offset, "a set's weights must be finite")
		}
		if err := h.b.OrderedSet(h.site(set.Label, "sos", k), set.Type, set.Columns, set.Weights); err != nil {
			return h.ErrorAt(set.Offset, "%v", err)
		}
	}
	return nil
}

func (h *handover) objectiveSite(line int) *reformulate.Site {
	site := Site(h.b, cmp.Or(h.m.ObjectiveName, "objective"), h.Name, line)
	site.Objective = true
	return site
}

func (h *handover) addCost(f model.Linear) {
	for k, j := range f.Columns {
		h.m.Cost[j] += f.Coefs[k]
	}
	h.m.Constant += f.Constant
}

func (h *handover) addProducts() *diag.Diagnostic {
	sites := map[int32]*reformulate.Site{}
	for _, p := range h.Products {
		switch {
		case p.Coef == 0:
			continue
		case math.Abs(p.Coef) >= portable.Infinity:
			return h.ErrorAt(p.Offset, "this coefficient is too large")
		case p.Row != InObjective && h.rowAt[p.Row] < 0:
			return h.ErrorAt(p.Offset, "the row of an indicator cannot have a quadratic term")
		case sites[p.Row] != nil:
		case p.Row == InObjective:
			sites[p.Row] = h.objectiveSite(p.Line)
		default:
			sites[p.Row] = Site(h.b, h.m.RowName(int(h.rowAt[p.Row])), h.Name, p.Line)
		}
		term, err := h.b.Times(sites[p.Row], reformulate.Column(p.Left).Times(p.Coef), reformulate.Column(p.Right))
		switch {
		case err != nil:
			return h.ErrorAt(p.Offset, "%v", err)
		case p.Row == InObjective:
			h.addCost(term)
		default:
			h.b.AddToRow(h.rowAt[p.Row], term)
		}
	}
	return nil
}

func (h *handover) addObjectives() *diag.Diagnostic {
	if len(h.Objectives) == 0 {
		return nil
	}
	if !h.HasLinearCost() {
		return &diag.Diagnostic{File: h.Name, Message: "where there are several objectives, each must be linear"}
	}
	for k := range h.Objectives {
		h.Objectives[k].Maximize = h.m.Maximize
	}
	h.m.SetObjectives(h.Objectives)
	return nil
}
