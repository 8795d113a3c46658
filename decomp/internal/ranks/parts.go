package ranks

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/model"
)

// consignOrder brings some Benders parts, as a problem of their own with all the master's columns.
type consignOrder struct {
	Set     int
	Problem subproblems.Problem
	// Parts gives each piece's position in the whole problem.
	Parts []int32
}

type partsOrder struct {
	Set     int
	Request subproblems.Request
}

// partSet is a [subproblems.Solver] over all the ranks.
type partSet struct {
	link    *Link
	id      int
	problem subproblems.Problem
	// local has every part, and solves the first rank's share and the requests that are not worth sending.
	local   subproblems.Solver
	balance *balance
	// held marks the pairs of a rank and a part that it has.
	held map[[2]int]bool
	// position is scratch space, with an entry for each column of the model.
	position []int32
	// place is the same, for each part.
	place []int
	// perPart is the time that a part has lately taken, by task.
	perPart map[subproblems.Task]time.Duration
}

// OpenParts spreads the parts of p, which local can all solve.
func (l *Link) OpenParts(p subproblems.Problem, local subproblems.Solver) subproblems.Solver {
	return &partSet{
		link: l, id: l.openSet(), problem: p, local: local, balance: newBalance(len(p.Pieces), newSpeeds(len(l.peers))),
		held: map[[2]int]bool{}, position: make([]int32, p.Model.NumCols()), place: make([]int, len(p.Pieces)), perPart: map[subproblems.Task]time.Duration{},
	}
}

func (s *partSet) Close() {
	s.local.Close()
	s.link.closeSet(s.id)
}

func (s *partSet) Solve(ctx context.Context, request subproblems.Request) (answers []subproblems.Answer, err error) {
	const latency = 200 * time.Microsecond
	count := time.Duration(len(request.Parts))
	each, measured := s.perPart[request.Task]
	began, busy := time.Now(), time.Duration(0)
	if count < 2 || measured && count*each < latency || !s.link.inUse.TryLock() {
		answers, err = s.local.Solve(ctx, request)
		busy = time.Since(began)
	} else {
		answers, busy, err = s.spread(ctx, request)
		s.link.inUse.Unlock()
		s.balance.elapsed += time.Since(began)
	}
	if count > 0 {
		s.perPart[request.Task] = max(busy/count, each*3/4)
	}
	return answers, err
}

// spread also returns the time that all the ranks have worked.
func (s *partSet) spread(ctx context.Context, request subproblems.Request) (answers []subproblems.Answer, busy time.Duration, err error) {
	items := make([]int, len(request.Parts))
	for k, part := range request.Parts {
		items[k] = int(part)
	}
	shares := s.balance.shares(items)
	// A few MIPs gain more from an even deal than they lose with their history.
	few := request.Task != subproblems.Relax && 2*len(items) < len(s.problem.Pieces)
	if few {
		level(shares)
	}
	for rank := 1; rank < len(shares); rank++ {
		if len(shares[rank]) > 0 {
			s.consign(rank, shares[rank])
			s.link.peers[rank].put(order{Parts: &partsOrder{s.id, forParts(request, shares[rank])}})
		}
	}
	var own report
	reports, err := s.link.exchange(ctx, func(<-chan struct{}) (err error) {
		began := time.Now()
		own.Answers, err = s.local.Solve(ctx, forParts(request, shares[0]))
		own.Busy = time.Since(began)
		return err
	})
	if reports == nil {
		return nil, 0, err
	}
	reports[0] = own
	for k, part := range items {
		s.place[part] = k
	}
	answers = make([]subproblems.Answer, len(items))
	for rank, report := range reports {
		work := 0.0
		for k, answer := range report.Answers {
			part := shares[rank][k]
			if answers[s.place[part]] = answer; !few {
				work += float64(1 + answer.Work)
				s.balance.cost[part] += float64(1 + answer.Work)
			}
		}
		s.balance.speed.note(rank, work, report.Busy)
		busy += report.Busy
	}
	return answers, busy, cmp.Or(ctx.Err(), err)
}

func forParts(request subproblems.Request, share []int) subproblems.Request {
	request.Parts = make([]int32, len(share))
	for k, part := range share {
		request.Parts[k] = int32(part)
	}
	return request
}

// consign sends a rank those of some parts that it lacks.
func (s *partSet) consign(rank int, share []int) {
	share = slices.DeleteFunc(slices.Clone(share), func(part int) bool { return s.held[[2]int{rank, part}] })
	if len(share) == 0 {
		return
	}
	m, sub := s.problem.Model, &model.Model{}
	take := func(cols []int32) (taken []int32) {
		for _, j := range cols {
			s.position[j] = sub.AddColumn(m.Cost[j], m.ColLower[j], m.ColUpper[j], m.Integer[j])
			taken = append(taken, s.position[j])
		}
		return taken
	}
	o := &consignOrder{Set: s.id, Problem: s.problem}
	o.Problem.Model, o.Problem.Master, o.Problem.Pieces = sub, take(s.problem.Master), nil
	var index []int32
	for _, part := range share {
		s.held[[2]int{rank, part}] = true
		piece := subproblems.Piece{Cols: take(s.problem.Pieces[part].Cols)}
		for _, i := range s.problem.Pieces[part].Rows {
			cols, coefs := m.Matrix.Line(int(i))
			index = index[:0]
			for _, j := range cols {
				index = append(index, s.position[j])
			}
			piece.Rows = append(piece.Rows, int32(sub.NumRows()))
			sub.AddRow(m.RowLower[i], m.RowUpper[i], index, coefs)
		}
		o.Parts, o.Problem.Pieces = append(o.Parts, int32(part)), append(o.Problem.Pieces, piece)
	}
	s.link.peers[rank].put(order{Consign: o})
}

// heldParts is another rank's share of a partSet.
type heldParts struct {
	consignments []*subproblems.Local
	// home gives each part's consignment, and its position there.
	home map[int32][2]int32
}

func (h *heldParts) add(o *consignOrder, local *subproblems.Local) {
	for at, part := range o.Parts {
		h.home[part] = [2]int32{int32(len(h.consignments)), int32(at)}
	}
	h.consignments = append(h.consignments, local)
}

func (h *heldParts) solve(ctx context.Context, request subproblems.Request) ([]subproblems.Answer, error) {
	places, positions := make([][]int, len(h.consignments)), make([][]int32, len(h.consignments))
	for k, part := range request.Parts {
		c, at := h.home[part][0], h.home[part][1]
		places[c], positions[c] = append(places[c], k), append(positions[c], at)
	}
	all := make([]subproblems.Answer, len(request.Parts))
	for c, local := range h.consignments {
		if request.Parts = positions[c]; len(request.Parts) == 0 {
			continue
		}
		answers, err := local.Solve(ctx, request)
		for k, answer := range answers {
			all[places[c][k]] = answer
		}
		if err != nil {
			return all, err
		}
	}
	return all, nil
}
