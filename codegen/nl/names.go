package nl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
)

// nameFile is a .row or .col file, with one name on each line.
type nameFile struct {
	path string
	text []byte
}

// naming is nil where a file is missing. The rows are followed by the logical
// rows and the objectives, and the columns maybe by the defined variables.
type naming struct{ rowNames, colNames []string }

func (r *reader) readNames(rows, cols *nameFile) {
	h := &r.header
	allRows := h.rows + h.logicalRows + h.objectives
	r.rowNames = r.namesIn(rows, h.rows, allRows, h.rows+h.logicalRows)
	r.colNames = r.namesIn(cols, h.cols, h.cols, h.cols+h.defined)
}

// namesIn demands one of the counts, and that the first distinct names differ.
// A file that fails is left from another model; it would give wrong names, so it gives none.
func (r *reader) namesIn(file *nameFile, distinct int, counts ...int) []string {
	if file == nil {
		return nil
	}
	r.Inputs = append(r.Inputs, file.path)
	var names []string
	var seen matrixfile.Named
	for number, line := range matrixfile.Lines(file.text) {
		if names = append(names, string(line)); number > distinct {
			continue
		}
		if _, added := seen.Declare(line, 0); !added || len(line) == 0 {
			r.warnf("%s is ignored, as the name on its line %d is empty or repeated", file.path, number)
			return nil
		}
	}
	if !slices.Contains(counts, len(names)) {
		r.warnf("%s is ignored, as it has %d names and not %d", file.path, len(names), counts[0])
		return nil
	}
	return names
}

func nameOr(names []string, at int, letter string, index int) string {
	if at < len(names) {
		return names[at]
	}
	return letter + strconv.Itoa(index+1)
}

func (r *reader) colName(j int) string { return nameOr(r.colNames, j, "C", j) }

func (r *reader) logicalName(k int) string { return nameOr(r.rowNames, r.header.rows+k, "L", k) }

// rowName names a body: a row or, after the rows, an objective.
func (r *reader) rowName(i int) string {
	if h := &r.header; i >= h.rows {
		return nameOr(r.rowNames, i+h.logicalRows, "O", i-h.rows)
	}
	return nameOr(r.rowNames, i, "R", i)
}

func (r *reader) chooseObjective(wanted string) {
	names := make([]string, r.header.objectives)
	for k := range names {
		names[k] = r.rowName(r.header.rows + k)
	}
	number, _ := strconv.Atoi(wanted)
	switch {
	case wanted == "" && len(names) > 1:
		r.warnf("there are %d objectives; the first, %s, is taken", len(names), names[0])
	case wanted == "" && len(names) == 1:
	case wanted == "" || wanted == "0":
		r.objective = -1
	case slices.Contains(names, wanted):
		r.objective = slices.Index(names, wanted)
	case 1 <= number && number <= len(names):
		r.objective = number - 1
	case len(names) == 0:
		r.failWhole("there is no objective %s: the model has none", wanted)
	default:
		r.failWhole("there is no objective %s, only %.500s", wanted, strings.Join(names, ", "))
	}
}

// applyNames groups the names into families, as the other readers do.
func (r *reader) applyNames() {
	h, m := &r.header, r.Model
	// A .sol file needs every row and column, even those that look like what our own writers add.
	source := matrixfile.Source{Name: r.path, Literal: true}
	source.Finish(m, declare(h.cols, r.colName), declare(h.rows, r.rowName))
	if r.objective >= 0 {
		m.ObjectiveName = r.rowName(h.rows + r.objective)
	}
	r.Warnings = append(r.Warnings, source.Warnings()...)
}

// declare looks nothing up, as the names are known to differ.
func declare(count int, name func(int) string) *matrixfile.Named {
	all := &matrixfile.Named{Lines: make([]int32, count)}
	for k := range count {
		all.Add([]byte(name(k)))
	}
	return all
}
