package textio

import (
	"bytes"
	"os"
	"unicode/utf8"
)

// Stretch is how much of a [Mapped] text to go through between two calls of Shed.
const Stretch = 1 << 20

// Mapped is the text that [ReadModel] would return, left in its file. The system reads it as it is looked at.
// To look beyond the end of a file that has shrunk is a fault; see [runtime/debug.SetPanicOnFault].
type Mapped struct {
	Text []byte

	path string
	info os.FileInfo
}

// Map returns nil for a file that is one for [ReadModel]: a short one, a pipe, one that the
// system cannot map, text that needs any change, or anything that deserves an error.
func Map(path string, options Options) *Mapped {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() < 2*Stretch || info.Size() > Limit(options.MaxBytes) {
		return nil
	}
	m := &Mapped{mapFile(path, int(info.Size())), path, info}
	if m.Text == nil {
		return nil
	}
	for rest := m.Text; len(rest) > 0; m.Shed() {
		end := min(Stretch, len(rest))
		for end < min(Stretch+utf8.UTFMax, len(rest)) && !utf8.RuneStart(rest[end]) {
			end++
		}
		if text, err := DecodeModel(path, rest[:end], options); err != nil || !bytes.Equal(text, rest[:end]) {
			m.Close()
			return nil
		}
		rest = rest[end:]
	}
	return m
}

// Changed reports whether the file has been written to, so that the text may be partly old and partly new.
// Another file that takes its name leaves the text as it was.
func (m *Mapped) Changed() bool {
	now, err := os.Stat(m.path)
	return err == nil && os.SameFile(now, m.info) && (now.Size() != m.info.Size() || !now.ModTime().Equal(m.info.ModTime()))
}
