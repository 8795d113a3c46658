package highs_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/highs"
)

// A session solves a relaxation, takes a cut, and solves again from the last basis.
func ExampleSolver_Open() {
	ctx := context.Background()
	s, err := highs.Load(ctx, highs.Config{})
	if err != nil {
		log.Fatal(err)
	}
	m := &model.Model{Maximize: true}
	items := []int32{m.AddColumn(3, 0, 1, true), m.AddColumn(2, 0, 1, true)}
	m.AddRow(math.Inf(-1), 3, items, []float64{2, 2})
	session, err := s.Open(m)
	if err != nil {
		log.Fatal(err)
	}
	defer session.Close()

	fmt.Println(session.Solve(ctx, solver.Options{Relax: true}))
	var cut model.Sparse
	cut.Append(items, []float64{1, 1})
	session.AddRows([]float64{math.Inf(-1)}, []float64{1}, &cut)
	fmt.Println(session.Solve(ctx, solver.Options{Relax: true}))
}
