package numerics

import "github.com/vprpc/vprpc/model"

// Ordinary reports whether [Condition] would leave m's rows and columns in their units, and look for no big M.
func Ordinary(m *model.Model) bool { return ordinary(m) }

// IsRounded reports whether [Condition] may take a value for the simple fraction beside it.
func IsRounded(value float64) bool { return isRounded(value) }
