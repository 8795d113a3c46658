package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	bench "github.com/vprpc/vprpc/bench/internal"
	"github.com/vprpc/vprpc/solver"
)

func floorSuites() []suite {
	var practice []instance
	for name := range strings.FieldsSeq("roster crew cvrp pickup machines buses commit cloud") {
		practice = append(practice, practical(name))
	}
	return []suite{{
		name: "files", title: "Public MIP files with no annotation",
		aim: "where solve proves, at most 1.5 times its time plus 0.3 s; elsewhere at most 1.25 times its gap; ahead on half",
		gap: defaultGap, limit: 10 * time.Second, run: (*runner).compareOnFiles,
	}, {
		name: "practice", title: "Models as practitioners write them",
		aim:       "at most half of the best peer's gap, and a solution as good as any peer's",
		instances: append(practice, variants("subtotals backbone multicast balance disks", "paper", 50, 20)...),
		gap:       defaultGap, limit: 15 * time.Second, seeds: 3, peerSizes: 13, run: (*runner).comparePeers,
	}, {
		name: "fields", title: "Models from other fields",
		aim:       "at most half of the best peer's gap, and a solution as good as any peer's",
		instances: fields(), gap: defaultGap, limit: 15 * time.Second, peerSizes: math.MaxInt, run: (*runner).comparePeers,
	}, repeats()}
}

// fields lists the models of that folder, which draw their own data.
func fields() (instances []instance) {
	for name := range strings.FieldsSeq(`surgery forest bottling circuits courses charging jobshop agents trains nursing
		outages tails adverts crops berths mine league cash slabs districts`) {
		instances = append(instances, instance{
			size: name, model: "bench/decompose/fields/" + name + ".mod", optimum: math.NaN(),
			data: func(string, int64) ([]byte, error) { return []byte("data;\nend;\n"), nil },
		})
	}
	return instances
}

// practical is a model of the shared folder, whose script draws its data.
func practical(name string) instance {
	return instance{
		family: name, size: "default", model: sharedPrefix + "practice/" + name + ".mod", seeded: true, optimum: math.NaN(),
		data: func(shared string, seed int64) ([]byte, error) {
			data, err := exec.Command("python3", filepath.Join(shared, "practice", "generate.py"), name, strconv.FormatInt(seed, 10)).Output()
			if err != nil {
				return nil, fmt.Errorf("drawing %s: %w (see -shared)", name, err)
			}
			return data, nil
		},
	}
}

// compareOnFiles runs decompose and solve on each minimising model in the shared folder's miplib.
func (r *runner) compareOnFiles(ctx context.Context, s suite) error {
	paths, err := filepath.Glob(filepath.Join(r.shared, "miplib", "*.mps*"))
	if err != nil || paths == nil {
		return fmt.Errorf("no MPS files in %s (see -shared)", filepath.Join(r.shared, "miplib"))
	}
	table, verdicts := bench.NewTable(r.out, "File", "decompose", "solve", "Verdict"), map[string]int{}
	for _, path := range paths {
		name, _, _ := strings.Cut(filepath.Base(path), ".")
		if ctx.Err() != nil || r.only != nil && !slices.Contains(r.only, name) {
			continue
		}
		j := job{name: name, files: []string{path}, gap: s.gap, limit: cmp.Or(r.limit, s.limit)}
		ours, whole := r.solve(ctx, j, "decompose"), r.solve(ctx, j, "solve")
		verdict := verdictOn(ours, whole)
		verdicts[verdict]++
		table.Row(name, ours.brief(), whole.brief(), verdict)
		r.crossCheck(j, math.NaN(), []answer{ours, whole})
	}
	table.Note("The time of a proof, or else the gap after %s. Ahead on %d, level on %d, behind on %d.",
		cmp.Or(r.limit, s.limit), verdicts["ahead"], verdicts["level"], verdicts["behind"])
	return ctx.Err()
}

func verdictOn(ours, whole answer) string {
	proven := func(a answer) bool { return a.Status == solver.Optimal || a.Status == solver.Infeasible }
	gap := func(a answer) float64 {
		if math.IsNaN(a.gap()) {
			return math.Inf(1)
		}
		return a.gap()
	}
	switch {
	case proven(whole) && ours.seconds > 1.5*whole.seconds+0.3,
		!proven(whole) && !proven(ours) && (gap(ours) > 1.25*gap(whole) || !math.IsNaN(whole.bound) && !(ours.bound >= whole.bound-0.02*math.Abs(whole.bound))):
		return "behind"
	case proven(ours) && (!proven(whole) || ours.seconds < whole.seconds), !proven(whole) && gap(ours) < gap(whole):
		return "ahead"
	}
	return "level"
}
