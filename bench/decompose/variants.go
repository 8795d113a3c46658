package main

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// variant is formulation F with other rows: one of bench/decompose/variants, or else of the shared folder.
func variant(name, family string, nodes, programs int) instance {
	i := vprp(family, nodes, programs)
	i.family, i.size, i.model = name, fmt.Sprintf("%s-%s", family, i.size), "bench/decompose/variants/"+name+".mod"
	if !strings.Contains(" "+ownVariants+" ", " "+name+" ") {
		i.model = sharedPrefix + "variants/" + name + ".mod"
	}
	return i
}

const ownVariants = "regions near racks apart budget spread delay load worth trunks"

func variants(names, family string, nodes, programs int) []instance {
	var instances []instance
	for name := range strings.FieldsSeq(names) {
		instances = append(instances, variant(name, family, nodes, programs))
	}
	return instances
}

// classic is a textbook model with a public instance, which the shared folder's script converts.
func classic(model, file string, arguments ...string) instance {
	name, _, _ := strings.Cut(file, ".")
	return instance{
		family: model, size: name, model: sharedPrefix + "classics/" + model + ".mod", optimum: math.NaN(),
		data: func(shared string, _ int64) ([]byte, error) {
			folder := filepath.Join(shared, "classics")
			convert := append([]string{filepath.Join(folder, "convert.py"), model, filepath.Join(folder, "data", file+".gz")}, arguments...)
			data, err := exec.Command("python3", convert...).Output()
			if err != nil {
				return nil, fmt.Errorf("converting %s: %w (see -shared)", file, err)
			}
			return data, nil
		},
	}
}

// classics has an instance of every model.
func classics() []instance {
	return []instance{
		classic("binpack", "Falkenauer_t120_00.txt"), classic("cutstock", "Falkenauer_u1000_00.txt"), classic("colouring", "queen9_9.col"),
		classic("lotsizing", "G57.DAT"), classic("routing", "R102.vrp", "25"), classic("network", "c36.dow"),
		classic("median", "pmedcap20.txt"), classic("single", "yang_p1_30x200.txt"), classic("assignment", "d10100"),
		classic("commitment", "rts_gmlc_2020-01-27.json"),
	}
}

func variantSuites() []suite {
	compare := (*runner).comparePeers
	benders := []instance{classic("warehouse", "capc_7250.txt"), classic("depot", "Kcapmp1.txt"), classic("scenarios", "sslp_15_45_15.cor")}
	return []suite{{
		name: "variants", title: "Formulation F with other rows",
		aim:       "copies proven in 5 s, fanout in 2 s",
		instances: variants("copies fanout", "paper", 50, 20),
		gap:       defaultGap, limit: 20 * time.Second, seeds: 3, peerSizes: 2, run: compare,
	}, {
		name: "variants-near", title: "Variants whose linking rows bind a little",
		aim:       "backup and viewers within 0.1% in 5 s, periods in 10 s",
		instances: variants("backup viewers periods", "paper", 50, 20),
		gap:       1e-3, limit: 20 * time.Second, seeds: 3, peerSizes: 3, run: compare,
	}, {
		name: "variants-own", title: "Covering, packing, conflict and weighted rows",
		aim:       "each within 2% in 20 s, and proven in 5 s where a block has few sites",
		instances: variants(ownVariants, "paper", 50, 20),
		gap:       defaultGap, limit: 20 * time.Second, seeds: 3, peerSizes: 5, run: compare,
	}, {
		name: "variants-hard", title: "Variants with switches, or tight capacities",
		aim:       "servers within 1.5%; on tight data each within 15%, and fanout infeasible",
		instances: append(variants("servers", "paper", 50, 20), variants("backup viewers periods fanout", "tight", 50, 20)...),
		gap:       defaultGap, limit: 20 * time.Second, seeds: 3, peerSizes: 5, run: compare,
	}, {
		name: "variants-large", title: "Variants with a million binaries",
		aim:       "the first four proven 3 times sooner than by the first release; copies within 18%, servers within 1%",
		instances: variants("fanout backup viewers periods copies servers", "paper", 100, 100),
		gap:       defaultGap, limit: time.Minute, seeds: 1, peerSizes: 6, run: compare,
	}, textbook(), reworded(), {
		name: "classics", title: "Textbook models, beside solving whole in half the time",
		aim:       "no larger a gap, and CPU time of at most 1.1 times the cores and the wall time",
		instances: append(classics(), benders...),
		gap:       defaultGap, limit: 10 * time.Second, run: (*runner).compareWithHalf,
	}, {
		name: "strategies", title: "What each strategy is worth",
		aim: "each pays somewhere",
		instances: append([]instance{vprp("tight", 50, 20), variant("servers", "paper", 50, 20), variant("backup", "tight", 50, 20), variant("periods", "paper", 50, 20)},
			classics()...),
		gap: defaultGap, limit: 3 * time.Second, seeds: 1, run: (*runner).compareStrategies,
	}}
}
