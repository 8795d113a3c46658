package highs

import (
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"runtime"
)

var errDamaged = errors.New("the file is damaged")

// checkLibrary finds the faults on which the system's loader would crash the
// process rather than fail: a file cut short, or a garbled copy of a build we know.
func checkLibrary(path string) error {
	info, err := os.Stat(path)
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return pathErr.Err
	}
	if !info.Mode().IsRegular() {
		return errors.New("it is not a file")
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	needed, err := mappedSize(file)
	if err != nil {
		return fmt.Errorf("it is damaged, or not a shared library for %s (%v)", runtime.GOOS, err)
	}
	if needed > uint64(info.Size()) {
		return fmt.Errorf("%w: it has %d bytes, and its header needs %d", errDamaged, info.Size(), needed)
	}
	if w := wheelFor(runtime.GOOS, runtime.GOARCH); w != nil && w.librarySize == info.Size() {
		sum := crc32.NewIEEE()
		if _, err := io.Copy(sum, file); err != nil {
			return err
		}
		if sum.Sum32() != w.libraryCRC {
			return fmt.Errorf("%w: it has the size of the library in %s, but not its checksum", errDamaged, requirement)
		}
	}
	return nil
}

// mappedSize returns how much of a library its header tells the loader to map.
func mappedSize(file io.ReaderAt) (size uint64, err error) {
	switch runtime.GOOS {
	case "windows":
		image, err := pe.NewFile(file)
		if err != nil {
			return 0, err
		}
		for _, section := range image.Sections {
			size = max(size, uint64(section.Offset)+uint64(section.Size))
		}
	case "darwin":
		if fat, err := macho.NewFatFile(file); err == nil {
			for _, arch := range fat.Arches {
				size = max(size, uint64(arch.Offset)+uint64(arch.Size))
			}
			return size, nil
		}
		image, err := macho.NewFile(file)
		if err != nil {
			return 0, err
		}
		for _, load := range image.Loads {
			if segment, ok := load.(*macho.Segment); ok {
				size = max(size, segment.Offset+segment.Filesz)
			}
		}
	default:
		image, err := elf.NewFile(file)
		if err != nil {
			return 0, err
		}
		for _, segment := range image.Progs {
			size = max(size, segment.Off+segment.Filesz)
		}
	}
	return size, nil
}
