package generate

import (
	"errors"
	"math"
)

func init() { register(hydro) }

func hydro() Kind {
	return Kind{
		Name:    "hydro",
		Summary: "A hydro-thermal plan on a scenario tree (examples/hydro)",
		Help: `A reservoir's usual inflow is 20..60, and it holds three to six times that. In each
stage the rain takes one of some equally likely values, 30..170% of the season's,
whatever it was before. The river can meet about two thirds of the demand, and
plants that burn ever dearer fuel can meet half. With one outcome the tree is a chain.`,
		Options: []Option{
			{Name: "stages", Help: "number of stages", Default: "6", Min: 1, Max: 10000},
			{Name: "outcomes", Help: "number of outcomes in each stage after the first", Default: "4", Min: 1, Max: 1000},
			{Name: "reservoirs", Help: "number of reservoirs along the river", Default: "4", Min: 1, Max: 100},
			{Name: "plants", Help: "number of thermal plants", Default: "5", Min: 1, Max: 100},
		},
		check: func(args arguments) error {
			if math.Pow(float64(args.number("outcomes")), float64(args.number("stages")-1)) > 1e6 {
				return errors.New("the tree would have more than a million scenarios: give fewer --stages or --outcomes")
			}
			return nil
		},
		write: writeHydro,
	}
}

func writeHydro(out *writer, args arguments, random *twister) {
	stages, outcomes, reservoirs, plants := args.number("stages"), args.number("outcomes"), args.number("reservoirs"), args.number("plants")
	out.printf("data;\nparam stages := %d;\nparam outcomes := %d;\nparam reservoirs := %d;\nparam plants := %d;\n", stages, outcomes, reservoirs, plants)
	inflow, energy := random.several(reservoirs, 20, 60), 0
	for r := range inflow {
		energy += total(inflow[:r+1])
	}
	out.vector("inflow", reservoirs, func(r int) int { return inflow[r] })
	out.vector("volume", reservoirs, func(r int) int { return inflow[r] * random.between(3, 6) })
	out.vector("turbine", reservoirs, func(r int) int { return total(inflow[:r+1]) * 8 / 5 })
	out.vector("size", plants, func(int) int { return 1 + energy*random.between(65, 85)/100/plants })
	out.vector("fuel", plants, func(p int) int { return 20 + 150*p*p/(plants*plants) + random.between(0, 9) })
	out.vector("demand", stages, func(int) int { return energy * random.between(140, 165) / 100 })
	out.matrix("rain", stages, outcomes, func(t, _ int) int { return (130 - 10*min(t%12, 12-t%12)) * random.between(30, 170) / 100 })
	out.printf("end;\n")
}
