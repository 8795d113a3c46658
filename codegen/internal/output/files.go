// Package output carries what a model prints and writes. A model may be
// someone else's, so its files go only where the policy allows, and what it
// prints cannot steer a terminal.
package output

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/files/atomicfile"
	"github.com/vprpc/vprpc/internal/files/hidden"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// Policy says which files a model may write.
type Policy struct {
	// Unless Write is set, what a model sends to files is dropped.
	Write bool
	// Anywhere lifts the rule that files lie below the working folder, and are not hidden.
	Anywhere  bool
	Protected []string
}

// Files holds a run's files in memory, so that one that fails changes none.
type Files struct {
	policy   Policy
	terminal *bytes.Buffer
	screen   io.Writer
	limit    int64
	size     int64
	pending  []*file
	// byName finds a file by the path as the model gave it, and byPath by its resolved one.
	byName, byPath map[string]*file
}

type file struct {
	files      *Files
	name, path string
	at         tree.Span
	// appending says that the text follows what the file already holds.
	appending bool
	text      []byte
}

// NewFiles starts a run that prints to screen, which may be nil, and may write limit bytes to files.
func NewFiles(policy Policy, screen io.Writer, limit int64) *Files {
	return &Files{policy: policy, terminal: new(bytes.Buffer), screen: screen, limit: limit, byName: map[string]*file{}, byPath: map[string]*file{}}
}

// Terminal returns the writer for display and printf.
func (f *Files) Terminal() io.Writer {
	if f.screen == nil {
		return io.Discard
	}
	return (*terminal)(f)
}

type terminal Files

func (t *terminal) Write(text []byte) (int, error) {
	if t.terminal.Write(text); t.terminal.Len() >= 1<<16 {
		(*Files)(t).FlushTerminal()
	}
	return len(text), nil
}

// FlushTerminal prints what is buffered, with all control characters but tabs and line ends escaped.
func (f *Files) FlushTerminal() {
	if f.terminal.Len() == 0 {
		return
	}
	var safe strings.Builder
	for text := f.terminal.String(); text != ""; {
		end := strings.IndexAny(text, "\n\t")
		if end < 0 {
			safe.WriteString(diag.Printable(text))
			break
		}
		safe.WriteString(diag.Printable(text[:end]))
		safe.WriteByte(text[end])
		text = text[end+1:]
	}
	f.terminal.Reset()
	// A screen that has gone away is no reason to stop compiling.
	_, _ = io.WriteString(f.screen, safe.String())
}

// Open returns a writer for a file that the model names at the given place.
func (f *Files) Open(name string, appending bool, inputs []string, at tree.Span) (io.Writer, error) {
	switch name {
	case "/dev/stdout", "/dev/stderr", "/dev/tty":
		return f.Terminal(), nil
	case "/dev/null":
		return io.Discard, nil
	}
	target := f.byName[name]
	if target == nil {
		path, err := f.permit(name, inputs)
		if err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", name, err)
		}
		if target = f.byPath[path]; target == nil {
			target = &file{files: f, name: name, path: path, at: at, appending: true}
			f.byPath[path], f.pending = target, append(f.pending, target)
		}
		f.byName[name] = target
	}
	if !appending {
		f.size -= int64(len(target.text))
		target.text, target.appending = target.text[:0], false
	}
	return target, nil
}

// mostFiles keeps a model from flooding a folder.
const mostFiles = 100_000

// permit returns the path that a write to name would land on.
func (f *Files) permit(name string, inputs []string) (string, error) {
	if len(f.byName) >= mostFiles {
		return "", fmt.Errorf("a model can write at most %d files", mostFiles)
	}
	if !f.policy.Write {
		return filepath.Clean(name), nil
	}
	path, err := atomicfile.Resolve(name)
	if err != nil {
		return "", cause(err)
	}
	if !f.policy.Anywhere {
		if err := checkOrdinary(name, path); err != nil {
			return "", err
		}
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return "", errors.New("it is a folder")
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return "", fmt.Errorf("there is no folder %s", filepath.Dir(name))
	}
	if slices.ContainsFunc(slices.Concat(inputs, f.policy.Protected), func(input string) bool { return atomicfile.Same(input, path) }) {
		return "", errors.New("it is an input of this run, or one of its other outputs")
	}
	return path, nil
}

// checkOrdinary refuses a file outside the working folder, and a hidden one.
func checkOrdinary(name, path string) error {
	folder, err := atomicfile.Resolve(".")
	if err != nil {
		return cause(err)
	}
	if relative, err := filepath.Rel(folder, path); err != nil || !filepath.IsLocal(relative) {
		return errors.New("it is outside the working folder; --allow-writes lets a model write anywhere")
	}
	if part := hidden.Part(name, "."); part != "" {
		return fmt.Errorf("%s is hidden; --allow-writes lets a model write anywhere", part)
	}
	return nil
}

func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

func (w *file) Write(text []byte) (int, error) {
	f := w.files
	if f.size += int64(len(text)); f.size > f.limit {
		return 0, fmt.Errorf("the model writes more than %d bytes to files; --max-file-size raises the limit", f.limit)
	}
	w.text = append(w.text, text...)
	return len(text), nil
}

// Pending returns the whole text of a file that this run has written, so that it can be read back.
func (f *Files) Pending(name string) ([]byte, bool) {
	w := f.byName[name]
	if path, err := atomicfile.Resolve(name); w == nil && err == nil {
		w = f.byPath[path]
	}
	if w == nil {
		return nil, false
	}
	var whole bytes.Buffer
	err := w.copyTo(&whole)
	return whole.Bytes(), err == nil
}

func (w *file) copyTo(out io.Writer) error {
	if info, err := os.Stat(w.path); w.appending && err == nil && info.Mode().IsRegular() {
		old, err := os.Open(w.path)
		if err != nil {
			return err
		}
		_, err = io.Copy(out, old)
		if err = errors.Join(err, old.Close()); err != nil {
			return err
		}
	}
	_, err := out.Write(w.text)
	return err
}

// Commit writes the files. It checks them again, as inputs may have been read since they were opened.
func (f *Files) Commit(inputs []string) error {
	if !f.policy.Write {
		return nil
	}
	clear(f.byName)
	for _, w := range f.pending {
		if _, err := f.permit(w.name, inputs); err != nil {
			return w.at.Faultf(diag.File, "cannot write %s: %v", w.name, err)
		}
	}
	for _, w := range f.pending {
		if err := atomicfile.Write(w.name, w.copyTo); err != nil {
			return w.at.Faultf(diag.File, "%v", err)
		}
	}
	return nil
}
