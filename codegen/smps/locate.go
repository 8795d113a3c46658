package smps

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// role is one of a program's three files.
type role struct {
	name       string
	extensions []string
}

var roles = [3]role{
	{"core", []string{".cor", ".core", ".mps"}},
	{"time", []string{".tim", ".time"}},
	{"stoch", []string{".sto", ".stoch"}},
}

// splitName cuts a path before its extension, which it returns in lower case and without any .gz.
func splitName(path string) (stem, extension string) {
	if strings.EqualFold(filepath.Ext(path), ".gz") {
		path = path[:len(path)-len(".gz")]
	}
	extension = filepath.Ext(path)
	return strings.TrimSuffix(path, extension), strings.ToLower(extension)
}

// roleOf returns the position in roles that a file's name implies, or -1.
func roleOf(path string) int {
	_, extension := splitName(path)
	return slices.IndexFunc(roles[:], func(r role) bool { return slices.Contains(r.extensions, extension) })
}

// IsFile reports whether a file's name is that of a core, time or stoch file.
func IsFile(path string) bool {
	_, extension := splitName(path)
	return roleOf(path) >= 0 && extension != ".mps"
}

// ReadList returns the paths in a .smps file, which names a program's files,
// one on each line, as seen from its own folder.
func ReadList(path, encoding string) (paths []string, err error) {
	const longest = 1 << 16
	text, err := textio.Read(path, textio.Options{MaxBytes: longest, Encoding: encoding})
	if err != nil {
		return nil, err
	}
	source := matrixfile.Source{Name: path, Text: text}
	for _, line := range matrixfile.Lines(text) {
		if line = matrixfile.Trim(line); len(line) == 0 || line[0] == '*' {
			continue
		}
		listed := filepath.FromSlash(strings.ReplaceAll(string(line), `\`, "/"))
		if roleOf(listed) < 0 {
			return nil, source.Errorf(line, "expected the name of a core, time or stoch file, such as a.cor, a.tim or a.sto, not %s", line)
		}
		if !filepath.IsAbs(listed) {
			listed = filepath.Join(filepath.Dir(path), listed)
		}
		paths = append(paths, listed)
	}
	if paths == nil {
		return nil, source.Errorf(source.End(), "expected the names of a core, a time and a stoch file, one on each line")
	}
	return paths, nil
}

// Locate completes a program's files from one or more of them, in any order.
// One that is not given stands beside those that are, under the same name but
// for its extension: .cor, .core or .mps; .tim or .time; .sto or .stoch. These
// may be in upper case, and be followed by .gz.
func Locate(given ...string) (Files, error) {
	var paths [3]string
	for _, path := range given {
		k := roleOf(path)
		switch {
		case k < 0:
			return Files{}, fmt.Errorf("%s is no core, time or stoch file, and SMPS takes no other", path)
		case paths[k] != "":
			return Files{}, fmt.Errorf("%s and %s are both %s files: give one", paths[k], path, roles[k].name)
		}
		paths[k] = path
	}
	// A stoch file's name says most, since one core often serves several.
	leads := slices.DeleteFunc([]string{paths[2], paths[0], paths[1]}, func(path string) bool { return path == "" })
	if len(leads) == 0 {
		return Files{}, errors.New("no SMPS file is given")
	}
	for k, r := range roles {
		for _, lead := range leads {
			if paths[k] == "" {
				paths[k] = r.beside(lead)
			}
		}
		if paths[k] == "" {
			return Files{}, r.missing(leads)
		}
	}
	return Files{Core: paths[0], Time: paths[1], Stoch: paths[2]}, nil
}

// beside returns the file of this role that goes with another, or "". If there
// are two, it takes the one that is compressed as the other is.
func (r role) beside(other string) string {
	stem, extension := splitName(other)
	endings := []string{other[len(stem)+len(extension):], "", ".gz", ".GZ"}
	for _, extension := range r.extensions {
		for _, ending := range endings {
			for _, path := range []string{stem + extension + ending, stem + strings.ToUpper(extension) + ending} {
				if info, err := os.Stat(path); err == nil && !info.IsDir() {
					return path
				}
			}
		}
	}
	return ""
}

func (r role) missing(leads []string) error {
	for _, lead := range leads {
		if _, err := os.Stat(lead); err != nil {
			_, err = textio.ReadRaw(lead, 0)
			return err
		}
	}
	stem, _ := splitName(leads[0])
	return &diag.Diagnostic{
		File: leads[0], Code: diag.File,
		Message: fmt.Sprintf("its %s file is missing: there is no %s%s beside it, gzipped or not", r.name, filepath.Base(stem), r.extensions[0]),
		Notes:   []string{"if that file has another name, give it too"},
	}
}
