package routing_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/examples/internal/exampletest"
	"github.com/vprpc/vprpc/internal/testing/testenv"
)

const solverName = "shortest path"

func TestVariantsAgreeWithTheWholeModel(t *testing.T) {
	const objective, bigM = "minimize total_distance:", "max(0, late[i] + takes[i,j] - early[j])"
	const visits = "sum{(%[1]d,j) in Arcs} drive[k,%[1]d,j]"
	original, err := os.ReadFile("routing.mod")
	if err != nil {
		t.Fatal(err)
	}
	for name, edits := range map[string][]string{
		"as it is":  nil,
		"one big M": {bigM, "1e6", " and early[i] + takes[i,j] <= late[j]", ""},
		"an implication": {
			"    start[k,j]\n >=", "drive[k,i,j] = 1 ==> start[k,j] >=", " - " + bigM + " * (1 - drive[k,i,j])", "",
		},
		"a fixed cost": {objective, "var use{Vans} binary;" + objective + " sum{k in Vans} 40 * use[k] +", "drive[k,0,j] = 1", "drive[k,0,j] = use[k]"},
		"wages":        {objective, objective + " sum{k in Vans} (start[k,home] - start[k,0]) / 2 +"},
		"short shifts": {"end;", "s.t. shift{k in Vans}: start[k,home] - start[k,0] <= 130;"},
		"lateness": {
			objective, "var tardy{Vans, Customers} >= 0;" + objective + " sum{k in Vans, i in Customers} tardy[k,i] +",
			"end;", "s.t. due{k in Vans, i in Customers}: tardy[k,i] >= start[k,i] - early[i] - 5;",
		},
		"side rows": {"end;", fmt.Sprintf("s.t. apart{k in Vans}: %s + %s <= 1; s.t. together{k in Vans}: %s = %s;",
			fmt.Sprintf(visits, 1), fmt.Sprintf(visits, 2), fmt.Sprintf(visits, 3), fmt.Sprintf(visits, 4))},
	} {
		t.Run(name, func(t *testing.T) {
			text := string(original)
			for k := 0; k < len(edits); k += 2 {
				if !strings.Contains(text, edits[k]) {
					t.Fatalf("the model lacks %q", edits[k])
				}
				text = strings.Replace(text, edits[k], edits[k+1], 1)
			}
			data := exampletest.Generate(t, "routing", map[string]string{"family": "mixed", "customers": "5", "window": "20", "capacity": "70"}, 10)
			m := exampletest.Compile(t, exampletest.File(t, "variant.mod", []byte(text)), data).Model
			exampletest.Blocks(t, m, len(m.BlockNames), solverName)
			exampletest.Enclose(t, m, decomp.Auto, 0, exampletest.Optimum(t, m))
		})
	}
}

func TestCapacitatedRoutingFromAFileWithNoNames(t *testing.T) {
	data := exampletest.Generate(t, "routing", map[string]string{"customers": "5", "capacity": "50", "window": "240"}, 1)
	m := exampletest.Compile(t, "capacitated.mod", data).Model
	var matrix bytes.Buffer
	if _, err := mps.Write(&matrix, m, mps.Options{Fixed: true}); err != nil {
		t.Fatal(err)
	}
	read, _, err := mps.Read("model.mps", matrix.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	read.Dualized = m.Dualized
	exampletest.Blocks(t, read, len(m.BlockNames), solverName)
	exampletest.Enclose(t, read, decomp.Auto, 0, exampletest.Optimum(t, m))
}

func TestPublishedOptima(t *testing.T) {
	for name, optimum := range map[string]float64{"R101": 617.1, "R102": 547.1, "R105": 530.5, "RC101": 461.1} {
		t.Run(name, func(t *testing.T) {
			data := solomon(t, testenv.Shared(t, "classics/data/"+name+".vrp.gz"), 25)
			exampletest.Enclose(t, exampletest.Compile(t, "routing.mod", data).Model, decomp.Auto, 0, optimum)
		})
	}
}

// solomon writes the first customers of one of his R or RC instances, given in the VRPLIB format, as a data file.
func solomon(t *testing.T, path string, customers int) string {
	packed, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(reader)
	if err != nil {
		t.Fatal(err)
	}
	data := fmt.Appendf(nil, "data; param customers := %d; param vans := 10; param capacity := 200;\n", customers)
	data = append(data, "param : east north demand early late service :="...)
	for i := range customers + 2 {
		place := i % (customers + 1)
		data = fmt.Appendf(data, "\n%d", i)
		for _, section := range []string{"NODE_COORD", "DEMAND", "TIME_WINDOW"} {
			_, rest, _ := strings.Cut(string(text), section+"_SECTION")
			data = fmt.Appendf(data, " %s", strings.Join(strings.Fields(strings.Split(rest, "\n")[1+place])[1:], " "))
		}
		data = fmt.Appendf(data, " %d", 10*min(place, 1))
	}
	return exampletest.File(t, "instance.dat", append(data, ";\n"...))
}
