package eval

import (
	"context"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/model"
)

// Expectation is a set over which the objective takes a mean: each of its terms
// with a subscript from the set is weighted by the same probabilities.
type Expectation struct {
	Members       []model.Symbol
	Probabilities []float64
	// Subscripts gives, for each variable of those terms, which of its subscripts is the member.
	Subscripts map[string]int
}

// Expectations finds the sets over which the objective takes a mean.
func (c *Compiled) Expectations(ctx context.Context) (found []Expectation, err error) {
	if c.Blocks != nil {
		return c.root.framing.expectations, nil
	} else if c.root.objective == nil {
		return nil, nil
	}
	err = c.runChild(ctx, solution{}, nil, func(ev *evaluator) { found = ev.expectations(c.root.objective.decl) })
	return found, err
}

func (ev *evaluator) expectations(objective *tree.Decl) (found []Expectation) {
	w := &weigher{evaluator: ev, bySet: map[setComponent]*Expectation{}}
	w.walk(objective.Value, nil)
	for _, e := range w.inOrder {
		if e.Probabilities != nil {
			found = append(found, *e)
		}
	}
	return found
}

type weigher struct {
	*evaluator
	bySet   map[setComponent]*Expectation
	inOrder []*Expectation
}

// setComponent tells where a dummy index takes its values from, by the set's text.
type setComponent struct {
	set       string
	component int
}

// multiplier is a number that a term is multiplied or divided by.
type multiplier struct {
	*tree.Expr
	divides bool
}

// walk visits each variable of a linear expression with the numbers that multiply it.
func (w *weigher) walk(e *tree.Expr, by []multiplier) {
	if e == nil || e.Type != tree.Linear {
		return
	}
	if e.Op == tree.Ref {
		for position, arg := range e.Args {
			if arg.Op == tree.Index && arg.Dummy.Set != nil && arg.Dummy.Set.Free == 0 {
				w.weigh(e.Decl.Name, position, arg.Dummy, by)
			}
		}
		return
	}
	for k, arg := range e.Args {
		if e.Op == tree.Multiply && arg.Type != tree.Linear {
			by = append(slices.Clip(by), multiplier{arg, e.Ops[k] == tree.Divide})
		}
	}
	for _, arg := range e.Args {
		w.walk(arg, by)
	}
}

// weigh notes one term's subscript. A set loses its probabilities when a term lacks them.
func (w *weigher) weigh(variable string, position int, dummy *tree.Dummy, by []multiplier) {
	key := setComponent{dummy.Set.Span.Text(), dummy.Component}
	e, seen := w.bySet[key]
	if seen && e.Probabilities == nil {
		return
	}
	var members []symbol.ID
	var probabilities []float64
	by = slices.DeleteFunc(slices.Clone(by), func(f multiplier) bool {
		return f.Free == 0 && !f.divides && !isFraction(f.Expr) || f.Free != 0 && (f.divides || f.Free != 1<<dummy.Slot)
	})
	if len(by) > 0 {
		w.main().succeeds(func() {
			members = w.distinct(dummy)
			probabilities = w.probabilities(dummy, members, by)
		})
	}
	if !seen {
		e = &Expectation{Probabilities: probabilities, Subscripts: map[string]int{}}
		w.bySet[key], w.inOrder = e, append(w.inOrder, e)
		for k := range probabilities {
			_, numeric := w.symbols.Number(members[k])
			e.Members = append(e.Members, model.Symbol{Text: w.symbols.Text(members[k]), Numeric: numeric})
		}
	}
	alike := slices.EqualFunc(e.Probabilities, probabilities, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*a })
	if earlier, known := e.Subscripts[variable]; !alike || known && earlier != position {
		e.Probabilities = nil
	}
	e.Subscripts[variable] = position
}

func (w *weigher) distinct(dummy *tree.Dummy) (members []symbol.ID) {
	set, seen := w.set(dummy.Set)(w.main()), map[symbol.ID]bool{}
	for k := range set.Len() {
		if id := set.At(k)[dummy.Component]; !seen[id] {
			seen[id], members = true, append(members, id)
		}
	}
	return members
}

// probabilities looks among multipliers that are constant, or depend on the dummy alone, for
// p[s], w[s] / total or 1 / n, and returns its values if they sum to 1.
func (w *weigher) probabilities(dummy *tree.Dummy, members []symbol.ID, by []multiplier) []float64 {
	m, scales := w.main(), []float64{1}
	var shapes [][]float64
	for _, f := range by {
		switch {
		case f.divides:
			scales = append(scales, 1/w.number(f.Expr)(m))
		case f.Free == 0:
			scales = append(scales, w.number(f.Expr)(m))
		default:
			value, shape := w.number(f.Expr), make([]float64, len(members))
			for k, id := range members {
				*m.slot(dummy.Slot) = id
				shape[k] = value(m)
			}
			shapes = append(shapes, shape)
		}
	}
	for _, shape := range append(shapes, slices.Repeat([]float64{1}, len(members))) {
		for _, scale := range scales {
			if scaled := asProbabilities(shape, scale); scaled != nil {
				return scaled
			}
		}
	}
	return nil
}

// isFraction reports whether a constant is written with a division, and so is no mere price.
func isFraction(e *tree.Expr) bool {
	return e.Has(func(part *tree.Expr) bool {
		if part.Op == tree.Ref && part.Decl.Kind == tree.ParamDecl && part.Decl.Value != nil {
			part = part.Decl.Value
		}
		return slices.Contains(part.Ops, tree.Divide)
	})
}

func asProbabilities(weights []float64, scale float64) []float64 {
	// Probabilities are often typed with two or three digits.
	const slack = 0.0101
	scaled, sum := make([]float64, len(weights)), 0.0
	for k, weight := range weights {
		scaled[k] = weight * scale
		sum += scaled[k]
	}
	if len(scaled) < 2 || slices.Min(scaled) < 0 || !(math.Abs(sum-1) <= slack) {
		return nil
	}
	return scaled
}
