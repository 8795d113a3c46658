// Package split finds the blocks that a model falls into once its dualized
// rows are taken out.
package split

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// Structure is a model seen as blocks tied together by linking rows.
type Structure struct {
	Model *model.Model
	// Linking lists the dualized rows.
	Linking []int32
	Blocks  []Block
	// MasterVars lists the columns in no block: undeclared, and in no kept row.
	MasterVars []int32
	// Empty lists the kept rows that have no column, and so no block.
	Empty []int32
	// BlockOf gives each column's index into Blocks, or model.NoBlock. It may be the model's own array.
	BlockOf []int32
	// Local gives each column's position in its block's Cols, or in MasterVars.
	Local []int32

	// Uncapacitated says that the blocks are much quicker to solve without the upper bounds that the rows imply for their flows.
	Uncapacitated bool

	// cols and rows hold those of all the blocks.
	cols, rows []int32
}

// Block is a set of columns with the kept rows that hold them, both in rising order unless [Structure.Reordered].
type Block struct {
	Name       string
	Cols, Rows []int32
}

// New splits m. Declared blocks come first; a column with none joins the block
// that kept rows connect it to, or forms a new one with its neighbours.
func New(m *model.Model) (*Structure, error) {
	s := &Structure{Model: m}
	if !s.takeDeclared() {
		if err := s.findBlocks(); err != nil {
			return nil, err
		}
	}
	s.listColumns()
	s.listRows()
	return s, nil
}

// Whole returns m as a single block.
func Whole(m *model.Model) *Structure {
	numbers := make([]int32, max(m.NumCols(), m.NumRows()))
	for k := range numbers {
		numbers[k] = int32(k)
	}
	cols := numbers[:m.NumCols()]
	return &Structure{Model: m, Blocks: []Block{{Cols: cols, Rows: numbers[:m.NumRows()]}}, BlockOf: make([]int32, len(cols)), Local: cols}
}

// Reordered returns a copy in which some blocks begin with the given columns of theirs.
func (s *Structure) Reordered(orders map[int][]int32) *Structure {
	t := *s
	t.Blocks, t.Local = slices.Clone(s.Blocks), slices.Clone(s.Local)
	for b, order := range orders {
		for _, j := range order {
			t.Local[j] = -1
		}
		t.Blocks[b].Cols = append(slices.Clip(order), slices.DeleteFunc(slices.Clone(s.Blocks[b].Cols), func(j int32) bool { return t.Local[j] < 0 })...)
		for k, j := range t.Blocks[b].Cols {
			t.Local[j] = int32(k)
		}
	}
	return &t
}

func (s *Structure) isKept(i int) bool { return s.Model.Dualized == nil || !s.Model.Dualized[i] }

// takeDeclared reports whether the declared blocks are the answer as they stand, which spares a large model the search.
func (s *Structure) takeDeclared() bool {
	m := s.Model
	used := make([]bool, len(m.BlockNames))
	for _, block := range m.Block {
		if block != model.NoBlock {
			used[block] = true
		}
	}
	if m.Block == nil || slices.Contains(used, false) {
		return false
	}
	for i := range m.NumRows() {
		if cols, _ := m.Matrix.Line(i); s.isKept(i) {
			for _, j := range cols {
				if m.Block[j] != m.Block[cols[0]] || m.Block[j] == model.NoBlock {
					return false
				}
			}
		}
	}
	s.BlockOf = m.Block
	for _, name := range m.BlockNames {
		s.Blocks = append(s.Blocks, Block{Name: name})
	}
	return true
}

func (s *Structure) findBlocks() error {
	m := s.Model
	parts, inKeptRow := newPartition(m), make([]bool, m.NumCols())
	for i := range m.NumRows() {
		if cols, _ := m.Matrix.Line(i); s.isKept(i) {
			for _, j := range cols {
				inKeptRow[j] = true
				if a, b, ok := parts.join(cols[0], j); !ok {
					return spanError(m, i, a, b)
				}
			}
		}
	}
	// A root's own entry stands for its whole part.
	s.BlockOf = slices.Repeat([]int32{model.NoBlock}, m.NumCols())
	for declared, first := range parts.firstOf {
		if first >= 0 {
			s.BlockOf[parts.Root(first)] = int32(len(s.Blocks))
			s.Blocks = append(s.Blocks, Block{Name: m.BlockNames[declared]})
		}
	}
	for j := range int32(m.NumCols()) {
		root := parts.Root(j)
		if s.BlockOf[root] == model.NoBlock && inKeptRow[j] {
			s.BlockOf[root] = int32(len(s.Blocks))
			s.Blocks = append(s.Blocks, Block{Name: "#" + strconv.Itoa(len(s.Blocks)+1)})
		}
		s.BlockOf[j] = s.BlockOf[root]
	}
	return nil
}

