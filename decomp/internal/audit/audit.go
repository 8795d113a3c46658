// Package audit lets a test hear what the solvers of blocks and of Benders
// subproblems claim in a real run. Package nearmiss holds the claims to the MIP
// solver afterwards, so that the run keeps its pace.
package audit

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Claim is one answer. Nothing that it holds may change afterwards.
type Claim struct {
	// Solver names who answered.
	Solver string
	// Model is the problem that was put, to be minimised.
	Model *model.Model
	// Rules adds its pairs and charges to Model.
	Rules solver.Request
	// Held fixes some columns of Model.
	Held map[int32]float64
	// Bound is said to be at most the cost of any solution; +Inf if there is none.
	Bound float64
	// Points are said to keep the rows.
	Points [][]float64
}

// Log collects claims. It is safe for concurrent use, and a nil Log ignores them.
type Log struct {
	mu     sync.Mutex
	claims []Claim
}

type key struct{}

// Start returns a context under which a run records its claims in the log.
func Start(ctx context.Context) (context.Context, *Log) {
	log := &Log{}
	return context.WithValue(ctx, key{}, log), log
}

// Of returns the log of a run, or nil if it is not audited.
func Of(ctx context.Context) *Log {
	log, _ := ctx.Value(key{}).(*Log)
	return log
}

// Record adds a claim.
func (l *Log) Record(claim Claim) {
	if l == nil {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.claims = append(l.claims, claim)
}

// RecordProbe adds what a [solver.Prober] said of each binary of the claim's model, held or not.
func (l *Log) RecordProbe(claim Claim, atZero, atOne []float64) {
	for j, integer := range claim.Model.Integer {
		lower, upper := claim.Model.ColLower[j], claim.Model.ColUpper[j]
		for value, bound := range []float64{atZero[j], atOne[j]} {
			if integer && 0 <= lower && lower <= float64(value) && float64(value) <= upper && upper <= 1 {
				claim.Held, claim.Bound = map[int32]float64{int32(j): float64(value)}, bound
				l.Record(claim)
			}
		}
	}
}

// Claims returns those recorded so far.
func (l *Log) Claims() []Claim {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.claims)
}

// Priced returns a block within a box, at prices of which +Inf holds a column at 0, and −Inf at 1 for nothing.
func Priced(block *model.Model, box bounds.Box, prices []float64) *model.Model {
	m := *block
	box = box.Clone()
	m.Maximize, m.Constant, m.Cost, m.ColLower, m.ColUpper = false, 0, slices.Clone(prices), box.Lower, box.Upper
	for j, price := range prices {
		if math.IsInf(price, 1) {
			m.Cost[j], m.ColUpper[j] = 0, min(m.ColUpper[j], 0)
		} else if math.IsInf(price, -1) {
			m.Cost[j], m.ColLower[j] = 0, 1
		}
	}
	return &m
}
