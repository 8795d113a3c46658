package smallmip_test

import (
	"testing"

	"github.com/vprpc/vprpc/internal/engine/simplex"
	"github.com/vprpc/vprpc/internal/smallmip"
	"github.com/vprpc/vprpc/model"
)

// A caller that has fixed every column must still learn that its point is a solution.
func TestAModelWithNoColumnsHasASolution(t *testing.T) {
	m := &model.Model{}
	search := smallmip.Search{Model: m, LP: simplex.Of(m), Cutoff: 1, MostNodes: 10}
	if outcome, err := search.Run(t.Context()); err != nil || !outcome.Complete || outcome.Values == nil {
		t.Errorf("the outcome is %+v, with the error %v", outcome, err)
	}
}
