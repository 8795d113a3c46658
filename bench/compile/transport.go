package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
)

//go:embed transport.mod
var transportModel []byte

// transportRoutes writes the inputs of the routes that go through a caller or another format, and lists those.
func (s *setup) transportRoutes(ctx context.Context, plants, markets int) ([]route, error) {
	const corePlants, coreMarkets = 5, 20
	var failures []error
	for name, text := range map[string][]byte{
		"transport.mod": transportModel,
		"transport.dat": transportData(plants, markets),
		"core.dat":      transportData(corePlants, coreMarkets),
		"random.tim":    []byte("TIME transport\nPERIODS LP\n make(P0) budget T1\n ship(P0,M0) supply(P0) T2\nENDATA\n"),
		"random.sto":    scenarios(plants*markets/(corePlants*coreMarkets), coreMarkets),
		"random.smps":   []byte("random.cor\nrandom.tim\nrandom.sto\n"),
		"rows.mod":      flatModel{rows: 10 * markets, columns: 5 * markets, termsPerRow: 8}.text(),
	} {
		failures = append(failures, os.WriteFile(name, text, 0o644))
	}
	_, err := runOnce(ctx, s.ours("compile", "transport.mod", "core.dat", "-o", "core.mps"))
	self, selfErr := os.Executable()
	if err := errors.Join(append(failures, err, selfErr, os.Rename("core.mps", "random.cor"))...); err != nil {
		return nil, err
	}
	python := func(how string, args ...string) []string {
		return script(s.python, append([]string{how, strconv.Itoa(plants), strconv.Itoa(markets)}, args...)...)
	}
	library := func(output string) []string {
		return []string{self, "library", output, "transport.mod", "transport.dat"}
	}
	check := func(files ...string) []string { return append([]string{s.glpsol, "--check", "--model"}, files...) }
	return []route{
		{"Python, to MPS", "linopy", python("vprpc", "out.mps"), python("linopy", "out.mps")},
		{"Python, solved", "linopy and HiGHS", python("vprpc"), python("linopy")},
		{"Pyomo, solved", "Pyomo and HiGHS", python("pyomo", "asl:vprpc"), python("pyomo", "highs")},
		{"Pyomo, only writing .nl", "", python("pyomo"), nil},
		{"Read .nl", "SCIP", onlyWith(s.python, s.ours("check", "out.nl")), script(s.scip, "scip", "out.nl")},
		{"Read SMPS", "SCIP", s.ours("check", "random.smps"), script(s.scip, "scip", "random.smps")},
		{"Go, to MPS", "the command", library("out.mps"), s.ours("compile", "transport.mod", "transport.dat", "-o", "out.mps")},
		{"Go, solved", "the command", library(""), s.ours("solve", "transport.mod", "transport.dat")},
		{"Editor, a data file", "glpsol", []string{self, "editor", s.vprpc, "transport.dat"}, check("transport.mod", "--data", "transport.dat")},
		{"Editor, written-out rows", "glpsol", []string{self, "editor", s.vprpc, "rows.mod"}, check("rows.mod")},
	}, nil
}

// onlyWith returns command, marked as missing if program is.
func onlyWith(program string, command []string) []string {
	if program == "" {
		return []string{""}
	}
	return command
}

func transportData(plants, markets int) (text []byte) {
	random := rand.New(rand.NewPCG(1, 1))
	text = append(text, "set Plants :="...)
	for i := range plants {
		text = fmt.Appendf(text, " P%d", i)
	}
	text = append(text, ";\nparam: Markets: need :="...)
	for j := range markets {
		text = fmt.Appendf(text, "\nM%d %d", j, 50+random.IntN(100))
	}
	text = append(text, ";\nparam cost :="...)
	for k := range plants * markets {
		text = fmt.Appendf(text, "\nP%d M%d %.2f", k/markets, k%markets, 1+99*random.Float64())
	}
	return append(text, ";\nend;\n"...)
}

func scenarios(count, markets int) []byte {
	random := rand.New(rand.NewPCG(1, 1))
	text := []byte("STOCH transport\nSCENARIOS DISCRETE\n")
	for k := range count {
		text = fmt.Appendf(text, " SC S%d ROOT %g T2\n", k, 1/float64(count))
		for j := range markets {
			text = fmt.Appendf(text, " RHS demand(M%d) %d\n", j, 50+random.IntN(100))
		}
	}
	return append(text, "ENDATA\n"...)
}
