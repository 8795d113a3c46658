package console

import (
	"io"
	"strings"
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

// Share returns a writer for other text that may go to the same terminal, and
// keeps the status line out of its way.
func (c *Console) Share(out io.Writer) io.Writer {
	if !isTerminal(out) && out != c.out {
		return out
	}
	return writerFunc(func(p []byte) (int, error) {
		c.mu.Lock()
		defer c.mu.Unlock()
		if len(p) > 0 {
			c.erase()
			c.midLine = p[len(p)-1] != '\n'
		}
		return out.Write(p)
	})
}
