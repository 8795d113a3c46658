package highs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// Config says where [Load] may get the library.
type Config struct {
	// Library is the library's file, or a folder that holds it. If empty, it
	// is $VPRPC_HIGHS_LIB. When either is set, no other place is tried.
	Library string
	// Offline forbids a download, as does VPRPC_OFFLINE=1.
	Offline bool
	// Log is told, in one line, of a download. It may be nil.
	Log io.Writer
}

// ErrUnavailable is wrapped by the error of [Load] when no library was named,
// none was found and none could be installed: the time to try another solver.
var ErrUnavailable = errors.New("the HiGHS library is not available")

// Load opens the library that config names, or else the one in the user's
// cache folder, or else one on the system's library paths. Failing those, it
// installs one into the cache with pip.
func Load(ctx context.Context, config Config) (*Solver, error) {
	if named := cmp.Or(config.Library, os.Getenv("VPRPC_HIGHS_LIB")); named != "" {
		if info, err := os.Stat(named); err == nil && info.IsDir() {
			named = filepath.Join(named, libraryNames()[0])
		}
		return open(named)
	}
	switch strings.ToLower(os.Getenv("VPRPC_OFFLINE")) {
	case "", "0", "false", "no":
	default:
		config.Offline = true
	}
	return search(ctx, config, wheelFor(runtime.GOOS, runtime.GOARCH), systemFolders())
}

func search(ctx context.Context, config Config, w *wheel, system []string) (*Solver, error) {
	var faults []string
	cached, cacheErr := cachePath(w)
	if cacheErr == nil {
		s, err := w.openInstalled(cached)
		if err == nil {
			return s, nil
		}
		if !errors.Is(err, os.ErrNotExist) {
			faults = append(faults, err.Error())
		}
	}
	for _, path := range librariesIn(system) {
		s, err := open(path)
		if err == nil {
			return s, nil
		}
		faults = append(faults, err.Error())
	}
	switch {
	case cacheErr != nil:
		return nil, unavailable(append(faults, cacheErr.Error()))
	case config.Offline:
		return nil, unavailable(append(faults, "downloads are turned off (VPRPC_OFFLINE)"))
	}
	if config.Log != nil {
		_, _ = fmt.Fprintf(config.Log, "No usable HiGHS library found; installing %s with pip, once, into %s\n", requirement, filepath.Dir(cached))
	}
	if err := w.install(ctx, cached); err != nil {
		if ctx.Err() != nil {
			return nil, fmt.Errorf("stopped while installing HiGHS: %w", ctx.Err())
		}
		return nil, unavailable(append(faults, "installing it failed: "+err.Error()))
	}
	s, err := w.openInstalled(cached)
	if err != nil {
		return nil, unavailable([]string{err.Error()})
	}
	return s, nil
}

func unavailable(faults []string) error {
	return fmt.Errorf(`%w: %s
Any of these gives you a solver:
  - have Python's pip on PATH and VPRPC_OFFLINE unset, and HiGHS installs itself
  - run "pip download --no-deps %s" anywhere, unzip it, and give its %s to --highs-lib or VPRPC_HIGHS_LIB
  - install HiGHS 1.%d or later on the system's library path
  - put cbc or glpsol on PATH (Debian: coinor-cbc, glpk-utils), and use --solver cbc or --solver glpk
  - write the model with "vprpc compile -o model.mps", and solve it elsewhere`,
		ErrUnavailable, strings.Join(faults, "; "), requirement, libraryNames()[0], oldestMinor)
}

func open(path string) (*Solver, error) {
	// A bare name would send the loader searching.
	absolute, err := filepath.Abs(path)
	if err == nil {
		err = checkLibrary(absolute)
	}
	var bound *api
	if err == nil {
		bound, err = openLibrary(absolute)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use %s as the HiGHS library: %w", path, err)
	}
	return &Solver{api: bound, path: absolute}, nil
}

func cachePath(w *wheel) (string, error) {
	if w == nil {
		return "", fmt.Errorf("there is none to install for %s/%s", runtime.GOOS, runtime.GOARCH)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder to install it in: %w", err)
	}
	return filepath.Join(cache, "vprpc", "highs-"+wheelVersion+"-"+runtime.GOOS+"-"+runtime.GOARCH, libraryNames()[0]), nil
}

func libraryNames() []string {
	switch runtime.GOOS {
	case "windows":
		return []string{"highs.dll", "libhighs.dll"}
	case "darwin":
		return []string{"libhighs.dylib", "libhighs.1.dylib"}
	}
	return []string{"libhighs.so", "libhighs.so.1"}
}

// systemFolders lists where the system's loader looks. The search is ours, so
// that a file is checked before the loader meets it.
func systemFolders() []string {
	fromEnv := func(name string) []string { return filepath.SplitList(os.Getenv(name)) }
	switch runtime.GOOS {
	case "windows":
		return fromEnv("PATH")
	case "darwin":
		return append(append(fromEnv("DYLD_LIBRARY_PATH"), fromEnv("DYLD_FALLBACK_LIBRARY_PATH")...), "/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib")
	}
	folders := fromEnv("LD_LIBRARY_PATH")
	configs, _ := filepath.Glob("/etc/ld.so.conf.d/*.conf") // The pattern is well formed.
	for _, config := range append(configs, "/etc/ld.so.conf") {
		text, _ := os.ReadFile(config) // What cannot be read lists nothing.
		for line := range strings.Lines(string(text)) {
			folders = append(folders, strings.TrimSpace(line))
		}
	}
	return append(folders, "/usr/local/lib", "/usr/local/lib64", "/usr/lib64", "/usr/lib")
}

// librariesIn skips relative folders, so that no code is loaded from the working folder by chance.
func librariesIn(folders []string) []string {
	var found []string
	seen := map[string]bool{}
	for _, folder := range folders {
		if !filepath.IsAbs(folder) {
			continue
		}
		for _, name := range libraryNames() {
			path := filepath.Join(folder, name)
			if target, err := filepath.EvalSymlinks(path); err == nil && !seen[target] {
				seen[target] = true
				found = append(found, path)
			}
		}
	}
	return found
}
