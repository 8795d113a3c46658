package numerics

import (
	"github.com/vprpc/vprpc/model"
)

// Tolerant is [Condition] for a model that is [Ordinary], and leaves its costs alone.
func Tolerant(m *model.Model) *model.Model { return tolerate(m) }
