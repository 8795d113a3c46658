package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"

	bench "github.com/vprpc/vprpc/bench/internal"
)

const flowModel = `
param n integer;
set N := 1..n;
set A within N cross N;
param cost{A};
param capacity{A};
param supply{N} default 0;
var flow{(i,j) in A} >= 0, <= capacity[i,j];
minimize total: sum{(i,j) in A} cost[i,j] * flow[i,j];
s.t. balance{t in N}: %s = supply[t];
`

const arcsPerNode = 10

// flow shows that a balance row costs its own arcs and not all of them.
func (s *setup) flow(ctx context.Context) error {
	table := bench.NewTable(os.Stdout, "Balance rows", "Nodes", "Arcs", "Seconds", "CPU seconds", "Peak MB", "Time ÷ linear growth")
	for _, form := range []struct{ name, sums string }{
		{"sliced", "sum{(t,j) in A} flow[t,j] - sum{(i,t) in A} flow[i,t]"},
		{"filtered", "sum{(i,j) in A: i = t} flow[i,j] - sum{(i,j) in A: j = t} flow[i,j]"},
	} {
		var previous result
		for _, nodes := range []int{2_000, 20_000} {
			err := errors.Join(os.WriteFile("flow.mod", fmt.Appendf(nil, flowModel, form.sums), 0o644), os.WriteFile("flow.dat", flowData(nodes), 0o644))
			if err != nil {
				return err
			}
			r, err := measure(ctx, "out.mps", s.vprpc, "compile", "flow.mod", "flow.dat", "-o", "out.mps")
			if err != nil {
				return fmt.Errorf("flow, %s: %w", form.name, err)
			}
			if r.rows != nodes || r.nonzeros != 2*arcsPerNode*nodes {
				return fmt.Errorf("flow, %s, %d nodes: rows and nonzeros are %s", form.name, nodes, r.size())
			}
			growth := ""
			if previous.runs > 0 {
				growth = bench.Figure(r.Wall.Seconds() / previous.Wall.Seconds() * float64(previous.rows) / float64(nodes))
			}
			table.Row(form.name, strconv.Itoa(nodes), strconv.Itoa(arcsPerNode*nodes), r.seconds(), bench.Figure(r.CPU.Seconds()), bench.Figure(r.Megabytes()), growth)
			previous = r
		}
	}
	return nil
}

// flowData lists distinct random arcs, in no order.
func flowData(nodes int) []byte {
	random := rand.New(rand.NewPCG(1, 1))
	text := fmt.Appendf(nil, "param n := %d;\nparam supply := 1 10 %d -10;\nparam : A : cost capacity :=\n", nodes, nodes)
	for seen := map[[2]int32]bool{}; len(seen) < arcsPerNode*nodes; {
		arc := [2]int32{1 + random.Int32N(int32(nodes)), 1 + random.Int32N(int32(nodes))}
		if arc[0] != arc[1] && !seen[arc] {
			seen[arc] = true
			text = fmt.Appendf(text, "%d %d %d %d\n", arc[0], arc[1], 1+random.IntN(100), 1+random.IntN(100))
		}
	}
	return append(text, ";\n"...)
}
