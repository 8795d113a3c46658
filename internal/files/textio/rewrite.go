package textio

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/vprpc/vprpc/internal/lang/diag"
)

// Respace returns a model's file with other white space, in the encoding that it
// had and with the line ends that most of its lines had. raw is the file, not
// compressed, and respaced is its text with only the white space changed.
func Respace(name string, raw, respaced []byte, options Options) ([]byte, error) {
	c, err := charsetOf(raw, options.Encoding)
	if err != nil {
		return nil, err
	}
	out, err := c.respace(raw[len(c.mark):], respaced)
	if text, again := toText(name, out, options.Encoding, modelComment); err != nil || again != nil || !bytes.Equal(text, respaced) {
		return nil, &diag.Diagnostic{File: name, Code: diag.File, Message: "the file cannot be rewritten in its own encoding", Notes: []string{"save the file as UTF-8"}}
	}
	return out, nil
}

// respace copies the bytes of each character beyond ASCII, since encoding it
// again would lose those that did not decode, and merge those that decode alike.
func (c charset) respace(raw, respaced []byte) ([]byte, error) {
	old, err := c.NewDecoder().Bytes(raw)
	if err != nil {
		return nil, err
	}
	text := strings.ReplaceAll(string(respaced), "\n", LineEnd(old))
	if bytes.HasSuffix(old, []byte(endOfFileMark)) {
		text += endOfFileMark
	}
	out := []byte(c.mark)
	decoder, encoder := c.NewDecoder(), c.NewEncoder()
	var room [utf8.UTFMax]byte
	for text != "" {
		end := strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
		if end < 0 {
			end = len(text)
		}
		ascii, err := encoder.String(text[:end])
		if err != nil {
			return nil, err
		}
		want, size := utf8.DecodeRuneInString(text[end:])
		out, text = append(out, ascii...), text[end+size:]
		for found := size == 0; !found && len(old) > 0; {
			r, size := utf8.DecodeRune(old)
			// With room for one character, the decoder stops after its bytes.
			source := raw
			if c.Encoding == unicode.UTF8 { // This one looks no further ahead than it has room for.
				source = raw[:min(size, len(raw))]
			}
			_, used, _ := decoder.Transform(room[:size], source, true)
			if found = r == want; found {
				out = append(out, raw[:used]...)
			}
			old, raw = old[size:], raw[used:]
		}
	}
	return out, nil
}

// LineEnd returns what most of the lines of a text end with.
func LineEnd(text []byte) string {
	both := bytes.Count(text, []byte("\r\n"))
	feeds, returns := bytes.Count(text, []byte("\n"))-both, bytes.Count(text, []byte("\r"))-both
	switch {
	case feeds >= max(both, returns):
		return "\n"
	case both >= returns:
		return "\r\n"
	}
	return "\r"
}
