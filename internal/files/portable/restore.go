package portable

import (
	"math"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/model"
)

// Infinity is the size from which most solvers take a bound as infinite.
const Infinity = 1e20

// Restore undoes what [New] added to a model that has been read from a file
// and has no families yet: it folds the constant's column away, and joins split
// ranges. Each step keeps the model's meaning whoever wrote the file. It
// returns which of the rows remain; a column goes only from the end.
func Restore(m *model.Model, cols, rows []model.Symbol) (keptRows []int32) {
	if j := m.NumCols() - 1; j >= 0 && (cols[j].Text == ConstantColumn || cols[j].Text == ShortConstantColumn) &&
		m.ColLower[j] == 1 && m.ColUpper[j] == 1 && !slices.Contains(m.Matrix.Index, int32(j)) {
		m.Constant += m.Cost[j]
		m.Cost, m.ColLower, m.ColUpper, m.Integer = m.Cost[:j], m.ColLower[:j], m.ColUpper[:j], m.Integer[:j]
	}
	keptRows = make([]int32, 0, len(rows))
	for i, row := range rows {
		switch {
		case row.Text == fillerRow && len(m.Matrix.Index) == 0 && m.RowLower[i] <= 0 && m.RowUpper[i] >= 0:
		case i > 0 && isUpperHalf(m, rows, i):
			m.RowUpper[i-1] = m.RowUpper[i]
		default:
			keptRows = append(keptRows, int32(i))
		}
	}
	if len(keptRows) < len(rows) {
		keepRows(m, keptRows)
	}
	return keptRows
}

func isUpperHalf(m *model.Model, rows []model.Symbol, i int) bool {
	base, suffixed := strings.CutSuffix(rows[i].Text, names.UpperSuffix)
	if !suffixed || base != rows[i-1].Text || !math.IsInf(m.RowUpper[i-1], 1) || math.IsInf(m.RowLower[i-1], -1) || !math.IsInf(m.RowLower[i], -1) {
		return false
	}
	cols, coefs := m.Matrix.Line(i)
	lowerCols, lowerCoefs := m.Matrix.Line(i - 1)
	return slices.Equal(cols, lowerCols) && slices.Equal(coefs, lowerCoefs)
}

func keepRows(m *model.Model, kept []int32) {
	old := *m
	m.RowLower, m.RowUpper, m.Matrix = nil, nil, model.Sparse{}
	for _, i := range kept {
		cols, coefs := old.Matrix.Line(int(i))
		m.AddRow(old.RowLower[i], old.RowUpper[i], cols, coefs)
	}
}
