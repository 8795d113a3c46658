package textio

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

const (
	// undecoded is what a decoder puts for bytes that mean nothing to it.
	undecoded = "\ufffd"
	// DOS tools end a file with Ctrl-Z.
	endOfFileMark = "\x1a"
	utf8Mark      = "\xef\xbb\xbf"
)

// charset is the encoding of one file, with the byte-order mark that told it, if any.
type charset struct {
	encoding.Encoding
	name, mark string
}

var markedCharsets = []charset{
	{unicode.UTF8, "UTF-8", utf8Mark},
	{utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32", "\xff\xfe\x00\x00"},
	{utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32", "\x00\x00\xfe\xff"},
	{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16", "\xff\xfe"},
	{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16", "\xfe\xff"},
}

// CheckEncoding refuses a name that [Options] cannot take.
func CheckEncoding(name string) error {
	_, err := charsetOf(nil, name)
	return err
}

func charsetOf(raw []byte, name string) (charset, error) {
	name = cmp.Or(name, "UTF-8")
	named, err := htmlindex.Get(name)
	if err != nil {
		return charset{}, fmt.Errorf("there is no encoding %q; names are such as utf-8, utf-16le, windows-1250, latin1 or shift_jis", name)
	}
	for _, c := range markedCharsets {
		if bytes.HasPrefix(raw, []byte(c.mark)) {
			return c, nil
		}
	}
	return charset{Encoding: named, name: name}, nil
}

func toText(name string, raw []byte, encodingName string, comments commentFinder) ([]byte, error) {
	if kind := binaryKind(raw); kind != "" {
		return nil, &diag.Diagnostic{File: name, Code: diag.File, Message: "this is " + kind + ", not a text file"}
	}
	c, err := charsetOf(raw, encodingName)
	if err != nil {
		return nil, err
	}
	text := raw[len(c.mark):]
	isDecoded := c.Encoding == unicode.UTF8 && utf8.Valid(text)
	if !isDecoded {
		if text, err = c.NewDecoder().Bytes(text); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	text = unixLines(nil, bytes.TrimSuffix(text, []byte(endOfFileMark)))
	if at := bytes.IndexByte(text, 0); at >= 0 {
		return nil, refuse(name, text, at, "a NUL byte: this is not a text file, or it is damaged",
			"UTF-16 with no byte-order mark needs --encoding utf-16le or utf-16be")
	}
	if isDecoded {
		return text, nil
	}
	switch at := comments.indexOutside(text, undecoded); {
	case at < 0:
		return text, nil
	case c.mark != "":
		return nil, refuse(name, text, at, "the file is marked as "+c.name+", but the bytes here are not",
			"a byte-order mark overrules --encoding; save the file again")
	default:
		return nil, refuse(name, text, at, "the bytes here are not "+c.name,
			"name the file's encoding, as in --encoding windows-1252, or save it as UTF-8")
	}
}

func refuse(name string, text []byte, at int, message, note string) error {
	d := diag.At(name, text, at, "%s", message).Coded(diag.File)
	d.Notes = []string{note}
	return d
}

func binaryKind(raw []byte) string {
	for _, format := range []struct{ magic, kind string }{
		{"PK\x03\x04", "a zip archive or a workbook"},
		{"\xd0\xcf\x11\xe0", "an .xls or password-protected workbook"},
		{"\xfd7zXZ\x00", "an xz archive (only gzip is read)"},
		{"\x28\xb5\x2f\xfd", "a zstd archive (only gzip is read)"},
		{"BZh91AY&SY", "a bzip2 archive (only gzip is read)"},
		{"%PDF-", "a PDF document"},
	} {
		if bytes.HasPrefix(raw, []byte(format.magic)) {
			return format.kind
		}
	}
	return ""
}

// unixLines writes to out, which may be the start of text, unless nothing is to change.
func unixLines(out, text []byte) []byte {
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	out = slices.Grow(out, len(text))
	for {
		line, rest, found := bytes.Cut(text, []byte("\r"))
		out = append(out, line...)
		if !found {
			return out
		}
		out = append(out, '\n')
		text = bytes.TrimPrefix(rest, []byte("\n"))
	}
}
