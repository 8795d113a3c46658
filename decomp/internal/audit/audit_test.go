package audit_test

import (
	"math"
	"slices"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/audit"
	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/model"
)

func TestProbesBecomeClaimsOnFreeBinaries(t *testing.T) {
	block := &model.Model{}
	for range 3 {
		block.AddColumn(0, 0, 1, true)
	}
	priced := audit.Priced(block, bounds.Of(block), []float64{math.Inf(1), 2, math.Inf(-1)})
	if !slices.Equal(priced.ColLower, []float64{0, 0, 1}) || !slices.Equal(priced.ColUpper, []float64{0, 1, 1}) {
		t.Fatalf("the bounds are %v and %v", priced.ColLower, priced.ColUpper)
	}
	ctx, log := audit.Start(t.Context())
	audit.Of(t.Context()).Record(audit.Claim{})
	audit.Of(ctx).RecordProbe(audit.Claim{Model: priced}, []float64{0, 0, 0}, []float64{9, 2, 9})
	if claims := log.Claims(); len(claims) != 4 || claims[2].Bound != 2 || claims[2].Held[1] != 1 {
		t.Errorf("the claims are %+v", claims)
	}
}
