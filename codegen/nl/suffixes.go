package nl

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/vprpc/vprpc/internal/lang/spell"
	"github.com/vprpc/vprpc/model"
)

// A suffix's kind says what it is on, plus a flag if its values are not integers.
const (
	onVariables = iota
	onConstraints
	onObjectives
	onProblem
	realValued
)

var annotations = map[string]int{"dualize": onConstraints, "block": onVariables, "master": onVariables, "stage": onVariables}

// ofSets lists the suffixes of variables that make special ordered sets.
var ofSets = []string{"sosno", "ref", "sos", "sosref"}

func (r *reader) suffix() {
	h := &r.header
	kind := r.below(2*realValued, "a suffix's kind")
	count, name := r.count("the number of values"), r.name("a suffix's name")
	r.endLine()
	on := kind &^ realValued
	size := [...]int{h.cols, h.rows + h.logicalRows, h.objectives, 1}[on]
	values := r.annotation(name, on, size)
	for range count {
		k, value := r.below(size, "an index"), 0.0
		if kind&realValued != 0 {
			value = r.anyNumber("a value")
		} else {
			value = float64(r.integer("an integer"))
		}
		switch {
		case values == nil:
			r.sosOnRows = r.sosOnRows || name == "sos" && on == onConstraints
		case !isFinite(value):
			r.fail("the suffix %s takes finite numbers, not %v", name, value)
		case value != math.Trunc(value) && name != "ref" && name != "sosref":
			r.fail("the suffix %s takes whole numbers, not %v", name, value)
		case name == "stage" && (value < 0 || value > model.LastStage):
			r.fail("the suffix stage takes numbers from 0 to %d, not %v", model.LastStage, value)
		default:
			values[k] = value
		}
		r.endLine()
	}
}

// annotation returns the room for a suffix's values, or nil if it is none of ours.
func (r *reader) annotation(name string, on, size int) []float64 {
	wanted, ours := annotations[name]
	switch {
	case slices.Contains(ofSets, name) && on == onVariables:
	case !ours:
		if hint := spell.Hint(name, maps.Keys(annotations)); hint != "" {
			r.warnf("the suffix %s is ignored%s", name, hint)
		}
		return nil
	case on != wanted:
		targets := [...]string{"variables", "constraints", "objectives", "the problem"}
		r.warnf("the suffix %s is ignored on %s: it is for %s", name, targets[on], targets[wanted])
		return nil
	}
	if r.suffixes[name] == nil {
		r.suffixes[name] = make([]float64, size)
	}
	return r.suffixes[name]
}

// marks returns where a suffix is not 0, or nil if that is nowhere.
func (r *reader) marks(name string) (marked []bool) {
	for k, value := range r.suffixes[name] {
		if value != 0 {
			if marked == nil {
				marked = make([]bool, len(r.suffixes[name]))
			}
			marked[k] = true
		}
	}
	return marked
}

func (r *reader) annotate() {
	m := r.Model
	m.Dualized, m.Master = r.marks("dualize"), r.marks("master")
	if r.marks("stage") != nil {
		stages := make([]int32, m.NumCols())
		for j, stage := range r.suffixes["stage"] {
			stages[j] = int32(stage)
		}
		m.SetStages(stages)
	}
	if m.Dualized != nil {
		m.Dualized = m.Dualized[:r.header.rows] // The rest are of the logical rows.
	}
	if r.marks("block") == nil {
		return
	}
	values := r.suffixes["block"]
	numbers := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(values))), func(number float64) bool { return number == 0 })
	for _, number := range numbers {
		m.BlockNames = append(m.BlockNames, strconv.FormatFloat(number, 'f', -1, 64))
	}
	m.Block = slices.Repeat([]int32{model.NoBlock}, len(values))
	for j, value := range values {
		if block, declared := slices.BinarySearch(numbers, value); declared {
			m.Block[j] = int32(block)
		}
	}
	if r.findsLinks = m.Dualized == nil && m.Master == nil; r.findsLinks {
		dualizeLinkingRows(m)
	}
}

// dualizeLinkingRows marks each row that has columns of two declared blocks.
func dualizeLinkingRows(m *model.Model) {
	linking := make([]bool, m.NumRows())
	copy(linking, m.Dualized)
	for i := range linking {
		cols, _ := m.Matrix.Line(i)
		first := int32(model.NoBlock)
		for _, j := range cols {
			if block := m.Block[j]; first == model.NoBlock {
				first = block
			} else if block != model.NoBlock && block != first {
				linking[i] = true
			}
		}
	}
	if slices.Contains(linking, true) {
		m.Dualized = linking
	}
}
