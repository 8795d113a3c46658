package mps

import (
	"fmt"

	"github.com/vprpc/vprpc/internal/files/portable"
)

// objectiveRows returns the N rows, and sets f.costs to what they hold.
func (f *writer) objectiveRows() (rows []byte) {
	if f.costs = f.Objectives; f.costs == nil {
		f.costs = []portable.Objective{{Cost: f.Model.Cost}}
		f.costs[0].Name = f.Objective
		return f.objective(nil, []byte(f.Objective))
	}
	for _, o := range f.costs {
		rows = fmt.Appendf(rows, " N %s %.0f %v %v %v\n", o.Name, o.Priority, o.Weight, o.AbsTol, o.RelTol)
	}
	return rows
}

func (f *writer) sets(dst []byte, from, to int) []byte {
	for _, set := range f.Sets[from:to] {
		dst = fmt.Appendf(dst, " S%d %s\n", set.Type, set.Name)
		for k, j := range set.Columns {
			dst = f.entry(dst, []byte("    "), f.Cols.Bytes(int(j)), set.Weights[k])
		}
	}
	return dst
}

func (f *writer) indicators(dst []byte, from, to int) []byte {
	for i := from; i < to && len(f.Indicators) > 0; i++ {
		if indicator, found := f.Indicators[i]; found {
			dst = f.entry(dst, f.lead(nil, "IF", f.Rows.Bytes(i)), f.Cols.Bytes(int(indicator.Binary)), float64(indicator.Value))
		}
	}
	return dst
}
