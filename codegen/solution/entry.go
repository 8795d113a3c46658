package solution

import (
	"math"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/model"
)

// subject is what a file gives values to: the columns or the rows of a model.
type subject struct {
	// word heads the names in a table.
	word     string
	count    int
	name     func(int) string
	family   func(int) *model.Family
	families []model.Family
}

func columnsOf(m *model.Model) subject {
	return subject{"variable", m.NumCols(), m.ColName, m.VariableOf, m.Variables}
}

func rowsOf(m *model.Model) subject {
	return subject{"constraint", m.NumRows(), m.RowName, m.ConstraintOf, m.Constraints}
}

const valueField = "value"

func (s subject) header() []string { return []string{s.word, valueField} }

// split appends the subscripts of an element, and returns its name without
// them. One that would not come back from its parts keeps its whole name.
func (s subject) split(m *model.Model, at int, subscripts []model.Symbol) (string, []model.Symbol) {
	family := s.family(at)
	if family == nil || family.Verbatim {
		return s.name(at), subscripts[:0]
	}
	for _, id := range family.Key(at) {
		symbol := m.Symbols[id]
		if symbol.Numeric && numberSymbol(symbol.Text) != symbol || !symbol.Numeric && isBlank(symbol.Text) {
			return s.name(at), subscripts[:0]
		}
		subscripts = append(subscripts, symbol)
	}
	return family.Name, subscripts
}

// isBlank holds for a text that a sheet shows, and reads, as an empty cell.
func isBlank(text string) bool { return strings.Trim(strings.TrimSpace(text), "\u200b\ufeff") == "" }

// numberSymbol returns a number as a model prints it, or else the text.
func numberSymbol(text string) model.Symbol {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return model.Symbol{Text: text}
	}
	return model.Symbol{Text: strconv.FormatFloat(value, 'g', 15, 64), Numeric: true}
}

func joined(stem string, subscripts []model.Symbol, as func(model.Symbol) model.Symbol) []byte {
	name, separator := []byte(stem), byte('[')
	for _, symbol := range subscripts {
		name, separator = append(append(name, separator), as(symbol).String()...), ','
	}
	if len(subscripts) > 0 {
		name = append(name, ']')
	}
	return name
}

// storeParts is store for a name that comes in parts. Editors turn numbers into
// texts and back, so where the name is unknown either may be meant.
func (r *reader) storeParts(stem string, subscripts []model.Symbol, value float64, errorf blame) error {
	asGiven := func(s model.Symbol) model.Symbol { return s }
	if r.listed != nil {
		return r.list(joined(stem, subscripts, asGiven), true, value, errorf)
	}
	for _, as := range []func(model.Symbol) model.Symbol{
		asGiven,
		func(s model.Symbol) model.Symbol { return numberSymbol(s.Text) },
		func(s model.Symbol) model.Symbol { return model.Symbol{Text: s.Text} },
	} {
		name := joined(stem, subscripts, as)
		if _, found := r.known.Find(name); found {
			return r.store(name, value, errorf)
		}
	}
	return r.store(joined(strings.TrimSpace(stem), subscripts, asGiven), value, errorf)
}

// preferModelNames is for our own formats, which hold the names as the model prints them.
func (r *reader) preferModelNames() { r.known[0], r.known[1] = r.known[1], r.known[0] }
