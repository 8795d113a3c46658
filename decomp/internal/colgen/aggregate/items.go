package aggregate

import (
	"fmt"
	"slices"

	"github.com/vprpc/vprpc/model"
)

// mergeItems joins the columns of a class that differ only in which demand row they
// serve, such as items of one size. That pays only where it saves many rows, since
// a demand of one allows stronger branching.
func (a *Problem) mergeItems() {
	const leastSavedShare = 0.25
	members, saved := make([][][]int32, len(a.Classes)), 0
	for k, c := range a.Classes {
		members[k] = a.likeItems(c)
		saved += int(c.Size()) - len(members[k])
	}
	old, oldByCol, oldTrimmed := a.Totals, a.ByCol, a.Trimmed
	if saved == 0 || float64(saved) < leastSavedShare*float64(old.NumRows()) {
		return
	}
	a.Totals, a.Trimmed = &model.Model{Constant: old.Constant}, nil
	// A merged item keeps the row of its first member.
	leader, copies := slices.Clone(a.rowOf), slices.Repeat([]float64{1}, old.NumRows())
	var kept []int32
	for k, c := range a.Classes {
		for _, group := range members[k] {
			first, count := c.From+group[0], float64(len(group))
			a.Totals.AddColumn(old.Cost[first], count*old.ColLower[first], count*old.ColUpper[first], old.Integer[first])
			kept = append(kept, first)
			for _, j := range group[1:] {
				row := oldByCol.Index[oldByCol.Start[first]]
				leader[oldByCol.Index[oldByCol.Start[c.From+j]]], copies[row] = row, count
			}
		}
		c.From, c.Model, c.members = int32(len(kept)-len(members[k])), merged(c.Model, members[k]), members[k]
	}
	firstMasterVar := int32(len(kept))
	for j := a.FirstMasterVar; int(j) < old.NumCols(); j++ {
		a.Totals.AddColumn(old.Cost[j], old.ColLower[j], old.ColUpper[j], old.Integer[j])
		kept = append(kept, j)
	}
	position := positions(kept, old.NumCols())
	for i := range old.NumRows() {
		if int(leader[i]) == i {
			cols, coefs := keptEntries(&old.Matrix, i, position)
			a.rowOf[i] = int32(a.Totals.NumRows())
			a.Totals.AddRow(copies[i]*old.RowLower[i], copies[i]*old.RowUpper[i], cols, coefs)
			a.Trimmed = append(a.Trimmed, oldTrimmed[i])
		}
	}
	for i, first := range leader {
		a.rowOf[i] = a.rowOf[first]
	}
	a.FirstMasterVar, a.ByCol = firstMasterVar, a.Totals.Matrix.Transpose(len(kept))
}

// likeItems groups a class's columns. One that is no item is alone in its group.
func (a *Problem) likeItems(c *Class) [][]int32 {
	var groups [][]int32
	byCol, groupOf := c.Model.Matrix.Transpose(int(c.Size())), map[string]int{}
	for j := range c.Size() {
		if rows, _ := a.ByCol.Line(int(c.From + j)); len(rows) == 1 && a.Trimmed[rows[0]] && a.Totals.Matrix.Start[rows[0]+1]-a.Totals.Matrix.Start[rows[0]] == 1 {
			own, coefs := byCol.Line(int(j))
			key := fmt.Sprint(c.Model.Cost[j], c.Model.ColUpper[j], a.Totals.RowLower[rows[0]], own, coefs)
			if g, seen := groupOf[key]; seen {
				groups[g] = append(groups[g], j)
				continue
			}
			groupOf[key] = len(groups)
		}
		groups = append(groups, []int32{j})
	}
	return groups
}

func merged(block *model.Model, members [][]int32) *model.Model {
	m := &model.Model{}
	var kept []int32
	for _, group := range members {
		j, count := group[0], float64(len(group))
		m.AddColumn(block.Cost[j], count*block.ColLower[j], count*block.ColUpper[j], block.Integer[j])
		kept = append(kept, j)
	}
	position := positions(kept, block.NumCols())
	for i := range block.NumRows() {
		cols, coefs := keptEntries(&block.Matrix, i, position)
		m.AddRow(block.RowLower[i], block.RowUpper[i], cols, coefs)
	}
	return m
}

// positions inverts a list of columns; the others get -1.
func positions(kept []int32, count int) []int32 {
	position := slices.Repeat([]int32{-1}, count)
	for at, j := range kept {
		position[j] = int32(at)
	}
	return position
}

func keptEntries(matrix *model.Sparse, i int, position []int32) (cols []int32, coefs []float64) {
	index, value := matrix.Line(i)
	for k, j := range index {
		if position[j] >= 0 {
			cols, coefs = append(cols, position[j]), append(coefs, value[k])
		}
	}
	return cols, coefs
}
