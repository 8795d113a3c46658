package data_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/internal/lang/load"
)

// read returns the entries that a data section gives the last declaration, in order of their text.
func read(t *testing.T, text string) (string, error) {
	program, err := load.Text(t.Context(), text, load.Config{MaxNesting: 100, MaxSetSize: 10})
	if err != nil {
		return "", err
	}
	var entries []string
	decl := program.Decls[len(program.Decls)-1]
	for k, value := range decl.Data.Values {
		entries = append(entries, fmt.Sprint(program.Symbols.Element("", decl.Data.Keys[2*k:2*k+2]), value))
	}
	for _, members := range decl.Data.Sets {
		for k := range members.Set.Len() {
			entries = append(entries, program.Symbols.Element("", members.Set.At(k)))
		}
	}
	slices.Sort(entries)
	return strings.Join(entries, " "), nil
}

const param, set = "set I; param p{I, I}; data; param p ", "set S dimen 2; data; set S "

func TestEveryLayoutGivesTheSameEntries(t *testing.T) {
	for want, texts := range map[string][]string{
		"[1,2]5 [1,3]-6 [4,3]70": {
			param + ":= 1 2 5, 1 3 -6, 4 3 7e1;", param + ":= [1,*] 2 5 3 -6 [*,3] 4 70;",
			param + ": 2 3 := 1 5 -6 4 . 70;", param + "(tr): 1 4 := 2 5 . 3 -6 70;",
		},
		"[1,2] [1,3] [4,3]": {set + ":= 1 2 1 3 4 3;", set + ":= (1,2) (1,3) (4,3);", set + ":= (1,*) 2 3 (*,3) 4;", set + ": 2 3 := 1 + + 4 - +;", set + "(tr): 1 4 := 2 + - 3 + +;"},
	} {
		for _, text := range texts {
			if got, err := read(t, text); got != want {
				t.Errorf("%s gives %s, want %s; error %v", text, got, want, err)
			}
		}
	}
}

func TestFaultyDataIsRefused(t *testing.T) {
	for _, text := range []string{
		param + ":= 1 2;", param + ":= 1 2 x;", param + ": 2 3 := 1 5;", param + ":= 1 2 5; param p := 1 3 5;",
		set + ":= 1 2 3;", set + ":= (1,2,3);", set + ":= (1,*) 0 1 2 3 4 5 6 7 8 9 10;", set + ":= 1 2; set T := 1;",
	} {
		if got, err := read(t, text); err == nil {
			t.Errorf("%s gives %s", text, got)
		}
	}
}
