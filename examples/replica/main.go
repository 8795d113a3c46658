// Replica runs Lee's potential and look ahead algorithm on replica.mod, and
// prints its nodes stage by stage.
//
//	go run ./examples/replica [-exhaustive] examples/replica/replica.mod examples/replica/case.dat
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/model"
)

func main() {
	exhaustive := flag.Bool("exhaustive", false, "prune nothing")
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: replica [-exhaustive] replica.mod DATA")
		os.Exit(2)
	}
	text, err := run(flag.Args(), !*exhaustive)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	fmt.Print(text)
}

func run(files []string, pruning bool) (string, error) {
	instance, err := codegen.Compile(context.Background(), files, codegen.Options{})
	if err != nil {
		return "", err
	}
	m := instance.Model
	programs, server, err := rectangles(m)
	if err != nil {
		return "", err
	}
	s := search{programs: programs, pruning: pruning}
	if err := s.run(server); err != nil {
		return "", err
	}
	return report(m, &s), nil
}

// rectangles reads the programs and the server back from the compiled rows.
func rectangles(m *model.Model) (programs []rectangle, server rectangle, err error) {
	if m.NumRows() != 2 || m.RowName(0) != "bandwidth" || m.RowName(1) != "space" {
		return nil, server, errors.New("the model must be replica.mod, with its rows bandwidth and space")
	}
	programs = make([]rectangle, m.NumCols())
	cols, coefs := m.Matrix.Line(0)
	for k, j := range cols {
		programs[j].bandwidth = coefs[k]
	}
	cols, coefs = m.Matrix.Line(1)
	for k, j := range cols {
		programs[j].space = coefs[k]
	}
	return programs, rectangle{m.RowUpper[0], m.RowUpper[1]}, nil
}

func report(m *model.Model, s *search) string {
	var text strings.Builder
	line := func(name any, st stage) {
		// Bandwidth is in per cent, and so an area is 100 times the paper's QD value.
		fmt.Fprintf(&text, "| %v | %d | %.0f | %.0f | %.6g |\n", name, st.sets, st.feasible, st.expandable, st.lowerBound/100)
	}
	text.WriteString("| Programs placed | Sets | Feasible nodes | Expandable nodes | Lower bound |\n|---|---|---|---|---|\n")
	for k, st := range s.stages {
		line(k+1, st)
	}
	line("All", s.total())
	point, names := make([]float64, m.NumCols()), []string{}
	for _, j := range s.chosen() {
		point[j], names = 1, append(names, m.ColName(j))
	}
	fmt.Fprintf(&text, "\nOptimum %.6g: %s\n", m.Objective(point), strings.Join(names, " "))
	return text.String()
}
