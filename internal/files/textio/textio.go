// Package textio is the one place where input files become text. Whatever a
// file's compression, encoding and line ends, its readers get UTF-8 with \n.
package textio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/klauspost/compress/gzip"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

// DefaultMaxBytes is the size past which a file is refused, once decompressed.
const DefaultMaxBytes int64 = 512 << 20

const gzipMark = "\x1f\x8b"

var errTooLarge = errors.New("too large")

// Options says how to read a file. The zero value is ready to use.
type Options struct {
	// MaxBytes caps the decompressed size; 0 means [DefaultMaxBytes].
	MaxBytes int64
	// Encoding names that of a file with no byte-order mark; "" means UTF-8.
	Encoding string
}

// Read returns a file's text as UTF-8 with \n line ends. An error holds a
// *diag.Diagnostic for errors.As, and the system's cause for errors.Is.
func Read(path string, options Options) ([]byte, error) {
	return read(path, options, commentsOf(path))
}

// Decode is [Read] for a file that is already in memory. It leaves raw as it
// is, but may return a part of it.
func Decode(name string, raw []byte, options Options) ([]byte, error) {
	return decode(name, raw, options, commentsOf(name))
}

// ReadModel is [Read] for a model or its data, whatever the file's name.
func ReadModel(path string, options Options) ([]byte, error) {
	return read(path, options, modelComment)
}

// DecodeModel is [Decode] for a model or its data.
func DecodeModel(name string, raw []byte, options Options) ([]byte, error) {
	return decode(name, raw, options, modelComment)
}

func read(path string, options Options, comments commentFinder) ([]byte, error) {
	raw, err := ReadRaw(path, options.MaxBytes)
	if err != nil {
		return nil, err
	}
	return toText(path, raw, options.Encoding, comments)
}

func decode(name string, raw []byte, options Options, comments commentFinder) ([]byte, error) {
	raw, err := decompress(name, raw, Limit(options.MaxBytes))
	if err != nil {
		return nil, err
	}
	return toText(name, raw, options.Encoding, comments)
}

// ReadRaw returns a file's bytes, decompressed but not decoded.
func ReadRaw(path string, maxBytes int64) ([]byte, error) {
	limit := Limit(maxBytes)
	raw, err := readFile(path, limit)
	if errors.Is(err, errTooLarge) {
		return nil, TooLarge(path, limit)
	}
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return nil, unreadable{&diag.Diagnostic{File: path, Code: diag.File, Message: "cannot read the file: " + err.Error()}, err}
	}
	return decompress(path, raw, limit)
}

// Limit returns the cap that maxBytes stands for.
func Limit(maxBytes int64) int64 {
	if maxBytes <= 0 {
		return DefaultMaxBytes
	}
	return min(maxBytes, math.MaxInt64/2)
}

// TooLarge is the refusal of a file whose contents exceed limit.
func TooLarge(name string, limit int64) *diag.Diagnostic {
	size := fmt.Sprintf("%d bytes", limit)
	if limit%(1<<20) == 0 {
		size = fmt.Sprintf("%d MiB", limit>>20)
	}
	return &diag.Diagnostic{
		File:    name,
		Code:    diag.Limit,
		Message: "the file's contents, once decompressed, exceed the limit of " + size,
		Notes:   []string{"raise the limit with --max-file-size"},
	}
}

type unreadable struct {
	diagnostic *diag.Diagnostic
	cause      error
}

func (u unreadable) Error() string   { return u.diagnostic.Error() }
func (u unreadable) Unwrap() []error { return []error{u.diagnostic, u.cause} }

func readFile(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder")
	case info.Size() > limit:
		return nil, errTooLarge
	}
	return readAll(file, info.Size(), limit)
}

// readAll reads into separate chunks, so that refusing an endless stream costs
// no more memory than the limit. With the right expected size it never copies.
func readAll(r io.Reader, expected, limit int64) ([]byte, error) {
	const smallestChunk, largestChunk = 4 << 10, 16 << 20
	var chunks [][]byte
	var total int64
	for size := max(expected+1, smallestChunk); ; size = min(2*size, largestChunk) {
		chunk, err := fill(r, make([]byte, size))
		chunks = append(chunks, chunk)
		total += int64(len(chunk))
		switch {
		case total > limit:
			return nil, errTooLarge
		case err == io.EOF && len(chunks) == 1:
			return chunk, nil
		case err == io.EOF:
			return bytes.Join(chunks, nil), nil
		case err != nil:
			return nil, err
		}
	}
}

// fill differs from io.ReadFull in keeping the end of a stream apart from the
// io.ErrUnexpectedEOF of a truncated one.
func fill(r io.Reader, buffer []byte) ([]byte, error) {
	for filled := 0; filled < len(buffer); {
		n, err := r.Read(buffer[filled:])
		filled += n
		if err != nil {
			return buffer[:filled], err
		}
	}
	return buffer, nil
}

func decompress(name string, raw []byte, limit int64) ([]byte, error) {
	if !bytes.HasPrefix(raw, []byte(gzipMark)) {
		if int64(len(raw)) > limit {
			return nil, TooLarge(name, limit)
		}
		return raw, nil
	}
	plain, err := gunzip(raw, limit)
	switch {
	case errors.Is(err, errTooLarge):
		return nil, TooLarge(name, limit)
	case err != nil:
		return nil, &diag.Diagnostic{File: name, Code: diag.File, Message: "the gzip file is damaged or cut short: " + err.Error()}
	}
	return plain, nil
}

// gunzip measures before it keeps anything: a bomb is refused in constant
// memory, and a real file is unpacked into one buffer of the right size.
func gunzip(raw []byte, limit int64) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(raw))
	if err != nil {
		return nil, err
	}
	var size int64
	const deflateMaxRatio = 1032
	if int64(len(raw)) > min(limit, 64<<20)/deflateMaxRatio {
		if size, err = io.Copy(io.Discard, io.LimitReader(r, limit+1)); err != nil {
			return nil, err
		}
		if size > limit {
			return nil, errTooLarge
		}
		if err := r.Reset(bytes.NewReader(raw)); err != nil {
			return nil, err
		}
	}
	return readAll(r, size, limit)
}
