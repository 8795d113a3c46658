package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// Same reports whether writing to one path would replace the file at the other,
// however the two are spelled or linked. They need not exist. A device or pipe
// holds nothing to lose, and is the same as no path.
func Same(a, b string) bool { return Identify(a).Same(Identify(b)) }

// Identity is what [Same] compares: a file, or the resolved path of one that does not exist yet.
type Identity struct {
	info os.FileInfo
	path string
}

// Identify asks the system once, for a path that is compared with many.
func Identify(path string) Identity {
	if info, err := os.Stat(path); err == nil {
		return Identity{info: info}
	}
	if resolved, err := Resolve(path); err == nil {
		return Identity{path: resolved}
	}
	return Identity{}
}

// Same is [Same] for the two paths.
func (a Identity) Same(b Identity) bool {
	if a.info != nil && b.info != nil {
		return a.info.Mode().IsRegular() && os.SameFile(a.info, b.info)
	}
	return a.path != "" && a.path == b.path
}

// Resolve returns the absolute path of the file that [Write] would write, with
// symbolic links followed, even those to a file that does not exist yet.
func Resolve(path string) (string, error) {
	path, err := resolve(path)
	if err != nil || filepath.IsAbs(path) {
		return path, err
	}
	here, err := os.Getwd()
	if err == nil {
		here, err = filepath.EvalSymlinks(here)
	}
	return filepath.Join(here, path), err
}

func resolve(path string) (string, error) {
	if path == "" {
		return "", errors.New("the file name is empty")
	}
	const maxLinks = 40
	for range maxLinks {
		// Split does not clean, so "link/.." keeps the meaning that the system gives it.
		dir, name := filepath.Split(path)
		if name == "" {
			return "", errors.New("it is a folder")
		}
		if real, err := filepath.EvalSymlinks(dir + "."); err == nil {
			dir, path = real+string(filepath.Separator), filepath.Join(real, name)
		}
		link, err := os.Readlink(path)
		if err != nil || isDescriptor(path) {
			return path, nil
		}
		if path = link; !filepath.IsAbs(link) {
			path = dir + link
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

// isDescriptor reports whether a resolved path names an open file of a process.
// The shell may be appending to it, so it must not be replaced.
func isDescriptor(path string) bool {
	dir := filepath.Dir(path)
	return dir == "/dev/fd" || strings.HasPrefix(dir, "/proc/") && filepath.Base(dir) == "fd"
}

// standardStream avoids opening standard output or error a second time, which
// fails on a socket and loses the position in a file.
func standardStream(path string) *os.File {
	for _, stream := range []struct {
		name string
		file *os.File
	}{{"/dev/stdout", os.Stdout}, {"/dev/stderr", os.Stderr}} {
		if target, err := resolve(stream.name); err == nil && target == path {
			return stream.file
		}
	}
	return nil
}
