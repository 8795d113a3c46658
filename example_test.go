package vprpc_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"sync/atomic"
	"time"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// jobs gives each of four jobs one of two machines. With the capacities
// dualized, a block is one job's choice.
const jobs = `
set J := 1..4;
set M := {'cheap', 'dear'};
var x{J, M} binary;
minimize cost: sum{j in J} (j * x[j,'cheap'] + 2 * j * x[j,'dear']);
s.t. once{j in J}: sum{m in M} x[j,m] = 1;
@dualize s.t. fits{m in M}: sum{j in J} (j + 1) * x[j,m] <= 7;
`

func mustCompile(text string) *model.Model {
	instance, err := vprpc.Compile(context.Background(), text, codegen.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return instance.Model
}

func ExampleCompile() {
	instance, err := vprpc.Compile(context.Background(), `
		param n;
		var x{1..n} >= 0;
		maximize total: sum{i in 1..n} i * x[i];
		s.t. share: sum{i in 1..n} x[i] <= 1;
		data;
		param n := 3;
	`, codegen.Options{})
	if err != nil {
		log.Fatal(err)
	}
	m := instance.Model
	fmt.Println(m.RowName(0), m.ColName(2), m.Cost)
	// Output: share x[3] [1 2 3]
}

func ExampleLoad() {
	files := []string{"examples/vprp/vprp.mod", "examples/vprp/sample.dat"}
	instance, err := vprpc.Load(context.Background(), files, codegen.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, stage := range instance.Model.Repairs {
		fmt.Println(stage.Name())
	}
	// Output:
	// FeasY
	// FeasX
}

func ExampleWrite() {
	m := mustCompile("var x >= 1; minimize z: 2 * x; s.t. c: x <= 4;")
	if _, err := vprpc.Write(os.Stdout, m, vprpc.WriteOptions{Format: vprpc.LP}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// \Problem name: model
	// Minimize
	//  z: + 2 x
	// Subject To
	//  c: + x <= 4
	// Bounds
	//  1 <= x <= +inf
	// End
}

func ExampleSolve() {
	result, err := vprpc.Solve(context.Background(), nil, mustCompile(jobs), solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, math.Round(result.Objective))
	// Output: optimal 15
}

func ExampleDecompose() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	result, err := vprpc.Decompose(ctx, mustCompile(jobs), decomp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Objective, "in", result.Blocks, "blocks")
	// Output: optimal 15 in 4 blocks
}

// chooseOne solves a block whose binary columns add up to 1.
type chooseOne struct{ calls *atomic.Int64 }

func (chooseOne) Name() string { return "choose one" }

func (c chooseOne) Price(_ context.Context, cost []float64) (solver.Result, error) {
	c.calls.Add(1)
	best := 0
	for j := range cost {
		if cost[j] < cost[best] {
			best = j
		}
	}
	// A cost of +Inf holds a column at 0.
	if math.IsInf(cost[best], 1) {
		return solver.NoSolution(solver.Infeasible), nil
	}
	values := make([]float64, len(cost))
	values[best] = 1
	return solver.Result{Status: solver.Optimal, Objective: cost[best], Bound: cost[best], Values: values}, nil
}

// A block solver of your own is offered each block before the built-in ones.
func ExampleDecompose_blockSolver() {
	var calls atomic.Int64
	recognize := func(block *model.Model) solver.Pricer {
		if block.NumRows() != 1 || block.RowLower[0] != 1 || block.RowUpper[0] != 1 || len(block.Matrix.Value) != block.NumCols() {
			return nil
		}
		for j, coef := range block.Matrix.Value {
			if coef != 1 || !block.Integer[j] || block.ColLower[j] != 0 || block.ColUpper[j] != 1 {
				return nil
			}
		}
		return chooseOne{&calls}
	}
	result, err := vprpc.Decompose(context.Background(), mustCompile(jobs), decomp.Options{BlockSolvers: []solver.Recognizer{recognize}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Objective, "used:", calls.Load() > 0)
	// Output: optimal 15 used: true
}

// A repair step of your own turns relaxed points into solutions. It need not
// always succeed: what it returns is checked against the whole model.
func ExampleDecompose_repair() {
	// Jobs leave the cheap machine, from the second on, until it has room.
	repair := func(_ context.Context, x []float64) ([]float64, error) {
		load := func() float64 { return 2*x[0] + 3*x[2] + 4*x[4] + 5*x[6] }
		for job := 1; job < 4 && load() > 7; job++ {
			x[2*job], x[2*job+1] = 0, 1
		}
		return x, nil
	}
	result, err := vprpc.Decompose(context.Background(), mustCompile(jobs), decomp.Options{Method: decomp.Paper, Repair: repair})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Objective, result.Values)
	// Output: 15 [1 0 0 1 0 1 1 0]
}
