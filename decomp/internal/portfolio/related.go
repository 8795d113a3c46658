package portfolio

import (
	"math"
	"math/rand/v2"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

// fixUnrelated frees a share of the best solution's choices that stand in each other's way, and holds the rest.
// It finds them by a random walk over the rows, through the columns that this solution or the averaged point uses.
// In a schedule that frees a stretch of time, and in routing a district.
func (n *neighbourhood) fixUnrelated(box bounds.Box, g *guide, byCol *model.Sparse, best []float64, random *rand.Rand) {
	const inUse, stepsPerChoice = 0.01, 200
	s := g.problem.Structure
	m, average := s.Model, g.problem.Lift(g.dual.Average(nil))
	isChoice := func(j int32) bool { return m.Integer[j] && best[j] != 0 }
	used, choices := make([][]int32, m.NumRows()), 0
	// The walk begins at a choice, the likelier the less the averaged point agrees with it.
	first, earliest := int32(-1), math.Inf(1)
	for j := range int32(len(best)) {
		if best[j] == 0 && math.Abs(average[j]) < inUse {
			continue
		}
		rows, _ := byCol.Line(int(j))
		for _, i := range rows {
			used[i] = append(used[i], j)
		}
		if isChoice(j) && len(rows) > 0 {
			choices++
			if at := random.ExpFloat64() / (inUse + min(math.Abs(best[j]-average[j]), 1)); at < earliest {
				first, earliest = j, at
			}
		}
	}
	if first < 0 {
		return
	}
	reached, visited, touched := []int32{first}, make([]bool, len(best)), make([]bool, len(s.Blocks))
	visited[first] = true
	wanted := 2 + int(n.size*float64(choices))
	for freed, steps := 1, stepsPerChoice*wanted; freed < wanted && steps > 0; steps-- {
		// Earlier columns are likelier, which keeps the walk near its start.
		rows, _ := byCol.Line(int(reached[int(random.Float64()*random.Float64()*float64(len(reached)))]))
		neighbours := used[rows[random.IntN(len(rows))]]
		if j := neighbours[random.IntN(len(neighbours))]; !visited[j] && (best[j] != 0 || random.Float64() < 3*math.Abs(average[j])) {
			if reached, visited[j] = append(reached, j), true; isChoice(j) {
				freed++
			}
		}
	}
	for _, j := range reached {
		if b := s.BlockOf[j]; b != model.NoBlock {
			touched[b] = true
		}
	}
	for j := range int32(len(best)) {
		if b := s.BlockOf[j]; m.Integer[j] && !visited[j] && b != model.NoBlock && (best[j] != 0 || !touched[b]) {
			box.Fix(j, best[j])
		}
	}
}
