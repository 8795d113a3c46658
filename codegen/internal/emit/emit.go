// Package emit formats large files on all cores, with the same bytes for any
// number of them.
package emit

import (
	"io"
	"runtime"
	"sort"

	"github.com/vprpc/vprpc/internal/inorder"
)

// chunkItems is about how many lines or terms make a chunk, which then stays
// in a core's cache until it is written.
const chunkItems = 8192

// Writer writes the parts of a file in order, and remembers the first error.
type Writer struct {
	w       io.Writer
	buffers [][]byte
	err     error
}

// Format appends the text of items from up to to. Calls may run side by side.
type Format func(dst []byte, from, to int) []byte

// NewWriter returns a Writer that uses so many threads, or all cores for 0.
func NewWriter(w io.Writer, threads int) *Writer {
	if cores := runtime.GOMAXPROCS(0); threads <= 0 || threads > cores {
		threads = cores
	}
	return &Writer{w: w, buffers: make([][]byte, threads)}
}

// Err returns the first error in writing.
func (w *Writer) Err() error { return w.err }

// Text writes text.
func (w *Writer) Text(text string) { w.Bytes([]byte(text)) }

// Bytes writes text.
func (w *Writer) Bytes(text []byte) {
	if w.err == nil && len(text) > 0 {
		_, w.err = w.w.Write(text)
	}
}

// Section writes count items of like size, after header if they make any text.
func (w *Writer) Section(header string, count int, format Format) {
	cuts := []int{0}
	for at := 0; at < count; {
		at = min(at+chunkItems, count)
		cuts = append(cuts, at)
	}
	w.chunks(header, cuts, format)
}

// Lines writes the lines of a sparse matrix, given where each starts.
func (w *Writer) Lines(start []int, format Format) {
	cuts := []int{0}
	for at := 0; at < len(start)-1; {
		from := at
		at += 1 + sort.Search(len(start)-from-2, func(k int) bool { return start[from+k+1]-start[from]+k >= chunkItems })
		cuts = append(cuts, at)
	}
	w.chunks("", cuts, format)
}

// chunks formats the chunks side by side, and writes them in order.
func (w *Writer) chunks(header string, cuts []int, format Format) {
	if w.err != nil {
		return
	}
	w.err = inorder.Each(len(cuts)-1, len(w.buffers), func(worker, c int) (func() error, error) {
		text := format(w.buffers[worker][:0], cuts[c], cuts[c+1])
		w.buffers[worker] = text
		return func() error {
			if len(text) > 0 && header != "" {
				w.Text(header)
				header = ""
			}
			w.Bytes(text)
			return w.err
		}, nil
	})
}
