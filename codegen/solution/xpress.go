package solution

import (
	"bytes"
	"encoding/hex"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
)

// xpressSLX reads a .slx file, where C marks a column's value.
func (r *reader) xpressSLX() error {
	c := r.lines()
	var escape []byte
	for c.next() && c.starts("*") {
		if c.starts("* Names escaped using:") {
			escape = c.fields[len(c.fields)-1]
		}
	}
	if c.starts("ENDATA") {
		return r.noSolution(c.line)
	}
	for c.next() {
		switch kind := string(c.fields[0]); {
		case kind == "ENDATA":
			return nil
		case len(c.fields) != 3 || kind != "C" && kind != "S" && kind != "D" && kind != "R":
			return r.Errorf(c.line, "expected C, a variable's name and its value")
		case kind == "C":
			value, err := r.number(c.fields[2])
			if err == nil {
				err = r.store(unescaped(c.fields[1], escape), value, r.at(c.fields[1]))
			}
			if err != nil {
				return err
			}
		}
	}
	return r.cutShort("ENDATA")
}

// unescaped decodes a name in which escape and two hexadecimal digits stand for a byte.
func unescaped(name, escape []byte) []byte {
	if escape == nil {
		return name
	}
	parts := bytes.Split(name, escape)
	plain := bytes.Clone(parts[0])
	for _, part := range parts[1:] {
		var err error
		if plain, err = hex.AppendDecode(plain, part[:min(2, len(part))]); err != nil || len(part) < 2 {
			return name
		}
		plain = append(plain, part[2:]...)
	}
	return plain
}

// xpressASC reads an .asc file: index, "name", "type", "status", value and more.
func (r *reader) xpressASC() error {
	for c := r.lines(); c.next(); {
		var parts [][]byte
		for rest := c.line; len(parts) < 7; {
			end := bytes.IndexByte(rest, '"')
			if end < 0 {
				parts = append(parts, rest)
				break
			}
			parts, rest = append(parts, matrixfile.Trim(rest[:end])), rest[end+1:]
		}
		if len(parts) != 7 || len(parts[6]) < 2 {
			return r.Errorf(c.line, "expected an index, a name, a type, a status and a value")
		}
		if string(parts[3]) != "C" {
			continue
		}
		value := parts[6][1:]
		if end := bytes.IndexByte(value, ','); end >= 0 {
			value = value[:end]
		}
		if err := r.set(parts[1], matrixfile.Trim(value)); err != nil {
			return err
		}
	}
	return nil
}

// xpressReport reads a .prt file.
func (r *reader) xpressReport() error {
	c := r.lines()
	if c.seek("Solution Statistics") && c.next() && c.next() && c.has("nfeasible", "nbounded") {
		return r.noSolution(c.line)
	}
	if !c.seek("Columns Section") {
		return r.cutShort("a section of columns")
	}
	for c.next() {
		if c.starts("Number") || c.starts("Columns Section") {
			continue
		}
		if len(c.fields) < 5 || !c.starts("C ") {
			return r.Errorf(c.line, "expected C, an index, a name, a status and a value")
		}
		if err := r.set(c.fields[2], c.fields[4]); err != nil {
			return err
		}
	}
	return nil
}
