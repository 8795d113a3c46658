//go:build !windows

package highs

import (
	"runtime"

	"github.com/ebitengine/purego"
)

func openLibrary(path string) (*api, error) {
	// The loader keeps the cause of a failure for the thread that met it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	handle, err := purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return nil, unloadable(err)
	}
	bound, err := bind(path, func(name string) (uintptr, error) { return purego.Dlsym(handle, name) })
	if err != nil {
		_ = purego.Dlclose(handle) // The fault to report is err.
	}
	return bound, err
}
