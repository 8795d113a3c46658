package main

import (
	"fmt"
	"io"

	"github.com/vprpc/vprpc/cmd/vprpc/internal/console"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// objectiveResult is one entry of "objectives" in the JSON result.
type objectiveResult struct {
	Name     string        `json:"name"`
	Sense    string        `json:"sense"`
	Priority figure        `json:"priority"`
	Weight   figure        `json:"weight"`
	Status   solver.Status `json:"status"`
	Value    figure        `json:"value"`
	Bound    figure        `json:"bound"`
}

func objectiveResults(m *model.Model, turns []solver.Turn, values []float64) (results []objectiveResult) {
	for _, o := range solver.Standings(m, turns, values) {
		results = append(results, objectiveResult{o.Name, o.Sense(), figure(o.Priority), figure(o.Weight), o.Status, figure(o.Value), figure(o.Bound)})
	}
	return results
}

func printObjectives(w io.Writer, objectives []objectiveResult) {
	if len(objectives) == 0 {
		return
	}
	rows := [][]string{{"objective", "priority", "value", "bound", "status"}}
	for _, o := range objectives {
		rows = append(rows, []string{
			o.Sense + " " + o.Name, summary.Number(float64(o.Priority)), summary.Number(float64(o.Value)), summary.Number(float64(o.Bound)), string(o.Status),
		})
	}
	fmt.Fprintln(w)
	console.Table(w, "lrrrl", rows)
}
