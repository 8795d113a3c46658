package lp

import (
	"bytes"
	"regexp"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
)

// dialect is that of a tool which writes names as they are, and blanks between all tokens.
type dialect struct {
	tool string
	// mark matches what the tool writes at the top of a file.
	mark *regexp.Regexp
	// stops are the signs that the tool keeps out of names.
	stops string
}

var dialects = []dialect{
	{"Gurobi", regexp.MustCompile(`\A(\s*\\.*\n)*\s*\\\W*LP\W+format\W+for\W+model\W+browsing`), ""},
	{"SCIP", regexp.MustCompile(`\A\s*\\ SCIP STATISTICS`), ""},
	{"PuLP", regexp.MustCompile(`\A\s*\\\* \S* \*\\\s*\n(Minimize|Maximize)\s*\n\S+:\s`), "+->"},
}

// dialectOf returns nil for a file in the plain format, where any sign ends a name.
func dialectOf(head []byte) *dialect {
	for k := range dialects {
		if dialects[k].mark.Match(head) {
			return &dialects[k]
		}
	}
	return nil
}

// typedTerm matches a name that is a term or a bound in the plain format: 2x, 2*x, x<=4.
var typedTerm = regexp.MustCompile(`\A[\d.]+[\pL*]|[<=][\d.]*\z`)

// mayBeTyped reports whether a file that starts as PuLP's do should be tried in the plain format.
// That start is only a title, which people write too. In PuLP's own files such a name
// has a coefficient, a bound or a type somewhere, which the plain format refuses.
func (r *reader) mayBeTyped(failed bool) bool {
	if r.dialect == nil || r.dialect.tool != "PuLP" {
		return false
	}
	for j := range r.oddNames.All() {
		if typedTerm.Match(r.cols.Bytes(j)) {
			return true
		}
	}
	return failed
}

// token returns the start of text, up to a blank or a sign that no name holds.
func (d *dialect) token(text []byte) []byte {
	for at, c := range text {
		if c <= ' ' || c <= '>' && isOneOf(c, d.stops) {
			return text[:at]
		}
	}
	return text
}

func isOneOf(c byte, set string) bool {
	for k := range len(set) {
		if set[k] == c {
			return true
		}
	}
	return false
}

// startsName reports whether text, which starts with a sign or a digit, is a name all the same.
func (d *dialect) startsName(text []byte) bool {
	word := d.token(text)
	if len(word) > 0 && (word[0] == '+' || word[0] == '-') {
		word, text = word[1:], text[1:]
	}
	if len(word) == 0 || isInfinity(word) {
		return false
	}
	end := numberLength(text)
	return end == 0 || end < len(word) && !isOneOf(word[end], `\<>=`)
}

// beforeRelation keeps 0<=x<=4, typed into a tool's file, from making a column x<=4.
func (r *reader) beforeRelation(name []byte) []byte {
	if at := bytes.IndexAny(name, "<>="); at > 0 && r.cols.Find(name) < 0 && r.cols.Find(name[:at]) >= 0 {
		return name[:at]
	}
	return name
}

// hidesBlank reports whether a no-break space in a name parts it from a number or a sign.
func hidesBlank(name []byte) bool {
	first, rest, found := bytes.Cut(name, []byte(matrixfile.NoBreakSpace))
	return found && (numberLength(first) == len(first) || len(rest) == 0 || endsName(rest[0]))
}

// warnOfSums tells of a name such as 2x+y, which someone may have typed into a tool's file as a sum.
func (r *reader) warnOfSums() {
	for j, offset := range r.oddNames.All() {
		name, columns, others := r.cols.Bytes(j), 0, 0
		for piece := range bytes.FieldsFuncSeq(name, func(c rune) bool { return c == '+' || c == '-' || c == '*' }) {
			if piece = piece[numberLength(piece):]; len(piece) > 0 && len(piece) < len(name) && r.cols.Find(piece) >= 0 {
				columns++
			} else if len(piece) > 0 {
				others++
			}
		}
		if columns > 0 && others == 0 {
			r.WarnAt(offset, "%s is read as one name, since the file is %s's; for a sum, put blanks around each sign and number", name, r.dialect.tool)
		}
	}
}

// warnOfHyphen tells of a minus that touches a name on both sides, on a line where other signs stand apart.
func (r *reader) warnOfHyphen(name []byte) {
	const reach = 100
	at := len(r.Before(name))
	before := r.Text[max(at-reach, 0):at]
	line, _, _ := bytes.Cut(r.Text[at-len(before)+bytes.LastIndexByte(before, '\n')+1:min(at+reach, len(r.Text))], []byte("\n"))
	if bytes.Contains(line, []byte(" + ")) || bytes.Contains(line, []byte(" - ")) {
		r.Warnf(name, "%s is read as a difference: a name cannot hold a hyphen, unless the file starts as Gurobi's do", matrixfile.Fields(nil, r.Text[at:min(at+reach, len(r.Text))])[0])
	}
}
