package nl

import (
	"math"

	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// The operators that can keep a sum linear, or be made so.
const (
	opPlus         = 0
	opMinus        = 1
	opTimes        = 2
	opDivide       = 3
	opPower        = 5
	opLess         = 6
	opMin          = 11
	opMax          = 12
	opAbs          = 15
	opNegate       = 16
	opOr           = 20
	opAnd          = 21
	opNot          = 34
	opIf           = 35
	opSum          = 54
	opCount        = 59
	opNumberOf     = 60
	opPiecewise    = 64
	opForAll       = 70
	opExists       = 71
	opImplies      = 72
	opIff          = 73
	opAllDifferent = 74
	opSomeSame     = 75
	opFixedPower   = 76
	opSquare       = 77
	opFixedBase    = 78
)

type comparison func(f, g model.Linear) reformulate.Condition

func (c comparison) reversed(f, g model.Linear) reformulate.Condition { return c(g, f) }

func (c comparison) negated(f, g model.Linear) reformulate.Condition { return reformulate.Not(c(f, g)) }

var comparisons = func() map[int]comparison {
	var below, atMost, equal comparison = reformulate.Below, reformulate.AtMost, reformulate.Equal
	return map[int]comparison{
		22: below, 23: atMost, 24: equal, 28: atMost.reversed, 29: below.reversed, 30: equal.negated,
		// These are atleast, atmost and exactly, and their negations. Each compares a number with a count.
		62: atMost, 63: atMost.reversed, 66: equal, 67: below.reversed, 68: below, 69: equal.negated,
	}
}()

// counted marks an operator whose number of operands follows it in the file.
const counted = -1

type operator struct {
	// name completes "the row has". It is empty if the operator can always be made linear.
	name     string
	operands int
	// apply, if set, gives the value at a constant operand.
	apply   func(float64) float64
	logical bool
}

func function(name string, apply func(float64) float64) operator {
	return operator{name: "the function " + name, operands: 1, apply: apply}
}

var operators = func() map[int]operator {
	all := map[int]operator{
		opAbs:    {operands: 1, apply: math.Abs},
		opSquare: {operands: 1, apply: func(x float64) float64 { return x * x }},

		13: function("floor", math.Floor), 14: function("ceil", math.Ceil),
		37: function("tanh", math.Tanh), 38: function("tan", math.Tan), 39: function("sqrt", math.Sqrt),
		40: function("sinh", math.Sinh), 41: function("sin", math.Sin), 42: function("log10", math.Log10),
		43: function("log", math.Log), 44: function("exp", math.Exp), 45: function("cosh", math.Cosh),
		46: function("cos", math.Cos), 47: function("atanh", math.Atanh), 49: function("atan", math.Atan),
		50: function("asinh", math.Asinh), 51: function("asin", math.Asin), 52: function("acosh", math.Acosh),
		53: function("acos", math.Acos),
	}
	add := func(op operator, codes ...int) {
		for _, code := range codes {
			all[code] = op
		}
	}
	add(operator{operands: 1}, opNegate)
	add(operator{operands: 2}, opPlus, opMinus, opTimes, opLess)
	add(operator{operands: 3}, opIf)
	add(operator{operands: counted}, opSum, opMin, opMax, opCount, opNumberOf, opPiecewise)
	add(operator{operands: 1, logical: true}, opNot)
	add(operator{operands: 2, logical: true}, opOr, opAnd, opIff)
	add(operator{operands: 3, logical: true}, opImplies)
	add(operator{operands: counted, logical: true}, opForAll, opExists, opAllDifferent, opSomeSame)
	for code := range comparisons {
		add(operator{operands: 2, logical: true}, code)
	}
	add(operator{name: "a division by a variable", operands: 2}, opDivide)
	add(operator{name: "a power", operands: 2}, opPower, opFixedPower, opFixedBase)
	add(operator{name: "the operator mod", operands: 2}, 4)
	add(operator{name: "the operator div", operands: 2}, 55)
	add(operator{name: "the function atan2", operands: 2}, 48)
	add(operator{name: "a rounding", operands: 2}, 56, 57, 58)
	add(operator{name: "a count of strings", operands: counted}, 61)
	add(operator{name: "a choice of strings", operands: 3}, 65)
	return all
}()
