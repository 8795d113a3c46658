package numerics

import (
	"math"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// Tolerant is [Condition] for a model that is [Ordinary], and leaves its costs alone.
func Tolerant(m *model.Model) *model.Model { return tolerate(m) }

// Allowance returns the most by which [Widen] moves a limit of a row with this largest coefficient.
// Half the allowance for rounding is left for the check's own sum.
func Allowance(largest, limit float64) float64 { return tolerance.Row(largest, math.Abs(limit)/2) }
