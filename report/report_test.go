package report

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/decomp/stochastic"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

const hostile = `</td></title><script>document.title='owned'</script><img src=x onerror="alert(1)">`

// samplePage returns a solved model whose blocks' columns and rows are dealt
// out in turn, so that only a reordering shows them. Everything has the one name.
func samplePage(name string, blocks, width, linking int) solved {
	random := rand.New(rand.NewPCG(1, 2))
	m := &model.Model{ObjectiveName: name, Symbols: []model.Symbol{{Text: name}}}
	run := &decomp.Result{
		Method: "auto", Status: solver.Feasible, Objective: 110, Bound: 100,
		Phases:     []decomp.Phase{{Name: "neighbourhoods by branch and price", Time: 7 * time.Second}, {Name: "repair", Time: 2 * time.Second}},
		BlockTimes: []decomp.Phase{{Name: "facility location", Time: 5 * time.Second}},
		Advice:     []string{"In a brief trial, dualizing " + name + " did much better than this split."},
	}
	plan := &vprpc.Plan{Plan: decomp.Plan{Blocks: make([]decomp.Block, blocks)}, Reasons: slices.Repeat([]string{name}, blocks), Warnings: []string{name}}
	for j := range blocks * width {
		block := &plan.Blocks[j%blocks]
		block.Name, block.Solver = name, "knapsack"
		block.Cols = append(block.Cols, m.AddColumn(1, 0, 9, true))
		block.Rows = append(block.Rows, m.AddRow(0, 9, []int32{int32(j)}, []float64{1}))
		run.Values = append(run.Values, float64(random.IntN(3)))
	}
	run.Multipliers = make([]float64, m.NumRows())
	for k := range linking {
		m.AddRow(math.Inf(-1), 50, []int32{int32(k), int32(linking + random.IntN(m.NumCols()-linking))}, []float64{2, 3})
		run.Multipliers = append(run.Multipliers, -float64(k))
	}
	m.Variables = []model.Family{{Name: name, Count: m.NumCols(), Dim: 1, Keys: make([]int32, m.NumCols())}}
	m.Constraints = []model.Family{{Name: name, Count: m.NumRows(), Dim: 1, Keys: make([]int32, m.NumRows())}}
	for k := range 50 * blocks {
		done := float64(k+1) / float64(50*blocks)
		run.History = append(run.History, decomp.Progress{Elapsed: time.Duration(done * 10e9), Bound: 100 * done, Objective: 110 / done})
	}
	outcome := &stochastic.Outcome{FirstStage: []int32{0, 1, 2, 3, 4, 5}, Estimate: &stochastic.Estimate{Scenarios: 2000, Mean: 112, Low: 111, High: 113}}
	for s := range blocks {
		outcome.Scenarios = append(outcome.Scenarios, stochastic.Scenario{Name: name, Probability: 1 / float64(blocks), Cost: float64(100 + s*s)})
	}
	return solved{m, plan, run, name, outcome}
}

type solved struct {
	model   *model.Model
	plan    *vprpc.Plan
	run     *decomp.Result
	title   string
	outcome *stochastic.Outcome
}

func render(t *testing.T, page solved) []byte {
	t.Helper()
	var html bytes.Buffer
	prepared, err := New(page.model, page.plan, Options{Title: page.title, Footer: page.title, Sample: page.title})
	if err == nil {
		err = prepared.WriteStochastic(&html, page.run, page.outcome)
	}
	if err != nil {
		t.Fatal(err)
	}
	return html.Bytes()
}

func TestAMillionColumnsStayUnderTwoMegabytes(t *testing.T) {
	if size := len(render(t, samplePage(hostile, 2000, 500, 300_000))); size > 2_000_000 {
		t.Errorf("the page has %d bytes", size)
	}
}

