package output

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/internal/lang/tree"
)

// The texts are those of C's printf, but that %d rounds as in MathProg.
func TestConversions(t *testing.T) {
	for source, want := range map[string]string{
		`%d`: "1234568", `%+09i`: "+01234568", `100%% %.2f`: "100% 1234567.50", `a\t%g`: "a\t1.23457e+06", `%12.3E`: "   1.235E+06", `%05s`: "   ab", `%-3.1s`: "a  ",
	} {
		format, err := ParseFormat(source)
		if err != nil || len(format.Verbs) != 2 || !format.Verbs[1].IsEnd() {
			t.Fatalf("%s gives %+v; error %v", source, format, err)
		}
		verb := format.Verbs[0]
		got := verb.AppendNumber([]byte(verb.Before), 1234567.5)
		if verb.WantsText() {
			got = verb.AppendText([]byte(verb.Before), "ab")
		}
		if string(got) != want {
			t.Errorf("%s gives %q, want %q", source, got, want)
		}
	}
	for _, source := range []string{"%", "%n", "%ld", "%99999d"} {
		if _, err := ParseFormat(source); err == nil {
			t.Errorf("%s is taken", source)
		}
	}
}

func TestFilesChangeOnlyOnCommitAndWhereAllowed(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("log", []byte("old "), 0o644); err != nil {
		t.Fatal(err)
	}
	files := NewFiles(Policy{Write: true, Protected: []string{"result"}}, nil, 10)
	for _, name := range []string{"../outside", ".hidden", "missing/file", "input", "result", "."} {
		if _, err := files.Open(name, false, []string{"input"}, tree.Span{}); err == nil {
			t.Errorf("%s may be written", name)
		}
	}
	write := func(name string, appending bool, text string) error {
		w, err := files.Open(name, appending, nil, tree.Span{})
		if err == nil {
			_, err = io.WriteString(w, text)
		}
		return err
	}
	onDisk := func() string {
		log, _ := os.ReadFile("log")
		out, _ := os.ReadFile("out")
		return string(log) + "|" + string(out)
	}
	if err := errors.Join(write("log", true, "new"), write("out", false, "dropped"), write("./out", false, "a"), write("out", true, "b")); err != nil {
		t.Fatal(err)
	}
	if pending, _ := files.Pending("log"); string(pending) != "old new" || onDisk() != "old |" {
		t.Errorf("before the commit the log reads %q, and the disk has %q", pending, onDisk())
	}
	if err := files.Commit(nil); err != nil || onDisk() != "old new|ab" {
		t.Errorf("the disk has %q; error %v", onDisk(), err)
	}
	if write("out", true, "too much") == nil {
		t.Error("the limit is passed")
	}
}

func TestTheTerminalGetsNoControlCharacters(t *testing.T) {
	var screen strings.Builder
	files := NewFiles(Policy{}, &screen, 0)
	fmt.Fprint(files.Terminal(), "a\tb\n\x1b[2J\rc")
	if files.FlushTerminal(); strings.ContainsAny(screen.String(), "\x1b\r") || !strings.HasPrefix(screen.String(), "a\tb\n") || !strings.HasSuffix(screen.String(), "c") {
		t.Errorf("it gets %q", screen.String())
	}
}
