package textio

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"slices"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"
)

const pieceSize, longestLine = 32 << 10, 32 << 20

var errNotPlain = errors.New("not plain UTF-8")

// Stream is the text that [Read] would return, for going through without holding it.
type Stream struct {
	// Size is the length of the text.
	Size int

	file           *os.File
	rawSize, limit int64
}

// Open goes through a file once, and returns nil if it is one for [Read]: a
// pipe, text that needs decoding, or anything that deserves an error.
func Open(path string, options Options) *Stream {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	s := &Stream{file: file, limit: Limit(options.MaxBytes)}
	if s.measure(options.Encoding) != nil {
		s.Close()
		return nil
	}
	return s
}

// Close ends all use of the stream.
func (s *Stream) Close() { _ = s.file.Close() }

func (s *Stream) measure(encoding string) (err error) {
	if c, err := charsetOf(nil, encoding); err != nil || c.Encoding != unicode.UTF8 {
		return errNotPlain
	}
	if s.rawSize, err = s.file.Seek(0, io.SeekEnd); err != nil || s.rawSize > s.limit {
		return cmp.Or(err, errTooLarge)
	}
	for next := s.Pieces(); ; {
		piece, err := next()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		s.Size += len(piece)
	}
}

// Pieces starts the text anew. Each call of next overwrites the last piece with
// the whole lines that follow. Any error but io.EOF means that [Read] must take over.
func (s *Stream) Pieces() (next func() ([]byte, error)) {
	plain, err := s.unpacked()
	if err != nil {
		return func() ([]byte, error) { return nil, err }
	}
	lines := bufio.NewScanner(io.LimitReader(plain, s.limit+1))
	lines.Buffer(make([]byte, pieceSize), longestLine)
	lines.Split(wholeLines)
	var total int64
	return func() ([]byte, error) {
		if !lines.Scan() {
			return nil, cmp.Or(lines.Err(), io.EOF)
		}
		piece, isFirst := lines.Bytes(), total == 0
		if total += int64(len(piece)); total > s.limit {
			return nil, errTooLarge
		}
		if isFirst && binaryKind(piece) != "" || !utf8.Valid(piece) || bytes.IndexByte(piece, 0) >= 0 {
			return nil, errNotPlain
		}
		if isFirst {
			piece = bytes.TrimPrefix(piece, []byte(utf8Mark))
		}
		return unixLines(piece[:0], bytes.TrimSuffix(piece, []byte(endOfFileMark))), nil
	}
}

func (s *Stream) unpacked() (io.Reader, error) {
	raw := bufio.NewReaderSize(io.NewSectionReader(s.file, 0, s.rawSize), pieceSize/2)
	if head, _ := raw.Peek(len(gzipMark)); string(head) == gzipMark {
		return gzip.NewReader(raw)
	}
	return raw, nil
}

func wholeLines(data []byte, atEOF bool) (length int, piece []byte, err error) {
	if length = bytes.LastIndexByte(data, '\n') + 1; atEOF {
		length = len(data)
	}
	if length == 0 {
		return 0, nil, nil
	}
	return length, data[:length], nil
}

// HasStream reports whether one of some files could not be read again.
func HasStream(paths []string) bool {
	return slices.ContainsFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && !info.Mode().IsRegular()
	})
}
