package xref_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/internal/lang/load"
	"github.com/vprpc/vprpc/internal/lang/xref"
)

func TestEachUseLeadsToTheDeclarationInScope(t *testing.T) {
	const text = "set S;\nparam p{i in S} := i;\nparam lost := ;\nmodel M {\nvar x;\nc{i in S}:\nx >= p[i] + lost;\n}\ndata;\nset S := 1;"
	index := xref.New()
	faults := load.Check(t.Context(), []string{"m.mod"}, load.Config{MaxNesting: 100, MaxSetSize: 10, Index: index, ReadText: func(string) ([]byte, error) { return []byte(text), nil }})
	if len(faults) != 1 {
		t.Errorf("only line 3 is faulty, but got %v", faults)
	}
	var got []string
	for _, use := range index.Uses {
		if use.At.Text() != use.Of.Name() {
			t.Errorf("%s leads to %s", use.At.Text(), use.Of.Name())
		}
		if name := use.Of.Name(); use.At != use.Of.At {
			if use.Of.Block != nil {
				name = use.Of.Block.Name() + "." + name
			}
			got = append(got, fmt.Sprintf("%s %d>%d", name, use.At.Line(), use.Of.At.Line()))
		}
	}
	slices.Sort(got)
	if want := []string{"M.x 7>5", "S 10>1", "S 2>1", "S 6>1", "i 2>2", "i 7>6", "lost 7>3", "p 7>2"}; !slices.Equal(slices.Compact(got), want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
