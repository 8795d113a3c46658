package mps

import (
	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/model"
)

// columns writes that section. Its markers stand between declarations, since each is integer or not as a whole.
func (s *streamer) columns() {
	inMarkers := false
	mark := func(integer bool) {
		if integer != inMarkers {
			s.Bytes(s.frame.marker(nil, map[bool]string{true: "'INTORG'", false: "'INTEND'"}[integer]))
			inMarkers = integer
		}
	}
	for _, declared := range s.model.Variables {
		if family := familyNamed(s.loose.Variables, declared.Name); family.Count > 0 {
			mark(s.loose.Integer[family.First])
			s.put(s.frame.entries(nil, family.First, family.First+family.Count))
		} else if integer, has := s.integer[declared.Name]; has {
			mark(integer)
			s.eachBlock(func(b int) ([]byte, error) { return s.blockColumns(b, declared.Name) })
		}
	}
	mark(false)
	from, to := s.constantColumn()
	s.put(s.frame.entries(nil, from, to))
}

// blockColumns formats one variable's columns in one block.
func (s *streamer) blockColumns(b int, variable string) ([]byte, error) {
	block, err := s.model.Block(s.ctx, b)
	if err != nil {
		return nil, err
	}
	m := block.Model
	family := familyNamed(m.Variables, variable)
	sub := section{ofColumns: true}.alone(m, family)
	f := &writer{File: &portable.File{Model: sub, Cols: names.Columns(sub).Table, Rows: new(names.Table)}, negated: s.frame.negated}
	f.costs = []portable.Objective{{Objective: s.frame.costs[0].Objective, Cost: sub.Cost}}
	// byRow has the rows that hold the variable, linking or not, in the file's order.
	byRow := model.Sparse{Start: []int{0}}
	add := func(j int32, coef float64) {
		if at := int(j) - family.First; at >= 0 && at < family.Count {
			byRow.Index, byRow.Value = append(byRow.Index, int32(at)), append(byRow.Value, coef)
		}
	}
	endRow := func(name []byte) {
		if len(byRow.Index) > byRow.Start[len(byRow.Start)-1] {
			byRow.Start = append(byRow.Start, len(byRow.Index))
			f.Rows.Add(name)
		}
	}
	own, links := names.Rows(m), block.Links
	for _, declared := range s.model.Constraints {
		for rows := s.linking[declared.Name]; len(links) > 0 && int(links[0].Row) < rows.First+rows.Count; links = links[1:] {
			if add(links[0].Col, links[0].Coef); len(links) == 1 || links[1].Row != links[0].Row {
				endRow(s.frame.Rows.Bytes(int(links[0].Row)))
			}
		}
		rows := familyNamed(m.Constraints, declared.Name)
		for i := rows.First; i < rows.First+rows.Count; i++ {
			cols, coefs := m.Matrix.Line(i)
			for k, j := range cols {
				add(j, coefs[k])
			}
			endRow(own.Bytes(i))
		}
	}
	f.byColumn = byRow.Transpose(family.Count)
	const bytesPerLine = 40
	return f.entries(make([]byte, 0, bytesPerLine*(len(byRow.Index)+family.Count)), 0, family.Count), nil
}
