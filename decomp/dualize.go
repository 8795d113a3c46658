package decomp

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/model"
)

// Dualize returns m with its annotations replaced: the rows that the patterns
// name are dualized, and the blocks are left to be found. A pattern is the name
// of a constraint or of one row, in which * stands for any text and ? for one
// character. Each must match something. The result shares m's arrays.
func Dualize(m *model.Model, patterns []string) (*model.Model, error) {
	marks, err := namespace{"constraint", "row", m.Constraints, m.NumRows(), m.RowName}.mark(patterns)
	if err != nil {
		return nil, err
	}
	changed := unannotated(m)
	changed.Dualized = marks
	if m.Logic != nil {
		markLogic(m.Logic, marks[m.Logic.FirstRow:])
	}
	return changed, nil
}

// markLogic marks all the rows that state a logical constraint, if one of them is marked.
func markLogic(logic *model.Logic, marks []bool) {
	named := map[int32]bool{}
	for k, origin := range logic.Origin {
		named[origin] = named[origin] || marks[k] && logic.States[k]
	}
	for k, origin := range logic.Origin {
		marks[k] = marks[k] || named[origin] && logic.States[k]
	}
}

// MarkMaster returns m with its annotations replaced: the columns that the
// patterns name are the master of a Benders decomposition. A pattern is the
// name of a variable or of one column, and is otherwise as for [Dualize].
func MarkMaster(m *model.Model, patterns []string) (*model.Model, error) {
	marks, err := namespace{"variable", "column", m.Variables, m.NumCols(), m.ColName}.mark(patterns)
	if err != nil {
		return nil, err
	}
	changed := unannotated(m)
	changed.Master = marks
	return changed, nil
}

func unannotated(m *model.Model) *model.Model {
	changed := *m
	changed.Dualized, changed.Block, changed.BlockNames, changed.Master, changed.StageOf = nil, nil, nil, nil, nil
	return &changed
}

// namespace is the rows or the columns of a model, and what messages call a family and one of them.
type namespace struct {
	family, element string
	families        []model.Family
	count           int
	name            func(int) string
}

func (n namespace) mark(patterns []string) ([]bool, error) {
	marks := make([]bool, n.count)
	// A long list of plain names takes one pass over the elements.
	plain := map[string]bool{}
	for _, pattern := range patterns {
		if !strings.ContainsAny(pattern, "*?") && !slices.ContainsFunc(n.families, func(f model.Family) bool { return f.Name == pattern }) {
			plain[pattern] = false
		}
	}
	for i := 0; i < n.count && len(plain) > 0; i++ {
		name := n.name(i)
		if _, wanted := plain[name]; wanted {
			marks[i], plain[name] = true, true
		}
	}
	for _, pattern := range patterns {
		if found, isPlain := plain[pattern]; !found && (isPlain || !n.markMatches(pattern, marks)) {
			return nil, fmt.Errorf("no %s or %s matches %q; the %[1]ss are %[4]s", n.family, n.element, pattern, n.familyNames())
		}
	}
	return marks, nil
}

func (n namespace) markMatches(pattern string, marks []bool) bool {
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".")
	matcher, err := regexp.Compile("(?s)^" + wildcards.Replace(regexp.QuoteMeta(pattern)) + "$")
	if err != nil || pattern == "" {
		return false
	}
	found := false
	for _, family := range n.families {
		if matcher.MatchString(family.Name) {
			found = true
			for i := range family.Count {
				marks[family.First+i] = true
			}
		}
	}
	if found && !strings.ContainsAny(pattern, "*?") {
		return true
	}
	for i := range marks {
		if matcher.MatchString(n.name(i)) {
			marks[i], found = true, true
		}
	}
	return found
}

func (n namespace) familyNames() string {
	const most = 12
	var names []string
	for _, family := range n.families {
		if family.Name == "" || slices.Contains(names, family.Name) {
			continue
		}
		if len(names) == most {
			return strings.Join(names, ", ") + " and more"
		}
		names = append(names, family.Name)
	}
	if len(names) == 0 {
		return "unnamed"
	}
	return strings.Join(names, ", ")
}
