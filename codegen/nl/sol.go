package nl

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/emit"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// Solution is a solver's answer to a [Problem].
type Solution struct {
	// Message is shown to the user. It may have several lines.
	Message string
	// Code is AMPL's solve_result_num: 0 solved, 200 infeasible, 300 unbounded,
	// 400 stopped by a limit, 500 failed, each with the 99 that follow it.
	Code int
	// Values has an entry for each column, and Duals for each row. Either may be nil.
	Values, Duals []float64
	// Figures go back as suffixes of the objective and of the problem, but for those that are not finite.
	Figures map[string]float64
	// OnColumns go back as suffixes of the variables. Each has an entry for each column, which is NaN to leave it out.
	OnColumns map[string][]float64
}

// WriteSolution writes a .sol file. It is text, which callers take for either form of .nl file.
func (p *Problem) WriteSolution(w io.Writer, s Solution) error {
	h, m := &p.header, p.Model
	if s.Values != nil && len(s.Values) != m.NumCols() || s.Duals != nil && len(s.Duals) != m.NumRows() {
		return fmt.Errorf("the solution has %d values and %d duals, but the model has %d columns and %d rows", len(s.Values), len(s.Duals), m.NumCols(), m.NumRows())
	}
	// The caller knows nothing of what was added for logic.
	s.Values, s.Duals = s.Values[:min(len(s.Values), h.cols)], s.Duals[:min(len(s.Duals), h.rows)]
	out := bufio.NewWriter(w)
	writeMessage(out, s.Message)
	h.writeOptions(out, len(s.Duals), len(s.Values))
	var line []byte
	for _, values := range [][]float64{s.Duals, s.Values} {
		for _, value := range values {
			line = append(emit.Number(line[:0], value), '\n')
			_, _ = out.Write(line) // Flush reports the error.
		}
	}
	fmt.Fprintf(out, "objno %d %d\n", max(p.objective, 0), s.Code)
	for _, name := range slices.Sorted(maps.Keys(s.Figures)) {
		if value := s.Figures[name]; h.wantsSuffixes && p.objective >= 0 && isFinite(value) {
			writeSuffix(out, name, onObjectives, p.objective, value)
			writeSuffix(out, name, onProblem, 0, value)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.OnColumns)) {
		if values := s.OnColumns[name]; h.wantsSuffixes {
			writeSuffix(out, name, onVariables, 0, values[:min(len(values), h.cols)]...)
		}
	}
	return out.Flush()
}

// writeMessage avoids what readers take for the message's end: an empty line,
// one that starts with "Options", or one that overflows their 512 bytes.
func writeMessage(out io.Writer, message string) {
	const longest = 500
	for line := range strings.Lines(message) {
		line = diag.Printable(strings.TrimRight(line, " \n"))
		if strings.HasPrefix(strings.TrimSpace(line), "Options") {
			line = "- " + line
		}
		if len(line) > longest {
			line = strings.ToValidUTF8(line[:longest], "") + "..."
		}
		if line != "" {
			fmt.Fprintln(out, line)
		}
	}
	fmt.Fprintln(out)
}

func (h *header) writeOptions(out io.Writer, duals, values int) {
	options, extra := h.options, 0
	if len(options) < 3 {
		options = []int{1, 1, 0} // Readers demand three.
	} else if h.hasTolerance() {
		extra = 2 // This tells a reader that the tolerance follows.
	}
	fmt.Fprintln(out, "Options")
	for _, n := range slices.Concat([]int{len(options) + extra}, options, []int{h.rows, duals, h.cols, values}) {
		fmt.Fprintln(out, n)
	}
	if extra > 0 {
		fmt.Fprintln(out, h.tolerance)
	}
}

// writeSuffix numbers the values from first, and leaves out each NaN.
func writeSuffix(out io.Writer, name string, on, first int, values ...float64) {
	count := 0
	for _, value := range values {
		if !math.IsNaN(value) {
			count++
		}
	}
	if count == 0 {
		return
	}
	fmt.Fprintf(out, "suffix %d %d %d 0 0\n%s\n", on|realValued, count, len(name)+1, name)
	var line []byte
	for k, value := range values {
		if !math.IsNaN(value) {
			line = append(strconv.AppendInt(line[:0], int64(first+k), 10), ' ')
			line = append(emit.Number(line, value), '\n')
			_, _ = out.Write(line) // Flush reports the error.
		}
	}
}
