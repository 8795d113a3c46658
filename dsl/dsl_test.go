package dsl

import (
	"errors"
	"math"
	"os"
	"testing"
)

func TestLimitsTakeDefaultsAndStayWithinTheirTypes(t *testing.T) {
	if got := (Limits{Nesting: -1}).Effective(); got != DefaultLimits() {
		t.Errorf("no limits give %+v", got)
	}
	got := Limits{Nesting: math.MaxInt, ModelSize: math.MaxInt, FileSize: math.MaxInt64, SetSize: 5}.Effective()
	if got.Nesting != 20_000 || got.ModelSize != math.MaxInt32 || got.FileSize != math.MaxUint32 || got.SetSize != 5 {
		t.Errorf("huge limits give %+v", got)
	}
}

func TestEachOptionDecidesWhetherAModelLoads(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile(".hidden", []byte("param q;"), 0o644), os.WriteFile("latin.mod", []byte("param s symbolic := '\xe9';"), 0o644)); err != nil {
		t.Fatal(err)
	}
	for text, c := range map[string]struct{ refused, taken Options }{
		"param p := ((((((1))))));":    {refused: Options{Limits: Limits{Nesting: 3}}},
		"set S; data; set S := a b c;": {refused: Options{Limits: Limits{SetSize: 2}}},
		"param long_name;":             {refused: Options{Limits: Limits{FileSize: 5}}},
		"param p;":                     {Options{Set: map[string]string{"q": "1"}}, Options{Set: map[string]string{"p": "1"}}},
		"var x; minimize cost: x;":     {Options{Objective: "time"}, Options{Objective: "cost"}},
		"include '.hidden';":           {taken: Options{ReadHidden: true}},
		"include 'latin.mod';":         {taken: Options{Encoding: "latin1"}},
	} {
		if _, err := LoadText(t.Context(), text, c.refused); err == nil {
			t.Errorf("%s loads with %+v", text, c.refused)
		}
		if _, err := LoadText(t.Context(), text, c.taken); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
	if _, err := Load(t.Context(), nil, Options{}); err == nil {
		t.Error("no file loads")
	}
}
