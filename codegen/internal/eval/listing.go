package eval

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// items compiles a list to visit its items in turn, and those of an indexed list for each of its tuples.
func (ev *evaluator) items(list []*tree.Expr, leaf func(*tree.Expr) visitor) visitor {
	if len(list) == 0 {
		return constant(true)
	}
	return allOf(compileAll(list, func(e *tree.Expr) visitor {
		switch e.Op {
		case tree.Each:
			return ev.loop(e.Domain, nil, nil, ev.items(e.Args, leaf))
		case tree.List:
			return ev.items(e.Args, leaf)
		}
		return leaf(e)
	}))
}

func isListed(e *tree.Expr) bool { return e.Op == tree.Each }

// numbers compiles a list to give all its numbers.
func (ev *evaluator) numbers(list []*tree.Expr) func(*machine) []float64 {
	return ev.valueList(list, ev.number)
}

// symbolList compiles a list to give the IDs of its numbers and symbols, which are equal just where those are.
func (ev *evaluator) symbolList(list []*tree.Expr) func(*machine) []float64 {
	return ev.valueList(list, func(e *tree.Expr) numberFn {
		id := ev.symbol(e)
		return func(m *machine) float64 { return float64(id(m)) }
	})
}

func (ev *evaluator) numberOf(e *tree.Expr) numberFn {
	listed := ev.symbolList(e.Args)
	return func(m *machine) (count float64) {
		all := listed(m)
		for _, id := range all[1:] {
			if id == all[0] {
				count++
			}
		}
		return count
	}
}

func (ev *evaluator) valueList(list []*tree.Expr, compile func(*tree.Expr) numberFn) func(*machine) []float64 {
	run := ev.items(list, func(e *tree.Expr) visitor {
		number := compile(e)
		return func(m *machine) bool {
			value := number(m)
			m.values = append(m.values, value)
			m.ev.checkSetSize(e.Span, float64(len(m.values)))
			return true
		}
	})
	return func(m *machine) []float64 { return gather(m, &m.values, nil, run) }
}

// members compiles a set to give its members, with spaces between.
func (ev *evaluator) members(e *tree.Expr) textFn {
	members := ev.set(e)
	return func(m *machine) string {
		set := members(m)
		m.spend(set.Len())
		words := make([]string, set.Len())
		for i := range words {
			words[i] = ev.symbols.Tuple(set.At(i))
		}
		return strings.Join(words, " ")
	}
}

func (ev *evaluator) print(s *tree.Print) visitor {
	var words []string
	gather := ev.items(s.Items, func(e *tree.Expr) visitor {
		var text textFn
		if e.Type == tree.Set {
			text = ev.members(e)
		} else {
			text = ev.argument(e).text
		}
		return func(m *machine) bool {
			words = append(words, text(m))
			ev.checkSetSize(e.Span, float64(len(words)))
			return true
		}
	})
	return ev.writing(s.Target, s.Domain, s.Items[0], func(m *machine) []byte {
		words = words[:0]
		gather(m)
		return []byte(strings.Join(words, " ") + "\n")
	})
}

// column is the values of one item of a display, by their subscripts.
type column struct {
	label string
	isSet bool
	dim   int
	keys  []symbol.ID
	texts []string
}

// listing displays as AMPL does: items with as many subscripts stand side by side.
func (ev *evaluator) listing(s *tree.Display) visitor {
	var columns []*column
	gather := ev.loop(s.Domain, nil, nil, ev.items(s.Items, func(e *tree.Expr) visitor {
		first, depth := s.Domain.First, e.Scope.Depth()
		c := &column{label: e.Span.Text(), isSet: e.Type == tree.Set, dim: depth - first}
		columns = append(columns, c)
		if e.Op == tree.Whole {
			return ev.wholeColumn(e, c, first)
		}
		text := ev.cellText(e)
		return func(m *machine) bool {
			c.texts, c.keys = append(c.texts, text(m)), append(c.keys, m.slots[first:depth]...)
			ev.checkSetSize(e.Span, float64(len(c.texts)))
			return true
		}
	}))
	return ev.writing(s.Target, &tree.Domain{}, s.Items[0], func(m *machine) []byte {
		for _, c := range columns {
			c.keys, c.texts = nil, nil
		}
		gather(m)
		var out bytes.Buffer
		for rest := columns; len(rest) > 0; {
			n := 1
			for n < len(rest) && rest[n].dim == rest[0].dim && rest[n].isSet == rest[0].isSet {
				n++
			}
			ev.tabulate(m, &out, rest[:n])
			rest = rest[n:]
		}
		return out.Bytes()
	})
}

