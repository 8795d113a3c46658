package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/solver/conflict"
)

// leastConflictTime is the time that the search for a conflict gets, or as long
// as the solve took if that is more. The time limit holds all the same.
const leastConflictTime = 10 * time.Second

// clash is the rows and bounds that make a model infeasible.
type clash struct {
	Rows        []member `json:"rows"`
	Bounds      []member `json:"bounds"`
	Integrality bool     `json:"integrality"`
	Irreducible bool     `json:"irreducible"`
	text        string
}

type member struct {
	Name   string `json:"name"`
	Limits string `json:"limits"`
	place
}

func (c *clash) print(w io.Writer) { fmt.Fprintf(w, "\n%s\n", c.text) }

// findConflict returns nil, and warns, if it fails: the model is infeasible all the same.
func (s *search) findConflict() *clash {
	m := *s.instance.Model
	if s.relax {
		m.Integer = slices.Repeat([]bool{false}, m.NumCols())
	}
	ctx, cancel := context.WithTimeout(s.clock.search, max(leastConflictTime, time.Since(s.start)))
	defer cancel()
	set, err := solverStep(ctx, s.app, "looking for rows that conflict", func(ctx context.Context) (conflict.Set, error) {
		return conflict.Find(ctx, s.solver, &m)
	})
	if err != nil {
		s.console.Warnf("no conflicting rows were found: %v", err)
		return nil
	}
	found := &clash{[]member{}, []member{}, set.Integrality, set.Irreducible, set.String()}
	for _, i := range set.Rows {
		name, family := m.WrittenRow(int(i))
		limits := summary.Limits(m.RowLower[i], m.RowUpper[i])
		if m.Origin(int(i)) >= 0 {
			limits = "true"
		}
		found.Rows = append(found.Rows, member{name, limits, placeOf(family)})
	}
	bound := func(j int32, lower, upper float64) {
		found.Bounds = append(found.Bounds, member{m.ColName(int(j)), summary.Limits(lower, upper), placeOf(m.VariableOf(int(j)))})
	}
	for _, j := range set.Lower {
		bound(j, m.ColLower[j], math.Inf(1))
	}
	for _, j := range set.Upper {
		bound(j, math.Inf(-1), m.ColUpper[j])
	}
	return found
}
