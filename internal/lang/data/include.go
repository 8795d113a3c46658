package data

import (
	"bytes"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// In a script, "include F" may stand among the records of a block, for those of
// another file. An entry's place is then still one number: the files of a
// section count their offsets as if each followed the one before.

// sources lists the files of a section.
type sources struct {
	files []*tree.File
	// open reads the file that another names; nil if include is only a symbol.
	open func(from *tree.File, name string) (*tree.File, *diag.Diagnostic)
}

// at returns the place that an offset stands for.
func (s *sources) at(offset uint32) tree.Span {
	start := int(offset)
	for _, file := range s.files[:len(s.files)-1] {
		if start < file.Len() {
			return tree.Span{File: file, Start: start}
		}
		start -= file.Len()
	}
	return tree.Span{File: s.files[len(s.files)-1], Start: start}
}

// offset returns that of the token.
func (s *scanner) offset() uint32 { return uint32(s.base + s.start) }

// include moves from the word include to the first token of the file that it names.
func (s *scanner) include() {
	start, _ := syntax.SkipSpace(s.file, s.end)
	rest := s.file.Text[start:]
	length := bytes.IndexAny(rest, " \t\n;")
	if length < 0 {
		length = len(rest)
	}
	if length == 0 {
		s.fail("include needs the name of a file")
	}
	if rest[0] == '"' || rest[0] == '\'' {
		end, err := syntax.StringEnd(s.file, start)
		if length = end - start; err != nil {
			panic(failure{err})
		}
	}
	if s.outer != nil {
		s.fail("a file that is included in data cannot include another")
	}
	s.start, s.end = start, start+length
	name := syntax.WordText(syntax.Token{Value: string(s.text())})
	file, err := s.sources.open(s.file, name)
	if err != nil {
		s.failAs(diag.File, "cannot include %s: %s", name, err.Message)
	}
	base := 0
	for _, before := range s.sources.files {
		base += len(before.Text)
	}
	s.sources.files = append(s.sources.files, file)
	*s = scanner{file: file, sources: s.sources, base: base, outer: new(*s)}
	s.next()
}

// blame returns the way back from an entry's number to its place.
func (s *sources) blame(offsets []uint32, otherwise tree.Span) tree.Blame {
	return func(i int, message string) *diag.Diagnostic {
		if i < 0 {
			return otherwise.Faultf(diag.Data, "%s", message)
		}
		return s.at(offsets[i]).Faultf(diag.Data, "%s", message)
	}
}
