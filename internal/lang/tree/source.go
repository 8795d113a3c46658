package tree

import (
	"bytes"
	"cmp"
	"errors"
	"iter"
	"slices"
	"sort"
	"strings"
	"sync"

	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// File is the text of a model or data file.
type File struct {
	Name string
	Text []byte
	// Mapped is set if the text is left in the file.
	Mapped *textio.Mapped

	once       sync.Once
	lineStarts []int
	// again, if set, gives the text, which has been dropped and had that length.
	again   func() []byte
	dropped int
}

// Len returns the length of the text, even once that is dropped.
func (f *File) Len() int { return len(f.Text) + f.dropped }

// Shed is for one who goes through a long text to call now and then, so that only a stretch of it is ever in memory.
func (f *File) Shed() {
	if f.Mapped != nil {
		f.Mapped.Shed()
	}
}

// Until yields the text from an offset up to the next such byte, a stretch at a time.
func (f *File) Until(at int, last byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for stretch := range slices.Chunk(f.Text[at:], textio.Stretch) {
			if before, _, found := bytes.Cut(stretch, []byte{last}); !yield(before) || found {
				return
			}
			f.Shed()
		}
	}
}

// Drop frees the text of a file that has been parsed. Should a message need it, read gives it again.
func (f *File) Drop(read func() []byte) {
	f.dropped = f.Len()
	f.Text, f.Mapped, f.again = nil, nil, sync.OnceValue(func() []byte {
		// The file may have shrunk since, and spans must still lie within it.
		text := read()
		return append(text, bytes.Repeat([]byte{' '}, max(f.dropped-len(text), 0))...)
	})
}

func (f *File) text() []byte {
	if f.again != nil {
		return f.again()
	}
	return f.Text
}

// Span is a stretch of a file, in bytes.
type Span struct {
	File       *File
	Start, End int
}

// To returns the span from the start of s to the end of last.
func (s Span) To(last Span) Span { return Span{s.File, s.Start, last.End} }

// Faultf returns an error that points at the span.
func (s Span) Faultf(code diag.Code, format string, args ...any) *diag.Diagnostic {
	return diag.Over(s.File.Name, s.File.text(), s.Start, s.End, format, args...).Coded(code)
}

// Warnf returns a warning that points at the span.
func (s Span) Warnf(code diag.Code, format string, args ...any) *diag.Diagnostic {
	d := s.Faultf(code, format, args...)
	d.Warning = true
	return d
}

// Line returns the line on which the span starts, counting from 1.
func (s Span) Line() int {
	f := s.File
	f.once.Do(func() {
		at := 0
		for line := range bytes.Lines(f.text()) {
			f.lineStarts = append(f.lineStarts, at)
			at += len(line)
		}
	})
	return max(sort.SearchInts(f.lineStarts, s.Start+1), 1)
}

// Text returns the span's text on one line, cut short if it is long.
func (s Span) Text() string {
	const most = 100
	text := strings.Join(strings.Fields(string(s.File.text()[s.Start:min(s.End, s.Start+10*most)])), " ")
	if len(text) > most {
		return strings.ToValidUTF8(text[:most], "") + "..."
	}
	return text
}

// MaxErrors is the number of errors after which a run gives up.
const MaxErrors = 50

// Report gathers the errors and warnings of a run.
type Report struct {
	Errors   diag.List
	Warnings diag.List
}

// Add records a diagnostic, unless it repeats one or there are too many.
func (r *Report) Add(d *diag.Diagnostic) {
	list := &r.Errors
	if d.Warning {
		list = &r.Warnings
	}
	for _, known := range *list {
		if known.File == d.File && known.Line == d.Line && known.Column == d.Column && known.Message == d.Message {
			return
		}
	}
	if len(*list) < MaxErrors {
		*list = append(*list, d)
	}
}

// Full reports whether further errors would be dropped.
func (r *Report) Full() bool { return len(r.Errors) >= MaxErrors }

// Err returns the errors, or nil if there are none.
func (r *Report) Err() error {
	if len(r.Errors) == 0 {
		return nil
	}
	return r.Errors
}

// Diagnose returns the diagnostic in an error about a file, or makes one.
func Diagnose(file string, err error) *diag.Diagnostic {
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		return d.Coded(cmp.Or(d.Code, diag.File))
	}
	return &diag.Diagnostic{File: file, Code: diag.File, Message: err.Error()}
}
