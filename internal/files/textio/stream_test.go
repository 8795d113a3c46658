package textio

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func opened(t *testing.T, raw string, options Options) *Stream {
	path := filepath.Join(t.TempDir(), "a")
	if err := os.WriteFile(path, []byte(raw), 0o644); err != nil {
		t.Fatal(err)
	}
	s := Open(path, options)
	if s != nil {
		t.Cleanup(s.Close)
	}
	return s
}

func TestPiecesMakeTheText(t *testing.T) {
	want := strings.Repeat("Zürich 東京\n\n", 9000) + strings.Repeat("long", pieceSize) + "\nlast"
	for _, end := range []string{"\n", "\r\n", "\r"} {
		raw := strings.ReplaceAll(want, "\n", end)
		for _, raw := range []string{raw, utf8Mark + raw + endOfFileMark, string(zipped(t, []byte(utf8Mark+raw)))} {
			s := opened(t, raw, Options{})
			if s == nil {
				t.Fatalf("%.20q is no stream", raw)
			}
			var got []byte
			var err error
			for next := s.Pieces(); err == nil; {
				var piece []byte
				if piece, err = next(); err == nil && len(got) > 0 && got[len(got)-1] != '\n' {
					t.Errorf("%.20q: a piece ends within a line", raw)
				}
				got = append(got, piece...)
			}
			if err != io.EOF || string(got) != want || s.Size != len(want) {
				t.Errorf("%.20q: got %d bytes of %d, and %v", raw, len(got), s.Size, err)
			}
		}
	}
}

func TestOtherFilesAreLeftToRead(t *testing.T) {
	lines := strings.Repeat("a line\n", 9000)
	whole := string(zipped(t, []byte(lines)))
	for raw, options := range map[string]Options{
		lines + "Z\xfcrich\n": {},
		lines + "\x00":        {},
		"\xff\xfea\x00":       {},
		"%PDF-1.7\n":          {},
		whole[:len(whole)-1]:  {},
		"Z\xc3\xbcrich\n":     {Encoding: "latin1"},
		lines:                 {MaxBytes: int64(len(lines)) - 1},
		whole:                 {MaxBytes: int64(len(lines)) - 1},
	} {
		if opened(t, raw, options) != nil {
			t.Errorf("%.20q, of %d bytes, is a stream", raw, len(raw))
		}
	}
}
