package nearmiss

import (
	"fmt"
	"math"
	"strings"

	"github.com/vprpc/vprpc/model"
)

// Text writes m in the modelling language, with its annotations, so that a failure can be run by hand.
func Text(m *model.Model) string {
	var text strings.Builder
	number := func(value float64) string {
		if math.IsInf(value, 0) {
			return strings.TrimPrefix(fmt.Sprint(value), "+") + "inity"
		}
		return fmt.Sprint(value)
	}
	for j := range m.Cost {
		if m.Master != nil && m.Master[j] {
			text.WriteString("@master ")
		} else if m.Block != nil && m.Block[j] != model.NoBlock {
			fmt.Fprintf(&text, "@block(%d) ", m.Block[j])
		}
		fmt.Fprintf(&text, "var x%d%s >= %s, <= %s;\n", j, map[bool]string{true: " integer,"}[m.Integer[j]], number(m.ColLower[j]), number(m.ColUpper[j]))
	}
	fmt.Fprintf(&text, "%s cost: %v", map[bool]string{false: "minimize", true: "maximize"}[m.Maximize], m.Constant)
	for j, cost := range m.Cost {
		fmt.Fprintf(&text, " %+g*x%d", cost, j)
	}
	text.WriteString(";\n")
	for i := range m.NumRows() {
		if m.Dualized != nil && m.Dualized[i] {
			text.WriteString("@dualize ")
		}
		fmt.Fprintf(&text, "s.t. r%d: %s <= 0", i, number(m.RowLower[i]))
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			fmt.Fprintf(&text, " %+g*x%d", coefs[k], j)
		}
		fmt.Fprintf(&text, " <= %s;\n", number(m.RowUpper[i]))
	}
	return text.String()
}
