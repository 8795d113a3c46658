package nearmiss_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/nearmiss"
	"github.com/vprpc/vprpc/model"
)

// stages draws a model with master columns.
type stages struct {
	*rand.Rand
	m *model.Model
}

// sum is a row under construction.
type sum struct {
	cols  []int32
	coefs []float64
}

func (s sum) plus(coef float64, col int32) sum {
	return sum{append(s.cols, col), append(s.coefs, coef)}
}

func (d stages) from(low, high int) float64 { return float64(low + d.IntN(high-low+1)) }

func (d stages) master(cost, upper float64, integer bool) int32 {
	j := d.m.AddColumn(cost, 0, upper, integer)
	d.m.Master[j] = true
	return j
}

func (d stages) atMost(s sum, limit float64) { d.m.AddRow(math.Inf(-1), limit, s.cols, s.coefs) }
func (d stages) equal(s sum, limit float64)  { d.m.AddRow(limit, limit, s.cols, s.coefs) }

// capacities draws a master that buys about size at each of some sites, and returns
// minus that. It is binary, general integer, continuous or mixed.
func (d stages) capacities(sites int, size float64) []sum {
	kind, bought := d.IntN(4), make([]sum, sites)
	var budget sum
	for site := range bought {
		switch kind {
		case 0:
			bought[site] = sum{}.plus(-size-d.from(0, 1), d.master(d.from(5, 40), 1, true))
		case 1:
			bought[site] = sum{}.plus(-math.Ceil(size/3), d.master(d.from(2, 12), 3, true))
		default:
			amount := d.master(d.from(1, 3), []float64{size, size, math.Inf(1)}[d.IntN(3)], false)
			if bought[site] = (sum{}).plus(-1, amount); kind == 3 && d.IntN(3) > 0 {
				d.atMost(sum{}.plus(1, amount).plus(-size, d.master(d.from(5, 25), 1, true)), 0)
			}
			if site > 0 && d.IntN(6) == 0 {
				bought[site] = bought[site].plus(-1, bought[0].cols[0])
			}
		}
		budget = budget.plus(-bought[site].coefs[0], bought[site].cols[0])
	}
	if d.IntN(3) == 0 {
		d.atMost(budget, size*float64(sites-1))
	}
	return bought
}

// scenarios draws jobs that are shared out among sites, whole or not. Some number of the sites just holds them.
// Recourse is complete where a site may be overloaded, or a job dropped, at a price.
func (d stages) scenarios(integer bool) {
	sites, jobs, recourse := 2+d.IntN(3), 2+d.IntN(3), d.IntN(4)
	size, needed := d.from(2*jobs, 4*jobs), d.from(1, sites)
	bought := d.capacities(sites, size)
	for range 1 + d.IntN(3) {
		loads, left := make([]sum, sites), needed*size
		for job := range jobs {
			weight := min(d.from(2, 7), max(left-1, 1))
			if left -= weight; job == jobs-1 && !integer {
				weight = max(weight+left, 1)
			}
			// A divisible job is counted in shares or in amounts.
			total, upper := 1.0, 1.0
			if !integer && recourse%2 == 0 {
				total, weight, upper = weight, 1, math.Inf(1)
			}
			var ways sum
			for site := range loads {
				j := d.m.AddColumn(d.from(0, 15), 0, upper, integer)
				ways, loads[site] = ways.plus(1, j), loads[site].plus(weight, j)
				if open := bought[site].cols[0]; d.m.ColUpper[open] == 1 && d.IntN(4) > 0 {
					d.atMost(sum{}.plus(1, j).plus(-total, open), 0)
				}
			}
			if recourse == 0 {
				ways = ways.plus(1, d.m.AddColumn(d.from(20, 60), 0, upper, integer))
			}
			d.equal(ways, total)
		}
		for site, load := range loads {
			if recourse == 1 && d.IntN(4) > 0 {
				load = load.plus(-1, d.m.AddColumn(10*d.from(1, 10), 0, math.Inf(1), false))
			}
			d.atMost(sum{append(load.cols, bought[site].cols...), append(load.coefs, bought[site].coefs...)}, 0)
		}
	}
}

