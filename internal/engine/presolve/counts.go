package presolve

import (
	"fmt"
	"strings"

	"github.com/vprpc/vprpc/internal/summary"
)

// Counts says what presolve did.
type Counts struct {
	// Substituted counts defined variables, Slacks slack columns, and Fixed columns of one value.
	Substituted, Slacks, Fixed int
	// TopUps counts the columns that were the larger of several sums, and Complemented the binaries written as 1 − x.
	TopUps, Complemented int
	// Bounds counts the rows that became bounds, and Merged those parallel to another.
	Bounds, Merged int
	// Negated counts the linking rows that were written with no positive term.
	Negated int
}

// String lists the counts that are not 0.
func (c Counts) String() string {
	var done []string
	tell := func(count int, noun, format string) {
		if count > 0 {
			done = append(done, fmt.Sprintf(format, summary.Plural(count, noun)))
		}
	}
	tell(c.Substituted, "defined variable", "substituted %s")
	tell(c.Slacks, "slack", "folded %s")
	tell(c.TopUps, "top-up", "put %s for the larger of several sums")
	tell(c.Complemented, "complement", "undid %s")
	tell(c.Fixed, "fixed column", "took out %s")
	tell(c.Bounds, "row", "made bounds of %s")
	tell(c.Merged, "parallel row", "merged %s")
	tell(c.Negated, "linking row", "negated %s")
	return strings.Join(done, ", ")
}
