package dec

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

// Apply replaces the annotations of m by those in the text of a .dec file, or of
// a .blk file, whose blocks list columns; name is for messages, and tells the two
// apart where the contents do not. The linking rows, and those not listed, become
// dualized. Columns join the block of their rows; those in two blocks, and
// LINKINGVARS, become master columns. On an error m is left as it was.
func Apply(name string, text []byte, m *model.Model) error {
	long, short := matrixfile.FileColumns(m)
	r := &reader{
		Source: matrixfile.Source{Name: name, Text: text}, m: m,
		rows: matrixfile.AllRows(m), cols: matrixfile.Resolver{long, matrixfile.ModelColumns(m), short},
		rowListings: make([]listing, m.NumRows()), colListings: map[int][]listing{}, numbers: map[int]int32{},
	}
	if fault := r.read(); fault != nil {
		return fault
	}
	r.annotate()
	return nil
}

// Where a file puts a row or a column, if not in a block.
const (
	inMaster int32 = -1
	linking  int32 = -2
)

// listing is the mention of a row or a column; place is nil if there is none.
type listing struct {
	place []byte
	block int32
}

type reader struct {
	matrixfile.Source
	m          *model.Model
	rows, cols matrixfile.Resolver

	// keyword awaits its number. Once it has it, names go to list, for block.
	keyword []byte
	list    func(name []byte) *diag.Diagnostic
	block   int32

	// countPlace is the place of the number after NBLOCKS.
	countPlace []byte
	count      int
	// numbers maps the file's block numbers to indices into blockNames.
	numbers               map[int]int32
	blockNames            []string
	incomplete, presolved bool
	// listMember is listRow or listColumn, once the first name after BLOCK has shown which.
	listMember func(name []byte) *diag.Diagnostic
	byColumns  bool

	rowListings []listing
	colListings map[int][]listing
}

func (r *reader) read() *diag.Diagnostic {
	var words [][]byte
	started := false
	for _, line := range matrixfile.Lines(r.Text) {
		if comment := bytes.IndexByte(line, '\\'); comment >= 0 {
			line = line[:comment]
		}
		words = matrixfile.Fields(words[:0], line)
		if !started {
			words = afterTitle(words)
			started = len(words) > 0
		}
		if len(words) > 1 && r.list != nil && r.keyword == nil && !isKeyword(words[0]) {
			if _, found := r.rows.Find(matrixfile.Trim(line)); found {
				words = append(words[:0], matrixfile.Trim(line)) // a name with blanks
			}
		}
		for _, word := range words {
			if fault := r.word(word); fault != nil {
				return fault
			}
		}
	}
	switch {
	case r.keyword != nil:
		return r.Errorf(r.End(), "expected a number after %s", r.keyword)
	case r.countPlace == nil:
		return r.Errorf(r.End(), "the file has no NBLOCKS")
	}
	return nil
}

// afterTitle drops the words before the first keyword, which GCG takes for a
// comment. A title may itself speak of a block.
func afterTitle(words [][]byte) [][]byte {
	for at, word := range words {
		numbered := at+1 == len(words) || words[at+1][0] >= '0' && words[at+1][0] <= '9'
		switch canonical(word) {
		case "":
		case "PRESOLVED", "INCOMPLETE", "CONSDEFAULTMASTER", "NBLOCKS":
			if numbered && (at == 0 || bytes.Equal(word, bytes.ToUpper(word))) {
				return words[at:]
			}
		case "BLOCK", "BLOCKVAR":
			if numbered && at == 0 {
				return words
			}
		default:
			if at == 0 {
				return words
			}
		}
	}
	return words[:0]
}

// canonical returns a keyword in upper case and in the singular.
func canonical(word []byte) string {
	if len(word) > len("CONSDEFAULTMASTER") {
		return ""
	}
	switch upper := strings.ToUpper(string(word)); upper {
	case "PRESOLVED", "INCOMPLETE", "CONSDEFAULTMASTER", "NBLOCKS", "BLOCK", "BLOCKVAR", "MASTERCONS", "MASTERVAR", "STATICVAR", "LINKINGVAR":
		return upper
	case "BLOCKCONS", "BLOCKCONSS":
		return "BLOCK"
	case "BLOCKVARS", "MASTERCONSS", "MASTERVARS", "STATICVARS", "LINKINGVARS":
		return upper[:len(upper)-1]
	}
	return ""
}

func isKeyword(word []byte) bool { return canonical(word) != "" }

