package lsp

import (
	"strings"
	"testing"
	"unicode/utf16"

	"go.lsp.dev/protocol"
)

func TestPositionsCountUTF16Units(t *testing.T) {
	lines := []string{"", "a𝑥é", strings.Repeat("€𝑥b", 300), "", "end"}
	document, start := &text{bytes: []byte(strings.Join(lines, "\n"))}, 0
	for number, line := range lines {
		column := 0
		for at := range line + "\n" {
			column++
			want := protocol.Position{Line: uint32(number), Character: uint32(len(utf16.Encode([]rune(line[:at]))))}
			if got := document.position(start + at); got != want || document.offset(want) != start+at || document.offsetOfColumn(number+1, column) != start+at {
				t.Fatalf("offset %d is at %v, want %v, which is at %d", start+at, got, want, document.offset(want))
			}
		}
		if got := document.offset(protocol.Position{Line: uint32(number), Character: 9999}); got != start+len(line) {
			t.Errorf("line %d ends at %d", number, got)
		}
		start += len(line) + 1
	}
	if got := document.offset(protocol.Position{Line: 99}); got != len(document.bytes) {
		t.Errorf("the text ends at %d", got)
	}
}
