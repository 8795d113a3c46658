package vprpc

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/files/outfile"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// stageTime caps each solve that [Dump] makes to get the next stage's data.
const stageTime = 10 * time.Second

// DumpOptions steer [Dump].
type DumpOptions struct {
	// Solver solves the blocks and stages on which a later stage's data
	// depends. It is needed only for a model with repair stages; nil means the
	// default of [OpenSolver].
	Solver solver.Solver
	// Protected lists files never to overwrite.
	Protected []string
}

// Dump writes each block of the plan, any master problem and each repair stage
// into dir as an MPS file, and returns the files' paths.
//
// A block has the model's own costs. The first stage is built at the point that
// solves those blocks, and each later one at that point as the stages before it
// have changed it.
func Dump(ctx context.Context, dir string, m *model.Model, plan *Plan, options DumpOptions) ([]string, error) {
	if err := reformulate.Unbounded(m); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	d := &dumper{dir: dir, options: options, taken: map[string]bool{}}
	folded := numerics.WithoutConstants(m)
	if len(plan.Master) > 0 {
		if err := d.write("master", folded.Submodel(plan.Master, plan.Linking)); err != nil {
			return d.files, err
		}
	}
	for _, block := range plan.Blocks {
		if err := ctx.Err(); err != nil {
			return d.files, err
		}
		if err := d.write("block-"+strings.TrimPrefix(block.Name, "#"), folded.Submodel(block.Cols, block.Rows)); err != nil {
			return d.files, err
		}
	}
	err := d.writeStages(ctx, m)
	return d.files, err
}

type dumper struct {
	dir     string
	options DumpOptions
	files   []string
	// taken holds the names in lower case, since some file systems ignore case.
	taken map[string]bool
}

func (d *dumper) write(name string, m *model.Model) error {
	const longestName = 80
	name = strings.Map(func(r rune) rune {
		if r == '-' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' {
			return r
		}
		return '_'
	}, name)
	name = name[:min(len(name), longestName)]
	if d.taken[strings.ToLower(name)] {
		name = fmt.Sprintf("%s.%d", name, len(d.files)+1)
	}
	d.taken[strings.ToLower(name)] = true
	path := filepath.Join(d.dir, name+".mps")
	if err := outfile.Spare(path, d.options.Protected); err != nil {
		return err
	}
	if _, err := WriteFile(path, m, WriteOptions{}); err != nil {
		return err
	}
	d.files = append(d.files, path)
	return nil
}

func (d *dumper) writeStages(ctx context.Context, m *model.Model) error {
	if len(m.Repairs) == 0 {
		return nil
	}
	s, err := orDefault(ctx, d.options.Solver)
	if err != nil {
		return err
	}
	point, err := relaxedPoint(ctx, s, m)
	if err != nil {
		return err
	}
	for k, stage := range m.Repairs {
		built, apply, err := stage.Build(ctx, point)
		if err != nil {
			return err
		}
		if err := d.write("repair-"+stage.Name(), built); err != nil || k == len(m.Repairs)-1 {
			return err
		}
		limited, cancel := context.WithTimeout(ctx, stageTime)
		result, err := Solve(limited, s, built, solver.Options{Gap: 0.01})
		cancel()
		if err == nil && result.Values != nil {
			err = apply(result.Values, point)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// relaxedPoint returns the first point that the subgradient method would
// repair, or zeros if the blocks yield none in time.
func relaxedPoint(ctx context.Context, s solver.Solver, m *model.Model) ([]float64, error) {
	ctx, cancel := context.WithTimeout(ctx, stageTime)
	defer cancel()
	bare := *m
	bare.Repairs = nil
	first := make(chan []float64, 1)
	result, err := Decompose(ctx, &bare, decomp.Options{
		Method: decomp.Paper,
		Solver: s,
		Repair: func(_ context.Context, relaxed []float64) ([]float64, error) {
			if len(first) == 0 {
				first <- slices.Clone(relaxed)
			}
			cancel()
			return nil, nil
		},
	})
	switch {
	case len(first) > 0:
		return <-first, nil
	case result.Values != nil:
		return slices.Clone(result.Values), nil
	}
	return make([]float64, m.NumCols()), err
}
