package benders

import (
	"encoding/binary"
	"math"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
)

// feasibilityCut is the owner of a cut that says 0 ≥ Constant + Coefs·x.
const feasibilityCut = -1

// cut says that the cost of its owner, a group of parts, is at least
// Constant + Coefs·x over the master columns.
type cut struct {
	subproblems.Cut
	// A cut made before its group was split also owns the next few groups.
	owner, further int
	// scope is the node below which the cut holds, or nil for everywhere.
	scope *node
	// idle counts the master solves since the cut last bound.
	idle int
	// active says that the cut is a row of the master.
	active bool
}

// terms is a sparse row under construction.
type terms struct {
	cols  []int32
	coefs []float64
}

func (t *terms) reset() { t.cols, t.coefs = t.cols[:0], t.coefs[:0] }
func (t *terms) add(col int32, coef float64) {
	t.cols, t.coefs = append(t.cols, col), append(t.coefs, coef)
}

// name is the same for the same terms in the same order.
func (t *terms) name() string {
	var name []byte
	for k, j := range t.cols {
		name = binary.AppendUvarint(binary.AppendUvarint(name, uint64(j)), math.Float64bits(t.coefs[k]))
	}
	return string(name)
}

func sequence(n int) []int32 {
	all := make([]int32, n)
	for k := range all {
		all[k] = int32(k)
	}
	return all
}
