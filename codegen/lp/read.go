package lp

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// Read parses the text of an LP file; name is for messages. Where solvers read
// a construct in different ways it follows most of them, and warns.
func Read(name string, text []byte) (m *model.Model, warnings []error, err error) {
	return read(matrixfile.Source{Name: name, Text: text})
}

// ReadFile is [Read] for a file, which may be gzipped, and takes less memory. The encoding "" is UTF-8.
func ReadFile(path, encoding string, limits dsl.Limits) (m *model.Model, warnings []error, err error) {
	return matrixfile.ReadFile(path, encoding, limits, read)
}

func read(source matrixfile.Source) (m *model.Model, warnings []error, err error) {
	head := source.Anew().Text
	head = head[:min(len(head), 4096)]
	r := newReader(source, dialectOf(head))
	fault := r.read()
	if r.mayBeTyped(fault != nil) {
		if plain := newReader(source, nil); plain.read() == nil {
			r, fault = plain, nil
		}
	}
	if fault != nil {
		if lpSolveSyntax.Match(head) {
			fault.Notes = append(fault.Notes, "this looks like lp_solve's own LP format, which is another language; lp_solve -wfmps converts it to MPS")
		} else if foreignComment.MatchString(fault.Source) {
			fault.Notes = append(fault.Notes, `a comment in an LP file starts with \`)
		} else if r.dialect != nil && strings.HasPrefix(fault.Message, "expected") {
			fault.Notes = append(fault.Notes, "the file starts as "+r.dialect.tool+"'s do, so only blanks end a name")
		}
		return nil, nil, fault
	}
	r.finishBounds()
	r.warnOfSums()
	rows := r.rowNames()
	r.releaseScratch()
	if fault := r.FinishWith(&r.logic, r.m, &r.cols, rows); fault != nil {
		return nil, nil, fault
	}
	return r.m, r.Warnings(), nil
}

// releaseScratch makes room for the model's names.
func (r *reader) releaseScratch() {
	for _, list := range [][]int32{r.labelOf, r.rowLines, r.termOf, r.index[:cap(r.index)]} {
		memory.Release(list)
	}
	memory.Release(r.coefs[:cap(r.coefs)])
	r.labels.DropIndex()
}

func newReader(source matrixfile.Source, d *dialect) *reader {
	r := &reader{m: new(model.Model)}
	r.Source, r.line, r.dialect = source.Anew(), 1, d
	r.advance(0)
	if match := modelName.FindSubmatch(r.Text[:r.at]); match != nil {
		r.m.Name = string(match[2])
	}
	return r
}

var (
	modelName      = regexp.MustCompile(`(?m)^\\\*? *(Problem name *:|Problem:|Model) +(\S+)`)
	lpSolveSyntax  = regexp.MustCompile(`(?im)^\s*(min|max)[a-z]*\s*:[^;]*;|\A\s*/[*/](?s:.*);\s*$`)
	foreignComment = regexp.MustCompile(`^\s*[*%#]|(^|\s)(//|#\s)`)
)

type reader struct {
	scanner
	m     *model.Model
	cols  matrixfile.Named
	logic matrixfile.Logic
	// labels are the names that rows were given; labelOf has each row's, or -1.
	labels   matrixfile.Named
	labelOf  []int32
	rowLines []int32

	// index and coefs are the terms of the expression being read, and termOf
	// has each column's position among them, if it is there.
	index  []int32
	coefs  []float64
	termOf []int32
	// recentColumns has the last row's columns, in order. The next row's tend to follow them.
	recentColumns [128]int

	stated                             []stated
	negativeUppers, binaries, oddNames matrixfile.Mentions
}

// section is a part of the file.
type section int

const (
	noSection section = iota
	minimize
	maximize
	constraints
	lazyConstraints
	bounds
	generals
	binaries
	semiContinuous
	orderedSets
	generalConstraints
	curvedCosts
	curves
	thresholds
	end
)

func sectionNamed(words string) section {
	switch words {
	case "min", "minimize", "minimise", "minimum":
		return minimize
	case "max", "maximize", "maximise", "maximum":
		return maximize
	case "st", "st.", "s.t", "s.t.", "subject to", "subject to:", "subjectto", "such that", "suchthat":
		return constraints
	case "lazy constraints", "user cuts", "delayed rows", "model cuts":
		return lazyConstraints
	case "bound", "bounds":
		return bounds
	case "gen", "gens", "general", "generals", "int", "ints", "integer", "integers":
		return generals
	case "bin", "bins", "binary", "binaries":
		return binaries
	case "semi", "semis", "semi-continuous", "semi continuous":
		return semiContinuous
	case "s.c.", "semi integers", "s.i.":
		return thresholds
	case "sos", "sos1", "sos2":
		return orderedSets
	case "general constraints", "general constraint", "gencons", "g.c.":
		return generalConstraints
	case "pwlobj":
		return curvedCosts
	case "pwl":
		return curves
	case "end":
		return end
	}
	return noSection
}

// keyword returns the section that starts here, if any, and the length of its
// header. Files do use keywords as names, so the surroundings decide.
func (r *reader) keyword() (section, int) {
	const longest = len("general  constraints")
	const initials = "bdegilmpsu"
	if !isOneOf(r.peek(0)|0x20, initials) {
		return noSection, 0
	}
	text := r.rest()
	text = text[:min(len(text), longest+1)]
	length := func(from int) int {
		for from < len(text) && text[from] > ' ' && text[from] != '\\' && !opensComment(text[from:]) {
			from++
		}
		return from
	}
	first := length(0)
	if first == 0 || first > len("semi-continuous") || bytes.ContainsAny(text[:first], "([_") {
		return noSection, 0
	}
	both := first
	for both < len(text) && (text[both] == ' ' || text[both] == '\t') {
		both++
	}
	if both = length(both); both > first {
		if s := sectionNamed(strings.ToLower(string(bytes.Join(bytes.Fields(text[:both]), []byte(" "))))); s != noSection {
			return s, both
		}
	}
	s := sectionNamed(strings.ToLower(string(text[:first])))
	if s == noSection || r.isName(text[:first]) {
		return noSection, 0
	}
	return s, first
}

// isName reports whether the keyword here serves as a row's or a column's name.
func (r *reader) isName(word []byte) bool {
	saved := r.position
	unindented := r.at == 0 || r.Text[r.at-1] == '\n'
	r.advance(len(word))
	alone, usedAsName := r.firstOnLine, r.peek(0) == ':' || r.atRelation()
	r.position = saved
	// The tools indent every line of terms, and no header.
	usedAsName = usedAsName || r.dialect != nil && !unindented
	return usedAsName && !alone || r.cols.Find(word) >= 0 && (!alone || !unindented)
}

func (r *reader) atSectionEnd() bool {
	s, _ := r.keyword()
	return s != noSection || r.atEnd()
}

func (r *reader) read() *diag.Diagnostic {
	for first := true; ; first = false {
		place := r.offset()
		s, length := r.keyword()
		switch {
		case first && s != minimize && s != maximize && s != constraints && s != lazyConstraints:
			return r.expected("Minimize or Maximize")
		case s == noSection:
			return r.expected("End")
		case !first && (s == minimize || s == maximize):
			return r.ErrorAt(place, "a file can have only one objective, at its start, unless it starts with Minimize multi-objectives")
		}
		r.advance(length)
		if s == end {
			if !r.atEnd() {
				r.Warnf(r.rest(), "the text after End is ignored")
			}
			return nil
		}
		if fault := r.section(s, place); fault != nil {
			return fault
		}
	}
}

func (r *reader) section(s section, place int) *diag.Diagnostic {
	if s == minimize || s == maximize {
		r.m.Maximize = s == maximize
		return r.objective()
	}
	if s == lazyConstraints {
		r.skipLevel()
	}
	for ; !r.atSectionEnd(); r.slide() {
		if r.atScenario() {
			return r.RefuseScenarios(r.rest())
		}
		var fault *diag.Diagnostic
		switch s {
		case constraints, lazyConstraints:
			fault = r.constraint()
		case bounds:
			fault = r.bound()
		case generals, binaries:
			fault = r.integer(s == binaries)
		case semiContinuous:
			fault = r.semi()
		case orderedSets:
			fault = r.orderedSet()
		case generalConstraints:
			fault = r.function()
		case curvedCosts:
			fault = r.curvedCost()
		case curves:
			fault = r.curve()
		default:
			fault = r.ErrorAt(place, "this section of Xpress's is not supported: list the columns under Semi-Continuous, with their thresholds as lower bounds")
		}
		if fault != nil {
			return fault
		}
	}
	return nil
}

// atScenario reports whether a line starts with Gurobi's Scenario, and not with a name that is spelled so.
func (r *reader) atScenario() bool {
	const word = "scenario"
	if !r.firstOnLine || r.peek(0)|0x20 != 's' || r.peek(len(word)) > ' ' || !bytes.EqualFold(r.name(), []byte(word)) {
		return false
	}
	saved := r.position
	defer func() { r.position = saved }()
	known := r.cols.Find(r.name()) >= 0
	r.advance(len(word))
	return !known && !endsName(r.peek(0)) && !bytes.EqualFold(r.name(), []byte("free"))
}

// skipLevel passes the number after Lazy Constraints, by which Gurobi says how
// eagerly to add the rows. It must not become the first row's coefficient.
func (r *reader) skipLevel() {
	if r.firstOnLine {
		return
	}
	saved, place := r.position, r.rest()
	if _, found := r.value(); found && !r.firstOnLine && !r.atLabel() {
		r.position = saved
		r.Warnf(place, "this number is read as part of a row; if it is the section's level, start the row on a new line")
	}
}

// column passes the name here, and returns its column, which may be new.
func (r *reader) column(name []byte) int32 {
	recent := &r.recentColumns[min(len(r.index), len(r.recentColumns)-1)]
	j, added := r.cols.Near(name, *recent), false
	if j < 0 {
		j, added = r.cols.Declare(name, r.line)
	}
	*recent = j
	if added {
		matrixfile.AddColumn(r.m, false)
		r.termOf, r.stated = memory.Append(r.termOf, 0), memory.Append(r.stated, 0)
		if r.dialect != nil && (isDigit(name[0]) || bytes.ContainsAny(name, "+-*<=")) {
			r.oddNames.Add(j, r.Offset(name))
		} else if r.dialect == nil && r.peek(len(name)) == '-' && r.peek(len(name)+1) >= 'A' {
			r.warnOfHyphen(name)
		}
	}
	r.advance(len(name))
	return int32(j)
}

// nameRow records the label of the row that starts on line; it may be nil.
func (r *reader) nameRow(label []byte, line int) {
	at := -1
	if label != nil {
		if position, added := r.labels.Declare(label, line); added {
			at = position
		} else {
			r.Warnf(label, "there is already a row named %s, so this one is named R and its position", label)
		}
	}
	r.labelOf, r.rowLines = memory.Append(r.labelOf, int32(at)), memory.Append(r.rowLines, int32(line))
}

// rowNames calls the rows that have no name R1, R2, ... by position.
func (r *reader) rowNames() *matrixfile.Named {
	if r.labels.Len() == len(r.labelOf) {
		return &r.labels
	}
	rows := &matrixfile.Named{Lines: slices.Clone(r.rowLines)}
	for i, at := range r.labelOf {
		if at >= 0 {
			rows.Add(r.labels.Bytes(int(at)))
			continue
		}
		name := strconv.AppendInt([]byte("R"), int64(i+1), 10)
		for r.labels.Find(name) >= 0 {
			name = append(name, '_')
		}
		rows.Add(name)
	}
	return rows
}
