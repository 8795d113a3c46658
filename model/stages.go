package model

import "slices"

// LastStage is the highest number that a stage may have.
const LastStage = 1_000_000

// SetStages takes a stage for each column, as [Model.StageOf] has them, and keeps the slice. Columns
// that are in the master already are in stage 1. The earliest stage then is the master.
func (m *Model) SetStages(stageOf []int32) {
	for j, master := range m.Master {
		if master {
			stageOf[j] = 1
		}
	}
	m.StageOf = stageOf
	stages := m.Stages()
	if len(stages) > 0 && stages[0] > 0 {
		m.Master = make([]bool, len(stageOf))
		for j, stage := range stageOf {
			m.Master[j] = stage == stages[0]
		}
	}
	if len(stages) <= 2 {
		m.StageOf = nil
	}
}

// Stages lists the values of [Model.StageOf] in the order of time.
func (m *Model) Stages() (stages []int32) {
	if len(m.StageOf) == 0 {
		return nil
	}
	used := make([]bool, slices.Max(m.StageOf)+1)
	for _, stage := range m.StageOf {
		used[stage] = true
	}
	for k := range used {
		if stage := (k + 1) % len(used); used[stage] {
			stages = append(stages, int32(stage))
		}
	}
	return stages
}
