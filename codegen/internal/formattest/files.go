package formattest

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/model"
)

// FileReader is the ReadFile of a matrix format.
type FileReader func(path, encoding string, limits dsl.Limits) (*model.Model, []error, error)

// Files demands that reading a file through a window gives the model and the
// messages that its whole text does, and that the text is not held.
func Files(t *testing.T, write Writer, read Reader, readFile FileReader, cases []Case) {
	path := filepath.Join(t.TempDir(), "f")
	// Blanks at the ends of lines move the window's edge through even a short file.
	compare := func(name, text string, blanks int) (size, allocated int) {
		padded := bytes.ReplaceAll([]byte(text), []byte("\n"), []byte(strings.Repeat(" ", blanks)+"\n"))
		if err := os.WriteFile(path, padded, 0o644); err != nil {
			t.Fatal(err)
		}
		want, wantWarnings, wantErr := read(path, padded)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got, warnings, err := readFile(path, "", dsl.Limits{})
		runtime.ReadMemStats(&after)
		if !reflect.DeepEqual(err, wantErr) || !reflect.DeepEqual(warnings, wantWarnings) {
			t.Errorf("%s, with %d blanks: got %.200v and %.200v, want %.200v and %.200v", name, blanks, err, warnings, wantErr, wantWarnings)
		} else if err == nil && (Show(got) != Show(want) || !reflect.DeepEqual(got.Constraints, want.Constraints)) {
			t.Errorf("%s, with %d blanks: got %.500s, want %.500s", name, blanks, Show(got), Show(want))
		}
		return len(padded), int(after.TotalAlloc - before.TotalAlloc)
	}
	for _, c := range cases {
		for _, blanks := range []int{3000, 7000, 17000} {
			compare(c.Name, strings.ReplaceAll(c.Text, "\r", ""), blanks)
		}
	}
	m := new(model.Model)
	for range 500 {
		m.AddRow(1, 2, []int32{m.AddColumn(1, 0, 5, true)}, []float64{3})
	}
	if size, allocated := compare("a long file", string(write.Text(t, m, 1)), 2000); allocated > size/2 {
		t.Errorf("reading %d bytes allocates %d", size, allocated)
	}
}
