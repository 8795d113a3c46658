package ranks

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/blocks/blocktest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/problemtest"
	"github.com/vprpc/vprpc/decomp/internal/blocks/reduced"
	"github.com/vprpc/vprpc/decomp/internal/colgen"
	"github.com/vprpc/vprpc/decomp/internal/colgen/aggregate"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/model"
)

// goroutines is a [Network] whose ranks are servers in this process.
type goroutines []*Server

func (g goroutines) Start(ctx context.Context, requests [][]byte) (<-chan struct{}, func() [][]byte) {
	replies, done := make([][]byte, len(g)), make(chan struct{})
	var ranks sync.WaitGroup
	for r := 1; r < len(g); r++ {
		request := slices.Clone(requests[r])
		ranks.Go(func() { replies[r] = slices.Clone(g[r].Answer(ctx, request)) })
	}
	go func() {
		ranks.Wait()
		close(done)
	}()
	return done, func() [][]byte {
		<-done
		return replies
	}
}

func threeRanks(t *testing.T, files ...string) (*Link, goroutines) {
	picker, servers := problemtest.Picker(t), make(goroutines, 3)
	for r := range servers {
		servers[r] = NewServer(files, func() (Tools, error) { return Tools{Picker: picker, Threads: 2}, nil })
		t.Cleanup(servers[r].Close)
	}
	return NewLink(servers, len(servers)), servers
}

func agree(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-6*(1+math.Abs(a)) }

func TestBlocksCostTheSameOnAnyRank(t *testing.T) {
	link, servers := threeRanks(t)
	for seed := range uint64(25) {
		p := problemtest.Problem(t, []func(uint64) *model.Model{blocktest.Draw, blocktest.DrawTight, blocktest.DrawSided}[seed%3](seed))
		random := rand.New(rand.NewPCG(seed, 0))
		if p != nil && seed%2 == 1 {
			box := p.ModelBox()
			for j, origin := range p.Origin {
				if p.Binary(int32(j)) && random.IntN(12) == 0 {
					box.Fix(origin, box.Upper[origin]*float64(random.IntN(2)))
				}
			}
			p = p.Narrow(box, math.Inf(1))
		}
		if p == nil || !p.Bounded() {
			continue
		}
		alone, spread := problemtest.Pricers(t, p), reduced.NewPricers(p, problemtest.Picker(t), pricing.Threads(1))
		var set *blockSet
		spread.Spread(func(s dispatch.Set) dispatch.Solver {
			set = link.OpenBlocks(s).(*blockSet)
			return set
		})
		for _, changed := range []float64{0, 0.2, 1} {
			prices := slices.Clone(p.Cost)
			for j := range prices {
				if random.Float64() < changed {
					prices[j] += 10 * random.NormFloat64()
				}
			}
			set.roundTime = time.Hour
			compareBlocks(t, p, prices, alone, spread)
			if set.balance != nil {
				random.Shuffle(len(p.Blocks), func(a, b int) {
					set.balance.owner[a], set.balance.owner[b] = set.balance.owner[b], set.balance.owner[a]
				})
			}
		}
		spread.Close()
	}
	if err := link.CompareFiles(t.Context(), nil, true); err != nil || link.Traffic().Busy == 0 || len(servers[1].blocks) > 0 {
		t.Errorf("the other ranks worked for %v, and one still holds %d sets (%v)", link.Traffic().Busy, len(servers[1].blocks), err)
	}
}

