package load

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/separable"
)

// longFiles returns a model, and data that is long enough to be left in its file.
func longFiles(t *testing.T, last string) []string {
	files := []string{filepath.Join(t.TempDir(), "m.mod"), filepath.Join(t.TempDir(), "long.dat")}
	blank := strings.Repeat(" ", 2*textio.Stretch)
	for k, text := range []string{"param p{1..3}; param q;", "param p := 1 10" + blank + "2 20 # ; is no end here\n" + blank + "3 30;\n" + last} {
		if err := os.WriteFile(files[k], []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return files
}

func withStore() Config {
	return Config{MaxNesting: 100, MaxSetSize: 100, Store: &separable.Store{Ranks: 1, Bulky: 100}}
}

func TestDataThatIsLeftInItsFileReadsAsAnyOther(t *testing.T) {
	program, err := Files(t.Context(), longFiles(t, "param q := 4;"), withStore())
	if err != nil {
		t.Fatal(err)
	}
	data := program.Decls[0].Data
	if fault := data.Blame(2, "wrong"); len(data.Values) != 3 || data.Values[2] != 30 || fault.Line != 2 || !strings.HasSuffix(fault.Source, "3 30;") {
		t.Errorf("the values are %v, and the last is on line %d", data.Values, fault.Line)
	}
	if _, err := Files(t.Context(), longFiles(t, "param q := four;"), withStore()); err == nil || !strings.Contains(err.Error(), "long.dat:3:12") {
		t.Errorf("got %.200v", err)
	}
}

// meddling changes a file whenever it is asked whether to go on.
type meddling struct {
	context.Context
	change func() error
}

func (m meddling) Err() error { return m.change() }

func TestDataThatChangesWhileItIsReadIsAnError(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux leaves data in its file")
	}
	for name, change := range map[string]func(path string) error{
		"emptied":    func(path string) error { return os.Truncate(path, 0) },
		"lengthened": func(path string) error { return os.Truncate(path, 5*textio.Stretch) },
		"rewritten":  func(path string) error { return os.Chtimes(path, time.Time{}, time.Unix(1, 0)) },
	} {
		files := longFiles(t, "")
		ctx := meddling{t.Context(), func() error { return change(files[1]) }}
		if _, err := Files(ctx, files, withStore()); err == nil || !strings.Contains(err.Error(), "has changed while it was read") {
			t.Errorf("%s: got %.200v", name, err)
		}
	}
}

func TestStatementsAfterLongDataOutliveTheFile(t *testing.T) {
	files := longFiles(t, "param q := 4; minimize late: q;")
	program, err := Files(t.Context(), files, withStore())
	if err := errors.Join(err, os.Truncate(files[1], 0)); err != nil {
		t.Fatal(err)
	}
	if name := program.Decls[2].Name; name != "late" {
		t.Errorf("the objective is named %q", name)
	}
}