func TestThePictureIsBlockDiagonalUnderABorder(t *testing.T) {
	page := samplePage("x", 4, 30, 5)
	prepared, err := New(page.model, page.plan, Options{})
	if err != nil {
		t.Fatal(err)
	}
	drawn := prepared.structure.Picture
	_, encoded, _ := strings.Cut(string(drawn.Image), ",")
	img, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(encoded)))
	if err != nil {
		t.Fatal(err)
	}
	top, inked := int(drawn.Top), map[string]bool{}
	for y := range pictureHeight {
		for x := range pictureWidth {
			switch _, _, _, alpha := img.At(x, y).RGBA(); {
			case alpha == 0:
			case y < top:
				inked["border"] = true
			default:
				inked[fmt.Sprint(4*(y-top)/(pictureHeight-top), 4*x/pictureWidth)] = true
			}
		}
	}
	if want := map[string]bool{"border": true, "0 0": true, "1 1": true, "2 2": true, "3 3": true}; !reflect.DeepEqual(inked, want) {
		t.Errorf("inked parts: %v", inked)
	}
}

func TestDearestRowsComeFirstWithTheirSlack(t *testing.T) {
	m := &model.Model{}
	m.AddColumn(0, 0, 9, false)
	for _, upper := range []float64{10, 7, 6} {
		m.AddRow(math.Inf(-1), upper, []int32{0}, []float64{2})
	}
	got := dearestRows(m, []float64{1, 0, -4}, []float64{3})
	if want := []pricedRow{{"R3", "<= 6", -4, 6, 0}, {"R1", "<= 10", 1, 6, 4}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestChartKeepsTheEndReadable(t *testing.T) {
	nan := math.NaN()
	c := drawChart([]sample{{0, nan, 1e6}, {1, 90, 120}, {2, 100, 110}, {4, 100, 110}})
	if !c.Clipped || c.Bound.End-c.Best.End < 10 || !strings.HasPrefix(c.Bound.Path, "M250 ") {
		t.Errorf("got %+v", c)
	}
}

func TestTheHistogramHoldsEveryScenario(t *testing.T) {
	outcome := stochastic.Outcome{Scenarios: []stochastic.Scenario{{Probability: 0.6, Cost: 10}, {Probability: 0.3999, Cost: 10.5}, {Probability: 0.0001, Cost: 34}}}
	bins := stagesOf(&model.Model{}, nil, &outcome).Histogram.Bins
	if len(bins) != 2 || bins[0].From != 10 || bins[1].To != 34 || math.Abs(bins[0].Probability-0.9999) > 1e-12 || bins[1].Height < 1 {
		t.Errorf("got %+v", bins)
	}
	outcome.Scenarios = outcome.Scenarios[:1]
	if h := stagesOf(&model.Model{}, nil, &outcome).Histogram; h != nil {
		t.Errorf("one cost has the histogram %+v", h)
	}
}

func TestRunsWithFewFiguresStillRender(t *testing.T) {
	nan := math.NaN()
	for _, history := range [][]decomp.Progress{nil, {{Bound: nan, Objective: nan}}, {{}}, {{Elapsed: time.Second, Bound: 1e300, Objective: nan}}} {
		html := render(t, solved{&model.Model{}, &vprpc.Plan{}, &decomp.Result{Status: solver.Unknown, Objective: nan, Bound: nan, History: history}, "", nil})
		for _, fault := range []string{"NaN", "Inf", "ZgotmplZ"} {
			if bytes.Contains(html, []byte(fault)) {
				t.Errorf("history %v: the page holds %s", history, fault)
			}
		}
	}
}

func TestAPlanOrResultOfAnotherModelIsRefused(t *testing.T) {
	small, large := samplePage("x", 2, 3, 1), samplePage("x", 4, 3, 1)
	if _, err := New(small.model, large.plan, Options{}); !strings.Contains(fmt.Sprint(err), "another model") {
		t.Errorf("the plan: %v", err)
	}
	page, err := New(small.model, small.plan, Options{})
	if err == nil {
		err = page.Write(io.Discard, large.run)
	}
	if !strings.Contains(fmt.Sprint(err), "the result is of another model") {
		t.Errorf("the result: %v", err)
	}
}
