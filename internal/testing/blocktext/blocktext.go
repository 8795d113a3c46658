// Package blocktext draws the text of small models that can be compiled a block at a time, in many wordings.
package blocktext

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

type drawing struct {
	*rand.Rand
	strings.Builder
}

func (d *drawing) one(choices ...string) string { return choices[d.IntN(len(choices))] }

// rarely returns one of the choices a third of the time, and else "".
func (d *drawing) rarely(choices ...string) string {
	if d.IntN(3) > 0 {
		return ""
	}
	return d.one(choices...)
}

func (d *drawing) line(parts ...string) { d.WriteString(strings.Join(parts, "") + "\n") }

// Draw returns a model with its data: sites and routes for each of some blocks, under shared capacities. Most are feasible.
func Draw(seed uint64) string {
	d := &drawing{Rand: rand.New(rand.NewPCG(seed, 26))}
	sites, blocks := 3+d.IntN(3), strings.Fields(d.one("1 2 3", "3 1 2 7 5", "b a 'c+d' 2 0.5 e", "2 4"))
	// The block may be any subscript.
	y, domain := "y[k,%s]", "{k in K, j in V}"
	if d.IntN(4) == 0 {
		y, domain = "y[%s,k]", d.one("{j in V, k in K}", "{(j,k) in V cross K}")
	}
	at := func(j string) string { return fmt.Sprintf(y, j) }
	d.line(fmt.Sprintf("set K ordered; set V := 1..%d; set A := {i in V, j in V: i != j};", sites))
	d.line("param size{K} > 0; param open{K, V}", d.rarely(" default 7", " >= 0"), "; param send{", d.one("K, A", "k in K, i in V, j in V: i != j"), "};")
	d.line("param far{k in K, (i,j) in A} := ", d.one("send[k,i,j] + i", "floor(Uniform(0, 20))", "ord(k) * j + card(K)"), ";")
	d.line("param run{k in K, j in V} := if j = 1 then open[k,1] else run[k,j-1] + 1;")
	d.line("set Near{k in K} := {(i,j) in A: far[k,i,j] < 14};")
	d.line("set Routes := {k in K, (i,j) in A: (ord(k) + i + j) mod 4 != 0};")
	d.line(d.rarely("check{k in K}: size[k] < 100;", "check{k in K, j in V}: open[k,j] < 1000;"))

	// Each wording of the routes gives their domain in a block, and a test for one.
	routes := [][3]string{
		{"k in K, (i,j) in A", "", "1"}, {"k in K, (i,j) in A", "", "1"}, {"k in K, (i,j) in A", "k in K, i in V, j in V", "1"},
		{"k in K, (i,j) in Near[k]", "", "(i,j) in Near[k]"}, {"(k,i,j) in Routes", "", "(k,i,j) in Routes"},
		{"k in K, (i,j) in A: k != first(K)", "", "k != first(K)"},
	}[d.IntN(6)]
	all, declared, exists := routes[0], routes[1], routes[2]
	if declared == "" {
		declared = all
	}
	d.line("@block(k) var y", domain, " binary;")
	d.line(d.rarely("var early binary;"), " var over{V} ", d.one(">= 0, <= 0", ">= 0", "integer >= 0, <= 3"), ";")
	d.line("@block(k) var x{", declared, "} ", d.one("binary", "binary", "binary", "integer >= 0, <= if i = 1 and ord(k, K) = 2 then 0 else 1", ">= 0, <= 1"), ";")
	d.line("@block(k) var spare{k in ", d.one("K", "K diff {last(K)}", "K union {99}"), ", j in 1..2} integer >= ", d.one("0", "0", "1"), ", <= 2;")

	scale := d.one("1", "1", "1", "0.25", "0.1", "1e-5", "sqrt(2)")
	sense := d.one("minimize cost: ", "minimize cost: ", "maximize gain: -")
	d.line(sense, scale, " * (", d.rarely("12 + ", "sum{k in K} size[k] + "),
		d.one("sum{k in K, j in V} open[k,j] * "+at("j"), "sum{j in V} sum{k in K} (run[k,j] * "+at("j")+" + 1)", "sum{k in K, j in V} open[k,j] * (2 - (1 - "+at("j")+"))"),
		" + sum{", all, "} ", d.one("send[k,i,j]", "far[k,i,j]", "(send[k,i,j] - 3)"), " * x[k,i,j] + 9 * sum{j in V} over[j]",
		d.rarely(" - sum{k in K: k != last(K)} (ord(k) mod 2) * spare[k,1]"), ");")

	room := d.one("0.45", "0.6", "0.9") + " * sum{k in K} size[k]"
	rows := []string{
		"@dualize s.t. storage{j in V}: " + d.one(
			"sum{k in K} size[k] * "+at("j")+" <= floor("+room+") + over[j];",
			room+" + over[j] >= (sum{k in K} "+at("j")+" * size[k]) / 1.5;",
			"1 <= 1 - over[j] + sum{k in K} size[k] * (1 + "+at("j")+") <= ceil(1 + sum{k in K} size[k] + "+room+");",
			"sum{k in K} "+at("j")+" - over[j] <= 1 + if j > 1 then sum{k in K} ("+at("j-1")+" + "+at("j")+" / 2) else 0;",
		),
		"@dualize s.t. link{(i,j) in A}: sum{k in K: " + exists + "} x[k,i,j] <= " + d.one("1", "2", "9") + ";",
		"s.t. serve{" + d.one("k in K, j in V", "j in V, k in K") + "}: sum{(i,j) in A: " + exists + "} x[k,i,j] + " + at("j") + d.one(" = 1;", " = 1;", " >= 1;", " >= if ord(k) = 2 then 0 else 1;"),
		"s.t. source{" + all + "}: x[k,i,j] <= " + at("i") + ";",
		d.rarely("s.t. few{k in K}: 1 <= sum{j in V} "+at("j")+" <= 3;", "s.t. some{k in K: size[k] > 3}: sum{j in V} open[k,j] * "+at("j")+" <= 40;", "s.t. third{k in K}: sum{j in V} 0.33333334 * "+at("j")+" <= 1;"),
	}
	d.Shuffle(len(rows), func(a, b int) { rows[a], rows[b] = rows[b], rows[a] })
	d.line(strings.Join(rows, "\n"))
	d.data(sites, blocks)
	return d.String()
}

