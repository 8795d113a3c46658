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
	changed := *m
	changed.Dualized = make([]bool, m.NumRows())
	changed.Block, changed.BlockNames, changed.Master = nil, nil, nil
	for _, pattern := range patterns {
		if !markRows(m, pattern, changed.Dualized) {
			return nil, fmt.Errorf("no constraint or row matches %q; the constraints are %s", pattern, constraintNames(m))
		}
	}
	return &changed, nil
}

func markRows(m *model.Model, pattern string, marks []bool) bool {
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".")
	matcher, err := regexp.Compile("(?s)^" + wildcards.Replace(regexp.QuoteMeta(pattern)) + "$")
	if err != nil || pattern == "" {
		return false
	}
	found := false
	for _, family := range m.Constraints {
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
		if matcher.MatchString(m.RowName(i)) {
			marks[i], found = true, true
		}
	}
	return found
}

func constraintNames(m *model.Model) string {
	const most = 12
	var names []string
	for _, family := range m.Constraints {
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
