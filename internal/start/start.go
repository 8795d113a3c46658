// Package start checks the point that a caller gives a search to begin from.
package start

import (
	"errors"
	"fmt"

	"github.com/vprpc/vprpc/model"
)

// Check returns an error unless point is nil or a feasible solution of m.
func Check(m *model.Model, point []float64) error {
	switch {
	case point == nil:
		return nil
	case len(point) != m.NumCols():
		return fmt.Errorf("the start has %d values, but the model has %d columns", len(point), m.NumCols())
	case !m.Feasible(point):
		return errors.New("the start is not a feasible solution of the model")
	}
	return nil
}
