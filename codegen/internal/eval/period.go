package eval

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
	"github.com/vprpc/vprpc/model"
)

// stageOf compiles a variable's @stage, or returns nil.
func (ev *evaluator) stageOf(decl *tree.Decl) func(*machine) int32 {
	if decl.Period == nil {
		return nil
	}
	if ev.model.StageOf == nil {
		ev.model.StageOf = make([]int32, ev.model.NumCols())
	}
	number := ev.number(decl.Period)
	return func(m *machine) int32 {
		stage := number(m)
		if !(stage >= 1 && stage <= model.LastStage && stage == math.Floor(stage)) {
			m.fail(decl.Period, "a stage is a whole number from 1 to %d, not %s", model.LastStage, symbol.FormatNumber(stage))
		}
		return int32(stage)
	}
}

// checkDefinitions refuses a variable whose definition reads a later stage than its own.
func (ev *evaluator) checkDefinitions(stageOf []int32) {
	m := ev.model
	for _, family := range ev.families {
		defined := family.decl.Defines
		if defined == nil || defined.Period == nil || stageOf == nil {
			continue
		}
		for i := family.first; i < family.first+family.count; i++ {
			own, latest := -1, -1
			cols, _ := m.Matrix.Line(i)
			for _, col := range cols {
				switch j := int(col); {
				case j >= len(stageOf):
				case m.VariableOf(j).Name == defined.Name && slices.Equal(m.VariableOf(j).Key(j), m.ConstraintOf(i).Key(i)):
					own = j
				case latest < 0 || stageOf[j] > stageOf[latest]:
					latest = j
				}
			}
			if own >= 0 && latest >= 0 && stageOf[latest] > stageOf[own] {
				panic(&fault{found: diag.List{defined.Period.Span.Faultf(diag.Annotation, "%s is in stage %d, but its definition reads %s of stage %d",
					m.ColName(own), stageOf[own], m.ColName(latest), stageOf[latest])}})
			}
		}
	}
}
