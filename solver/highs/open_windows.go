package highs

import "golang.org/x/sys/windows"

func openLibrary(path string) (*api, error) {
	// The altered search path finds the OpenBLAS beside the library.
	handle, err := windows.LoadLibraryEx(path, 0, windows.LOAD_WITH_ALTERED_SEARCH_PATH)
	if err != nil {
		return nil, err
	}
	bound, err := bind(func(name string) (uintptr, error) { return windows.GetProcAddress(handle, name) })
	if err != nil {
		_ = windows.FreeLibrary(handle) // The fault to report is err.
	}
	return bound, err
}
