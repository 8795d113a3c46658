package main

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vprpc/vprpc"
	bench "github.com/vprpc/vprpc/bench/internal"
	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/model"
)

// plan is one row of a study.
type plan struct {
	name  string
	files []string
	// split has the flags that only decompose takes.
	split []string
	// peers lists HiGHS's methods. Each has ten times our time, or for a MIP the same limit.
	peers []string
	// optimum is the published one, or 0.
	optimum float64
}

var (
	lpPeers = []string{"simplex", "ipm"}
	studies = map[string]func(*runner, context.Context, func(plan) error) error{
		"stages": (*runner).stages,
		"26-weeks": func(r *runner, ctx context.Context, run func(plan) error) error {
			return r.seeded(ctx, run, "expansion", 26)
		},
		"52-weeks": func(r *runner, ctx context.Context, run func(plan) error) error {
			return r.seeded(ctx, run, "expansion", 52)
		},
		"units": (*runner).units,
		"supply": func(r *runner, ctx context.Context, run func(plan) error) error {
			return r.seeded(ctx, run, "supply", 150)
		},
	}
)

func (r *runner) tabulatePlanning(ctx context.Context, out io.Writer) error {
	table := bench.NewTable(out, "Instance", "Benders", "Iterations", "MB", "Solution", "Published", "HiGHS")
	for _, name := range r.planning {
		if err := studies[name](r, ctx, func(p plan) error { return r.measurePlan(ctx, table, p) }); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	table.Note("%d cores. A time is that of a proof to 0.01%%, or for a published program to 0, from text to answer. "+
		"Both sides have %s, and on an LP HiGHS has at least ten times our time.", r.threads, r.limit)
	return nil
}

func (r *runner) measurePlan(ctx context.Context, table *bench.Table, p plan) error {
	ours, err := r.solve(ctx, r.limit, slices.Concat([]string{"decompose"}, p.files, p.split)...)
	if err != nil {
		return err
	}
	var peers []string
	for k := 0; k < len(p.peers) && r.highs; k++ {
		t, limit := trial{benders: ours}, max(r.limit, time.Duration(10*ours.seconds*float64(time.Second)))
		if p.peers[k] == "choose" {
			limit = r.limit
		}
		if t.highs, err = r.solve(ctx, limit, slices.Concat([]string{"solve", "--solver", "highs", "--solver-option", "solver=" + p.peers[k]}, p.files)...); err != nil {
			return err
		}
		// HiGHS's tolerances are absolute, and blur the costs of unlikely scenarios; so only its solution is held against our bound.
		if t.highs.Bound = nil; t.check() != nil {
			return t.check()
		}
		peers = append(peers, fmt.Sprintf("%s: %v, %s MB, %s", p.peers[k], t.highs, bench.Figure(t.highs.megabytes), t.ratio()))
	}
	solution, published := "none", ""
	if ours.Objective != nil {
		solution = strconv.FormatFloat(*ours.Objective, 'g', 9, 64)
	}
	if p.optimum != 0 {
		published = fmt.Sprint(p.optimum)
	}
	table.Row(p.name, ours.String(), strconv.Itoa(ours.Iterations), bench.Figure(ours.megabytes), solution, published, strings.Join(peers, "; "))
	return nil
}

// practice returns the files of a model as practitioners write it.
func (r *runner) practice(ctx context.Context, kind string, seed, size int) ([]string, error) {
	folder, data := filepath.Join(r.shared, "practice"), filepath.Join(r.dir, kind+".dat")
	made, err := bench.Run(ctx, 0, "python3", filepath.Join(folder, "generate.py"), kind, strconv.Itoa(seed), strconv.Itoa(size))
	if err == nil {
		err = made.Failure()
	}
	if err != nil {
		return nil, fmt.Errorf("%w (see -shared)", err)
	}
	return []string{filepath.Join(folder, kind+".mod"), data}, os.WriteFile(data, made.Stdout, 0o600)
}

func (r *runner) seeded(ctx context.Context, run func(plan) error, kind string, size int) (err error) {
	for seed := r.firstSeed; seed < r.firstSeed+r.seeds && err == nil; seed++ {
		p := plan{name: fmt.Sprintf("%s %d, seed %d", kind, size, seed)}
		if kind == "supply" {
			p.peers = []string{"choose"}
		} else if seed == r.firstSeed {
			p.peers = lpPeers
		}
		if p.files, err = r.practice(ctx, kind, seed, size); err == nil {
			err = run(p)
		}
	}
	return err
}

// units states one model in other units: the same for all variables, or a different one for each in turn.
func (r *runner) units(ctx context.Context, run func(plan) error) error {
	files, err := r.practice(ctx, "expansion", r.firstSeed, 26)
	if err != nil {
		return err
	}
	for _, factors := range [][]float64{{1}, {1e3}, {1e-3}, {1e3, 1, 1e-3}} {
		instance, err := vprpc.Load(ctx, files, codegen.Options{})
		if err != nil {
			return err
		}
		m, path := instance.Model, filepath.Join(r.dir, "units.mps")
		var master []string
		for _, family := range m.Variables {
			if m.Master[family.First] {
				master = append(master, family.Name+"*")
			}
		}
		rescale(m, factors)
		if _, err := vprpc.WriteFile(path, m, vprpc.WriteOptions{}); err != nil {
			return err
		}
		if err := run(plan{name: fmt.Sprintf("expansion 26, values times %v", factors), files: []string{path}, split: []string{"--master", strings.Join(master, ",")}}); err != nil {
			return err
		}
	}
	return nil
}

// rescale multiplies the values of each variable by one of the factors, and each row by that of its first column.
func rescale(m *model.Model, factors []float64) {
	factor := make([]float64, m.NumCols())
	for k, family := range m.Variables {
		for j := family.First; j < family.First+family.Count; j++ {
			factor[j] = factors[k%len(factors)]
			m.Cost[j], m.ColLower[j], m.ColUpper[j] = m.Cost[j]/factor[j], m.ColLower[j]*factor[j], m.ColUpper[j]*factor[j]
		}
	}
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		for k, j := range cols {
			coefs[k] *= factor[cols[0]] / factor[j]
		}
		m.RowLower[i], m.RowUpper[i] = m.RowLower[i]*factor[cols[0]], m.RowUpper[i]*factor[cols[0]]
	}
}

