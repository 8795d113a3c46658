package oracle

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// wantSameMatrix holds what we make of a model in AMPL to what glpsol makes of the same one in MathProg.
func wantSameMatrix(t *testing.T, ampl, mathProg string) {
	t.Helper()
	theirs, _ := glpsol(t, oneFile(mathProg), false)
	if theirs.err != nil {
		t.Fatalf("%v\n%s", theirs.err, mathProg)
	}
	if err := compile(t, oneFile(ampl), 2, nil).differ(theirs, false); err != nil {
		t.Errorf("%v\n%s", err, ampl)
	}
}

func TestAMPLFormsGiveTheMatrixOfTheirMathProgForms(t *testing.T) {
	const network = "set V := 1..4; set A := {(1,2), (1,3), (2,3), (3,4), (2,4)}; param d{i in V} := i - 2.5;"
	for _, c := range []struct{ ampl, mathProg string }{
		{
			network + "minimize z; node n{i in V}: net_in = d[i]; arc f{(i,j) in A} >= 0, <= 9, from n[i], to n[j] (1 - i/10), obj z i * j;",
			network + `var f{A} >= 0, <= 9; minimize z: sum{(i,j) in A} i * j * f[i,j];
				n{k in V}: sum{(i,k) in A} (1 - i/10) * f[i,k] - sum{(k,j) in A} f[k,j] = d[k];`,
		},
		{
			"var y; node s: 1 <= net_out + y <= 4; node m; arc a from s 2 to m; arc b >= 0 from m; maximize z: b;",
			"var y; var a; var b >= 0; s: 1 <= 2 * a + y <= 4; m: a - b = 0; maximize z: b;",
		},
		{
			"maximize z: 7; c{i in 1..2}: 3 >= to_come; var x{j in 1..3} binary, obj z j, coeff{i in 1..2} c[i] i + j;",
			"var x{1..3} binary; maximize z: 7 + sum{j in 1..3} j * x[j]; c{i in 1..2}: 3 >= sum{j in 1..3} (i + j) * x[j];",
		},
		{
			"var x{1..2} >= 0 := 1; var y{i in 1..2} = i * x[i] + 3; minimize z: y[1] + y[2];",
			"var x{1..2} >= 0; var y{1..2}; y_def{i in 1..2}: y[i] = i * x[i] + 3; minimize z: y[1] + y[2];",
		},
		{
			"param n = 3; param f{i in 1..n} = if i = 1 then 1 else 2 * f[i-1]; var x in 0..n; var y in {0, 1}; c{i in 1..n: 1 < i <= n}: f[i] * x >= y;",
			"var x integer >= 0 <= 3; var y binary; c{i in 2..3}: 2^(i-1) * x >= y;",
		},
		{
			"set S{i in 1..3} = i..i+2; var x{1..5}; c: sum{j in union{i in 1..2} S[i]} x[j] >= card{inter{i in 1..2} S[i]}; e{if 4 in inter{i in 2..3} S[i]}: x[5] <= max({i in 1..3} i, 2); f{if 1 > 2}: x[1] = 0;",
			"var x{1..5}; c: sum{j in 1..4} x[j] >= 2; e{1..1}: x[5] <= 3;",
		},
		{
			"set T ordered = {'c', 'a', 'b'}; set S ordered by reversed T; set R circular by Reals = {5, 1, 3}; var x; c{s in S}: x >= ord(s); r{i in R}: x <= next(i); data; set S = c b;",
			"var x; c{s in {'b', 'c'}}: x >= if s = 'b' then 1 else 2; r{i in {1, 3, 5}}: x <= (i + 2) mod 6;",
		},
		{
			"set S: ordered := 1..2; param p{S}: >= 0, default 9; var a logical; var b{S}: binary; var x: >= 0, <= 4; c: x <= p[1] * (a + b[1] + b[2]);",
			"var a binary; var b{1..2} binary; var x >= 0, <= 4; c: x <= 9 * (a + b[1] + b[2]);",
		},
		{
			"param d; var x; dat: x >= d; opt: x <= 8; obj{i in 1..2}: x <= 9 * i; dat; param d := 3; opt solver highs; dro obj[2]; mod; dis: x <= 7; sol; disp x;",
			"var x; dat: x >= 3; opt: x <= 8; obj{1..1}: x <= 9; dis: x <= 7;",
		},
		{
			"var x{1..2} integer; var b binary; c: x[1] + x[2] >= b; option relax_integrality 1;",
			"var x{1..2}; var b >= 0, <= 1; c: x[1] + x[2] >= b;",
		},
		{
			"set S default {}; param p{S}; param n; let n := 0; var x{S}; c: sum{i in S} p[i] * x[i] <= n; for {i in 1..5} { if i mod 2 = 1 then { let S := S union {i}; let n := n + i; let p[i] := n; } else let n := 2 * n; }",
			"var x{{1, 3, 5}}; c: x[1] + 5 * x[3] + 15 * x[5] <= 15;",
		},
		{
			"var x{1..3}; var y; c: sum{i in 1..3} x[i] >= y; data; var x := 1 4  2 5; let y := x[1] + x[2]; fix x; fix y; unfix x[2];",
			"var x{i in 1..3} >= if i = 2 then -Infinity else if i = 1 then 4, <= if i = 2 then Infinity else if i = 1 then 4; var y = 9; c: sum{i in 1..3} x[i] >= y;",
		},
	} {
		wantSameMatrix(t, c.ampl, c.mathProg)
	}
}