func (s *Structure) listColumns() {
	s.Local = make([]int32, len(s.BlockOf))
	counts := make([]int32, len(s.Blocks))
	for j, b := range s.BlockOf {
		if b == model.NoBlock {
			s.Local[j], s.MasterVars = int32(len(s.MasterVars)), append(s.MasterVars, int32(j))
		} else {
			s.Local[j] = counts[b]
			counts[b]++
		}
	}
	all := make([]int32, len(s.BlockOf)-len(s.MasterVars))
	s.cols = all
	for b, count := range counts {
		s.Blocks[b].Cols, all = all[:count:count], all[count:]
	}
	for j, b := range s.BlockOf {
		if b != model.NoBlock {
			s.Blocks[b].Cols[s.Local[j]] = int32(j)
		}
	}
}

func (s *Structure) listRows() {
	a, counts := &s.Model.Matrix, make([]int, len(s.Blocks))
	for i := range s.Model.NumRows() {
		switch {
		case !s.isKept(i):
			s.Linking = append(s.Linking, int32(i))
		case a.Start[i] == a.Start[i+1]:
			s.Empty = append(s.Empty, int32(i))
		default:
			counts[s.BlockOf[a.Index[a.Start[i]]]]++
		}
	}
	all := make([]int32, s.Model.NumRows()-len(s.Linking)-len(s.Empty))
	s.rows = all
	for b, count := range counts {
		if count > 0 {
			s.Blocks[b].Rows, all = all[:0:count], all[count:]
		}
	}
	for i := range s.Model.NumRows() {
		if s.isKept(i) && a.Start[i] < a.Start[i+1] {
			block := &s.Blocks[s.BlockOf[a.Index[a.Start[i]]]]
			block.Rows = append(block.Rows, int32(i))
		}
	}
}

// Release gives back the memory of Local and of the blocks' lists at once. They must not be read again.
func (s *Structure) Release() {
	for _, list := range [][]int32{s.Local, s.cols, s.rows} {
		memory.Release(list)
	}
	s.Blocks, s.Local, s.cols, s.rows = nil, nil, nil, nil
}

func spanError(m *model.Model, row int, a, b member) error {
	name, family := m.WrittenRow(row)
	d := &diag.Diagnostic{
		Message: fmt.Sprintf("%s is not dualized, but it ties block %s to block %s",
			name, m.BlockNames[a.block], m.BlockNames[b.block]),
	}
	for _, side := range []member{a, b} {
		relation := "is in"
		if m.Block[side.column] == model.NoBlock {
			relation = "is tied by other rows to"
		}
		d.Notes = append(d.Notes, fmt.Sprintf("%s %s block %s", m.ColName(int(side.column)), relation, m.BlockNames[side.block]))
	}
	d.Notes = append(d.Notes, "mark the constraint with @dualize, or change the variables' @block")
	if family != nil {
		d.File, d.Line = family.File, family.Line
	}
	return d
}

// BlockModel returns block b as a minimising model of its own, without names or costs.
func (s *Structure) BlockModel(b int) *model.Model {
	m, block := s.Model, &s.Blocks[b]
	sub := &model.Model{}
	for _, j := range block.Cols {
		sub.AddColumn(0, m.ColLower[j], m.ColUpper[j], m.Integer[j])
	}
	var local []int32
	for _, i := range block.Rows {
		cols, coefs := m.Matrix.Line(int(i))
		local = local[:0]
		for _, j := range cols {
			local = append(local, s.Local[j])
		}
		sub.AddRow(m.RowLower[i], m.RowUpper[i], local, coefs)
	}
	return sub
}

// Contradictory reports whether the model is infeasible on its face: bounds
// that cross, or an empty row that excludes 0. No block would notice the latter.
func (s *Structure) Contradictory() bool {
	m := s.Model
	for j, lower := range m.ColLower {
		if lower > m.ColUpper[j]+tolerance.Feasibility {
			return true
		}
	}
	for i, lower := range m.RowLower {
		if lower > m.RowUpper[i]+tolerance.Feasibility {
			return true
		}
	}
	return slices.ContainsFunc(s.Empty, func(i int32) bool {
		return !tolerance.Within(0, m.RowLower[i], m.RowUpper[i])
	})
}

// Prices turns duals, one per row of the model, into the multipliers of the given
// rows, by which a minimising method charges their activity. A dual that is not
// finite, or has a sign that its row forbids, gives 0. It returns nil for no duals.
func (s *Structure) Prices(rows []int32, duals []float64) []float64 {
	if len(duals) == 0 {
		return nil
	}
	m, prices := s.Model, make([]float64, len(rows))
	for k, i := range rows {
		if int(i) >= len(duals) {
			continue
		}
		price := -numerics.Sense(m) * duals[i]
		if allowed := price > 0 && !math.IsInf(m.RowUpper[i], 1) || price < 0 && !math.IsInf(m.RowLower[i], -1); allowed && !math.IsInf(price, 0) {
			prices[k] = price
		}
	}
	return prices
}