// stages runs programs of Holmes's POSTS, with the optima of its table of results.
func (r *runner) stages(_ context.Context, run func(plan) error) error {
	var plans []plan
	shared := func(name string, optimum float64) {
		plans = append(plans, plan{name: name, files: []string{filepath.Join(r.shared, "practice", "stages", name+".cor.gz")}, optimum: optimum, peers: lpPeers})
	}
	shared("pltexpA4_6", -19.599417)
	shared("pltexpA6_6", -28.134408)
	shared("fxm3_6", 18615.932)
	shared("sgpf5y3", -3027.706)
	more := func(folder, core, periods, stoch string, optimum float64) {
		in := func(name string) string { return filepath.Join(r.posts, folder, name) }
		plans = append(plans, plan{name: stoch, files: []string{in(core + ".cor"), in(periods + ".tim"), in(stoch + ".sto")}, optimum: optimum})
	}
	if r.posts != "" {
		pltexp := map[string]float64{"a-3-6": -13.969368, "a-3-16": -14.267458, "a-4-16": -18.849337, "a-5-6": -23.214073, "b-3-6": -13.643226, "b-4-6": -17.928191, "b-5-6": -23.846166}
		for _, name := range slices.Sorted(maps.Keys(pltexp)) {
			more("pltexp", "pltexpa"+name[1:3], "pltexpa"+name[1:3], "pltexp"+name, pltexp[name])
		}
		more("fxm", "fxm", "fxm-3", "fxm-3-16", 18438.891)
		more("fxm", "fxm", "fxm-4", "fxm-4-6", 18616.224)
		more("fxm", "fxm", "fxm-4", "fxm-4-16", 18438.891)
		for k, optimum := range []float64{-4031.391, -5201.282, -6403.3} {
			name := fmt.Sprint("sgpf5y-", k+4)
			more("sg", name, name, name, optimum)
		}
	}
	for _, p := range plans {
		p.split = []string{"--gap", "0"}
		if err := run(p); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
	}
	return nil
}
