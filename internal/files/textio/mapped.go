package textio

import (
	"bytes"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// Stretch is how much of a [Mapped] text to go through between two calls of Shed.
const Stretch = 1 << 20

// Mapped is the text that [Read] would return, left in its file. The system reads it as it is looked at.
// To look beyond the end of a file that has shrunk is a fault; see [runtime/debug.SetPanicOnFault].
type Mapped struct{ Text []byte }

// Map returns nil for a file that is one for [Read]: a short one, a pipe, text that
// needs any change, or anything that deserves an error. So it does on all systems but Linux.
func Map(path string, options Options) *Mapped {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() < 2*Stretch || info.Size() > Limit(options.MaxBytes) {
		return nil
	}
	m := &Mapped{mapFile(path, int(info.Size()))}
	if m.Text == nil {
		return nil
	}
	if !m.isPlain(options.Encoding) {
		m.Close()
		return nil
	}
	return m
}

func (m *Mapped) isPlain(encoding string) bool {
	c, err := charsetOf(m.Text, encoding)
	if err != nil || c.Encoding != unicode.UTF8 || c.mark != "" || binaryKind(m.Text) != "" || bytes.HasSuffix(m.Text, []byte(endOfFileMark)) {
		return false
	}
	for rest := m.Text; len(rest) > 0; m.Shed() {
		end := min(Stretch, len(rest))
		for end < min(Stretch+utf8.UTFMax, len(rest)) && !utf8.RuneStart(rest[end]) {
			end++
		}
		if piece := rest[:end]; !utf8.Valid(piece) || bytes.IndexByte(piece, 0) >= 0 || bytes.IndexByte(piece, '\r') >= 0 {
			return false
		}
		rest = rest[end:]
	}
	return true
}
