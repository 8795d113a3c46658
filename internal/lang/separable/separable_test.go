package separable_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/lang/separable"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

func load(t *testing.T, more string) *tree.Program {
	t.Helper()
	program, err := dsl.LoadText(t.Context(), `set K; set J; param cost{J, K}; param size{K}; param base{K}; param late{K};
		param twice{k in K} := 2 * base[k]; param run{k in K} := if k = 1 then 0 else run[k-1];
		@block(k) var x{j in J, k in K} binary;
		minimize z: sum{k in K, j in J} (cost[j,k] + twice[k] + run[k] + late[k]) * x[j,k];
		@dualize s.t. room{j in J}: sum{k in K} size[k] * x[j,k] <= sum{k in K} size[k] / 2;
		check{k in K}: late[k] > 0;`+more, dsl.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func TestOnlyWhatEachBlockReadsAloneIsItsOwn(t *testing.T) {
	plan, why := separable.Analyse(load(t, ""))
	if plan == nil {
		t.Fatal(why)
	}
	got := map[string]int{}
	for decl, at := range plan.Subscript {
		got[decl.Name] = at
	}
	if want := map[string]int{"x": 1, "cost": 1, "twice": 0, "base": 0}; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOneMatrixSeesEveryUseOfTheBlock(t *testing.T) {
	for row, want := range map[string]bool{
		"sum{j in J} j * x[j,k] <= card(K)": true, "sum{j in J} x[j,k] <= k": false, "sum{j in J: j != k} x[j,k] <= 1": false,
		"x[k,k] <= 0": false, "sum{j in J} Uniform01() * x[j,k] <= 1": false, "0 <= sum{j in J} x[j,k] <= size[k]": false,
	} {
		if plan, why := separable.Analyse(load(t, "s.t. own{k in K}: "+row+";")); plan == nil || plan.OneMatrix() != want {
			t.Errorf("%s: want %v (%s)", row, want, why)
		}
	}
}

func TestTheStoreGivesBackEveryBit(t *testing.T) {
	program, random := load(t, ""), rand.New(rand.NewPCG(1, 2))
	store, cost := &separable.Store{Rank: 1, Ranks: 2}, program.Decls[2]
	store.Expect(program)
	cost.Data = &tree.Data{}
	param, want := store.Open(cost, 1), map[symbol.ID]*tree.Data{5: {}, -3: {}, symbol.FirstEntry: {}}
	values := []float64{0, math.Copysign(0, -1), 1, 63, 64, -1, 0.1, math.MaxUint32, math.MaxUint32 + 1, math.MaxFloat64}
	for i := range 300 {
		key, value := []symbol.ID{random.Int32() - symbol.FirstEntry/2, []symbol.ID{5, -3, symbol.FirstEntry}[i%3]}, values[random.IntN(len(values))]
		param.Add(key, value, random.Uint32())
		want[key[1]].Keys, want[key[1]].Values = append(want[key[1]].Keys, key...), append(want[key[1]].Values, value)
	}
	got := store.Unpack(-3)[cost]
	sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	if store.Owner(5) != 0 || store.Owner(-3) != 1 || !slices.Equal(got.Keys, want[-3].Keys) || !slices.EqualFunc(got.Values, want[-3].Values, sameBits) {
		t.Errorf("got %v, want %v", got, want[-3])
	}
}
