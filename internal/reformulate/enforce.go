package reformulate

import (
	"slices"

	"github.com/vprpc/vprpc/model"
)

// enforce makes c hold wherever off, a sum of binaries and their complements, is 0.
// With states set, the rows are the constraint itself and not the meaning of a column.
func (b *Builder) enforce(o owner, c model.Condition, off model.Linear, states bool) {
	switch {
	case c.Comparison:
		if test, isLiteral := b.literal(c); isLiteral {
			b.enforceAny(o, nil, model.Sum(off, test), states)
		} else {
			b.add(row{owner: o, form: c.Form, off: off, states: states})
		}
	case c.Any:
		others, ways := make([]model.Condition, 0, 2), append(make([]model.Linear, 0, 4), off)
		for _, part := range c.Parts {
			if test, isLiteral := b.literal(part); isLiteral {
				ways = append(ways, test)
			} else {
				others = append(others, part)
			}
		}
		b.enforceAny(o, others, model.Sum(ways...), states)
	default:
		for _, part := range c.Parts {
			b.enforce(o, part, off, states)
		}
	}
}

// enforceAny makes one of the parts hold wherever off is 0.
func (b *Builder) enforceAny(o owner, parts []model.Condition, off model.Linear, states bool) {
	switch {
	case reach(off, b.declared()).lower > 0:
	case len(parts) == 1:
		b.enforce(o, parts[0], off, states)
	// A dualized choice keeps a binary for each part, so that each stays in the block of its variables.
	case len(parts) == 2 && len(off.Columns) == 0 && (!states || !o.site.Dualize):
		first := b.addBinary(o, parts[0], true)
		b.enforce(o, parts[0], complement(first), states)
		b.enforce(o, parts[1], first, states)
	default:
		chosen := make([]model.Linear, len(parts))
		for k, part := range parts {
			chosen[k] = b.addBinary(o, part, true)
		}
		b.add(row{owner: o, form: model.Sum(append(slices.Clip(chosen), off)...).Shifted(-1), sense: atLeast, states: states})
		for k, part := range parts {
			b.enforce(o, part, complement(chosen[k]), false)
		}
	}
}

var oneOrZero = []model.Linear{{Constant: 1}, {}, {Constant: 1}}

// test defines a column as 1 where c holds, or with holds false where it does not.
func test(c model.Condition, holds bool) model.Definition {
	if holds {
		return model.Definition{If: &c, Args: oneOrZero[:2]}
	}
	return model.Definition{If: &c, Args: oneOrZero[1:]}
}

func (b *Builder) addBinary(o owner, c model.Condition, holds bool) model.Linear {
	return b.addHelper(o, test(c, holds), 1, true)
}

// addHelper adds a column from 0 to upper, which no function stands for.
func (b *Builder) addHelper(o owner, d model.Definition, upper float64, integer bool) model.Linear {
	j := b.m.AddColumn(0, 0, upper, integer)
	b.define(j, d)
	b.nameColumn(o, j)
	return Column(j)
}

func (b *Builder) define(j int32, d model.Definition) {
	d.Column = j
	b.logic.Definitions = append(b.logic.Definitions, d)
}
