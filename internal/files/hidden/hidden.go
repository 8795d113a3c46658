// Package hidden finds the hidden parts of paths. Keys, passwords and the scripts
// that other programs run are kept there, so a stranger's model must stay out.
package hidden

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/files/atomicfile"
)

// Part returns the last part of a path that starts with a dot, before or after
// links are followed, or "". Parts that it shares with one of the folders do not count.
func Part(path string, folders ...string) string {
	var bases []string
	for _, folder := range folders {
		bases = append(bases, spellings(folder)...)
	}
	for _, target := range spellings(path) {
		part := lastIn(target)
		for _, base := range bases {
			if relative, err := filepath.Rel(base, target); err == nil && part != "" {
				part = lastIn(relative)
			}
		}
		if part != "" {
			return part
		}
	}
	return ""
}

// spellings leaves out a path that cannot be worked out, since it cannot be opened either.
func spellings(path string) (all []string) {
	for _, spell := range []func(string) (string, error){filepath.Abs, atomicfile.Resolve} {
		if spelled, err := spell(path); err == nil {
			all = append(all, spelled)
		}
	}
	return all
}

func lastIn(path string) string {
	for _, part := range slices.Backward(strings.Split(filepath.ToSlash(path), "/")) {
		if strings.HasPrefix(part, ".") && part != "." && part != ".." {
			return part
		}
	}
	return ""
}

// inputExtensions are those of models, data and tables. Keys and passwords go by other names.
var inputExtensions = []string{".mod", ".dat", ".run", ".inc", ".ampl", ".gmpl", ".csv", ".tsv", ".tab", ".txt", ".xlsx"}

// CheckRead refuses a hidden file that a model in folder names, unless it is named
// as a model, data or a table. Such a name may be a link, but not into another hidden place.
func CheckRead(path, folder string) error {
	part := Part(path, ".", folder)
	if part == "" {
		return nil
	}
	if target, err := atomicfile.Resolve(path); err == nil && (isInput(target) || isInput(path) && Part(target, filepath.Dir(path)) == "") {
		return nil
	}
	return fmt.Errorf("%s is hidden; --allow-reads lets a model read any file", part)
}

func isInput(path string) bool {
	return slices.Contains(inputExtensions, filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")))
}
