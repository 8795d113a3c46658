package internal

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// Table prints a Markdown table row by row, so that a long run shows what it has.
type Table struct{ out io.Writer }

// NewTable prints the head of a table.
func NewTable(out io.Writer, headings ...string) *Table {
	t := &Table{out}
	t.Row(headings...)
	t.print(strings.Repeat("|---", len(headings)) + "|")
	return t
}

// Row prints one row.
func (t *Table) Row(cells ...string) {
	var line strings.Builder
	for _, cell := range cells {
		line.WriteString("| " + strings.ReplaceAll(cell, "|", `\|`) + " ")
	}
	t.print(line.String() + "|")
}

// Note prints a paragraph under the table.
func (t *Table) Note(format string, args ...any) { t.print("\n" + fmt.Sprintf(format, args...)) }

func (t *Table) print(line string) {
	_, _ = fmt.Fprintln(t.out, line) // a benchmark has nowhere else to report
}

// Figure writes a measured value to three significant digits, or all the
// digits before the point; NaN is "none".
func Figure(value float64) string {
	if math.IsNaN(value) {
		return "none"
	}
	decimals := 0
	if value != 0 && !math.IsInf(value, 0) {
		const roundsUp = 1.0005 // 9.996 is written as 10.0
		decimals = min(max(2-int(math.Floor(math.Log10(math.Abs(value)*roundsUp))), 0), 4)
	}
	return strconv.FormatFloat(value, 'f', decimals, 64)
}

// Mean returns the arithmetic mean, or NaN of no values.
func Mean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

// GeometricMean returns the geometric mean of positive values, or NaN of none.
func GeometricMean(values []float64) float64 {
	logs := make([]float64, len(values))
	for i, value := range values {
		logs[i] = math.Log(value)
	}
	return math.Exp(Mean(logs))
}
