package lsp

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/uri"

	"github.com/vprpc/vprpc/internal/files/textio"
)

const (
	// largestFile keeps the server from reading what no editor would open.
	largestFile = 64 << 20
	// mostEntries bounds the search of a workspace folder for models.
	mostEntries = 20_000
)

// workspace knows files by their absolute paths. An open buffer hides the file on disk.
type workspace struct {
	folders  []string
	encoding string
	open     map[string]*buffer

	// The rest is what has been read and worked out so far.
	disk     map[string]*text
	listings map[string][]string
	found    []string
	units    map[unitKey]*unit
}

type buffer struct {
	text
	version int32
	lineEnd string
}

func newWorkspace(encoding string) *workspace {
	w := &workspace{encoding: encoding, open: map[string]*buffer{}}
	w.forgetDisk()
	return w
}

func (w *workspace) forgetDisk() {
	w.disk, w.listings, w.found, w.units = map[string]*text{}, map[string][]string{}, nil, map[unitKey]*unit{}
}

// pathOf makes up a model's path for a buffer that is no file.
func pathOf(address uri.URI) string {
	if address.IsFile() {
		return absolute(address.FsPath())
	}
	return absolute(strings.NewReplacer("/", "_", ":", "_").Replace(address.String()) + ".mod")
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

var unixText = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func (w *workspace) edit(address uri.URI, version int32, contents string) {
	path := pathOf(address)
	if rest, isMarked := strings.CutPrefix(contents, "\ufeff"); isMarked {
		// A space keeps every position.
		contents = " " + rest
	}
	w.open[path] = &buffer{text{uri: address, bytes: []byte(unixText.Replace(contents))}, version, textio.LineEnd([]byte(contents))}
	maps.DeleteFunc(w.units, func(_ unitKey, u *unit) bool { return u.reads(path) })
}

func (w *workspace) read(path string) (*text, error) {
	if b := w.open[path]; b != nil {
		return &b.text, nil
	}
	if t := w.disk[path]; t != nil {
		return t, nil
	}
	// A pipe would never end, and standard input is the client's.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	bytes, err := textio.ReadModel(path, textio.Options{MaxBytes: largestFile, Encoding: w.encoding})
	if err != nil {
		return nil, err
	}
	w.disk[path] = &text{uri: uri.File(path), bytes: bytes}
	return w.disk[path], nil
}

func hasExtension(path string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) && filepath.Base(path) != "go.mod"
}

// filesIn lists the files of a folder, saved or not, that have one of the extensions.
func (w *workspace) filesIn(folder string, extensions ...string) []string {
	listing, known := w.listings[folder]
	if !known {
		entries, _ := os.ReadDir(folder) // A folder that cannot be read has no files for us.
		for _, entry := range entries {
			listing = append(listing, filepath.Join(folder, entry.Name()))
		}
		w.listings[folder] = listing
	}
	paths := slices.DeleteFunc(slices.AppendSeq(slices.Clone(listing), maps.Keys(w.open)), func(path string) bool {
		return !hasExtension(path, extensions...) || filepath.Dir(path) != folder
	})
	slices.Sort(paths)
	return slices.Compact(paths)
}

// modelsAround lists the models and scripts that may include a file: those
// that are open, beside it, one folder up, or in a folder of the workspace.
func (w *workspace) modelsAround(path string) []string {
	if w.found == nil {
		w.found = []string{}
		for _, folder := range w.folders {
			w.search(folder)
		}
	}
	folder := filepath.Dir(path)
	paths := slices.Concat(w.found, w.filesIn(folder, ".mod", ".run"), w.filesIn(filepath.Dir(folder), ".mod", ".run"))
	for other := range w.open {
		if !hasExtension(other, ".dat") {
			paths = append(paths, other)
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

func (w *workspace) search(folder string) {
	entries := 0
	// The function returns no error.
	_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		switch entries++; {
		case entries > mostEntries:
			return fs.SkipAll
		case err != nil:
		case entry.IsDir() && path != folder && (entry.Name()[0] == '.' || entry.Name() == "node_modules"):
			return fs.SkipDir
		case hasExtension(path, ".mod", ".run"):
			w.found = append(w.found, path)
		}
		return nil
	})
}
