package smps

import (
	"math"

	"github.com/vprpc/vprpc/model"
)

// FirstStage is the number of the model's columns, from the first on, that are decided before the scenario is known.
func (f *Form) FirstStage() int { return len(f.Program.cols[firstStage]) }

// Costs returns what a point of the model costs in each scenario, all stages together.
func (f *Form) Costs(point []float64) []float64 {
	p := f.tree
	// sums has, for each node, the cost of the stages from the second to its own.
	sums := make([][]float64, len(f.layers))
	for at := range f.nodes {
		sum := 0.0
		if at.stage > firstStage {
			sum = sums[at.stage-1][at.path[at.stage-1]]
			for _, j := range p.cols[at.stage] {
				sum += at.cost[j] * point[f.col(j, at.path)]
			}
		}
		// What the first stage costs may be known only at the end.
		if at.stage == p.lastStage() {
			sum += at.constant
			for k, j := range p.cols[firstStage] {
				sum += at.cost[j] * point[k]
			}
		}
		sums[at.stage] = append(sums[at.stage], sum)
	}
	return sums[len(sums)-1]
}

// Recourse makes the second stage of any scenario of a two-stage program, for one first-stage decision. One goroutine uses it at a time.
type Recourse struct {
	data *realization
	// decision has a value for each of the core's columns, and 0 in the second stage.
	decision []float64
}

// Recourse fixes the first stage at its values in a point of the model.
func (f *Form) Recourse(point []float64) *Recourse {
	p := f.Program
	r := &Recourse{data: p.newRealization(), decision: make([]float64, len(p.colStage))}
	for at, j := range p.cols[firstStage] {
		if r.decision[j] = point[at]; p.core.Model.Integer[j] {
			r.decision[j] = math.Round(point[at])
		}
	}
	return r
}

// Model returns a scenario's second stage. Its constant includes the first
// stage's cost, so that its optimum is all that the decision costs there.
func (r *Recourse) Model(scenario Scenario) *model.Model {
	const secondStage = firstStage + 1
	data, p := r.data, r.data.p
	data.become(scenario.picks())
	m := &model.Model{Maximize: p.core.Model.Maximize, Constant: data.constant}
	for _, j := range p.cols[firstStage] {
		m.Constant += data.cost[j] * r.decision[j]
	}
	for _, j := range p.cols[secondStage] {
		lower, upper := data.colBounds(j)
		m.AddColumn(data.cost[j], lower, upper, p.core.Model.Integer[j])
	}
	var places []int32
	for _, i := range p.rows[secondStage] {
		cols, coefs := data.matrix.Line(int(i))
		places = places[:0]
		for _, j := range cols {
			if p.colStage[j] == secondStage {
				places = append(places, p.colPlace[j])
			}
		}
		lower, upper := data.rowBounds(i)
		used := data.matrix.Dot(int(i), r.decision)
		m.AddRow(lower-used, upper-used, places, coefs[len(cols)-len(places):])
	}
	return m
}