func compareBlocks(t *testing.T, p *reduced.Problem, prices []float64, alone, spread *reduced.Pricers) {
	t.Helper()
	pricesOf := func(b int) []float64 { return prices[p.Blocks[b].From:p.Blocks[b].To] }
	var blocks []int
	for b := range p.Blocks {
		blocks = append(blocks, b)
	}
	want, got := make([]reduced.Answer, len(blocks)), make([]reduced.Answer, len(blocks))
	for pricers, answers := range map[*reduced.Pricers][]reduced.Answer{alone: want, spread: got} {
		for again := true; again; again = pricers.CutShort() {
			if err := pricers.SolveAll(t.Context(), pricing.Threads(1), false, blocks, pricesOf, answers); err != nil {
				t.Fatal(err)
			}
		}
	}
	atZero, atOne := make([]float64, len(prices)), make([]float64, len(prices))
	if err := spread.ProbeAll(t.Context(), pricing.Threads(1), pricesOf, atZero, atOne); err != nil {
		t.Fatal(err)
	}
	for b, answer := range got {
		priced, cost := 0.0, 0.0
		for j, value := range p.Values(b, answer.Solution) {
			priced, cost = priced+prices[j]*value, cost+p.Cost[j]*value
			if probed := []float64{atZero[j], atOne[j]}; answer.Found && p.Binary(j) && probed[int(math.Round(value))] > answer.Bound+1e-5*(1+math.Abs(answer.Bound)) {
				t.Errorf("block %d: the probe %v cuts off the optimum %v", b, probed, answer.Bound)
			}
		}
		if answer.Found != want[b].Found || !agree(answer.Bound, want[b].Bound) || answer.Found && (!agree(priced, answer.Bound) || !agree(cost, answer.Solution.Cost)) {
			t.Errorf("block %d gives %+v, priced at %v, but alone %+v", b, answer, priced, want[b])
		}
	}
}

func TestAnLPMasterPricedOnOtherRanksProvesTheOptimum(t *testing.T) {
	picker := problemtest.Picker(t)
	link, _ := threeRanks(t)
	for seed := range uint64(24) {
		m := []func(uint64) *model.Model{blocktest.Draw, blocktest.DrawTight, blocktest.Draw, blocktest.DrawSided}[seed%4](seed)
		p := problemtest.Problem(t, m)
		if p == nil || !p.Bounded() {
			continue
		}
		account, ctx := ledger.New(t.Context(), m, ledger.Config{Gap: 1e-6})
		var set *blockSet
		search := colgen.New(aggregate.New(p, p.Twins(p.Links)), colgen.Config{
			Picker: picker, Ledger: account, Each: pricing.Threads(1), Prove: account.RaiseBound, Offer: func(point []float64) { account.Offer(point) },
			Pause: func() { set.roundTime = time.Hour },
			Spread: func(s dispatch.Set) dispatch.Solver {
				set = link.OpenBlocks(s).(*blockSet)
				return set
			},
		})
		err := search.Branch(ctx, colgen.Hint{})
		search.Close()
		record := account.Close()
		claim := blocktest.Claim{Status: record.Status, Objective: record.Objective, Bound: record.Bound, Values: record.Values}
		if truth := blocktest.Check(t, picker.General, m, claim); err != nil || record.Status != truth {
			t.Errorf("seed %d: ended %s with the error %v, want %s", seed, record.Status, err, truth)
		}
	}
	if link.Traffic().Exchanges < 100 {
		t.Errorf("only %d rounds went to other ranks", link.Traffic().Exchanges)
	}
}

