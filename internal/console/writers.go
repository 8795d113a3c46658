package console

import (
	"io"
	"strings"
	"unicode/utf8"

	"github.com/vprpc/vprpc/internal/diag"
)

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// Notes returns a writer whose lines become notes.
func (c *Console) Notes() io.Writer {
	return writerFunc(func(p []byte) (int, error) {
		for line := range strings.Lines(string(p)) {
			c.Notef("%s", strings.TrimSuffix(line, "\n"))
		}
		return len(p), nil
	})
}

// Guard returns a writer for text that a model controls. When out is a
// terminal it keeps clear of the status line and escapes control characters;
// anywhere else the bytes pass unchanged.
func (c *Console) Guard(out io.Writer) io.Writer {
	if !isTerminal(out) {
		return out
	}
	var held []byte
	return writerFunc(func(p []byte) (int, error) {
		c.mu.Lock()
		defer c.mu.Unlock()
		var text string
		text, held = wholeRunes(append(held, p...))
		if text == "" {
			return len(p), nil
		}
		c.erase()
		c.midLine = !strings.HasSuffix(text, "\n")
		_, err := io.WriteString(out, escape(text))
		return len(p), err
	})
}

// wholeRunes splits off the first bytes of a character whose rest is yet to come.
func wholeRunes(p []byte) (whole string, rest []byte) {
	for at := len(p) - 1; at >= max(len(p)-utf8.UTFMax, 0); at-- {
		if utf8.RuneStart(p[at]) {
			if !utf8.FullRune(p[at:]) {
				return string(p[:at]), p[at:]
			}
			break
		}
	}
	return string(p), nil
}

// escape is [diag.Printable] that lets line ends and tabs through.
func escape(text string) string {
	var out strings.Builder
	for {
		at := strings.IndexAny(text, "\n\t")
		if at < 0 {
			return out.String() + diag.Printable(text)
		}
		out.WriteString(diag.Printable(text[:at]) + text[at:at+1])
		text = text[at+1:]
	}
}
