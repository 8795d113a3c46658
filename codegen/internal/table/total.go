package table

import (
	"math"
	"regexp"
	"slices"
	"unicode/utf8"
)

// totalWord matches the word for a total in the languages of many spreadsheets.
var totalWord = regexp.MustCompile(`(?i)total|totaal|gesamt|summ[ae](\PL|$)|celkem|spolu|razem|ogółem|łącznie|yhteensä|összes|ukupno|skupaj|kokku|toplam|jumlah|tổng|` +
	`(^|\PL)(sum|suma|soma|somme|somma|som|tot|all|overall|i ?alt|kopā|viso)(\PL|$)|` +
	`итог|всего|сумма|разом|усього|всього|общо|укупно|σύνολο|σ$|∑|合计|总计|小计|合計|總計|総計|小計|^計$|합계|총계|소계|مجموع|إجمالي|סה"כ|סך|कुल|รวม`)

// lines is a table's records, or the columns of a matrix, seen as what one of them may sum.
type lines struct {
	count, width int
	keys         func(line int) []Cell
	number       func(line, k int) (float64, bool)
}

// checkTotalRow looks at the records from first on, of which so many cells are keys.
func (t *Table) checkTotalRow(first, keys int) error {
	rows := lines{
		count: len(t.Rows) - first, width: len(t.columns) - keys,
		keys: func(line int) []Cell { return t.Rows[first+line].Cells[:keys] },
		number: func(line, k int) (float64, bool) {
			value, ok := t.numberAt(first+line, keys+k)
			return value, ok && t.columns[keys+k] != recordNumber
		},
	}
	if line, found, exact := rows.total(); found {
		return t.foundTotal(first+line, 0, "row", rows.keys(line), exact)
	}
	return nil
}

func (t *Table) checkTotalColumn() error {
	side := len(t.matrix.side)
	columns := lines{
		count: len(t.matrix.top), width: len(t.Rows) - 1,
		keys:   func(line int) []Cell { return t.Rows[0].Cells[side+line : side+line+1] },
		number: func(line, k int) (float64, bool) { return t.numberAt(1+k, side+line) },
	}
	if line, found, exact := columns.total(); found {
		return t.foundTotal(0, side+line, "column", columns.keys(line), exact)
	}
	return nil
}

// foundTotal refuses a line that both is and is called a total, unless the caller knows it as a key.
func (t *Table) foundTotal(row, field int, kind string, keys []Cell, exact bool) error {
	record, column := t.locate(row, field)
	stray := slices.ContainsFunc(keys, func(key Cell) bool { return namesTotal(key) && !t.options.isNamed(key.Text) })
	if exact && stray && !t.options.KeysChecked {
		return withNote(t.at(record, column, "the %s %s sums the others, and would count twice", kind, label(keys)),
			"remove it; if it is data, rename it, or give the set its members elsewhere")
	}
	t.warn(withNote(t.at(record, column, "the %s %s sums the others, but is read as data like them", kind, label(keys)), "remove it if it is a total"))
	return nil
}

func namesTotal(key Cell) bool { return !key.Numeric && totalWord.MatchString(key.Text) }

// total finds a line that sums others. One whose key says so may stand anywhere,
// and sum only its group. In any other language the numbers must speak for themselves.
func (l lines) total() (line int, found, exact bool) {
	if l.count < 3 {
		return 0, false, false
	}
	// group holds the sums since the first key last changed.
	sums, group := make([]float64, l.width), make([]float64, l.width)
	for line := range l.count {
		if line >= 2 && (l.isCalledTotal(line, sums, false) || l.isCalledTotal(line, group, false)) {
			return line, true, l.isExact(line, sums, false) || l.isExact(line, group, false)
		}
		if line > 0 && l.keys(line)[0].Text != l.keys(line - 1)[0].Text {
			clear(group)
		}
		for k := range l.width {
			if value, ok := l.number(line, k); ok {
				sums[k], group[k] = sums[k]+value, group[k]+value
			}
		}
	}
	for _, line := range []int{l.count - 1, 0} {
		if l.isCalledTotal(line, sums, true) || l.isPlainTotal(line, sums) {
			return line, true, l.isExact(line, sums, true)
		}
	}
	return 0, false, false
}

// matches counts the line's numbers, other than 0, that equal the sums, and those that do not.
func (l lines) matches(line int, sums []float64, inSums bool, tolerance float64) (equal, unequal int) {
	for k, sum := range sums {
		value, ok := l.number(line, k)
		if inSums {
			sum -= value
		}
		if ok && math.Abs(value-sum) > tolerance*math.Abs(value) {
			unequal++
		} else if ok && value != 0 {
			equal++
		}
	}
	return equal, unequal
}

// isCalledTotal allows for numbers that were rounded, and for columns that hold averages.
func (l lines) isCalledTotal(line int, sums []float64, inSums bool) bool {
	const rounding = 0.02
	equal, _ := l.matches(line, sums, inSums, rounding)
	return equal > 0 && slices.ContainsFunc(l.keys(line), namesTotal)
}

// isExact rules out chance, by which one number of a firm called Total may come near a sum.
func (l lines) isExact(line int, sums []float64, inSums bool) bool {
	const rounding = 0.001
	equal, unequal := l.matches(line, sums, inSums, rounding)
	return equal > 0 && equal >= unequal
}

// isPlainTotal does not take A 10, B 20, C 30 for a sum: so little evidence needs a key unlike the others.
func (l lines) isPlainTotal(line int, sums []float64) bool {
	equal, unequal := l.matches(line, sums, true, 1e-9)
	if equal == 0 || unequal > equal {
		return false
	}
	for field, key := range l.keys(line) {
		if !key.Numeric && l.standsOut(line, field, l.count > 4 || equal > 1 && l.count > 3) {
			return true
		}
	}
	return false
}

// standsOut reports whether a key is no member of the series that the others
// form. Where the numbers are telling, it is enough that it does not recur.
func (l lines) standsOut(line, field int, telling bool) bool {
	own := l.keys(line)[field].Text
	for other := range l.count {
		text := l.keys(other)[field].Text
		alike := math.Abs(float64(utf8.RuneCountInString(text)-utf8.RuneCountInString(own))) <= 1
		if other != line && (text == own || alike && !telling) {
			return false
		}
	}
	return true
}
