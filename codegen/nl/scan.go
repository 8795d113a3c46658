package nl

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// scanner reads the items of either form. The two hold the same items in the
// same order; only the text form has lines.
type scanner struct {
	path string
	data []byte
	// item is where the last item began, and at where it ended.
	item, at int
	// order is nil while text is being read.
	order binary.ByteOrder
}

func (s *scanner) errorAt(offset int, format string, args ...any) *diag.Diagnostic {
	if s.order == nil {
		return diag.At(s.path, s.data, offset, format, args...)
	}
	return &diag.Diagnostic{File: s.path, Message: fmt.Sprintf("at byte %d: ", offset) + fmt.Sprintf(format, args...)}
}

func (s *scanner) fail(format string, args ...any) {
	panic(failure{s.errorAt(s.item, format, args...)})
}

func (s *scanner) cutShort(missing string) {
	s.item = len(s.data)
	s.fail("the file ends without %s: it may have been cut short", missing)
}

func (s *scanner) take(size int, what string) []byte {
	if size > len(s.data)-s.at {
		s.cutShort(what)
	}
	s.item, s.at = s.at, s.at+size
	return s.data[s.item:s.at]
}

// key reads the character that begins a segment, a node of an expression, or a bound.
func (s *scanner) key(what string) byte {
	if s.order == nil {
		s.skipBlanks()
	}
	return s.take(1, what)[0]
}

func (s *scanner) skipBlanks() {
	for s.at < len(s.data) && (s.data[s.at] == ' ' || s.data[s.at] == '\t' || s.data[s.at] == '\r') {
		s.at++
	}
}

// lineHasMore reports whether an item stands before the line's end or comment.
func (s *scanner) lineHasMore() bool {
	s.skipBlanks()
	return s.at < len(s.data) && s.data[s.at] != '\n' && s.data[s.at] != '#'
}

func (s *scanner) word(what string) []byte {
	more := s.lineHasMore()
	s.item = s.at
	if s.at == len(s.data) {
		s.cutShort(what)
	} else if !more {
		s.fail("expected %s", what)
	}
	for s.at++; s.at < len(s.data) && s.data[s.at] > ' ' && s.data[s.at] != '#'; {
		s.at++
	}
	return s.data[s.item:s.at]
}

// endLine insists on the line's end, since without it the last number may have lost digits.
func (s *scanner) endLine() {
	if s.order != nil {
		return
	}
	if s.lineHasMore() {
		s.fail("expected the end of the line, not %.40s", s.word(""))
	}
	length := bytes.IndexByte(s.data[s.at:], '\n')
	if length < 0 {
		s.cutShort("a line end")
	}
	s.at += length + 1
}

func (s *scanner) atEnd() bool {
	for s.order == nil && s.at < len(s.data) && s.data[s.at] <= ' ' {
		s.at++
	}
	return s.at == len(s.data)
}

func (s *scanner) integer(what string) int {
	if s.order != nil {
		return int(int32(s.order.Uint32(s.take(4, what))))
	}
	word := s.word(what)
	n, err := strconv.ParseInt(string(word), 10, 32)
	if err != nil {
		s.fail("expected %s, not %.40s", what, word)
	}
	return int(n)
}

func (s *scanner) shortInteger(what string) int {
	if s.order != nil {
		return int(int16(s.order.Uint16(s.take(2, what))))
	}
	return s.integer(what)
}

// below reads an integer from 0 to limit-1.
func (s *scanner) below(limit int, what string) int {
	n := s.integer(what)
	switch {
	case limit == 0:
		s.fail("found %s, but the header declares none", what)
	case n < 0 || n >= limit:
		s.fail("expected %s from 0 to %d, not %d", what, limit-1, n)
	}
	return n
}

// count reads a number of things, each of which takes at least a byte of what
// is left. So no count makes the reader allocate out of proportion to the file.
func (s *scanner) count(what string) int {
	n := s.integer(what)
	switch {
	case n < 0:
		s.fail("expected %s, not %d", what, n)
	case n > len(s.data)-s.at:
		s.fail("%s is %d, more than the file can hold: it may have been cut short", what, n)
	}
	return n
}

// number may be infinite, but is never NaN.
func (s *scanner) number(what string) float64 {
	value := s.anyNumber(what)
	if math.IsNaN(value) {
		s.fail("expected %s, not NaN", what)
	}
	return value
}

func (s *scanner) anyNumber(what string) float64 {
	if s.order != nil {
		return math.Float64frombits(s.order.Uint64(s.take(8, what)))
	}
	word := s.word(what)
	value, ok := matrixfile.Number(word)
	if !ok && !math.IsNaN(value) {
		s.fail("expected %s, not %.40s", what, word)
	}
	return value
}

func (s *scanner) name(what string) string {
	if s.order != nil {
		return string(s.take(s.count("the length of "+what), what))
	}
	return string(s.word(what))
}

// skipString passes a string, which in text is its length, a colon, and any bytes at all.
func (s *scanner) skipString() {
	if s.order != nil {
		s.name("a string")
		return
	}
	digits, _, _ := bytes.Cut(s.data[s.at:], []byte(":"))
	length, err := strconv.ParseUint(string(digits), 10, 30)
	if err != nil {
		s.fail("expected a string's length and a colon")
	}
	s.take(len(digits)+1+int(length), "the end of a string")
}