func (r *reader) word(word []byte) *diag.Diagnostic {
	if r.keyword != nil {
		return r.argument(word)
	}
	switch canonical(word) {
	case "":
		if r.list == nil {
			return r.Errorf(word, "expected a keyword of a .dec file, such as NBLOCKS, BLOCK or MASTERCONSS, not %s", word)
		}
		return r.list(word)
	case "MASTERCONS":
		r.list, r.block = r.listRow, inMaster
	case "MASTERVAR", "STATICVAR":
		r.list, r.block = r.listColumn, inMaster
	case "LINKINGVAR":
		r.list, r.block = r.listColumn, linking
	default:
		r.keyword, r.list = word, nil
	}
	return nil
}

func (r *reader) argument(word []byte) *diag.Diagnostic {
	n, err := strconv.Atoi(string(word))
	if err != nil || n < 0 {
		return r.Errorf(word, "expected a number after %s, not %s", r.keyword, word)
	}
	keyword := canonical(r.keyword)
	r.keyword = nil
	switch keyword {
	case "PRESOLVED":
		r.presolved = n != 0
	case "INCOMPLETE":
		r.incomplete = n != 0
	case "CONSDEFAULTMASTER":
		r.incomplete = n == 0
	case "NBLOCKS":
		r.count, r.countPlace = n, word
	case "BLOCK":
		r.list = r.listInBlock
		return r.enterBlock(n, word)
	case "BLOCKVAR":
		r.list = r.listColumn
		return r.enterBlock(n, word)
	}
	return nil
}

// enterBlock takes block numbers from 1, as GCG has them, or from 0, as SCIP may.
func (r *reader) enterBlock(number int, place []byte) *diag.Diagnostic {
	if r.countPlace == nil {
		return r.Errorf(place, "NBLOCKS must come before the first block")
	}
	if _, seen := r.numbers[number]; !seen {
		if len(r.blockNames) >= r.count {
			return r.Errorf(place, "NBLOCKS is %d, and this block is one more", r.count)
		}
		r.numbers[number], r.blockNames = int32(len(r.blockNames)), append(r.blockNames, strconv.Itoa(number))
	}
	r.block = r.numbers[number]
	return nil
}

func (r *reader) unknown(name []byte, what string, known matrixfile.Resolver) *diag.Diagnostic {
	d := r.Errorf(name, "the model has no %s %s", what, name)
	if d.Notes = known.Hints(name); r.presolved {
		d.Notes = append(d.Notes, "the file is for the model as GCG presolved it; write one for the original, with PRESOLVED 0")
	}
	return d
}

func (r *reader) twice(name, first []byte) *diag.Diagnostic {
	return r.Errorf(name, "%s is listed already, on line %d", name, r.Errorf(first, "").Line)
}

// find also takes the name that SCIP gives to the presolved copy of a row or a column.
func (r *reader) find(known matrixfile.Resolver, name []byte) (int, bool) {
	index, found := known.Find(name)
	if original, copied := bytes.CutPrefix(name, []byte("t_")); !found && copied {
		return known.Find(original)
	}
	return index, found
}

func (r *reader) listInBlock(name []byte) *diag.Diagnostic {
	if r.listMember == nil {
		_, isRow := r.find(r.rows, name)
		_, isColumn := r.find(r.cols, name)
		r.byColumns = isColumn
		if isRow == isColumn {
			r.byColumns = strings.HasSuffix(strings.TrimSuffix(strings.ToLower(r.Name), ".gz"), ".blk")
		}
		if r.listMember = r.listRow; r.byColumns {
			r.listMember = r.listColumn
		}
	}
	return r.listMember(name)
}

// isEnd reports whether a name is the word that may close a .blk file.
func isEnd(name []byte) bool { return bytes.EqualFold(name, []byte("END")) }

func (r *reader) listRow(name []byte) *diag.Diagnostic {
	i, found := r.find(r.rows, name)
	if r.byColumns && isEnd(name) {
		return nil
	} else if !found {
		return r.unknown(name, "row", r.rows)
	}
	if i < 0 {
		return nil
	}
	// The halves of a split range have different names, and belong together.
	if first := r.rowListings[i]; first.place != nil && (first.block != r.block || bytes.Equal(first.place, name)) {
		return r.twice(name, first.place)
	}
	r.rowListings[i] = listing{name, r.block}
	return nil
}

func (r *reader) listColumn(name []byte) *diag.Diagnostic {
	j, found := r.find(r.cols, name)
	if r.byColumns && isEnd(name) || !found && matrixfile.IsHelperColumn(name) {
		return nil
	} else if !found {
		return r.unknown(name, "variable", r.cols)
	}
	// A column may be in several blocks, which it then links.
	if all := r.colListings[j]; len(all) > 0 {
		if last := all[len(all)-1]; last.block == r.block || last.block == inMaster || r.block == inMaster {
			return r.twice(name, last.place)
		}
	}
	r.colListings[j] = append(r.colListings[j], listing{name, r.block})
	return nil
}
