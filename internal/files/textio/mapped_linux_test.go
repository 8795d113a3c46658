package textio

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestATextIsMappedOnlyIfReadingWouldNotChangeIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "long.dat")
	// A letter of three bytes lies across the end of each stretch.
	long := strings.Repeat("€", Stretch)
	for _, c := range []struct {
		before, after string
		options       Options
		mapped        bool
	}{
		{mapped: true}, {after: "\n", mapped: true},
		{after: "\r\n"}, {after: "\x00"}, {after: "\xe2"}, {after: endOfFileMark}, {before: utf8Mark}, {before: gzipMark}, {before: "%PDF-"},
		{options: Options{Encoding: "windows-1252"}}, {options: Options{MaxBytes: 2 * Stretch}},
	} {
		if err := os.WriteFile(path, []byte(c.before+long+c.after), 0o600); err != nil {
			t.Fatal(err)
		}
		m := Map(path, c.options)
		if m != nil != c.mapped {
			t.Fatalf("%+v: mapped is %v", c, m != nil)
		} else if m == nil {
			continue
		}
		if text, err := ReadModel(path, c.options); err != nil || !bytes.Equal(text, m.Text) {
			t.Errorf("%+v: the texts differ, or %v", c, err)
		}
		m.Close()
	}
}