// cellText keeps ten digits, past which a solver's values are noise.
func (ev *evaluator) cellText(e *tree.Expr) textFn {
	switch e.Type {
	case tree.Set:
		return ev.members(e)
	case tree.Number:
		number := ev.number(e)
		return func(m *machine) string {
			v := widen(number(m))
			switch {
			case !isFinite(v):
				return strings.TrimPrefix(fmt.Sprint(v), "+") + "inity"
			case v == float64(int64(v)):
				return symbol.FormatNumber(v)
			}
			return fmt.Sprintf("%.10g", v)
		}
	}
	return ev.spelling(e)
}

// wholeColumn compiles the listing of every element that has a value.
func (ev *evaluator) wholeColumn(e *tree.Expr, c *column, first int) visitor {
	decl, depth, typ := e.Decl, e.Scope.Depth(), tree.Number
	r, positions := ev.elementsOf(decl)
	if r.failure != nil {
		return raise[bool](r.failure)
	}
	if decl.Kind == tree.SetDecl {
		typ = tree.Set
	} else if decl.Symbolic {
		typ = tree.Symbolic
	}
	element := decl.Element(typ)
	if element.Text = e.Text; e.Text == "" {
		element.Text = "val"
	}
	text := ev.cellText(element)
	c.dim, c.isSet = c.dim+decl.Arity(), typ == tree.Set
	return func(m *machine) bool {
		slots := m.slots
		for _, at := range positions(m) {
			m.tick()
			r.shape.key(at, m.slots[:decl.Arity()])
			c.keys = append(append(c.keys, slots[first:depth]...), m.slots[:decl.Arity()]...)
			c.texts = append(c.texts, text(m))
		}
		m.slots = slots
		return true
	}
}

// elementsOf returns a declaration's state, and the way to the positions of the elements that have values.
func (ev *evaluator) elementsOf(decl *tree.Decl) (*readiness, func(*machine) []int) {
	switch decl.Kind {
	case tree.SetDecl:
		s := ev.declaredSet(decl)
		return &s.readiness, func(m *machine) []int {
			return slices.DeleteFunc(s.allPositions(m), func(at int) bool { return s.compute == nil && s.stored(at) == nil })
		}
	case tree.ParamDecl:
		p := ev.param(decl)
		if p.compute == nil && decl.Arity() > 0 {
			return &p.readiness, p.positions
		}
		return &p.readiness, p.allPositions
	case tree.VarDecl:
		v := ev.variable(decl)
		if v.sparse != nil && ev.point != nil {
			return &v.readiness, v.usedPositions
		}
		return &v.readiness, v.allPositions
	}
	r := ev.rowFamily(decl).elements()
	return r, r.allPositions
}

func (ev *evaluator) tabulate(m *machine, out *bytes.Buffer, columns []*column) {
	dim := columns[0].dim
	if dim == 0 || columns[0].isSet {
		for _, c := range columns {
			for i, text := range c.texts {
				if c.isSet {
					fmt.Fprintf(out, "set %s := %s;\n", ev.symbols.Element(c.label, c.keys[i*dim:(i+1)*dim]), text)
				} else {
					fmt.Fprintf(out, "%s = %s\n", c.label, text)
				}
			}
		}
		return
	}
	var rows [][]string
	var labels []string
	rowOf := map[string]int{}
	for n, c := range columns {
		labels = append(labels, c.label)
		for i, text := range c.texts {
			m.tick()
			key := c.keys[i*dim : (i+1)*dim]
			id := string(appendKey(nil, key))
			if _, known := rowOf[id]; !known {
				row := slices.Repeat([]string{"."}, dim+len(columns))
				for k, subscript := range key {
					row[k] = ev.symbols.Quoted(subscript)
				}
				rowOf[id], rows = len(rows), append(rows, row)
			}
			rows[rowOf[id]][dim+n] = text
		}
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if len(columns) == 1 {
		fmt.Fprintf(out, "%s :=\n", labels[0])
	} else {
		fmt.Fprintf(table, ":%s%s :=\n", strings.Repeat("\t", dim), strings.Join(labels, "\t"))
	}
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	// A buffer takes all that it is given.
	_ = table.Flush()
	out.WriteString(";\n")
}
