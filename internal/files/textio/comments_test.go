package textio

import (
	"strings"
	"testing"
)

func TestCommentsMayBeInAnyEncoding(t *testing.T) {
	for _, c := range []struct{ name, raw, want string }{
		{"a.mod", "# né\n# n\xe9\nvar x;", "# né\n# n\ufffd\nvar x;"},
		{"a.mod", "set S := {'é'}; /* \xe9\n\x81 */", "set S := {'é'}; /* \ufffd\n\ufffd */"},
		{"a.mod", "\xef\xbb\xbfvar x; # \xe9", "var x; # \ufffd"},
		{"a.mps", "* \xe9\nNAME é\n* \xe8", "* \ufffd\nNAME é\n* \ufffd"},
		{"a.lp", "min: é \\ \xe9\n", "min: é \\ \ufffd\n"},
		{"a.lp", "/* \xe9\n\xe9 */ min: x", "/* \ufffd\n\ufffd */ min: x"},
		{"a.nl", "v0\t#\xe9\n", "v0\t#\ufffd\n"},
		{"a.mod", "# \xe9\nset S := {'é',\n'#\xe9'};", "a.mod:3:3: error: the bytes here are not UTF-8"},
		{"a.mps", "* \xe9\nNAME \xe9", "a.mps:2:6: error: the bytes here are not UTF-8"},
		{"a.csv", "é\n#\xe9", "a.csv:2:2: error: the bytes here are not UTF-8"},
	} {
		decode := Decode
		if c.name == "a.mod" {
			decode = DecodeModel
		}
		text, err := decode(c.name, []byte(c.raw), Options{})
		if string(text) != c.want && (err == nil || !strings.HasPrefix(err.Error(), c.want)) {
			t.Errorf("%q: got %q, %v; want %q", c.raw, text, err, c.want)
		}
	}
}
