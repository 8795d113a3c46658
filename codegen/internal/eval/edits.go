package eval

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// edits holds what changes have done to the elements of one declaration: given
// them values, or turned on their being fixed or dropped.
type edits struct {
	list  []edit
	index map[string]int
	// othersOn is the state of the elements that are not listed.
	othersOn bool
}

type edit struct {
	key   []symbol.ID
	value float64
	set   *symbol.Set
	on    bool
	by    *tree.Change
}

func appendKey(text []byte, key []symbol.ID) []byte {
	for _, id := range key {
		text = binary.LittleEndian.AppendUint32(text, uint32(id))
	}
	return text
}

func (e *edits) find(key []symbol.ID) *edit {
	var text [4 * symbol.MaxDim]byte
	if at, found := e.index[string(appendKey(text[:0], key))]; found {
		return &e.list[at]
	}
	return nil
}

func (e *edits) put(change edit) {
	switch old := e.find(change.key); {
	case old == nil:
		if e.index == nil {
			e.index = map[string]int{}
		}
		e.index[string(appendKey(nil, change.key))], e.list = len(e.list), append(e.list, change)
	case !old.by.Pinned || change.by.Pinned:
		*old = change
	}
}

func (e *edits) isOn(key []symbol.ID) bool {
	if found := e.find(key); found != nil {
		return found.on
	}
	return e.othersOn
}

func (e *edits) clone() *edits {
	return &edits{list: slices.Clone(e.list), index: maps.Clone(e.index), othersOn: e.othersOn}
}

// currentData returns a declaration's data with the values that it has been given since.
func (ev *evaluator) currentData(decl *tree.Decl) *tree.Data {
	data, changed := cmp.Or(ev.dataOf(decl), &tree.Data{}), ev.owner(decl).edits[decl]
	if decl.Source != nil {
		data = ev.sourceData(decl)
	}
	if changed == nil {
		return data
	}
	merged, arity := &tree.Data{Default: data.Default, HasDefault: data.HasDefault, Span: data.Span}, decl.Arity()
	var kept []int
	for i := range len(data.Values) + len(data.Sets) {
		key := data.Keys[i*arity : (i+1)*arity]
		if changed.find(key) != nil {
			continue
		}
		if kept, merged.Keys = append(kept, i), append(merged.Keys, key...); decl.Kind == tree.SetDecl {
			merged.Sets = append(merged.Sets, data.Sets[i])
		} else {
			merged.Values = append(merged.Values, data.Values[i])
		}
	}
	for _, e := range changed.list {
		if merged.Keys = append(merged.Keys, e.key...); decl.Kind == tree.SetDecl {
			merged.Sets = append(merged.Sets, tree.Members{Set: e.set, Blame: e.blame})
		} else {
			merged.Values = append(merged.Values, e.value)
		}
	}
	ev.main().spend(len(merged.Keys))
	merged.Blame = func(i int, message string) *diag.Diagnostic {
		switch {
		case i < 0:
			return data.Blame(i, message)
		case i < len(kept):
			return data.Blame(kept[i], message)
		}
		return changed.list[i-len(kept)].blame(0, message)
	}
	return merged
}

func (e edit) blame(_ int, message string) *diag.Diagnostic {
	if e.by.Pinned {
		return &diag.Diagnostic{File: e.by.Span.File.Name, Code: diag.Flag, Message: message}
	}
	return e.by.Span.Faultf(diag.Evaluation, "%s", message)
}
