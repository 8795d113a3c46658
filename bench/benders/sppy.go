package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	bench "github.com/vprpc/vprpc/bench/internal"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/solver"
)

// suitsSppy leaves out the instance whose first round alone would take it far past the limit.
func (c classic) suitsSppy() bool {
	return c.model == "" && strings.HasPrefix(c.name, "sslp") && c.limit == 0
}

// sppyProgress matches a line of mpi-sppy's log, for its bound and incumbent.
var sppyProgress = regexp.MustCompile(`(?m)^\[ *[\d.]+\] +\d+ +[A-Z* ]*?(-?[\d.]+|-inf) +(-?[\d.]+|inf) +\S+%`)

// runSppy runs progressive hedging on HiGHS, with a rank for bounds and one for solutions.
func (r *runner) runSppy(ctx context.Context, core string) (*outcome, error) {
	const gap = 1e-4
	folder := filepath.Join(r.dir, "smps")
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	for _, extension := range []string{".cor", ".tim", ".sto"} {
		text, err := textio.Read(strings.Replace(core, ".cor.gz", extension+".gz", 1), textio.Options{})
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, "instance"+extension), text, 0o600)
		}
		if err != nil {
			return nil, err
		}
	}
	// It looks at the clock only between rounds, and writes logs where it runs. Three ranks may be more than there are cores.
	run, err := bench.Run(ctx, 10*r.limit, "env", "OMPI_MCA_rmaps_base_oversubscribe=1", "OMPI_MCA_hwloc_base_binding_policy=none",
		"mpiexec", "-n", "3", "-wdir", folder, r.sppyPython, "-u", "-m", "mpi4py", "-m", "mpisppy.generic_cylinders", "--smps-dir", folder,
		"--solver-name", "appsi_highs", "--max-solver-threads", "1", "--max-iterations", "100000", "--default-rho", "1", "--linearize-proximal-terms",
		"--lagrangian", "--xhatshuffle", "--rel-gap", fmt.Sprint(gap), "--time-limit", strconv.Itoa(int(r.limit.Seconds())))
	if err == nil && !run.Capped {
		err = run.Failure()
	}
	if err != nil {
		return nil, err
	}
	o := &outcome{seconds: run.Wall.Seconds()}
	lines := sppyProgress.FindAllStringSubmatch(string(run.Stdout), -1)
	if len(lines) == 0 || strings.Contains(lines[len(lines)-1][0], "inf") {
		return o, nil
	}
	bound, boundErr := strconv.ParseFloat(lines[len(lines)-1][1], 64)
	objective, objectiveErr := strconv.ParseFloat(lines[len(lines)-1][2], 64)
	if o.Gap = new(solver.Gap(objective, bound)); *o.Gap <= gap {
		o.Status = "optimal"
	}
	return o, errors.Join(boundErr, objectiveErr)
}
