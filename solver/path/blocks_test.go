package path_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vprpc/vprpc/model"
)

var inf = math.Inf(1)

// sum is a row's terms.
type sum map[int32]float64

func (s sum) plus(scale float64, other sum) sum {
	total := sum{}
	maps.Copy(total, s)
	for j, coef := range other {
		total[j] += scale * coef
	}
	return total
}

// vehicle draws one vehicle's block, in one of the many ways that modellers write it.
type vehicle struct {
	*model.Model
	rng       *rand.Rand
	customers int
	// end is the node at which a route ends: 0, or a second depot.
	end     int
	arcs    [][2]int
	col     map[[2]int]int32
	in, out []sum
	// visit is 1 at the nodes of the route, and used is 1 if there is one; nil if the model has no such column.
	visit []sum
	used  sum
	// halves writes each equation as two inequalities.
	halves, loaded bool
	// start lists the times.
	start []int32
	// Customers 1 to together are at one place, with no service time and no demand.
	together int
}

func (v *vehicle) chance(one int) bool { return v.rng.IntN(one) == 0 }

func (v *vehicle) row(lower, upper float64, terms sum) {
	cols := slices.Sorted(maps.Keys(terms))
	coefs := make([]float64, len(cols))
	for k, j := range cols {
		coefs[k] = terms[j]
	}
	if v.halves && lower == upper {
		v.AddRow(lower, inf, cols, coefs)
		lower = -inf
	}
	v.AddRow(lower, upper, cols, coefs)
}

func randomVehicle(rng *rand.Rand, customers int) *vehicle { return crowdedVehicle(rng, customers, 0) }

func crowdedVehicle(rng *rand.Rand, customers, together int) *vehicle {
	v := &vehicle{Model: &model.Model{}, rng: rng, customers: customers, together: together, col: map[[2]int]int32{}, halves: rng.IntN(4) == 0}
	if v.chance(2) {
		v.end = customers + 1
	}
	acyclic := v.chance(8)
	v.drawArcs(acyclic)
	v.addFlowRows()
	need := make([]float64, customers+2)
	for i := 1; i <= customers; i++ {
		need[i] = float64(1 + rng.IntN(5))
	}
	room, timed := float64(7+rng.IntN(2*customers)), !v.chance(3)
	if timed {
		v.addTimes()
	}
	if v.loaded = !timed && !acyclic || v.chance(4); v.loaded {
		v.addLoads(slices.Concat(make([]float64, together+1), need[together+1:]), room)
	}
	if !v.chance(3) {
		v.addCapacityRow(need, room)
	}
	return v
}

func (v *vehicle) addArc(i, j int) {
	arc := v.AddColumn(0, 0, 1, true)
	v.arcs, v.col[[2]int{i, j}] = append(v.arcs, [2]int{i, j}), arc
	v.out[i], v.in[j] = v.out[i].plus(1, sum{arc: 1}), v.in[j].plus(1, sum{arc: 1})
}

func (v *vehicle) drawArcs(acyclic bool) {
	v.in, v.out = make([]sum, v.customers+2), make([]sum, v.customers+2)
	sparseness := []int{100, 5, 2}[v.rng.IntN(3)]
	for i := 1; i <= v.customers; i++ {
		v.addArc(0, i)
		v.addArc(i, v.end)
		for j := 1; j <= v.customers; j++ {
			if j == i+1 && i < 3 || (i < j || i > j && !acyclic) && !v.chance(sparseness) {
				v.addArc(i, j)
			}
		}
	}
	if v.end > 0 && v.chance(2) {
		v.addArc(0, v.end)
	}
}

func (v *vehicle) addFlowRows() {
	v.visit = make([]sum, v.customers+2)
	style, integer := v.rng.IntN(5), !v.chance(3)
	for i := 1; i <= v.customers; i++ {
		if v.visit[i] = v.out[i]; style >= 2 {
			v.visit[i] = sum{v.AddColumn(0, 0, 1, integer): 1}
			v.row(0, 0, v.out[i].plus(-1, v.visit[i]))
		}
		if style >= 3 {
			v.row(0, 0, v.in[i].plus(-1, v.visit[i]))
		}
		if style != 3 {
			v.row(0, 0, v.in[i].plus(-1, v.out[i]))
		}
		if style == 1 {
			v.row(-inf, 1, v.in[i])
		}
	}
	leaving := v.rng.IntN(4)
	if leaving >= 2 {
		v.used = sum{v.AddColumn(0, 0, 1, true): 1}
	}
	limit := func(arcs sum) {
		v.row([]float64{1, -inf, 0, -inf}[leaving], []float64{1, 1, 0, 0}[leaving], arcs.plus(-1, v.used))
	}
	switch v.rng.IntN(4) {
	case 0:
		limit(v.out[0])
	case 1:
		limit(v.in[v.end])
	case 2:
		limit(v.out[0])
		limit(v.in[v.end])
	default:
		limit(v.out[0])
		v.row(0, 0, v.out[0].plus(-1, v.in[v.end]))
	}
}

