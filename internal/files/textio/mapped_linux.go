package textio

import (
	"os"

	"golang.org/x/sys/unix"
)

func mapFile(path string, size int) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	text, _ := unix.Mmap(int(file.Fd()), 0, size, unix.PROT_READ, unix.MAP_PRIVATE)
	return text
}

// Shed gives back the memory of all that has been looked at. The text stays as it is.
func (m *Mapped) Shed() { _ = unix.Madvise(m.Text, unix.MADV_DONTNEED) }

// Close ends all use of the text, and of any part of it.
func (m *Mapped) Close() { _ = unix.Munmap(m.Text) }
