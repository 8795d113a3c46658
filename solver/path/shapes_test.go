package path_test

import (
	"math/rand/v2"
	"testing"

	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver/path"
	"github.com/vprpc/vprpc/solver/pricertest"
)

// graph returns a vehicle with the given arcs, whose flow is kept at the customers.
func graph(rng *rand.Rand, customers int, arcs [][2]int) *vehicle {
	v := &vehicle{Model: &model.Model{}, rng: rng, customers: customers, end: customers + 1, col: map[[2]int]int32{}}
	v.in, v.out = make([]sum, customers+2), make([]sum, customers+2)
	for _, arc := range arcs {
		v.addArc(arc[0], arc[1])
	}
	for i := 1; i <= customers; i++ {
		v.row(0, 0, v.in[i].plus(-1, v.out[i]))
	}
	return v
}

func TestBlocksWithMoreThanOneRouteAreRefused(t *testing.T) {
	acyclic := [][2]int{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {2, 3}, {1, 4}, {2, 4}, {3, 4}}
	cyclic := append([][2]int{{2, 1}}, acyclic...)
	ordered := func(v *vehicle, rise ...float64) {
		u := []int32{v.AddColumn(0, 0, 9, false), v.AddColumn(0, 0, 9, false)}
		for k, arc := range [][2]int{{1, 2}, {2, 1}}[:len(rise)] {
			v.row(-inf, 20-rise[k], sum{u[k]: 1, u[1-k]: -1, v.col[arc]: 20})
		}
	}
	for name, c := range map[string]struct {
		arcs  [][2]int
		vans  float64
		rise  []float64
		known bool
	}{
		"no cycle":                        {acyclic, 1, nil, true},
		"two vans":                        {acyclic, 2, nil, false},
		"a cycle that nothing forbids":    {cyclic, 1, nil, false},
		"a cycle that takes no time":      {cyclic, 1, []float64{0, 0}, true},
		"a cycle that wins back time":     {cyclic, 1, []float64{2, -2}, false},
		"a cycle with a row missing":      {cyclic, 1, []float64{2}, false},
		"a cycle with one arc that lasts": {cyclic, 1, []float64{2, 0}, true},
	} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 0))
			v := graph(rng, 3, c.arcs)
			if v.row(-inf, c.vans, v.out[0]); c.rise != nil {
				ordered(v, c.rise...)
			}
			if c.known {
				check(t, rng, v.Model, nil, nil)
			} else if path.Recognizer(nil)(v.Model) != nil {
				t.Error("recognised")
			}
		})
	}
}

// The source and the sink have a supply and a demand of 1, and may have arcs both ways.
func TestShortestPathsWithSupplies(t *testing.T) {
	eachSeed(t, *seeds/5, func(t *testing.T, rng *rand.Rand) {
		const inner = 4
		arcs := [][2]int{{0, 1}, {0, 2}, {1, 2}, {1, 3}, {2, 3}, {2, 4}, {3, 4}, {3, 5}, {4, 5}}
		cyclic := rng.IntN(2) == 0
		if cyclic {
			arcs = append(arcs, [2]int{1 + rng.IntN(inner), 0}, [2]int{5, 1 + rng.IntN(inner)}, [2]int{4, 1})
		}
		v := graph(rng, inner, arcs)
		v.row(1, 1, v.out[0].plus(-1, v.in[0]))
		v.row(-1, -1, v.out[v.end].plus(-1, v.in[v.end]))
		var position []int32
		for range v.end + 1 {
			position = append(position, v.AddColumn(0, 0, 5, false))
		}
		weight := sum{}
		for _, arc := range arcs {
			if weight[v.col[arc]] = float64(1 + rng.IntN(5)); cyclic {
				v.row(-inf, 5, sum{position[arc[0]]: 1, position[arc[1]]: -1, v.col[arc]: 6})
			}
		}
		v.row(-inf, 14, weight)
		check(t, rng, disguised(rng, v.Model), nil, nil)
	})
}

// No more leaves a place than enters it, with a visit variable or without. With no limit on the vans, routes may share places.
func TestRoutesThatEndAnywhere(t *testing.T) {
	eachSeed(t, *seeds/2, func(t *testing.T, rng *rand.Rand) {
		const places = 5
		v := &vehicle{Model: &model.Model{}, rng: rng, col: map[[2]int]int32{}, in: make([]sum, places+1), out: make([]sum, places+1)}
		for j := 1; j <= places; j++ {
			for i := range j {
				if j-i <= 2 || rng.IntN(3) == 0 {
					v.addArc(i, j)
				}
			}
		}
		hours, visits := sum{}, rng.IntN(2) == 0
		for i := 1; i <= places; i++ {
			here := v.in[i]
			if visits {
				here = sum{v.AddColumn(0, 0, 1, true): 1}
				v.row(0, 0, here.plus(-1, v.in[i]))
			}
			if hours = hours.plus(float64(1+rng.IntN(5)), here); i < places {
				v.row([]float64{-inf, -inf, 0}[rng.IntN(3)*(i/3)], 0, v.out[i].plus(-1, here))
			}
		}
		v.row(-inf, 11, hours)
		if vans := 1 + rng.IntN(5)/4; vans == 1 {
			v.row(-inf, 1, v.out[0])
			check(t, rng, disguised(rng, v.Model), nil, nil)
		} else if path.Recognizer(nil)(v.Model) != nil {
			check(t, rng, v.Model, nil, nil)
		}
	})
}

// Round a depot, what may end anywhere cannot end at all. The two extras have nothing to do with the route.
func TestATourOfInequalitiesKeepsItsExtras(t *testing.T) {
	general := solvertest.Highs(t)
	eachSeed(t, *seeds/2, func(t *testing.T, rng *rand.Rand) {
		const places = 4
		m, in, out := &model.Model{}, make([]sum, places), make([]sum, places)
		v := &vehicle{Model: m}
		v.row(-inf, 1, sum{m.AddColumn(0, 0, 1, true): 1, m.AddColumn(0, 0, 1, true): 1})
		position := []int32{0, m.AddColumn(0, 0, 3, false), m.AddColumn(0, 0, 3, false), m.AddColumn(0, 0, 3, false)}
		for _, k := range rng.Perm(places * places) {
			if i, j := k/places, k%places; i != j {
				arc := m.AddColumn(0, 0, 1, true)
				if out[i], in[j] = out[i].plus(1, sum{arc: 1}), in[j].plus(1, sum{arc: 1}); i > 0 && j > 0 {
					v.row(-inf, 3, sum{position[i]: 1, position[j]: -1, arc: 4})
				}
			}
		}
		for i := range places {
			here := sum{m.AddColumn(0, 0, 1, true): 1}
			v.row(0, 0, here.plus(-1, in[i]))
			v.row(-inf, 0, out[i].plus(-1, here))
		}
		if block := pricertest.Disguise(rng, m); path.Recognizer(nil)(block) != nil {
			check(t, rng, block, general, nil)
		}
	})
}
