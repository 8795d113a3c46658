package matrixfile

import (
	"bytes"
	"iter"

	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// window is what lets the Text of a [Source] be a few whole lines of a large file.
type window struct {
	// file is nil if the text is whole.
	file *streamed
	next func() ([]byte, error)
	// start and linesBefore count the bytes and the lines that precede the text.
	start, linesBefore int
}

type streamed struct {
	*textio.Stream
	// isSpoilt says that what was read through windows must not be used.
	isSpoilt bool
}

// ReadFile has read make a model of a file, whose text is held only if a window will not do.
func ReadFile(path, encoding string, limits dsl.Limits, read func(Source) (*model.Model, []error, error)) (*model.Model, []error, error) {
	// The matrix and its names take up to about twice as much as their text.
	fits := func(size int) error { return memory.Check("reading "+path, 2*float64(size)) }
	options := textio.Options{MaxBytes: limits.FileSize, Encoding: encoding}
	if stream := textio.Open(path, options); stream != nil {
		defer stream.Close()
		if err := fits(stream.Size); err != nil {
			return nil, nil, err
		}
		file := &streamed{Stream: stream}
		if m, warnings, err := read(Source{Name: path, window: window{file: file}}); !file.isSpoilt {
			return m, warnings, err
		}
	}
	text, err := textio.Read(path, options)
	if err == nil {
		err = fits(len(text))
	}
	if err != nil {
		return nil, nil, err
	}
	return read(Source{Name: path, Text: text})
}

// Anew returns the same file at its start, with no warnings.
func (s *Source) Anew() Source {
	if s.file == nil {
		return Source{Name: s.Name, Text: s.Text}
	}
	anew := Source{Name: s.Name, window: window{file: s.file, next: s.file.Pieces()}}
	anew.Slide(0)
	return anew
}

// Reach is the least that [Source.Slide] adds to a text, unless the file ends sooner.
const Reach = 16 << 10

// HasMore reports whether the file goes on after the text.
func (s *Source) HasMore() bool {
	return s.file != nil && !s.file.isSpoilt && s.start+len(s.Text) < s.file.Size
}

// Slide drops so many bytes, which must be whole lines, and adds lines at the end.
// It overwrites every slice of the text. It does nothing unless [Source.HasMore].
func (s *Source) Slide(drop int) (slid bool) {
	if !s.HasMore() {
		return false
	}
	if drop > 0 {
		s.start, s.linesBefore = s.start+drop, s.linesBefore+bytes.Count(s.Text[:drop], []byte("\n"))
		s.Text = append(s.Text[:0], s.Text[drop:]...)
	}
	for enough := len(s.Text) + Reach; len(s.Text) < enough && s.HasMore(); {
		piece, err := s.next()
		s.Text, s.file.isSpoilt = append(s.Text, piece...), err != nil
	}
	return true
}

// Overrun says that a reader needed to see past the text. If there is more, [ReadFile] then starts over with all of it.
func (s *Source) Overrun() {
	if s.HasMore() {
		s.file.isSpoilt = true
	}
}

// AllLines is [Lines] for the whole file. A line is good until the next.
func (s *Source) AllLines() iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for more := true; more; more = s.Slide(len(s.Text)) {
			for number, line := range Lines(s.Text) {
				if !yield(s.linesBefore+number, line) {
					return
				}
			}
		}
	}
}

// around returns a source whose text holds an offset, which this one may have left behind.
func (s *Source) around(offset int) *Source {
	if offset >= s.start {
		return s
	}
	again := s.Anew()
	for offset >= again.start+len(again.Text) && again.HasMore() {
		again.Slide(len(again.Text))
	}
	return &again
}
