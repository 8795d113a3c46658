// Package guard turns running out of memory under a ulimit into an error. A
// failed allocation ends a Go or C++ program on the spot, so the work is done by
// a child process, and its parent is left to say what happened.
package guard

import (
	"bufio"
	"bytes"
	"io"
	"regexp"
)

// lastWords matches how the Go runtime, libstdc++ and glibc begin to report a failed allocation.
var lastWords = regexp.MustCompile(`^(runtime|fatal error|terminate called|cannot allocate).*` +
	`(out of memory|(?i:cannot allocate)|thread-local data|bad_alloc|system_error|pthread_create failed|new OS thread|failed to reserve)`)

// relay copies lines until one is [lastWords], and returns all from there on.
func relay(to io.Writer, from io.Reader) (held []byte) {
	lines := bufio.NewReader(from)
	for {
		line, err := lines.ReadBytes('\n')
		if lastWords.Match(line) {
			held, _ = io.ReadAll(io.MultiReader(bytes.NewReader(line), lines)) // A failed read only ends the text.
			return held
		}
		_, _ = to.Write(line) // There is nowhere to report that standard error fails.
		if err != nil {
			return nil
		}
	}
}
