// Package format lays out models and scripts in the one style. It changes
// nothing but white space, and checks that by reading its own result.
package format

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// Config says how to read a file.
type Config struct {
	MaxNesting int
	// ReadText gives the text of an included file, whose names may decide how the rest is read.
	ReadText func(path string) ([]byte, error)
}

// File formats a file, or returns its syntax errors.
func File(ctx context.Context, file *tree.File, config Config) ([]byte, error) {
	source, err := read(ctx, file, config)
	if err != nil {
		return nil, err
	}
	text := layOut(source.tokens())
	again, err := read(ctx, &tree.File{Name: file.Name, Text: text}, config)
	if err != nil || !source.says(again) {
		return nil, cmp.Or[error](ctx.Err(), &diag.Diagnostic{File: file.Name, Message: "the file is not formatted, as it would then be read differently"})
	}
	return text, nil
}

// says reports whether two sources have the same tokens and the same comments.
func (s *source) says(other *source) bool {
	return slices.Equal(s.commentTexts(), other.commentTexts()) && slices.EqualFunc(s.lexemes, other.lexemes, func(a, b syntax.Lexeme) bool {
		return a.Class == b.Class && a.Role == b.Role && strings.TrimSpace(s.text[a.Start:a.End]) == strings.TrimSpace(other.text[b.Start:b.End])
	})
}

func (s *source) commentTexts() []string {
	var texts []string
	for i := range len(s.lexemes) + 1 {
		comments, _ := s.gapBefore(i)
		for _, c := range comments {
			texts = append(texts, c.text)
		}
	}
	return texts
}
