package textio

import (
	"bytes"
	"path/filepath"
	"strings"
)

// A commentFinder returns where the first comment at or after from starts and
// ends. If there is none, both are the length of the text.
type commentFinder func(text []byte, from int) (start, end int)

// commentsOf returns the finder for the format that a file's name promises, or nil.
func commentsOf(name string) commentFinder {
	switch filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) {
	case ".mps", ".cor", ".core", ".tim", ".time", ".sto", ".stoch", ".smps":
		return starredLine
	case ".lp":
		return lpComment
	case ".dec":
		return func(text []byte, from int) (int, int) { return restOfLine(text, from, `\`) }
	case ".nl":
		return func(text []byte, from int) (int, int) { return restOfLine(text, from, "#") }
	}
	return nil
}

// find returns the offset of mark at or after from, or the length of the text.
func find(text []byte, from int, mark string) int {
	before, _, _ := bytes.Cut(text[from:], []byte(mark))
	return from + len(before)
}

func restOfLine(text []byte, from int, mark string) (start, end int) {
	start = find(text, from, mark)
	return start, find(text, min(start+1, len(text)), "\n")
}

func starredLine(text []byte, from int) (start, end int) {
	if from == 0 && text[0] == '*' {
		return restOfLine(text, 0, "*")
	}
	return restOfLine(text, from, "\n*")
}

func lpComment(text []byte, from int) (start, end int) {
	for at := from; at < len(text); at++ {
		if text[at] == '\\' {
			return restOfLine(text, at, `\`)
		} else if bytes.HasPrefix(text[at:], []byte("/*")) {
			return blockComment(text, at)
		}
	}
	return len(text), len(text)
}

func blockComment(text []byte, at int) (start, end int) {
	return at, min(find(text, at+2, "*/")+2, len(text))
}

func modelComment(text []byte, from int) (start, end int) {
	for at := from; at < len(text); at++ {
		switch c := text[at]; {
		case c == '#':
			return restOfLine(text, at, "#")
		case bytes.HasPrefix(text[at:], []byte("/*")):
			return blockComment(text, at)
		case c == '"' || c == '\'':
			for at++; at < len(text) && text[at] != c && text[at] != '\n'; {
				at++
			}
		}
	}
	return len(text), len(text)
}

// indexOutside returns where mark first stands outside the comments, or -1.
func (next commentFinder) indexOutside(text []byte, mark string) int {
	for at := 0; at < len(text); {
		start, end := len(text), len(text)
		if next != nil {
			start, end = next(text, at)
		}
		if found := find(text[:start], at, mark); found < start {
			return found
		}
		at = end
	}
	return -1
}
