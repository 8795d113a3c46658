package benders

import (
	"context"
)

func (t *tree) round(ctx context.Context, x []float64) error { return nil }