// clients draws parts that each buy from the sites up to their capacities: continuous knapsacks.
func (d stages) clients() {
	sites, size := 3+d.IntN(3), d.from(1, 10)
	bought := d.capacities(sites, size)
	for range 2 + d.IntN(4) {
		var served sum
		for _, capacity := range bought {
			j := d.m.AddColumn(d.from(-3, 20), 0, math.Inf(1), false)
			served = served.plus(1, j)
			d.atMost(sum{[]int32{j}, []float64{1}}.plus(capacity.coefs[0], capacity.cols[0]), 0)
		}
		d.equal(served, size*d.from(1, 3))
	}
}

// stocks draws users that each pick one of some knapsacks, and gain by the items in it.
func (d stages) stocks() {
	d.m.Maximize = true
	knapsacks, whole := make([]sum, 2), d.IntN(2) == 0
	for at := range knapsacks {
		for range 4 {
			knapsacks[at] = knapsacks[at].plus(d.from(3, 9), d.master(-d.from(0, 2), 1, true))
		}
		d.atMost(knapsacks[at], d.from(8, 16))
	}
	for range 3 {
		var picks sum
		for _, knapsack := range knapsacks {
			pick := d.m.AddColumn(d.from(0, 5), 0, 1, whole)
			picks = picks.plus(1, pick)
			for _, item := range knapsack.cols {
				gain := d.m.AddColumn(d.from(1, 12), 0, 1, false)
				d.atMost(sum{}.plus(1, gain).plus(-1, pick), 0)
				d.atMost(sum{}.plus(1, gain).plus(-1, item), 0)
			}
		}
		d.equal(picks, 1)
	}
}

// anything draws rows of any signs around a point, on columns of which some lack a bound.
func (d stages) anything() {
	var inside []float64
	columns := func(master bool) (cols []int32) {
		integers := d.IntN(3)
		for range 1 + d.IntN(4) {
			integer, lower, upper := d.IntN(2) < integers, d.from(-1, 0), d.from(1, 4)
			cost := d.from(-9, 9)
			if inside = append(inside, d.from(0, int(upper))); !integer && d.IntN(3) == 0 {
				cost, upper = math.Abs(cost), math.Inf(1)
			}
			j := d.m.AddColumn(cost, lower, upper, integer)
			d.m.Master[j], cols = master, append(cols, j)
		}
		return cols
	}
	row := func(cols []int32) {
		var s sum
		activity := 0.0
		for at, j := range cols {
			if coef := d.from(-5, 5); coef != 0 && (at == 0 || d.IntN(3) > 0) {
				s, activity = s.plus(coef, j), activity+coef*inside[j]
			}
		}
		if d.IntN(5) == 0 {
			d.equal(s, activity)
		} else {
			d.atMost(s, activity+d.from(0, 2))
		}
	}
	master := columns(true)
	row(master)
	for range 1 + d.IntN(3) {
		own := columns(false)
		for range 1 + d.IntN(3) {
			row(append(own, master...))
		}
	}
}

func TestBenders(t *testing.T) {
	for name, c := range map[string]struct {
		draw   func(stages)
		solver string
	}{
		"divisible": {func(d stages) { d.scenarios(false) }, "LP"},
		"whole":     {func(d stages) { d.scenarios(true) }, "hull"},
		"clients":   {stages.clients, "knapsack"},
		"stocks":    {stages.stocks, "Benders"},
		"anything":  {stages.anything, "Benders"},
	} {
		t.Run(name, func(t *testing.T) {
			nearmiss.Run(t, nearmiss.Shape{Models: 9, Solver: c.solver, Draw: func(rng *rand.Rand) *model.Model {
				d := stages{rng, &model.Model{Master: []bool{}}}
				c.draw(d)
				return d.m
			}})
		})
	}
}
