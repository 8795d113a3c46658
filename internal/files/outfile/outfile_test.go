package outfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestTheNameDecidesOnCompressionAndAFailureChangesNothing(t *testing.T) {
	for name, zipped := range map[string]bool{"a.mps": false, "a.gz.mps": false, "a.mps.gz": true, "b.GZ": true} {
		path, failure := filepath.Join(t.TempDir(), name), errors.New("failure")
		if err := Write(path, func(w io.Writer) error { _, err := io.WriteString(w, "text"); return err }); err != nil {
			t.Fatal(err)
		}
		if err := Write(path, func(w io.Writer) error { fmt.Fprint(w, "half"); return failure }); !errors.Is(err, failure) {
			t.Errorf("%s: the error is %v", name, err)
		}
		text, err := os.ReadFile(path)
		if err == nil && zipped {
			var plain io.Reader
			if plain, err = gzip.NewReader(bytes.NewReader(text)); err == nil {
				text, err = io.ReadAll(plain)
			}
		}
		if err != nil || string(text) != "text" {
			t.Errorf("%s holds %q; error %v", name, text, err)
		}
	}
}

func TestPathsAreJudgedBeforeWriting(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("in", nil, 0o644), os.Mkdir("folder", 0o755)); err != nil {
		t.Fatal(err)
	}
	for path, writable := range map[string]bool{"in": true, "new": true, "folder/new": true, "folder": false, "missing/new": false} {
		if err := Probe(path); (err == nil) != writable {
			t.Errorf("probing %s: %v", path, err)
		}
	}
	if Spare("folder/../in", []string{"other", "in"}) == nil || Spare("new", []string{"in"}) != nil {
		t.Error("inputs are not told from other files")
	}
	if IsStream("in") || IsStream("new") || !IsStream(os.DevNull) {
		t.Error("streams are not told from files")
	}
}
