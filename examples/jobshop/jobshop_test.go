package jobshop_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/examples/internal/exampletest"
)

const size = 3

type step struct{ machine, takes int }

// shortest tries every order in which the jobs could take their next steps.
func shortest(jobs [size][]step, jobFree, machineFree [size]int) int {
	best := math.MaxInt
	for j, steps := range jobs {
		if len(steps) == 0 {
			continue
		}
		rest, jobEnds, machineEnds, next := jobs, jobFree, machineFree, steps[0]
		end := max(jobFree[j], machineFree[next.machine]) + next.takes
		rest[j], jobEnds[j], machineEnds[next.machine] = steps[1:], end, end
		best = min(best, shortest(rest, jobEnds, machineEnds))
	}
	if best == math.MaxInt {
		return slices.Max(jobFree[:])
	}
	return best
}

func TestMakespanIsThatOfEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 2))
	for _, horizon := range []string{"", "param horizon := Infinity;"} {
		var jobs [size][]step
		var data strings.Builder
		data.WriteString("data; set Jobs := 0 1 2; set Machines := 0 1 2; param steps := 3; " + horizon + " param: machine takes :=")
		for j := range jobs {
			for s, machine := range r.Perm(size) {
				jobs[j] = append(jobs[j], step{machine, 1 + r.IntN(9)})
				fmt.Fprintf(&data, "\n%d %d %d %d", j, s+1, machine, jobs[j][s].takes)
			}
		}
		m := exampletest.Compile(t, "jobshop.mod", exampletest.File(t, "drawn.dat", []byte(data.String()+";"))).Model
		want := float64(shortest(jobs, [size]int{}, [size]int{}))
		if got := exampletest.Optimum(t, m); math.Abs(got-want) > 1e-6 || m.Open != nil != (horizon != "") {
			t.Errorf("%s\ngot %v with %d rows that lack an M; want %v", &data, got, len(m.Open), want)
		}
		m, err := decomp.Dualize(m, []string{"one_at_a_time", "makespan_row"})
		if err != nil {
			t.Fatal(err)
		}
		exampletest.Enclose(t, m, decomp.Auto, 0, want)
	}
}
