package highs_test

import (
	"testing"

	"github.com/vprpc/vprpc/internal/solvertest"
)

func TestConformance(t *testing.T) {
	solvertest.Run(t, solvertest.Highs(t), solvertest.Config{Rounds: 300})
}
