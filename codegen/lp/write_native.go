package lp

import (
	"fmt"
	"strconv"

	"github.com/vprpc/vprpc/codegen/internal/emit"
)

// objectives writes the sense, and then the one objective or each of several.
func (f writer) objectives(out *emit.Writer) {
	sense, cols := map[bool]string{false: "Minimize", true: "Maximize"}[f.Model.Maximize], f.Model.NumCols()
	if f.Objectives == nil {
		out.Text(sense + "\n")
		out.Section("", cols, f.objective(" "+f.Objective+":", f.Model.Cost))
		return
	}
	out.Text(sense + " " + severalObjectives + "\n")
	for _, o := range f.Objectives {
		out.Text(fmt.Sprintf(" %s: Priority=%.0f Weight=%v AbsTol=%v RelTol=%v\n", o.Name, o.Priority, o.Weight, o.AbsTol, o.RelTol))
		out.Section("", cols, f.objective("", o.Cost))
	}
}

// condition appends the start of an indicator's row.
func (f writer) condition(dst []byte, i int) []byte {
	if indicator, found := f.Indicators[i]; found {
		dst = append(append(append(dst, ' '), f.Cols.Bytes(int(indicator.Binary))...), " = "...)
		dst = append(strconv.AppendInt(dst, int64(indicator.Value), 10), " ->"...)
	}
	return dst
}

func (f writer) semis(dst []byte, from, to int) []byte {
	for j := from; j < to && len(f.Semi) > 0; j++ {
		if f.Semi[j] {
			dst = append(append(append(dst, ' '), f.Cols.Bytes(j)...), '\n')
		}
	}
	return dst
}

func (f writer) sets(dst []byte, from, to int) []byte {
	for _, set := range f.Sets[from:to] {
		lineStart := len(dst)
		dst = fmt.Appendf(dst, " %s: S%d ::", set.Name, set.Type)
		for k, j := range set.Columns {
			if len(dst)-lineStart >= wrapWidth {
				dst = append(dst, '\n')
				lineStart = len(dst)
			}
			dst = emit.Number(append(append(append(dst, ' '), f.Cols.Bytes(int(j))...), ':'), set.Weights[k])
		}
		dst = append(dst, '\n')
	}
	return dst
}
