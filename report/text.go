package report

import (
	"html/template"
	"strings"
	"unicode/utf8"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/summary"
)

// plainText shortens a name from the model and shows its control characters.
// The template escapes the markup.
func plainText(text string) string {
	if runes := []rune(text); len(runes) > longestText {
		text = string(runes[:longestText]) + "…"
	}
	return diag.Printable(text)
}

// breakable is [plainText] as markup that lets a long name wrap between its parts.
func breakable(text string) template.HTML { return breakAfterMarks(plainText(text)) }

// sentence is [breakable] for text that must not be cut short.
func sentence(text string) template.HTML { return breakAfterMarks(diag.Printable(text)) }

func breakAfterMarks(text string) template.HTML {
	var out strings.Builder
	for ; ; out.WriteString("<wbr>") {
		end := strings.IndexAny(text, "_,[/") + 1
		if end == 0 {
			return template.HTML(out.String() + template.HTMLEscapeString(text))
		}
		out.WriteString(template.HTMLEscapeString(text[:end]))
		text = text[end:]
	}
}

// widestValue returns the number of characters in the longest "name = value" of a family.
func widestValue(family summary.Values) int {
	widest := 0
	for _, entry := range family.Largest {
		widest = max(widest, utf8.RuneCountInString(plainText(entry.Name)+" = "+summary.Number(entry.Value)))
	}
	return widest
}
