package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen/solution"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/files/outfile"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// readResults returns a workbook as it is, and any other file as text, whatever their names.
func readResults(in *input, path string) ([]byte, error) {
	raw, err := in.readRaw(path)
	if err != nil || bytes.HasPrefix(raw, []byte("PK\x03\x04")) {
		return raw, err
	}
	reading := in.reading()
	if utf8.Valid(raw) && bytes.IndexByte(raw, 0) < 0 {
		// Results are written in UTF-8 whatever the model's encoding, and must read back. A NUL is UTF-16's.
		reading.Encoding = ""
	}
	return textio.Decode(path, raw, reading)
}

// readRaw gives the same bytes each time, even for a pipe.
func (in *input) readRaw(path string) ([]byte, error) {
	if raw, known := in.piped[path]; known {
		return raw, nil
	}
	raw, err := textio.ReadRaw(path, in.options.Limits.FileSize)
	if err == nil && outfile.IsStream(path) {
		if in.piped == nil {
			in.piped = map[string][]byte{}
		}
		in.piped[path] = raw
	}
	return raw, err
}

// pointFile is what a solution file says.
type pointFile struct {
	path   string
	values []float64
	// open lists the continuous columns that a MIP start leaves out.
	open []int
	// rounding, if set, is how far each value may be off. That may be all that keeps the point from being feasible.
	rounding []float64
}

// readPointFile reads a solution file, and tells of rounding in it that may be why it is not feasible.
func (a *app) readPointFile(in *input, path string, m *model.Model) (pointFile, error) {
	return step(a.clock.search, a, "reading "+path, func(context.Context) (pointFile, error) {
		p := pointFile{path: path}
		text, err := readResults(in, path)
		if err == nil {
			p.values, p.open, err = solution.ReadPartial(path, text, m)
		}
		if err != nil || p.open != nil {
			return p, err
		}
		if broken := m.Violations(p.values); broken != nil {
			if rounding := solution.Rounding(text, m, p.values); explains(m, rounding, broken) {
				p.rounding = rounding
				a.console.Notef("note: %s", cmp.Or(solution.Caveat(text), "the values in "+path+" are rounded"))
			}
		}
		return p, nil
	})
}

// explains reports whether each violation is within what rounding can do.
func explains(m *model.Model, rounding []float64, violations []model.Violation) bool {
	return !slices.ContainsFunc(violations, func(v model.Violation) bool {
		if v.Kind != model.RowViolation {
			return v.Amount() > rounding[v.Index]+tolerance.Feasibility || v.Kind == model.IntegralityViolation
		}
		reach := tolerance.Feasibility
		cols, coefs := m.Matrix.Line(v.Index)
		for k, j := range cols {
			reach += math.Abs(coefs[k]) * rounding[j]
		}
		return v.Amount() > reach
	})
}

// unrounded returns a solution that rounds to the file's values, or those if there is none.
func (a *app) unrounded(p pointFile, m *model.Model, s solver.Solver, threads int) ([]float64, error) {
	near := numerics.WithIntegersFixed(m, p.values)
	for j, value := range p.values {
		if !m.Integer[j] {
			near.ColLower[j], near.ColUpper[j] = max(value-p.rounding[j], m.ColLower[j]), min(value+p.rounding[j], m.ColUpper[j])
		}
	}
	near.Cost = make([]float64, m.NumCols())
	result, err := solverStep(a.clock.search, a, "undoing the rounding of "+p.path, func(ctx context.Context) (solver.Result, error) {
		return s.Solve(ctx, near, solver.Options{Threads: threads})
	})
	if err != nil || result.Values == nil {
		return p.values, err
	}
	return result.Values, nil
}

// readPoint is for a command that has no solver.
func (a *app) readPoint(in *input, path string, m *model.Model) ([]float64, error) {
	p, err := a.readPointFile(in, path, m)
	if err == nil && p.open != nil {
		a.console.Warnf("%s; taking 0", p.gap(m))
	}
	return p.values, err
}

func (p pointFile) gap(m *model.Model) string {
	which := m.ColName(p.open[0])
	if len(p.open) > 1 {
		which = summary.Plural(len(p.open), "continuous variable") + ", such as " + which
	}
	return fmt.Sprintf("%s is a MIP start, which holds only the integers: it has no value for %s", p.path, which)
}

// complete returns the point with the best values for its open columns, or with its rounding undone.
func (a *app) complete(p pointFile, m *model.Model, s solver.Solver, threads int) ([]float64, error) {
	if p.rounding != nil {
		return a.unrounded(p, m, s, threads)
	} else if p.open == nil {
		return p.values, nil
	}
	fixed := *m
	fixed.ColLower, fixed.ColUpper = slices.Clone(p.values), slices.Clone(p.values)
	free := func(j int) { fixed.ColLower[j], fixed.ColUpper[j] = m.ColLower[j], m.ColUpper[j] }
	for _, j := range p.open {
		free(j)
	}
	for _, product := range m.Products {
		free(int(product.Column))
	}
	for j := range m.NumCols() {
		if m.IsAdded(j) {
			free(j)
		}
	}
	result, err := solverStep(a.clock.search, a, "completing "+p.path, func(ctx context.Context) (solver.Result, error) {
		return vprpc.Solve(ctx, s, &fixed, solver.Options{Relax: m.Logic == nil, Threads: threads})
	})
	switch {
	case err != nil:
		return nil, err
	case result.Values == nil:
		a.console.Warnf("%s; with those integers the model is %s, so taking 0", p.gap(m), result.Status)
		return p.values, nil
	}
	a.console.Warnf("%s; taking the best that those integers allow", p.gap(m))
	return result.Values, nil
}
