//go:build !linux

package textio

func mapFile(string, int) []byte { return nil }

// Shed does nothing here.
func (*Mapped) Shed() {}

// Close does nothing here.
func (*Mapped) Close() {}