// DrawTwoStage returns a model with a Benders master and its data: sites to open, and then customers to serve in each scenario.
func DrawTwoStage(seed uint64) string {
	d := &drawing{Rand: rand.New(rand.NewPCG(seed, 27))}
	scenarios, sites := 2+d.IntN(20), 2+d.IntN(3)
	master := d.one("binary", "binary", "integer >= 0, <= 2", ">= 0, <= 2", ">= 0")
	recourse := ">= 0"
	if !strings.HasPrefix(master, ">=") {
		recourse = d.one(">= 0", "integer >= 0, <= 4", "binary")
	}
	d.line(fmt.Sprintf("set S := 1..%d; set V := 1..%d; set C := 1..3; param need{S, C}; param p{s in S} := 1 / card(S);", scenarios, sites))
	d.line("param price{s in S, V, C} := floor(Uniform(1, 9)); param room{s in S, i in V} := ", d.one("3", "2 + (i + s) mod 3", "2.5"), ";")
	d.line(d.rarely("@block(i) "), "@master var open{i in ", d.one("V", "V union {9}"), "} ", master, ";")
	d.line("@master var hire ", d.one("binary", "integer >= 1, <= 2"), "; @master var stock{s in S} integer >= 0, <= 1;")
	ship, domain := "ship[s,i,j]", "{s in S, i in V, j in C}"
	if d.IntN(3) == 0 {
		ship, domain = "ship[i,j,s]", "{i in V, j in C, s in S}"
	}
	d.line("@block(s) var ship", domain, " ", recourse, "; @block(s) var lack{s in S, j in C} ", d.one(">= 0", ">= 0", ">= 0, <= 0", ">= 0, <= if s = 1 then 0 else 9"), ";")
	d.line(d.one("minimize cost: ", "maximize gain: -"), d.one("1", "1", "0.1", "1e-5"), " * (", d.rarely("12 + "), "2 * hire + sum{i in V} (2 + i) * open[i] + sum{s in S} ",
		d.one("p[s] * ", "p[s] * ", ""), "(", d.rarely("3 * open[1] + ", "1 + "), d.one("", "", "stock[s] + "),
		"sum{i in V, j in C} ", d.one("price[s,i,j]", "(i + j)", "(price[s,i,j] - 4)"), " * ", ship, " + 20 * sum{j in C} lack[s,j]));")
	rows := []string{
		d.rarely("@dualize ") + "s.t. serve{s in S, j in C}: sum{i in V} " + ship + " + lack[s,j] = " + d.one("need[s,j]", "need[s,j]", "1") + ";",
		"s.t. limit{" + d.one("s in S, i in V", "i in V, s in S") + "}: sum{j in C} " + ship + " <= " + d.one("room[s,i]", "2") + " * open[i]" + d.one("", " + hire", " + stock[s]") + ";",
		d.rarely("s.t. few: sum{i in V} open[i] <= 2;", "@dualize s.t. staff{i in V}: open[i] <= 1 + hire;", "s.t. wide{s in S}: stock[s] <= open[1];"),
		d.rarely("s.t. hired: open[1] <= 9000 * hire;", "s.t. first: open[1] + open[2] >= need[1,2];", "s.t. third: sum{i in V} 0.33333334 * open[i] <= 1;"),
		d.rarely("s.t. near{s in S, i in V, j in C: i = j}: " + ship + " <= 2 * open[i];"),
	}
	d.Shuffle(len(rows), func(a, b int) { rows[a], rows[b] = rows[b], rows[a] })
	d.line(strings.Join(rows, "\n"), "\ndata; param need: 1 2 3 :=")
	for s := range scenarios {
		d.line(fmt.Sprint(s+1, d.IntN(3), d.IntN(2), d.IntN(4)))
	}
	d.line(";")
	return d.String()
}

func (d *drawing) data(sites int, blocks []string) {
	number := func(most int) string { return fmt.Sprint(" ", 1+d.IntN(most)) }
	d.line("data; set K := ", strings.Join(blocks, " "), ";\nparam size :=")
	for _, k := range blocks {
		d.line(k, number(9))
	}
	d.line(";\nparam open :=")
	for j := range sites {
		for _, b := range d.Perm(len(blocks)) {
			d.line(blocks[b], fmt.Sprint(" ", j+1), number(20))
		}
	}
	d.line(";\nparam send", d.rarely(" default 5"), " :=")
	for _, k := range blocks {
		d.line("[", k, ",*,*]: 1 2 3 4 5"[:6+2*sites], " :=")
		for i := range sites {
			fmt.Fprint(d, i+1)
			for j := range sites {
				if i == j {
					d.WriteString(" .")
				} else {
					d.WriteString(d.one(number(15), number(15), number(300), number(9)+".5", " -2"))
				}
			}
			d.line()
		}
	}
	d.line(";")
}
