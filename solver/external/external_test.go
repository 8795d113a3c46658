package external_test

import (
	"testing"

	"github.com/vprpc/vprpc/internal/solvertest"
	"github.com/vprpc/vprpc/internal/testenv"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/external"
)

func mustNew(t *testing.T, name string) solver.Solver {
	t.Helper()
	s, err := external.New(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestCBC(t *testing.T) {
	testenv.Program(t, "cbc")
	solvertest.Run(t, mustNew(t, "cbc"), solvertest.Config{Rounds: 25})
}

func TestGLPK(t *testing.T) {
	testenv.Program(t, "glpsol")
	solvertest.Run(t, mustNew(t, "glpk"), solvertest.Config{Rounds: 40, IgnoresNodeLimit: true})
}

// Debian 12 has no SCIP, so this test alone may skip in CI.
func TestSCIP(t *testing.T) {
	s, err := external.New("scip")
	if err != nil {
		t.Skip(err)
	}
	solvertest.Run(t, s, solvertest.Config{Rounds: 25})
}
