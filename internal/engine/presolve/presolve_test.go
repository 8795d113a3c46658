package presolve_test

import (
	"context"
	"runtime"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/internal/engine/presolve"
	"github.com/vprpc/vprpc/model"
)

func compile(t *testing.T, text string) *model.Model {
	t.Helper()
	instance, err := codegen.CompileText(t.Context(), text, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return instance.Model
}

const location = `set S := 1..100; var open{S} binary; var serve{S, S} binary;
	minimize cost: sum{s in S} (9 * open[s] + sum{c in S} (1 + abs(s - c)) * serve[s,c]);
	s.t. once{c in S}: sum{s in S} serve[s,c] = 1; s.t. only{s in S, c in S}: serve[s,c] <= open[s];`

func TestTextbookFormsStayAsTheyAre(t *testing.T) {
	for name, text := range map[string]string{
		"location": location,
		"a choice of two sites": `var open{1..2} binary; var serve{1..3, 1..2} binary; minimize cost: sum{s in 1..2} (5 * open[s] + sum{c in 1..3} s * serve[c,s]);
			s.t. once{c in 1..3}: serve[c,1] + serve[c,2] = 1; s.t. only{c in 1..3, s in 1..2}: serve[c,s] <= open[s];`,
		"stock through periods with no demand": `set T := 1..6; var make{T} >= 0; var stock{T} >= 0; var setup{T} binary;
			minimize cost: sum{t in T} (stock[t] + 9 * setup[t]); s.t. only{t in T}: make[t] <= 9 * setup[t];
			s.t. balance{t in T}: (if t > 1 then 0.9 * stock[t-1]) + make[t] = (if t = 4 then 5) + stock[t];`,
		"a flow with one way on": `var x{1..5} binary; minimize cost: sum{a in 1..5} a * x[a];
			s.t. leave: x[1] + x[2] = 1; s.t. upper: x[1] = x[3]; s.t. lower: x[2] = x[4]; s.t. meet: x[3] + x[4] = x[5];
			s.t. length: 2 * x[1] + 3 * x[2] + x[3] + 2 * x[4] <= 4;`,
		"start-ups": `set T := 1..4; var on{T} binary; var start{T} binary; var stop{T} binary; minimize cost: sum{t in T} (3 * start[t] - t * on[t]);
			s.t. switch{t in T}: on[t] - (if t > 1 then on[t-1]) = start[t] - stop[t]; s.t. up{t in T}: start[t] <= on[t]; s.t. down{t in T}: stop[t] <= 1 - on[t];`,
		"a stable set":     `var x{1..5} binary; maximize size: sum{v in 1..5} x[v]; s.t. edge{v in 1..5}: x[v] + x[v mod 5 + 1] <= 1;`,
		"overtime":         `var x{1..3} binary; var over >= 0; minimize cost: over - sum{i in 1..3} x[i]; s.t. day: sum{i in 1..3} i * x[i] <= 4 + over;`,
		"a dualized bound": `var x{1..2} integer >= 0; maximize worth: x[1] + x[2]; @dualize s.t. most: x[1] <= 3; s.t. both: x[1] + 2 * x[2] <= 9;`,
		"a whole half":     `var x{1..3} binary; var half integer; minimize cost: half - 2 * x[1] + x[2] + x[3]; s.t. def: 2 * half = x[1] + x[2] + x[3];`,
		"an arc to the sink": `var first binary; var visit binary; var last binary; minimize cost: first - 3 * visit;
			s.t. arrive: first = visit; s.t. leave: visit = last; s.t. away: 9 * last - 2 * first <= 8;`,
		"bounds that cross": `var x{1..2} >= 0, <= 1; minimize cost: x[1]; s.t. least: x[1] >= 2; s.t. both: x[1] + x[2] <= 3;`,
		"a sum over blocks": `var x{1..2} binary; var used >= 0; var rent binary; minimize cost: rent - x[1] - x[2]; @dualize s.t. def: used = x[1] + x[2]; s.t. most: used <= 2 * rent;`,
		// The model's check accepts both items, with a spare of −1e-7.
		"a spare in millions": `var x{1..2} binary; var spare >= 0; maximize worth: x[1] + x[2]; s.t. fits: 6e6 * x[1] + 4000001 * x[2] + 1e7 * spare = 1e7;`,
		"a master's capacity": `@master var build{1..2} binary; @master var room >= 0; var x >= 0; minimize cost: build[1] + build[2] - x;
			s.t. def: room = 3 * build[1] + 5 * build[2]; s.t. most: x <= 2 * room; s.t. need: x <= 7 * build[1];`,
	} {
		if m := compile(t, text); presolve.New(m).Model != m {
			t.Errorf("%s: presolve %v", name, presolve.New(m))
		}
	}
}

func TestReductions(t *testing.T) {
	const items = `set I := 1..4; var x{I} binary; `
	for _, c := range []struct {
		text       string
		want       presolve.Counts
		cols, rows int
	}{
		{`var a; var b >= 0; var total; maximize worth: total; s.t. da: a = x[1] + 2 * x[2]; s.t. db: b = a + 3 * x[3]; s.t. dt: total = b + x[4]; s.t. most: b <= 4;`,
			presolve.Counts{Substituted: 3, Bounds: 1}, 4, 1},
		{`var worth; maximize z: worth; s.t. def: worth <= sum{i in I} i * x[i]; s.t. few: sum{i in I} x[i] <= 2;`, presolve.Counts{Substituted: 1}, 4, 1},
		{`var use binary; var waste >= 0; minimize cost: waste - use; s.t. fits: sum{i in I} 2 * i * x[i] + waste = 9 * use;`, presolve.Counts{Slacks: 1}, 5, 1},
		{`var paid integer >= 0, <= 7; minimize cost: paid - sum{i in I} 3 * x[i]; s.t. hours: paid >= sum{i in I} i * x[i]; s.t. least: paid >= 4 * (x[1] + x[2] + x[3]);
			s.t. few: x[1] + x[2] + x[3] <= 1;`, presolve.Counts{TopUps: 1, Merged: 1}, 5, 3},
		{`var closed binary; minimize cost: 5 * (1 - closed) - sum{i in I} i * x[i]; s.t. fits: sum{i in I} i * x[i] <= 6 * (1 - closed);`, presolve.Counts{Complemented: 1}, 5, 1},
		{`minimize cost: sum{i in I} i * (1 - x[i]); s.t. one: sum{i in I} x[i] = 3;`, presolve.Counts{Complemented: 4}, 4, 1},
		{`var has binary; maximize worth: sum{i in I} i * x[i]; s.t. same: has = x[1]; s.t. apart{i in 2..4}: has + x[i] <= 1; @dualize s.t. few: sum{i in I} x[i] <= 1;`,
			presolve.Counts{Substituted: 1}, 4, 4},
		{`var open binary; var load >= 0, <= 6; maximize worth: sum{i in I} x[i] - open; s.t. def: load = sum{i in I} i * x[i]; s.t. fits: load <= 6 * open;`,
			presolve.Counts{Substituted: 1}, 5, 1},
		{`minimize cost: sum{i in I} i * x[i]; s.t. few: x[1] + 2 * x[2] <= 2; @dualize s.t. some: 1 - sum{i in I} x[i] <= 0;`, presolve.Counts{Negated: 1}, 4, 2},
		{`var off binary; minimize cost: x[3] - x[1] - x[4]; s.t. opposite: x[2] + off = 1; s.t. switch: x[2] - x[1] = x[3] - x[4]; s.t. up: x[3] <= x[2]; s.t. down: x[4] <= off;`,
			presolve.Counts{Complemented: 1}, 4, 3},
		// The model's check accepts 3 of these, and 3 thirds.
		{`var n integer >= 0; maximize worth: n + x[1]; s.t. most: 0.33333334 * n <= 1; s.t. few: n + sum{i in I} x[i] <= 9;`, presolve.Counts{Bounds: 1}, 5, 1},
		{`var used <= 1; maximize worth: sum{i in I} x[i]; s.t. def: used = sum{i in I} 0.33333334 * x[i];`, presolve.Counts{Substituted: 1}, 4, 1},
	} {
		m := compile(t, items+c.text)
		r := presolve.New(m)
		if r.Counts != c.want || r.Model.NumCols() != c.cols || r.Model.NumRows() != c.rows {
			t.Errorf("%s\nleaves %d columns and %d rows: presolve %v", c.text, r.Model.NumCols(), r.Model.NumRows(), r)
		}
		checkPoints(t, r, solve(t, m), solve(t, r.Model))
	}
}

func TestNothingToReduceTakesNoCopy(t *testing.T) {
	m := compile(t, location)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	presolve.New(m)
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 4*uint64(len(m.Matrix.Index)) {
		t.Errorf("%d bytes for %d nonzeros", bytes, len(m.Matrix.Index))
	}
}

// chooser is a repair stage that sets the last column, and notes the point that it was given.
type chooser struct{ given *[]float64 }

func (chooser) Name() string { return "choose" }

func (c chooser) Build(_ context.Context, point []float64) (*model.Model, func(solution, point []float64) error, error) {
	*c.given = point
	return nil, func(solution, point []float64) error {
		point[len(point)-1] = solution[0]
		return nil
	}, nil
}

func TestStagesAndProductsKeepTheirColumns(t *testing.T) {
	m := compile(t, `var load >= 0, <= 4; var x{1..2} binary; maximize worth: load + x[1] * x[2]; s.t. def: load = 2 * x[1] + 3 * x[2];`)
	var given []float64
	m.Repairs = []model.Stage{chooser{&given}}
	r, point := presolve.New(m), []float64{0, 1, 0}
	if !slices.Equal(r.Model.Products, []model.Product{{Column: 2, Left: 0, Right: 1}}) {
		t.Errorf("the products are %v", r.Model.Products)
	}
	_, apply, err := r.Model.Repairs[0].Build(t.Context(), point)
	if err == nil {
		err = apply([]float64{1}, point)
	}
	if err != nil || !slices.Equal(given, []float64{3, 0, 1, 0}) || !slices.Equal(point, []float64{0, 1, 1}) {
		t.Errorf("the stage saw %v and left %v; error %v", given, point, err)
	}
}
