// Package shard works on the blocks of a [blockwise.Model] where they are kept.
// Its requests and responses are plain data, so a [Worker] may pass them on to
// other processes, each with a [Local] of its own.
package shard

import (
	"context"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/blocks/dispatch"
	"github.com/vprpc/vprpc/decomp/internal/ledger"
	"github.com/vprpc/vprpc/internal/blockwise"
)

// Worker carries out requests. One goroutine uses it at a time.
type Worker interface {
	// Do returns an answer for each order. If ctx ends, Price and Solve leave some without a bound, and any other task fails.
	Do(ctx context.Context, request Request) (Response, error)
	Close()
}

// Task is what to do with each block.
type Task uint8

// The tasks.
const (
	// Survey takes no orders, and covers all blocks.
	Survey Task = iota
	// Price solves a block at the multipliers, and shortlists a share of its binaries.
	Price
	// Restrict makes the piece that has the order's columns, and all that are not optional.
	Restrict
	// Check holds the order's values against the block's rows and bounds.
	Check
	// Find is Check for the values that the request lists by name.
	Find
	// Load makes the blocks Benders subproblems, and keeps them. Its orders must cover all blocks.
	Load
	// Solve puts a request to those subproblems.
	Solve
)

// Request asks for one task on some blocks.
type Request struct {
	Task   Task
	Orders []Order
	// CostFactor multiplies the costs.
	CostFactor float64
	// Multipliers has one for each linking row, by which a minimising block is charged for its activity.
	Multipliers []float64
	Share       float64
	// Names and Values are those of a [blockwise.Listing].
	Names  []string
	Values []float64
	// MasterVars has the values of a master's columns, for Check and Find.
	MasterVars []float64
	// Terms is for Load, and Benders for Solve, whose parts are those of the orders.
	Terms   subproblems.Terms
	Benders subproblems.Request
}

// Order is what a request says of one block.
type Order struct {
	Block int
	// Cols count from the first column that is no copy.
	Cols     []int32
	Values   []float64
	Patience time.Duration
}

// Response answers a [Request]. One of its lists has an item for each order.
type Response struct {
	Answers  []Answer
	Outlines []subproblems.Outline
	Solved   []subproblems.Answer
	Survey   *blockwise.Survey
	Spacing  ledger.Spacing
}

// Answer is what one block says.
type Answer struct {
	// Reply, from Price, leaves its solution to Part, and Solved says that there is one.
	Reply  dispatch.Reply
	Solved bool
	Piece  blockwise.Piece
	// Part is a point of the block with its integer columns rounded. Feasible says that it passes the block's check.
	Part     blockwise.Part
	Feasible bool
	// Found lists the positions of the names that are the block's.
	Found []int
}

// Merge takes in the survey of another process.
func (r *Response) Merge(other Response) {
	r.Survey.Add(other.Survey)
	r.Spacing.Add(other.Spacing)
}

// Everything returns an empty order for each of so many blocks.
func Everything(blocks int) []Order {
	orders := make([]Order, blocks)
	for b := range orders {
		orders[b].Block = b
	}
	return orders
}
