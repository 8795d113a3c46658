// Cdn runs the heuristics GH and TWOSTAGE of Bektaş's thesis, and compares them
// as its Table 3.6 does. Data files of one size share a row of means. With
// -exact it also says how far GH is from the optimum, which Benders decomposition finds.
//
//	go run ./examples/cdn [-exact] DATA...
package main

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/highs"
)

func main() {
	exact := flag.Bool("exact", false, "also find each optimum")
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: cdn [-exact] DATA...")
		os.Exit(2)
	}
	ctx, table := context.Background(), ""
	backEnd, err := highs.Load(ctx, highs.Config{Log: os.Stderr})
	if err == nil {
		table, err = compare(ctx, backEnd, flag.Args(), *exact)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	fmt.Print(table)
}

// costs are fractions of the cost without proxies.
type costs struct{ twoStage, greedy, optimum float64 }

// size counts proxies, clients and objects.
type size [3]int

func compare(ctx context.Context, backEnd solver.Solver, files []string, exact bool) (string, error) {
	bySize := map[size][]costs{}
	for _, data := range files {
		n, err := readNetwork(ctx, data)
		if err != nil {
			return "", err
		}
		open, err := firstStage(ctx, backEnd, data)
		if err != nil {
			return "", err
		}
		c := costs{twoStage: n.cost(n.secondStage(open)) / n.costWithoutProxies, greedy: n.cost(n.greedy()) / n.costWithoutProxies}
		if exact {
			_, result, err := optimize(ctx, backEnd, "scdnp-linear.mod", data)
			if err != nil {
				return "", err
			}
			c.optimum = result.Objective / n.costWithoutProxies
		}
		key := size{len(n.proxyCost), len(n.demand), len(n.size)}
		bySize[key] = append(bySize[key], c)
	}
	return tabulate(bySize, exact), nil
}

// optimize solves a model by Benders decomposition, which its @master annotations ask for.
func optimize(ctx context.Context, backEnd solver.Solver, name, data string) (*model.Model, decomp.Result, error) {
	m, _, err := compile(ctx, name, data)
	if err != nil {
		return nil, decomp.Result{}, err
	}
	result, err := decomp.Solve(ctx, m, decomp.Options{Solver: backEnd, Gap: 1e-6})
	if err == nil && result.Status != solver.Optimal {
		err = fmt.Errorf("%s with %s is %s", name, data, result.Status)
	}
	return m, result, err
}

// firstStage returns the sites that TWOSTAGE opens.
func firstStage(ctx context.Context, backEnd solver.Solver, data string) (open []int, err error) {
	m, result, err := optimize(ctx, backEnd, "sites.mod", data)
	for col, value := range result.Values {
		if family := m.VariableOf(col); family.Name == "y" && value == 1 {
			open = append(open, col-family.First)
		}
	}
	return open, err
}

func tabulate(bySize map[size][]costs, exact bool) string {
	headings := []string{"Proxies", "Clients", "Objects", "TWOSTAGE", "COMBINED (GH)", "Improvement"}
	if exact {
		headings = append(headings, "Optimum", "GH above it, mean", "worst")
	}
	lines := []string{"| " + strings.Join(headings, " | ") + " |", strings.Repeat("|---", len(headings)) + "|"}
	for _, key := range slices.SortedFunc(maps.Keys(bySize), func(a, b size) int { return slices.Compare(a[:], b[:]) }) {
		var mean costs
		above, worst, count := 0.0, 0.0, float64(len(bySize[key]))
		for _, c := range bySize[key] {
			mean = costs{mean.twoStage + c.twoStage/count, mean.greedy + c.greedy/count, mean.optimum + c.optimum/count}
			percent := max(0, 100*(c.greedy/c.optimum-1))
			above, worst = above+percent/count, max(worst, percent)
		}
		line := fmt.Sprintf("| %d | %d | %d | %.4f | %.4f | %.1f%% |", key[0], key[1], key[2], mean.twoStage, mean.greedy, 100*(1-mean.greedy/mean.twoStage))
		if exact {
			line += fmt.Sprintf(" %.4f | %.1f%% | %.1f%% |", mean.optimum, above, worst)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n") + "\n"
}
