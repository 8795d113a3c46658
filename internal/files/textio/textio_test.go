package textio

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

func zipped(t testing.TB, raw []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := w.Write(raw); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestEverySpellingGivesTheSameText(t *testing.T) {
	const everywhere = "set S := 'Zürich' 'Łódź' '東京' '🚚';\n\n"
	for _, c := range []struct {
		name, want string
		encoding.Encoding
	}{
		{"", everywhere, unicode.UTF8},
		{"utf-16le", everywhere, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"UTF-16BE", everywhere, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"cp1250", "Łódź\n", charmap.Windows1250},
		{"latin1", "5 € – “Zürich”\n", charmap.Windows1252},
		{"shift_jis", "東京 表\n", japanese.ShiftJIS},
		// A mark overrules the name.
		{"cp1250", everywhere, unicode.UTF8BOM},
		{"cp1250", everywhere, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"", everywhere, unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"", everywhere, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
		{"", everywhere, utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			raw, err := c.NewEncoder().Bytes([]byte(strings.ReplaceAll(c.want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			for _, raw := range [][]byte{raw, zipped(t, raw)} {
				path := filepath.Join(t.TempDir(), "a.dat")
				if err := os.WriteFile(path, raw, 0o644); err != nil {
					t.Fatal(err)
				}
				if got, err := Read(path, Options{Encoding: c.name}); err != nil || string(got) != c.want {
					t.Errorf("%s, %q: got %q, %v", c.Encoding, end, got, err)
				}
			}
		}
	}
}

func TestOddButClearFiles(t *testing.T) {
	for raw, want := range map[string]string{
		"":                "",
		"\xef\xbb\xbf":    "",
		"a\r\n\x1a":       "a\n",
		"a\r\nb\nc\r\r\n": "a\nb\nc\n\n",
		string(zipped(t, []byte("a\n"))) + string(zipped(t, []byte("b\n"))): "a\nb\n",
	} {
		if got, err := Decode("a", []byte(raw), Options{}); err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v; want %q", raw, got, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	whole := zipped(t, []byte("param n := 12345;\n"))
	for raw, want := range map[string]string{
		"a\nb\x00c and more text\n":     "f:2:2: error: a NUL byte",
		"Z\xc3\xbcrich\nZ\xfcrich\n":    "f:2:2: error: the bytes here are not UTF-8",
		"\xef\xbb\xbfZ\xfcrich":         "f:1:2: error: the file is marked as UTF-8",
		"ok\n\xe9\x81":                  "f:2:1: error: the bytes here are not UTF-8",
		"\xff\xfea\x00\n\x00b":          "f:2:1: error: the file is marked as UTF-16",
		"\xff\xfea\x00\x00\xd8b\x00":    "f:1:2: error: the file is marked as UTF-16",
		"PK\x03\x04...":                 "a zip archive or a workbook",
		"\xd0\xcf\x11\xe0\xa1\xb1":      ".xls",
		string(whole[:len(whole)-12]):   "damaged or cut short",
		string(whole[:len(whole)-1]):    "damaged or cut short",
		string(whole) + "more and more": "damaged or cut short",
	} {
		_, err := Decode("f", []byte(raw), Options{})
		if _, ok := errors.AsType[*diag.Diagnostic](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", raw, err, want)
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	_, err := Read("no-such.dat", Options{})
	if d, ok := errors.AsType[*diag.Diagnostic](err); !ok || d.File != "no-such.dat" || !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
	if _, err := Read(t.TempDir(), Options{}); err == nil || !strings.Contains(err.Error(), "folder") {
		t.Errorf("got %v", err)
	}
}

func TestLimitIsExact(t *testing.T) {
	plain := bytes.Repeat([]byte("a"), 10_000)
	for _, raw := range [][]byte{plain, zipped(t, plain)} {
		path := filepath.Join(t.TempDir(), "a")
		if err := os.WriteFile(path, raw, 0o644); err != nil {
			t.Fatal(err)
		}
		if got, err := Read(path, Options{MaxBytes: 10_000}); err != nil || !bytes.Equal(got, plain) {
			t.Errorf("at the limit: %v", err)
		}
		if _, err := Read(path, Options{MaxBytes: 9_999}); err == nil || !strings.Contains(err.Error(), "--max-file-size") {
			t.Errorf("past the limit: %v", err)
		}
	}
	if got, err := readAll(iotest.HalfReader(bytes.NewReader(plain)), 0, 10_000); err != nil || !bytes.Equal(got, plain) {
		t.Errorf("a stream at the limit: %v", err)
	}
	if _, err := readAll(bytes.NewReader(plain), 0, 9_999); !errors.Is(err, errTooLarge) {
		t.Errorf("a stream past the limit: %v", err)
	}
}

func allocated(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestBombIsRefusedWithoutBeingKept(t *testing.T) {
	bomb := bytes.Repeat(zipped(t, make([]byte, 1<<20)), 4096)
	var err error
	if used := allocated(func() { _, err = Decode("bomb", bomb, Options{MaxBytes: 32 << 20}) }); used > 8<<20 {
		t.Errorf("allocated %d bytes", used)
	}
	if err == nil || !strings.Contains(err.Error(), "32 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestCleanTextIsNotCopied(t *testing.T) {
	raw := []byte("set S := 'Zürich';\n")
	if got, err := Decode("a", raw, Options{}); err != nil || &got[0] != &raw[0] {
		t.Errorf("copied, or %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xff\xfea\x00", "\xfe\xff\xd8\x3d\xde\x9a", "\xe9\n\xc3\xa9", string(zipped(f, []byte("a")))} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		original := bytes.Clone(raw)
		text, err := Decode("f", raw, Options{MaxBytes: 1 << 20})
		if !bytes.Equal(raw, original) {
			t.Error("the input was changed")
		}
		if err == nil && (!utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00")) {
			t.Errorf("got %q", text)
		}
	})
}
