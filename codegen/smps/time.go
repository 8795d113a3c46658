package smps

import (
	"fmt"
	"slices"

	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// unplaced marks a column or row that an explicit time file has not listed yet.
const unplaced stage = -1

const mostStages = 10_000

// timeReader gives each column and row of the core its stage.
type timeReader struct {
	cards
	p       *Program
	periods names.Table
	// places has where each period is declared.
	places [][]byte
	// firstCols and firstRows have, in an implicit file, where each period starts.
	firstCols, firstRows []int
}

func (r *timeReader) read() *diag.Diagnostic {
	p := r.p
	p.colStage = slices.Repeat([]stage{unplaced}, r.core.Cols.Len())
	p.rowStage = slices.Repeat([]stage{unplaced}, r.core.Rows.Len())
	ended, fault := r.each([]string{"TIME", "PERIODS", "NAME", "ROWS", "COLUMNS"}, r.header)
	if fault == nil {
		fault = r.checkPeriods()
	}
	if fault != nil {
		return fault
	}
	if !ended {
		r.Warnf(r.End(), "the file ends without ENDATA: it may have been cut short")
	}
	if r.firstCols != nil {
		cutAt(p.colStage, r.firstCols)
		cutAt(p.rowStage, r.firstRows)
	}
	if j := slices.Index(p.colStage, unplaced); j >= 0 {
		return r.Errorf(r.End(), "the column %s is given no period", r.core.Cols.Bytes(j))
	}
	if i := slices.Index(p.rowStage, unplaced); i >= 0 {
		return r.Errorf(r.End(), "the row %s is given no period", r.core.Rows.Bytes(i))
	}
	p.cols, p.colPlace = byStage(p.colStage, len(r.places))
	p.rows, p.rowPlace = byStage(p.rowStage, len(r.places))
	return r.checkStages()
}

func (r *timeReader) header(word string, fields [][]byte) *diag.Diagnostic {
	switch word {
	case "PERIODS":
		r.record = r.period
	case "ROWS", "COLUMNS":
		if r.firstCols != nil {
			return r.Errorf(fields[0], "PERIODS gives each period's first column and row, so there can be no %s section", word)
		}
		if r.record = r.placeRow; word == "COLUMNS" {
			r.record = r.placeColumn
		}
		return r.checkPeriods()
	}
	return nil
}

// period reads a period's name, which in an implicit file follows its first column and row.
func (r *timeReader) period(fields [][]byte) *diag.Diagnostic {
	implicit := len(fields) > 1
	if len(fields) == 2 || len(r.places) > 0 && implicit != (r.firstCols != nil) {
		return r.Errorf(fields[0], "expected a period's first column, its first row and its name; or, for every period, the name alone")
	}
	if implicit {
		if fault := r.start(fields[0], fields[1]); fault != nil {
			return fault
		}
		fields = fields[2:]
	}
	name := joined(fields)
	if _, added := r.periods.Intern(name); !added {
		return r.Errorf(name, "there is already a period named %s", name)
	}
	r.places = append(r.places, name)
	return nil
}

func (r *timeReader) start(col, row []byte) *diag.Diagnostic {
	j, fault := r.column(col)
	if fault != nil {
		return fault
	}
	i := r.core.Rows.Find(row)
	if free := r.core.FreeRows.Find(row); free >= 0 && len(r.places) == 0 {
		i = 0
	} else if free >= 0 {
		i = r.core.FreeRowAt[free]
	}
	switch n := len(r.firstCols); {
	case i < 0:
		return r.unknownRow(row)
	case n > 0 && int(j) <= r.firstCols[n-1]:
		return r.Errorf(col, "the column %s does not come after the first of the period before, in the core file", col)
	case n > 0 && i < r.firstRows[n-1]:
		return r.Errorf(row, "the row %s comes before the first of the period before, in the core file", row)
	case n == 0 && j > 0:
		r.Warnf(col, "the columns before %s are taken to be in the first period too", col)
	}
	r.firstCols, r.firstRows = append(r.firstCols, int(j)), append(r.firstRows, i)
	return nil
}

func (r *timeReader) checkPeriods() *diag.Diagnostic {
	switch count := len(r.places); {
	case count == 0:
		return r.Errorf(r.End(), "the time file lists no periods, and two are needed")
	case count == 1:
		return r.Errorf(r.places[0], "this is the only period, and a stochastic program needs two stages")
	case count > mostStages:
		return r.Errorf(r.places[mostStages], "the program has %d stages, more than the limit of %d", count, mostStages).Coded(diag.Limit)
	}
	return nil
}

func (r *timeReader) placeColumn(fields [][]byte) *diag.Diagnostic {
	j, fault := r.column(fields[0])
	if fault != nil {
		return fault
	}
	return r.place(&r.p.colStage[j], fields)
}

func (r *timeReader) placeRow(fields [][]byte) *diag.Diagnostic {
	if i := r.core.Rows.Find(fields[0]); i >= 0 {
		return r.place(&r.p.rowStage[i], fields)
	}
	if !r.isRow(fields[0]) {
		return r.unknownRow(fields[0])
	}
	return nil
}

func (r *timeReader) place(target *stage, fields [][]byte) *diag.Diagnostic {
	if len(fields) != 2 {
		return r.Errorf(fields[0], "expected a name and its period")
	}
	period := r.periods.Find(fields[1])
	switch {
	case period < 0:
		return r.Unknown(fields[1], fields[1], "period", &r.periods)
	case *target != unplaced:
		return r.Errorf(fields[0], "%s has a period already", fields[0])
	}
	*target = stage(period)
	return nil
}

// checkStages refuses an empty stage, and one that would have to know a later one.
func (r *timeReader) checkStages() *diag.Diagnostic {
	p := r.p
	for s, cols := range p.cols {
		if len(cols) == 0 {
			return r.Errorf(r.places[s], "the period %s has no columns", r.places[s])
		}
	}
	for i, own := range p.rowStage {
		cols, _ := r.core.Model.Matrix.Line(i)
		for _, j := range cols {
			if later := p.colStage[j]; later > own {
				fault := r.Errorf(r.places[later], "the row %s is in %s, but uses the column %s of %s", r.core.Rows.Bytes(i), stageName(own), r.core.Cols.Bytes(int(j)), stageName(later))
				fault.Notes = []string{fmt.Sprintf("that row is on line %d of the core file", r.core.Rows.Lines[i])}
				return fault
			}
		}
	}
	return nil
}

func stageName(s stage) string {
	if s == firstStage {
		return "the first stage"
	}
	return fmt.Sprintf("stage %d", s+1)
}

// cutAt gives stages by where each one starts.
func cutAt(stages []stage, starts []int) {
	s := firstStage
	for k := range stages {
		for int(s)+1 < len(starts) && k >= starts[s+1] {
			s++
		}
		stages[k] = s
	}
}

func byStage(stages []stage, count int) (members [][]int32, places []int32) {
	members, places = make([][]int32, count), make([]int32, len(stages))
	for k, s := range stages {
		places[k] = int32(len(members[s]))
		members[s] = append(members[s], int32(k))
	}
	return members, places
}