func (v *vehicle) addTimes() {
	const horizon = 40
	start, early, late := make([]int32, v.customers+2), make([]float64, v.customers+2), make([]float64, v.customers+2)
	// The windows are bounds, or rows, or rows that apply only to a visit.
	style, oneM, unit := v.rng.IntN(3), v.chance(2), []float64{1, 1, 0.1, 64}[v.rng.IntN(4)]
	for i := range max(v.end, v.customers) + 1 {
		if late[i] = horizon; i != 0 && i != v.end {
			early[i] = float64(v.rng.IntN(15))
			late[i] = early[i] + float64(7+v.rng.IntN(12))
		}
		switch {
		case style == 0 || v.visit[i] == nil:
			start[i] = v.AddColumn(0, early[i]/unit, late[i]/unit, false)
		case style == 1:
			start[i] = v.AddColumn(0, 0, inf, false)
			v.row(early[i], late[i], sum{start[i]: unit})
		default:
			start[i], oneM = v.AddColumn(0, 0, inf, false), true
			v.row(0, inf, sum{start[i]: unit}.plus(-early[i], v.visit[i]))
			v.row(-inf, 0, sum{start[i]: unit}.plus(-late[i], v.visit[i]))
		}
	}
	v.start = start[:max(v.end, v.customers)+1]
	for _, arc := range v.arcs {
		i, j := arc[0], arc[1]
		takes, bigM := float64(10+v.rng.IntN(60))/10, 1000.0
		if min(i, j) > 0 && max(i, j) <= v.together {
			takes = 0
		}
		if !oneM {
			bigM = max(0, late[i]+takes-early[j])
		}
		if j == 0 {
			v.row(-inf, horizon-takes+bigM, sum{start[i]: unit, v.col[arc]: bigM})
		} else {
			v.row(takes-bigM, inf, sum{start[j]: unit, start[i]: -unit, v.col[arc]: -bigM})
		}
	}
}

// addLoads writes the rows of Miller, Tucker and Zemlin: plain, lifted, counting down, or as equations.
func (v *vehicle) addLoads(need []float64, room float64) {
	load, style := make([]int32, v.customers+1), v.rng.IntN(5)
	for i := 1; i <= v.customers; i++ {
		if style == 2 {
			load[i] = v.AddColumn(0, 0, room-need[i], false)
		} else {
			load[i] = v.AddColumn(0, need[i], room, style == 4 && v.customers < 4)
		}
	}
	for _, arc := range v.arcs {
		i, j := arc[0], arc[1]
		if i == 0 || j == v.end {
			continue
		}
		terms := sum{load[i]: 1, load[j]: -1, v.col[arc]: room}
		switch back, has := v.col[[2]int{j, i}]; {
		case style == 1 && has:
			terms[back] = max(0, room-need[i]-need[j])
		case style == 2:
			terms[load[i]], terms[load[j]] = -1, 1
		case style == 3:
			v.row(-inf, need[j]+room, sum{load[j]: 1, load[i]: -1, v.col[arc]: room})
		}
		v.row(-inf, room-need[j], terms)
	}
}

func (v *vehicle) addCapacityRow(need []float64, room float64) {
	var load sum
	for i := 1; i <= v.customers; i++ {
		load = load.plus(need[i], v.visit[i])
	}
	switch {
	case v.used != nil && v.chance(2):
		v.row(-inf, 0, load.plus(-room, v.used))
	case v.chance(4):
		v.row(0, 0, load.plus(-1, sum{v.AddColumn(0, 0, room, false): 1}))
	default:
		v.row(-inf, room, load)
	}
}

// addLateness gives each customer a due time, and a column that pays for missing it.
func (v *vehicle) addLateness() {
	for _, start := range v.start[min(1, len(v.start)):] {
		v.row(-inf, float64(v.rng.IntN(12)), sum{start: 1, v.AddColumn(0, 0, inf, false): -2})
	}
}
