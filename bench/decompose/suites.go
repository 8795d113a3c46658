package main

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/vprpc/vprpc/internal/instances/orlib"
)

// suite is one table. Its seeds and peerSizes are defaults, chosen so
// that all suites together take about an hour on two cores.
type suite struct {
	name, title, aim string
	instances        []instance
	gap              float64
	limit            time.Duration
	seeds, peerSizes int
	run              func(r *runner, ctx context.Context, s suite) error
}

const defaultGap = 1e-4

func suites() []suite {
	compare := (*runner).comparePeers
	return append([]suite{{
		name: "million", title: "A million binaries, from text to proof",
		aim:       "58032 on seed 1, in under 4 s and 600 MB",
		instances: []instance{vprp("paper", 100, 100)},
		gap:       defaultGap, limit: time.Minute, seeds: 3, peerSizes: 1, run: compare,
	}, {
		name: "table1", title: "The sizes of the preprint's Table 1",
		aim:       "a mean gap of at most 0.5% in 10 s each (published: 1.05 to 7.78%)",
		instances: vprpGrid("paper", 100, 10, 40),
		gap:       defaultGap, limit: 10 * time.Second, seeds: 3, peerSizes: 3, run: compare,
	}, {
		name: "table3", title: "The sizes of the preprint's Table 3",
		aim:       "a gap of at most 0.01% (published: 3.1 to 5.9%)",
		instances: vprpGrid("paper", 100, 50, 100),
		gap:       defaultGap, limit: time.Minute, seeds: 2, peerSizes: 1, run: compare,
	}, {
		name: "letter", title: "Time to a proven 1% on the letter's sizes",
		aim:       "at least 20 times sooner than HiGHS, geometric mean",
		instances: vprpGrid("letter", 80, 20, 50),
		gap:       0.01, limit: 30 * time.Second, seeds: 3, peerSizes: 4, run: compare,
	}, {
		name: "tight", title: "Both capacities bind",
		aim: "no worse than HiGHS on 20x10, and better in bound and solution on the rest; " +
			"gaps of at most 14% on 50x50 and 10% on 100x100, with solutions below 33951 and 80489 on seed 1",
		instances: []instance{vprp("tight", 20, 10), vprp("tight", 50, 20), vprp("tight", 50, 50), vprp("tight", 100, 100)},
		gap:       defaultGap, limit: time.Minute, seeds: 1, peerSizes: 4, run: compare,
	}, {
		name: "twohop", title: "Two-hop routing",
		aim:       "a gap of at most 1% in 30 s",
		instances: []instance{twoHop(30, 20)},
		gap:       defaultGap, limit: 30 * time.Second, seeds: 3, peerSizes: 1, run: compare,
	}, {
		name: "assignment", title: "Generalised assignment, assignment rows dualized",
		aim:       "types b, c and e proven at least 3 times sooner than HiGHS, geometric mean; type d within 0.5% in 10 s",
		instances: assignments(),
		limit:     time.Minute, peerSizes: 6, run: compare,
	}, {
		name: "location", title: "Capacitated facility location, demand rows dualized",
		aim:       "the published optimum, proven, within 2 s",
		instances: public("location", orlib.PublishedLocations(), orlib.ReadLocation),
		limit:     20 * time.Second, peerSizes: 4, run: compare,
	}, {
		name: "database", title: "Database allocation, assignment rows dualized",
		aim:       "a gap of at most 1%",
		instances: []instance{database(5, 50), database(10, 100), database(20, 200)},
		gap:       0.01, limit: 10 * time.Second, seeds: 2, peerSizes: 3, run: compare,
	}, {
		name: "methods", title: "The three Lagrangean methods",
		aim:       "every method encloses the optimum, and auto ends within 2%",
		instances: []instance{vprp("paper", 20, 10), vprp("paper", 50, 10), vprp("letter", 50, 20), vprp("paper", 100, 40)},
		gap:       defaultGap, limit: 20 * time.Second, seeds: 1, run: (*runner).compareMethods,
	}, {
		name: "scaling", title: "Ten times the size",
		aim:       "time and memory grow no faster than the nonzeros",
		instances: []instance{vprp("paper", 50, 100), vprp("paper", 158, 100), vprp("paper", 50, 1000)},
		gap:       defaultGap, limit: 2 * time.Minute, seeds: 1, run: (*runner).measureScaling,
	}}, slices.Concat(variantSuites(), floorSuites())...)
}

func assignments() []instance {
	instances := public("assignment", orlib.PublishedAssignments(), orlib.ReadAssignment)
	for i := range instances {
		if strings.HasPrefix(instances[i].size, "d") {
			instances[i].limit = 10 * time.Second
		}
	}
	return instances
}