// whatIf is the state of a small model, kept apart from the compiler.
type whatIf struct {
	p, start       [size]int
	scale          int
	fixed, dropped [size]bool
}

const size = 4

// step makes a random change, and returns the statement that says so.
func (w *whatIf) step(random *rand.Rand) string {
	k, v, on := random.IntN(size), random.IntN(9), random.IntN(2) == 0
	toggle := func(flags *[size]bool, yes, no, name string) string {
		from, to, text := k, k+1, fmt.Sprintf("%s[%d];", name, k)
		switch random.IntN(3) {
		case 0:
			from, to, text = 0, size, name+";"
		case 1:
			to, text = size, fmt.Sprintf("{i in I: i >= %d} %s[i];", k, name)
		}
		for i := from; i < to; i++ {
			flags[i] = on
		}
		return map[bool]string{true: yes, false: no}[on] + " " + text
	}
	switch old := w.p; random.IntN(8) {
	case 0:
		w.scale += w.p[k]
		return fmt.Sprintf("let scale := scale + p[%d];", k)
	case 1:
		w.p[k] = w.scale * w.p[0]
		return fmt.Sprintf("let p[%d] := q[0];", k)
	case 2:
		for i := 1; i < size; i++ {
			w.p[i] = old[i-1] + v
		}
		return fmt.Sprintf("let {i in I: i > 0} p[i] := p[i-1] + %d;", v)
	case 3:
		for i := 1; i < size; i++ {
			w.p[i] = w.p[i-1] + v
		}
		return fmt.Sprintf("for {i in I} if i > 0 then let p[i] := p[i-1] + %d;", v)
	case 4:
		w.fixed[k], w.start[k] = true, v
		return fmt.Sprintf("fix x[%d] := %d;", k, v)
	case 5:
		w.start[k] = w.p[k]
		return fmt.Sprintf("let x[%d] := p[%[1]d];", k)
	case 6:
		return toggle(&w.fixed, "fix", "unfix", "x")
	}
	return toggle(&w.dropped, "drop", "restore", "c")
}

func (w *whatIf) mathProg() string {
	data := ""
	for i := range size {
		lower, upper := 0, w.scale*w.p[i]
		if w.fixed[i] {
			lower, upper = w.start[i], w.start[i]
		}
		data += fmt.Sprintln(i, w.p[i], lower, upper, map[bool]int{false: 1}[w.dropped[i]])
	}
	return fmt.Sprintf(`set I; param p{I}; param l{I}; param u{I}; param kept{I}; var x{i in I} >= l[i], <= u[i];
		minimize z: sum{i in I} (1 + p[i]) * x[i]; c{i in I: kept[i]}: x[i] >= %d * p[i]; data; param: I: p l u kept := %s;`, w.scale, data)
}

func TestChangesGiveTheMatrixOfTheChangedModel(t *testing.T) {
	const base = `set I := 0..3; param scale := 2; param p{I} default 1; param q{i in I} := scale * p[i];
		var x{i in I} >= 0, <= q[i]; minimize z: sum{i in I} (1 + p[i]) * x[i]; c{i in I}: x[i] >= q[i];
		data; param p := 1 3  2 4;`
	random := rand.New(rand.NewPCG(15, 3))
	for range 40 {
		w, text := whatIf{p: [size]int{1, 3, 4, 1}, scale: 2}, []string{base}
		for range 8 {
			text = append(text, w.step(random))
		}
		wantSameMatrix(t, strings.Join(text, "\n"), w.mathProg())
	}
}
