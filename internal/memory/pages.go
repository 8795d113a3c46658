package memory

import (
	"bytes"
	"os"
	"slices"
	"unsafe"
)

// Number is an element that holds no pointer, so that its pages may go without the garbage collector's knowledge.
type Number interface {
	~bool | ~byte | ~int | ~int32 | ~uint32 | ~uint64 | ~float64
}

// Release gives back the memory of values that will not be read again. Unlike
// garbage it is free at once, so that copying a large array piece by piece never holds it twice.
func Release[T Number](values []T) {
	if pages := pagesOf(values); len(pages) > 0 {
		dropPages(pages)
	}
}

// ReleaseZeros gives back the long stretches of zeros in values, which still read
// as such. No other goroutine may write to values meanwhile.
func ReleaseZeros[T Number](values []T) {
	const stretch = 1 << 18
	pages := pagesOf(values)
	if len(pages) < 4*stretch {
		return
	}
	zeros := make([]byte, stretch)
	for ; len(pages) >= stretch; pages = pages[stretch:] {
		if bytes.Equal(pages[:stretch], zeros) {
			dropPages(pages[:stretch])
		}
	}
}

// Zeros is make for a long array of which much may never be written.
func Zeros[T Number](length int) []T {
	const long = 1 << 21
	values := make([]T, length)
	if length >= long {
		Release(values)
	}
	return values
}

// Grow makes room for so many more values. It releases a long array that it
// leaves behind, so nothing else may share the memory of values.
func Grow[T Number](values []T, more int) []T {
	if more <= cap(values)-len(values) {
		return values
	}
	return doubled(values, more)
}

// Append is append by way of [Grow].
func Append[T Number](values []T, value T) []T { return append(Grow(values, 1), value) }

func doubled[T Number](values []T, more int) []T {
	const long = 1 << 15
	if more = max(more, len(values)); len(values) < long {
		return slices.Grow(values, more)
	}
	grown := make([]T, len(values), len(values)+more)
	// The runtime may have touched all of it, to clear it.
	Release(grown[len(values):cap(grown)])
	copy(grown, values)
	Release(values)
	return grown
}

// pagesOf returns the whole pages that lie within values.
func pagesOf[T Number](values []T) []byte {
	if len(values) == 0 {
		return nil
	}
	first, page := unsafe.Pointer(unsafe.SliceData(values)), os.Getpagesize()
	all := unsafe.Slice((*byte)(first), len(values)*int(unsafe.Sizeof(values[0])))
	all = all[min(int(-uintptr(first)%uintptr(page)), len(all)):]
	return all[:len(all)-len(all)%page]
}