func TestPartsCostTheSameOnAnyRank(t *testing.T) {
	const count = 7
	m := &model.Model{}
	p := subproblems.Problem{Model: m}
	for k := range count {
		cols := []int32{m.AddColumn(float64(1+k), 0, 10, true), m.AddColumn(20, 0, 100, false)}
		p.Pieces = append(p.Pieces, subproblems.Piece{Cols: cols, Rows: []int32{int32(k)}})
	}
	p.Master = []int32{m.AddColumn(1, 0, 4, true)}
	for k, piece := range p.Pieces {
		m.AddRow(float64(5+3*k), math.Inf(1), append(slices.Clone(piece.Cols), p.Master[0]), []float64{2, 1, 1})
	}
	link, _ := threeRanks(t)
	general := problemtest.Picker(t).General
	set := link.OpenParts(p, subproblems.NewLocal(p, pricing.Picker{General: general}, 1)).(*partSet)
	defer set.Close()
	for turn, share := range [][]int32{{5, 1, 3}, {0, 1, 2, 3, 4, 5, 6}, {6, 0, 3}, {0, 1, 2, 3, 4, 5, 6}} {
		request := subproblems.Request{Task: []subproblems.Task{subproblems.Relax, subproblems.Exact}[turn/2], Parts: share, Point: []float64{float64(turn)}}
		clear(set.perPart)
		answers, err := set.Solve(t.Context(), request)
		if err != nil {
			t.Fatal(err)
		}
		for at, k := range share {
			// The part meets its demand by twos at 1+k each, up to 10 of them, and the rest at 20 a unit.
			demand, want := float64(5+3*int(k)-turn), math.Inf(1)
			for twos := 0.0; twos <= 10; twos += 0.5 {
				if request.Task == subproblems.Relax || twos == math.Floor(twos) {
					want = min(want, twos*float64(1+k)+20*max(demand-2*twos, 0))
				}
			}
			if got := answers[at]; !agree(got.Cost, want) || request.Task == subproblems.Relax && !agree(got.Cut.At(request.Point), want) {
				t.Errorf("turn %d: part %d gives %+v, want the cost %v", turn, k, got, want)
			}
		}
		slices.Reverse(set.balance.owner)
	}
	if link.Traffic().Exchanges != 4 {
		t.Errorf("there were %d exchanges", link.Traffic().Exchanges)
	}
}

func TestSharesFollowCostAndSpeed(t *testing.T) {
	costs, pace := []float64{9, 1, 9, 1, 9, 1, 9, 1, 3, 2, 3, 2, 3, 2, 3, 2}, []float64{1, 3}
	b, items := newBalance(len(costs), newSpeeds(2)), make([]int, len(costs))
	for item := range items {
		items[item] = item
	}
	var finish [2]float64
	var before []int
	for range 6 {
		before = slices.Clone(b.owner)
		for rank, share := range b.shares(items) {
			work := 0.0
			for _, item := range share {
				work += costs[item]
				b.cost[item] += costs[item]
			}
			finish[rank] = work / pace[rank]
			b.speed.note(rank, work, time.Duration(finish[rank]*float64(time.Second)))
		}
		b.elapsed += time.Minute
	}
	if ideal := sum(costs) / sum(pace); max(finish[0], finish[1]) > 1.1*ideal || !slices.Equal(before, b.owner) {
		t.Errorf("the ranks finish at %v, not near %v, or their shares still change", finish, ideal)
	}
}

func TestFilesAreCompared(t *testing.T) {
	dir := t.TempDir()
	path := func(name string) string { return filepath.Join(dir, name) }
	for name, text := range map[string]string{"a": "one", "copy": "one", "b": "two"} {
		if err := os.WriteFile(path(name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for theirs, want := range map[string]string{"copy": "", "b": "differs from", "gone": "gone", "a a": "was given 2"} {
		var files []string
		for name := range strings.FieldsSeq(theirs) {
			files = append(files, path(name))
		}
		link, _ := threeRanks(t, files...)
		if err := link.CompareFiles(t.Context(), []string{path("a")}, true); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", theirs, err, want)
		}
	}
}

func TestARankWithoutASolverIsNamed(t *testing.T) {
	link, servers := threeRanks(t)
	servers[2] = NewServer(nil, func() (Tools, error) { return Tools{}, errors.New("no solver") })
	p := problemtest.Problem(t, blocktest.DrawTight(1))
	pricers := problemtest.Pricers(t, p)
	pricers.Spread(link.OpenBlocks)
	costOf := func(b int) []float64 { return p.Cost[p.Blocks[b].From:p.Blocks[b].To] }
	err := pricers.SolveAll(t.Context(), pricing.Threads(1), false, []int{0, 1}, costOf, make([]reduced.Answer, 2))
	if err == nil || err.Error() != "rank 2: no solver" {
		t.Errorf("got %v", err)
	}
}
