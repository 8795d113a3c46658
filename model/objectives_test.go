package model_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/model"
)

func twoColumns(objectives ...model.Objective) *model.Model {
	m := &model.Model{Objectives: objectives}
	m.AddColumn(0, 0, 1, false)
	m.AddColumn(0, 0, 1, false)
	return m
}

func TestTurnsBlendObjectivesOfOnePriority(t *testing.T) {
	m := twoColumns()
	m.SetObjectives([]model.Objective{
		{Name: "last", Columns: []int32{0}, Coefs: []float64{1}, Priority: -1, Weight: -3},
		{Name: "gain", Maximize: true, Constant: 1, Columns: []int32{1, 0}, Coefs: []float64{2, 1}, Priority: 2, Weight: 2, AbsTol: 0.5},
		{Name: "loss", Constant: 5, Columns: []int32{0}, Coefs: []float64{2}, Priority: 2, Weight: 1, RelTol: 0.1},
	})
	want := []model.Objective{
		{Name: "gain_loss", Maximize: true, Constant: -3, Columns: []int32{1}, Coefs: []float64{4}, Priority: 2, Weight: 1, AbsTol: 0.5, RelTol: 0.1},
		{Name: "last", Columns: []int32{0}, Coefs: []float64{-3}, Priority: -1, Weight: 1},
	}
	if got := m.Turns(); !reflect.DeepEqual(got, want) {
		t.Errorf("turns %+v, want %+v", got, want)
	}
	point := []float64{1, 1}
	last := m.WithObjective(want[1])
	if !m.Maximize || m.Objective(point) != 1 || last.Maximize || last.Objective(point) != -3 || m.Objectives[1].Value(point) != 4 {
		t.Errorf("the first turn's model is %+v, and the last's %+v", m, last)
	}
}

func TestValidateChecksObjectives(t *testing.T) {
	for want, o := range map[string]model.Objective{
		"weight 0":       {},
		"column 2 of 2":  {Weight: 1, Columns: []int32{2}, Coefs: []float64{1}},
		"0 coefficients": {Weight: 1, Columns: []int32{1}},
		"tolerances -1":  {Weight: 1, AbsTol: -1},
	} {
		if err := twoColumns(o).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
