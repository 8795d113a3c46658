package format

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/check"
	"github.com/vprpc/vprpc/internal/lang/load"
	"github.com/vprpc/vprpc/internal/lang/syntax"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// source is a file that has been parsed.
type source struct {
	file    *tree.File
	text    string
	lexemes []syntax.Lexeme
}

// reader keeps what the parser needs to know of earlier statements. The checker
// would stop in a file that is only a part of a model.
type reader struct {
	Config
	ctx                context.Context
	declared, included map[string]bool
	isScript           bool
}

func (r *reader) IsDeclared(name string) bool { return r.declared[name] }
func (r *reader) IsScript() bool              { return r.isScript }

func read(ctx context.Context, file *tree.File, config Config) (*source, error) {
	r := reader{config, ctx, map[string]bool{}, map[string]bool{}, load.HasExtension(".run")(file.Name)}
	var report tree.Report
	s := r.read(file, &report)
	return s, cmp.Or(ctx.Err(), report.Err())
}

func (r *reader) read(file *tree.File, report *tree.Report) *source {
	s := &source{file: file, text: string(file.Text)}
	parser := syntax.NewParser(r.ctx, file, r.MaxNesting, r, report)
	written := parser.KeepWritten()
	hasData := load.IsData(file)
	if hasData {
		parser.SkipData()
	}
	for {
		if hasData && parser.AtData() {
			parser.SkipData()
		}
		first := len(written.Lexemes)
		statement, _, ok := parser.Next()
		if !ok || report.Full() {
			if slices.ContainsFunc(written.Lexemes[first:], func(l syntax.Lexeme) bool { return l.Value == "end" }) {
				parser.SkipRest()
			}
			s.lexemes = written.Lexemes
			return s
		}
		switch r.note(file, statement) {
		case "data":
			hasData = true
			parser.SkipData()
		case "reset":
			hasData = false
			clear(r.declared)
		case "quit", "exit":
			parser.SkipRest()
		}
	}
}

// note takes what a statement tells of those after it. It returns the name of a command that has no arguments.
func (r *reader) note(file *tree.File, s *syntax.Statement) string {
	switch {
	case s == nil:
	case s.Declaration != nil:
		r.declared[s.Declaration.Heading.Name.Value] = true
	case s.Objective != nil:
		r.declared[s.Objective.Heading.Name.Value] = true
	case s.Constraint != nil:
		r.declared[s.Constraint.Heading.Name.Value] = true
	case s.Node != nil:
		r.declared[s.Node.Heading.Name.Value] = true
	case s.Command != nil:
		r.isScript = r.isScript || s.Command.IsAMPLs()
		name := s.Command.Name.Value
		if len(s.Command.Words) == 0 {
			return name
		}
		if name == "include" || name == "model" || name == "commands" {
			r.include(check.Locate(file, syntax.WordText(s.Command.Words[0].Token)))
		}
	}
	return ""
}

// include learns the names of another file, whose faults are its own affair.
func (r *reader) include(path string) {
	const mostFiles = 1000
	if path = filepath.Clean(path); r.included[path] || len(r.included) == mostFiles {
		return
	}
	r.included[path] = true
	if text, err := r.ReadText(path); err == nil {
		r.read(&tree.File{Name: path, Text: text}, &tree.Report{})
	}
}
