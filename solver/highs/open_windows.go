package highs

import (
	"debug/pe"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/windows"
)

func openLibrary(path string) (*api, error) {
	// The altered search path finds the OpenBLAS beside the library.
	handle, err := windows.LoadLibraryEx(path, 0, windows.LOAD_WITH_ALTERED_SEARCH_PATH)
	if err != nil {
		if missing := missingImports(path); missing != nil {
			err = fmt.Errorf("it needs %s, which Windows does not find", strings.Join(missing, " and "))
		}
		return nil, unloadable(err)
	}
	bound, err := bind(path, func(name string) (uintptr, error) { return windows.GetProcAddress(handle, name) })
	if err != nil {
		_ = windows.FreeLibrary(handle) // The fault to report is err.
	}
	return bound, err
}

// missingImports names the libraries that are lacking, which Windows's own error does not.
func missingImports(path string) (missing []string) {
	image, err := pe.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = image.Close() }()
	symbols, _ := image.ImportedSymbols() // Without them the loader's error stands.
	var imports []string
	for _, symbol := range symbols {
		_, library, _ := strings.Cut(symbol, ":")
		imports = append(imports, library)
	}
	slices.Sort(imports)
	for _, library := range slices.Compact(imports) {
		if _, err := os.Stat(filepath.Join(filepath.Dir(path), library)); err == nil {
			continue
		}
		if handle, err := windows.LoadLibraryEx(library, 0, windows.LOAD_LIBRARY_SEARCH_DEFAULT_DIRS); err == nil {
			_ = windows.FreeLibrary(handle) // It was only looked for.
		} else {
			missing = append(missing, library)
		}
	}
	return missing
}
