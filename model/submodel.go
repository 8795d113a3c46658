package model

// Submodel returns the model made of the given columns and rows, in that
// order and under their own names. Other columns drop out of the rows, as if
// fixed at 0. The objective constant and the annotations are not kept.
func (m *Model) Submodel(cols, rows []int32) *Model {
	sub := &Model{Name: m.Name, ObjectiveName: m.ObjectiveName, Maximize: m.Maximize}
	for _, j := range cols {
		sub.AddColumn(m.Cost[j], m.ColLower[j], m.ColUpper[j], m.Integer[j])
	}
	local := placesOf(cols, m.NumCols())
	var index []int32
	var value []float64
	for _, i := range rows {
		index, value = index[:0], value[:0]
		rowCols, coefs := m.Matrix.Line(int(i))
		for k, j := range rowCols {
			if at, kept := local(j); kept {
				index, value = append(index, at), append(value, coefs[k])
			}
		}
		sub.AddRow(m.RowLower[i], m.RowUpper[i], index, value)
	}
	sub.Symbols = m.Symbols[:len(m.Symbols):len(m.Symbols)]
	sub.Variables = sub.selectFamilies(m.Variables, cols, m.ColName)
	sub.Constraints = sub.selectFamilies(m.Constraints, rows, m.RowName)
	return sub
}

// placesOf returns a look-up of each column's place in a list: by a table if that has many of all the columns.
func placesOf(cols []int32, all int) func(j int32) (int32, bool) {
	if 16*len(cols) > all {
		after := make([]int32, all)
		for at, j := range cols {
			after[j] = int32(at) + 1
		}
		return func(j int32) (int32, bool) { return after[j] - 1, after[j] > 0 }
	}
	places := make(map[int32]int32, len(cols))
	for at, j := range cols {
		places[j] = int32(at)
	}
	return func(j int32) (int32, bool) {
		at, listed := places[j]
		return at, listed
	}
}

// selectFamilies names the picked elements of another model as they were named there.
func (m *Model) selectFamilies(families []Family, picked []int32, name func(int) string) []Family {
	var selected []Family
	var previous *Family
	for at, i := range picked {
		family := familyOf(families, int(i))
		if at == 0 || family != previous {
			run := Family{Dim: 1, Verbatim: true}
			if family != nil {
				run = *family
			}
			run.First, run.Count, run.Keys = at, 0, nil
			selected, previous = append(selected, run), family
		}
		run := &selected[len(selected)-1]
		run.Count++
		if family != nil {
			run.Keys = append(run.Keys, family.Key(int(i))...)
			continue
		}
		run.Keys = append(run.Keys, int32(len(m.Symbols)))
		m.Symbols = append(m.Symbols, Symbol{Text: name(int(i))})
	}
	return selected
}
