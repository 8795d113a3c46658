package shard

import (
	"cmp"
	"context"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
)

// Parts has a worker solve so many blocks as Benders subproblems.
type Parts struct {
	Worker Worker
	Count  int
}

// Load returns an outline of each block.
func (p Parts) Load(ctx context.Context, terms subproblems.Terms) ([]subproblems.Outline, error) {
	response, err := p.Worker.Do(ctx, Request{Task: Load, Orders: Everything(p.Count), Terms: terms})
	return response.Outlines, cmp.Or(ctx.Err(), err)
}

// Solve implements [subproblems.Solver].
func (p Parts) Solve(ctx context.Context, request subproblems.Request) ([]subproblems.Answer, error) {
	orders := make([]Order, len(request.Parts))
	for k, part := range request.Parts {
		orders[k].Block = int(part)
	}
	request.Parts = nil
	response, err := p.Worker.Do(ctx, Request{Task: Solve, Orders: orders, Benders: request})
	return response.Solved, cmp.Or(ctx.Err(), err)
}

// Close implements [subproblems.Solver]. The parts are freed with the worker.
func (Parts) Close() {}

func (l *Local) solve(ctx context.Context, request Request) (Response, error) {
	for _, order := range request.Orders {
		at, _ := slices.BinarySearch(l.own, order.Block)
		request.Benders.Parts = append(request.Benders.Parts, int32(at))
	}
	answers, err := l.parts.Solve(ctx, request.Benders)
	if ctx.Err() != nil {
		err = nil
	}
	return Response{Solved: answers}, err
}
