package vet

import (
	"context"
	"slices"

	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// withinTolerance looks for a solution that beats a proof, and is feasible only within the
// tolerance of the model's check. A solver's cuts reason exactly, and lose such choices even without presolve.
func (e Engine) withinTolerance(ctx context.Context, m *model.Model, options solver.Options, proof solver.Result) solver.Result {
	// The last share leaves room for the error of a precise solve.
	shares := []float64{0, 0.25, 0.99}
	if m.Open != nil || !slices.Contains(m.Integer, false) || proof.Status != solver.Infeasible && (!m.HasIntegers() || !numerics.LooksCutOff(m)) {
		return proof
	}
	s := setting{Engine: e}.begin(withWholeBounds(m), solver.Options{Gap: options.Gap, Start: proof.Values})
	if _, trivial := Trivial(s.m); trivial {
		return proof
	}
	claim, err := s.Backend(ctx, numerics.Eased(s.m, shares[len(shares)-1]), Request{Options: solver.Options{Gap: options.Gap}, Careful: true})
	if err != nil || claim.Values == nil {
		return proof
	}
	// The solution should lean on the tolerance no more than it must.
	var vertex solver.Result
	var eased *model.Model
	found := slices.ContainsFunc(shares, func(share float64) bool {
		eased = numerics.Eased(s.m, share)
		vertex, err = s.Backend(ctx, numerics.WithIntegersFixed(eased, claim.Values), Request{Precise: true})
		return err == nil && vertex.Values != nil && s.offer(vertex.Values)
	})
	if !found || proof.Values != nil && !s.refutes(proof.Bound) {
		return proof
	}
	if proof.Values != nil {
		// A gain that the proof's own integers make by leaning as far is no gain.
		same, err := s.Backend(ctx, numerics.WithIntegersFixed(eased, proof.Values), Request{Precise: true})
		if err != nil || same.Values != nil && !s.refutes(m.Objective(same.Values)) {
			return proof
		}
	}
	if options.Improved != nil {
		options.Improved(slices.Clone(s.best.Values))
	}
	if !s.integer && vertex.Status == solver.Optimal {
		s.best.Status, s.best.Bound, s.best.Duals = solver.Optimal, s.best.Objective, vertex.Duals
		return s.best
	}
	s.best.Nodes = proof.Nodes + claim.Nodes
	// The bound is taken as far from the solution as it was from the claim, which only leans further.
	s.tighten(claim.Bound + s.best.Objective - m.Objective(claim.Values))
	return s.result()
}
