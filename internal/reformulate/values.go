package reformulate

import (
	"maps"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// valueTests holds the binaries that say whether an integer column has a value.
type valueTests struct {
	site    *Site
	byValue map[float64]int32
	// encoded says that every value has one, and that two rows tie them all to the column.
	encoded bool
}

// valueTest reads f = 0 as the test that one of the model's own integer columns has a whole value.
func (b *Builder) valueTest(f model.Linear) (j int32, value float64, isTest bool) {
	if len(f.Columns) != 1 {
		return 0, 0, false
	}
	j, value = f.Columns[0], -f.Constant/f.Coefs[0]+0
	return j, value, int(j) < b.logic.FirstColumn && b.m.Integer[j] && value == math.Floor(value)
}

func (b *Builder) hasValue(site *Site, j int32, value float64) model.Linear {
	tests := b.tests[j]
	if tests == nil {
		tests = &valueTests{site: site, byValue: map[float64]int32{}}
		b.tests[j] = tests
	}
	if _, known := tests.byValue[value]; !known {
		tests.byValue[value] = b.addColumn(site, &truth{Equal(Column(j), Constant(value))}, true)
	}
	return Column(tests.byValue[value])
}

// encodedTest returns the binary that stands for f = 0, if two rows tie it.
func (b *Builder) encodedTest(f model.Linear) (model.Linear, bool) {
	j, value, isTest := b.valueTest(f)
	if tests := b.tests[j]; isTest && tests != nil && tests.encoded {
		test, inRange := tests.byValue[value]
		return Column(test), inRange
	}
	return f, false
}

// encodeValues writes a column as the sum of its values times their binaries, if most have one.
// That needs no M, and is far tighter than a pair of indicators for each value.
func (b *Builder) encodeValues() {
	for _, j := range slices.Sorted(maps.Keys(b.tests)) {
		tests := b.tests[j]
		least, most := tolerance.WholeRange(b.m.ColLower[j], b.m.ColUpper[j])
		if most-least >= 2*float64(len(tests.byValue)) {
			continue
		}
		var chosen, offsets []model.Linear
		for offset := range int(most-least) + 1 {
			z := b.hasValue(tests.site, j, least+float64(offset))
			chosen, offsets = append(chosen, z), append(offsets, z.Times(float64(offset)))
		}
		tests.encoded = true
		b.add(row{owner: owner{site: tests.site}, form: model.Sum(chosen...).Shifted(-1), sense: exactly})
		b.add(row{owner: owner{site: tests.site}, form: Column(j).Minus(model.Sum(offsets...)).Shifted(-least), sense: exactly})
	}
}

// allDifferent lets each value be taken once, if the forms are integer columns
// with few values, and otherwise compares them in pairs.
func (b *Builder) allDifferent(site *Site, forms []model.Linear) Condition {
	const valuesPerForm = 4
	forms = slices.Clone(forms)
	byValue, span := true, interval{infinity, -infinity}
	for k := range forms {
		f := model.Sum(forms[k])
		_, _, isTest := b.valueTest(f)
		own := reach(f, b.declared())
		forms[k], span = f, interval{min(span.lower, own.lower), max(span.upper, own.upper)}
		byValue = byValue && (isTest || len(f.Columns) == 0) && b.takesWholeValues(f)
	}
	var all []Condition
	if least, most := tolerance.WholeRange(span.lower, span.upper); byValue && len(forms) > 2 && most-least < valuesPerForm*float64(len(forms)) {
		for offset := range int(most-least) + 1 {
			takers := make([]model.Linear, len(forms))
			for k, f := range forms {
				takers[k] = b.truth(site, Equal(f, Constant(least+float64(offset))))
			}
			all = append(all, AtMost(model.Sum(takers...), Constant(1)))
		}
		return And(all...)
	}
	for k, f := range forms {
		for _, g := range forms[:k] {
			all = append(all, Not(Equal(g, f)))
		}
	}
	return And(all...)
}
