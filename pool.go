package vprpc

import (
	"math"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
)

// Pool keeps the best distinct solutions that a search meets: give its Offer as the
// Met of the options. Solutions are distinct if an integer column differs, or in an
// LP any column. Several objectives rank them by priority. It is safe for concurrent use.
type Pool struct {
	model *model.Model
	size  int
	// turns is empty for a model with one objective.
	turns   []model.Objective
	integer bool

	mu sync.Mutex
	// kept has the best first.
	kept []ranked
}

// ranked is a solution with its objectives, each as one to minimise.
type ranked struct{ values, costs []float64 }

// NewPool returns an empty pool for size solutions of m.
func NewPool(m *model.Model, size int) *Pool {
	return &Pool{model: m, size: max(size, 1), turns: m.Turns(), integer: m.HasIntegers()}
}

// Offer keeps a copy of a point if it is feasible and among the best.
func (p *Pool) Offer(point []float64) {
	if len(point) != p.model.NumCols() {
		return
	}
	offered := p.rank(p.model.Completed(numerics.Cleaned(p.model, point)))
	p.mu.Lock()
	defer p.mu.Unlock()
	// It goes after its equals, so that one which is met again changes nothing.
	at := len(p.kept)
	for at > 0 && offered.beats(p.kept[at-1]) {
		at--
	}
	isTwin := func(other ranked) bool { return p.same(offered.values, other.values) }
	if at == p.size || slices.ContainsFunc(p.kept[:at], isTwin) || !p.model.Feasible(offered.values) {
		return
	}
	p.kept = slices.Insert(slices.DeleteFunc(p.kept, isTwin), at, offered)
	p.kept = p.kept[:min(len(p.kept), p.size)]
}

// Solutions returns best, which is the search's result, and after it the best of the others. It returns nil if best is.
func (p *Pool) Solutions(best []float64) [][]float64 {
	if best == nil {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	all, completed := [][]float64{best}, p.model.Completed(best)
	for _, other := range p.kept {
		if len(all) < p.size && !p.same(completed, other.values) {
			all = append(all, other.values)
		}
	}
	return all
}

func (p *Pool) rank(values []float64) ranked {
	costs := []float64{numerics.Sense(p.model) * p.model.Objective(values)}
	for _, turn := range p.turns[min(1, len(p.turns)):] {
		cost := turn.Value(values)
		if turn.Maximize {
			cost = -cost
		}
		costs = append(costs, cost)
	}
	return ranked{values, costs}
}

func (r ranked) beats(other ranked) bool {
	for k, cost := range r.costs {
		if math.Abs(cost-other.costs[k]) > tolerance.Margin(tolerance.Noise, cost) {
			return cost < other.costs[k]
		}
	}
	return false
}

func (p *Pool) same(a, b []float64) bool {
	for j, value := range a {
		if (p.model.Integer[j] || !p.integer) && !tolerance.Within(value, b[j], b[j]) {
			return false
		}
	}
	return true
}
