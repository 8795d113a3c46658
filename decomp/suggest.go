package decomp

import (
	"slices"
	"strings"

	"github.com/vprpc/vprpc/decomp/internal/suggest"
	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/model"
)

// Suggestion is a set of rows whose dualization splits a model into blocks or,
// from [SuggestMasters], a set of columns to be the master of a Benders decomposition.
type Suggestion struct {
	// Families names the constraints to dualize. Rows whose names say nothing
	// are grouped by shape, and described as "100 rows like R7".
	Families []string
	// Dualize lists the patterns for [Dualize], joined by commas, that give this
	// split. It is empty for rows grouped by shape.
	Dualize string
	// Annotation says what to write to get this split.
	Annotation string
	// Rows lists the linking rows in rising order.
	Rows []int32
	// Blocks counts the blocks, LargestCols and LargestRows measure the one with
	// most columns, and LooseCols counts the columns in none.
	Blocks, LargestCols, LargestRows, LooseCols int
	// Solver names a special-purpose solver that recognises about FastBlocks of
	// the blocks, going by a sample. It is empty if there is none.
	Solver     string
	FastBlocks int
	// Promising says that the split is of the kind on which decomposition wins: most blocks have a
	// fast solver and are worth more than their LPs; or the master is small and leaves many parts.
	Promising bool

	// MasterCols lists the master's columns in rising order; it is nil for a split by
	// rows. Families then names variables, and the blocks are the parts of the subproblem.
	MasterCols []int32
	// Master lists the patterns for [MarkMaster], joined by commas, that give these columns. It may be empty.
	Master string
	// IntegerBlocks counts the parts that have an integer column.
	IntegerBlocks int
}

// Suggest tries the constraints of m alone, in pairs and in greedy sets, and
// returns up to five promising splits, best first. It ignores m's annotations, and judges the blocks as presolve leaves them.
func Suggest(m *model.Model) []Suggestion { return SuggestFor(m, Options{}) }

// SuggestFor is [Suggest] for a run whose Method or BlockSolvers may have it take the model as written.
func SuggestFor(m *model.Model, options Options) []Suggestion {
	var suggestions []Suggestion
	reduced := presolve.AsWritten(unannotated(m))
	if !options.asWritten() {
		reduced = presolve.ForSplitting(reduced.Model)
	}
	for _, split := range suggest.Splits(reduced.Model, options.indexed(reduced.Model).Linking(), Options{}.picker()) {
		split.Rows = reduced.Rows(split.Rows)
		if split.Named && reduced.Changed() {
			split.Rows = membersOf(m.Constraints, split.Labels)
		}
		s := Suggestion{
			Families: split.Labels, Rows: split.Rows,
			Blocks: split.Blocks, LargestCols: split.LargestCols, LargestRows: split.LargestRows, LooseCols: split.LooseCols + m.NumCols() - reduced.Model.NumCols(),
			Solver: split.Solver, FastBlocks: split.FastBlocks, Promising: split.Strong && 2*split.FastBlocks > split.Blocks,
			Annotation: "list these rows under MASTERCONSS in a file for --dec",
		}
		if split.Named {
			s.Dualize = strings.Join(split.Labels, ",")
			s.Annotation = "write @dualize before " + inWords(split.Labels)
			if slices.ContainsFunc(split.Rows, func(i int32) bool { return isUndeclared(m.ConstraintOf(int(i))) }) {
				s.Annotation = "pass --dualize " + s.Dualize
			}
		}
		suggestions = append(suggestions, s)
	}
	return suggestions
}

// isUndeclared reports whether a family has no declaration that could take an annotation.
func isUndeclared(family *model.Family) bool { return family == nil || family.Verbatim || family.Added }

// SuggestMasters returns up to three masters for Benders decomposition, best
// first: variables whose fixing splits the model, and the integer ones. It ignores m's annotations.
func SuggestMasters(m *model.Model) []Suggestion {
	var suggestions []Suggestion
	reduced := presolve.ForSplitting(unannotated(m))
	for _, master := range suggest.Masters(reduced.Model) {
		master.Cols = reduced.Cols(master.Cols)
		if master.Named && reduced.Changed() {
			master.Cols = membersOf(m.Variables, master.Labels)
		}
		s := Suggestion{
			Families: master.Labels, MasterCols: master.Cols, Promising: master.Promising,
			Blocks: master.Parts, IntegerBlocks: master.IntegerParts, LargestCols: master.LargestCols, LargestRows: master.LargestRows,
			Annotation: "give these columns a name of their own, for --master",
		}
		const mostListed = 100
		switch {
		case master.Named && !slices.ContainsFunc(master.Cols, func(j int32) bool { return isUndeclared(m.VariableOf(int(j))) }):
			s.Master, s.Annotation = strings.Join(master.Labels, ","), "write @master before "+inWords(master.Labels)
		case master.Named:
			s.Master = strings.Join(master.Labels, ",")
			s.Annotation = "pass --master " + s.Master
		case len(master.Cols) <= mostListed:
			names := make([]string, len(master.Cols))
			for k, j := range master.Cols {
				names[k] = m.ColName(int(j))
			}
			s.Master = strings.Join(names, ",")
			s.Annotation = "pass --master '" + s.Master + "'"
		}
		suggestions = append(suggestions, s)
	}
	return suggestions
}

// membersOf lists the rows or columns of the named families, with those that presolve took out.
func membersOf(families []model.Family, names []string) (members []int32) {
	for _, family := range families {
		for k := 0; k < family.Count && slices.Contains(names, family.Name); k++ {
			members = append(members, int32(family.First+k))
		}
	}
	return members
}

func inWords(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

// Apply returns m with its annotations replaced by the suggestion. The result
// shares m's arrays.
func (s Suggestion) Apply(m *model.Model) *model.Model {
	changed := unannotated(m)
	if s.MasterCols != nil {
		changed.Master = marksAt(s.MasterCols, m.NumCols())
	} else {
		changed.Dualized = marksAt(s.Rows, m.NumRows())
	}
	return changed
}

func marksAt(indices []int32, length int) []bool {
	marks := make([]bool, length)
	for _, i := range indices {
		marks[i] = true
	}
	return marks
}
