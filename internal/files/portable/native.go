package portable

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/files/names"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/reformulate"
	"github.com/vprpc/vprpc/model"
)

// Sections is what a file has in the sections that only some solvers read.
type Sections struct {
	// Indicators has, by the file's row, the condition under which that row holds.
	Indicators map[int]reformulate.NativeIndicator
	// Sets and Objectives have their names in the file.
	Sets []reformulate.NativeSet
	// Semi marks the columns that may be 0 as well as within their bounds.
	Semi map[int]bool
	// Objectives is empty unless there are several turns. Then it replaces the model's cost.
	Objectives []Objective
}

// Objective is one of several. It has the sense of the file, a whole priority, and no constant.
type Objective struct {
	model.Objective
	// Cost has an entry for each of the file's columns.
	Cost []float64
}

// For lays out m for a format, with or without [Sections]. Without them it refuses a model that needs them.
func For(m *model.Model, format Format, native bool) (*File, error) {
	if native {
		return newNative(m, format), nil
	}
	if err := CheckPlain(m); err != nil {
		return nil, err
	}
	return New(m, format), nil
}

// CheckPlain returns an error unless linear rows and one objective can hold m.
func CheckPlain(m *model.Model) error {
	if turns := len(m.Turns()); turns > 1 {
		return fmt.Errorf("the model's objectives are optimised in %d turns, which a plain file cannot say: "+
			"--native writes them for Gurobi and CPLEX, and --objective NAME writes one", turns)
	}
	err := reformulate.Unbounded(m)
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		d.Notes = append(d.Notes, "--native writes indicator rows, which need no bound")
	}
	return err
}

func newNative(m *model.Model, format Format) *File {
	s := reformulate.Native(m)
	plain, several := *s.Model, len(m.Turns()) > 1
	if several && slices.ContainsFunc(m.Objectives, func(o model.Objective) bool { return o.Constant != 0 }) {
		plain.Constant = 1 // This makes the column that carries each of theirs.
	}
	f := New(&plain, format)
	f.Indicators, f.Semi = map[int]reformulate.NativeIndicator{}, map[int]bool{}
	byOrigin := map[int]reformulate.NativeIndicator{}
	for _, indicator := range s.Indicators {
		byOrigin[int(indicator.Row)] = indicator
	}
	for i := range f.Model.NumRows() {
		if indicator, found := byOrigin[f.Origin(i)]; found {
			f.Indicators[i] = indicator
		}
	}
	for _, j := range s.SemiContinuous {
		f.Semi[int(j)] = true
	}
	taken := new(names.Table)
	for i := range f.Rows.Len() {
		taken.Intern(f.Rows.Bytes(i))
	}
	spell := func(name string) string {
		at, _ := taken.Intern(taken.Unused(names.AppendVerbatim(nil, name), names.RowLimit, taken.Len()+1))
		return taken.Name(at)
	}
	if several {
		f.addObjectives(m, spell)
	} else {
		taken.Intern([]byte(f.Objective))
	}
	for _, set := range s.Sets {
		// Solvers refuse equal weights, though the order does not matter where they are allowed.
		if set.Name = spell(set.Name); len(slices.Compact(slices.Clone(set.Weights))) < len(set.Weights) {
			set.Weights = make([]float64, len(set.Columns))
			for k := range set.Weights {
				set.Weights[k] = float64(k + 1)
			}
		}
		f.Sets = append(f.Sets, set)
	}
	return f
}

func (f *File) addObjectives(m *model.Model, spell func(string) string) {
	turns := m.Turns()
	ranked := slices.ContainsFunc(turns, func(o model.Objective) bool {
		return o.Priority != math.Trunc(o.Priority) || math.Abs(o.Priority) > math.MaxInt32
	})
	for _, o := range m.Objectives {
		cost := make([]float64, f.Model.NumCols())
		for k, j := range o.Columns {
			cost[j] += o.Coefs[k]
		}
		if o.Constant != 0 {
			cost[len(cost)-1] = o.Constant
		}
		if o.Name = spell(o.Name); o.Maximize != m.Maximize {
			o.Weight = 0 - o.Weight
		}
		if ranked {
			o.Priority = float64(len(turns) - slices.IndexFunc(turns, func(turn model.Objective) bool { return turn.Priority == o.Priority }))
		}
		f.Objectives = append(f.Objectives, Objective{o, cost})
	}
	f.notef("the file has %d objectives, as only Gurobi and CPLEX read them", len(f.Objectives))
}
