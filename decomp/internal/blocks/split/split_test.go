package split_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/decomp/internal/blocks/split"
	"github.com/vprpc/vprpc/model"
)

// chain has six columns, the rows 0+1, 1+2 and 3+4, an empty row, and the dualized row 2+3+5.
func chain() *model.Model {
	m := &model.Model{}
	for range 6 {
		m.AddColumn(1, 0, 1, true)
	}
	for _, cols := range [][]int32{{0, 1}, {1, 2}, {3, 4}, {}, {2, 3, 5}} {
		m.AddRow(math.Inf(-1), 1, cols, slices.Repeat([]float64{1}, len(cols)))
	}
	m.Dualized = []bool{false, false, false, false, true}
	return m
}

func TestKeptRowsMakeTheBlocks(t *testing.T) {
	m := chain()
	m.Block, m.BlockNames = []int32{-1, -1, -1, -1, 0, -1}, []string{"late"}
	s, err := split.New(m)
	want := []split.Block{{Name: "late", Cols: []int32{3, 4}, Rows: []int32{2}}, {Name: "#2", Cols: []int32{0, 1, 2}, Rows: []int32{0, 1}}}
	if err != nil || !reflect.DeepEqual(s.Blocks, want) || !slices.Equal(s.MasterVars, []int32{5}) || !slices.Equal(s.Empty, []int32{3}) || !slices.Equal(s.Linking, []int32{4}) {
		t.Fatalf("got %+v, %v", s, err)
	}
	if cols, _ := s.BlockModel(0).Matrix.Line(0); !slices.Equal(cols, []int32{0, 1}) || s.Contradictory() {
		t.Errorf("the first block's row holds %v; contradictory: %v", cols, s.Contradictory())
	}
	if m.RowUpper[3] = -1; !s.Contradictory() {
		t.Error("an empty row that excludes 0 went unnoticed")
	}
}

func TestARowThatTiesTwoBlocksIsNamed(t *testing.T) {
	m := chain()
	m.Block, m.BlockNames = []int32{0, -1, 1, -1, -1, -1}, []string{"a", "b"}
	if _, err := split.New(m); err == nil || !strings.Contains(err.Error(), "R2 is not dualized, but it ties block a to block b") || !strings.Contains(err.Error(), "C2 is tied by other rows to block a") {
		t.Errorf("got %v", err)
	}
}

func TestPricesHaveTheSignsThatRowsAllow(t *testing.T) {
	s, _ := split.New(chain())
	if got := s.Prices([]int32{0, 1, 2, 4}, []float64{-2, 3, math.NaN(), 0, math.Inf(-1)}); !slices.Equal(got, []float64{2, 0, 0, 0}) {
		t.Errorf("got %v", got)
	}
}
