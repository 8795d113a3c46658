package textio

import (
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestRespaceKeepsTheEncodingAndLineEnds(t *testing.T) {
	for _, c := range []struct {
		name string
		encoding.Encoding
	}{
		{"", unicode.UTF8}, {"", unicode.UTF8BOM}, {"windows-1250", charmap.Windows1250},
		{"", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}, {"utf-16be", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			raw, _ := c.NewEncoder().Bytes([]byte("set\u00a0 Ł;" + end + "set B;#€" + end + "\x1a"))
			want, _ := c.NewEncoder().String("set Ł;" + end + "set B; #€" + end + "\x1a")
			if got, err := Respace("m.mod", raw, []byte("set Ł;\nset B; #€\n"), Options{Encoding: c.name}); err != nil || string(got) != want {
				t.Errorf("%s, %q: got %q, %v; want %q", c.Encoding, end, got, err, want)
			}
		}
	}
}

func TestRespaceKeepsBytesThatEncodingWouldLose(t *testing.T) {
	for name, comment := range map[string]string{
		"utf-8":        "\xe9\x81é\xf0\x9f \xff",
		"windows-1250": "\xa3\x81\x83",
		"shift_jis":    "\x81\xe0\x87\x90\x95\x5c\xff", // The first two are one character.
	} {
		options := Options{Encoding: name}
		want := "var x; #" + comment + "\n"
		respaced, _ := DecodeModel("m.mod", []byte(want), options)
		if got, err := Respace("m.mod", []byte("var  x;#"+comment), respaced, options); err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
		}
	}
}
