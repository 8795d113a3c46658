package mpsread

import (
	"fmt"
	"strings"
	"testing"
)

func TestACoreKeepsTheFileAsWritten(t *testing.T) {
	const text = NegatedComment + `
ROWS
 N cost
 L atMost
 G atLeast
 N note
 E up
 E down
 E plain
COLUMNS
 x cost 2 atMost 1
 objective.constant cost 7
RHS
 sides atMost 10 atLeast 10
 sides up 10 down 10
RANGES
 widths atMost -3 atLeast -3
 widths up 3 down -3
BOUNDS
 FX b objective.constant 1
ENDATA
`
	core, _, err := ReadCore("f.cor", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	m := core.Model
	got := fmt.Sprintln(m.Maximize, m.Cost, m.RowLower, m.RowUpper, core.FreeRows.Strings(), core.FreeRowAt, core.RightSideName, core.RangeName, core.Rows.Find([]byte("down")), core.Forms[3])
	if want := "false [2 7] [7 10 10 7 0] [10 13 13 10 0] [cost note] [0 2] sides widths 3 {69 10 -3}\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
	if _, _, err := ReadCore("f.cor", []byte(strings.Replace(text, "ENDATA", "SOS\n S1 SOS s\n  x 1\nENDATA", 1))); err == nil {
		t.Error("a core may have a set")
	}
}
