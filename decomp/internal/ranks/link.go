// Package ranks spreads Lagrangean blocks and Benders parts over the processes of
// an MPI job. The first runs the method, through a [Link]. The others run a [Server]:
// each compiles its share or is sent it once, and after that gets only prices.
package ranks

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
)

// Network is what a [Link] needs of MPI.
type Network interface {
	// Start sends requests[r] to rank r, for all but 0. The channel is closed once
	// all have replied, and wait returns the replies by rank. When ctx ends, so does that of their work.
	Start(ctx context.Context, requests [][]byte) (done <-chan struct{}, wait func() [][]byte)
}

// order is one item of a request, and has one field set. A request is a stream of them.
type order struct {
	Files   *filesOrder
	Shape   *shapeOrder
	Block   *blockOrder
	Forget  *forgetOrder
	Consign *consignOrder
	Parts   *partsOrder
	Shard   *shardOrder
}

// forgetOrder frees a block, or if Whole is set all that belongs to a set.
type forgetOrder struct {
	Set, Block int
	Whole      bool
}

// report is a rank's reply to a request.
type report struct {
	Files   []digest
	Blocks  []blockReport
	Answers []subproblems.Answer
	Shard   shard.Response
	// Busy is how long the work took.
	Busy    time.Duration
	Failure string
}

// Traffic is what has gone between the first rank and the others.
type Traffic struct {
	Exchanges      int
	Sent, Received int64
	// Busy is the time that the others have worked, added up, and Waited the time that the first has stood idle for them.
	Busy, Waited time.Duration
}

// Link is the first rank's end of the job.
type Link struct {
	network Network
	// inUse is held for a whole round. A search that finds it taken solves its blocks itself.
	inUse sync.Mutex
	peers []peer
	// blockSpeed carries over from one set of blocks to the next, as does
	// roundTime, the work that the heavier of the recent rounds took.
	blockSpeed *speeds
	roundTime  time.Duration

	mu     sync.Mutex
	sets   int
	closed []int
	// halt ends the exchange that is under way; over says that there will be no other.
	halt    context.CancelFunc
	over    bool
	traffic Traffic
}

// peer holds the two streams of one rank, in which each type is described only once.
type peer struct {
	out, in *bytes.Buffer
	encoder *gob.Encoder
	decoder *gob.Decoder
}

func newPeer() peer {
	out, in := &bytes.Buffer{}, &bytes.Buffer{}
	return peer{out, in, gob.NewEncoder(out), gob.NewDecoder(in)}
}

func (p peer) put(message any) {
	if err := p.encoder.Encode(message); err != nil {
		panic(err) // All the messages' types can be encoded.
	}
}

// flush returns what has been put, which is good until the next put.
func (p peer) flush() []byte {
	const kept = 1 << 20
	message := p.out.Bytes()
	if p.out.Reset(); len(message) > kept {
		*p.out = bytes.Buffer{}
	}
	return message
}

// NewLink returns the link to a job of size ranks.
func NewLink(network Network, size int) *Link {
	l := &Link{network: network, blockSpeed: newSpeeds(size), roundTime: time.Second, halt: func() {}}
	for range size {
		l.peers = append(l.peers, newPeer())
	}
	return l
}

func (l *Link) openSet() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.sets++
	return l.sets
}

func (l *Link) closeSet(set int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = append(l.closed, set)
}

var errClosed = errors.New("the other ranks have been sent home")

// exchange sends the orders that have been put, runs own meanwhile, and returns the reports by rank.
// The channel that own is given is closed once the other ranks are done.
func (l *Link) exchange(ctx context.Context, own func(done <-chan struct{}) error) ([]report, error) {
	ctx, halt := context.WithCancel(ctx)
	defer halt()
	done, wait, err := l.start(ctx, halt)
	if err != nil {
		return nil, err
	}
	if err = own(done); err != nil {
		halt()
	}
	began := time.Now()
	replies := wait()
	waited := time.Since(began)

	reports := make([]report, len(l.peers))
	l.mu.Lock()
	defer l.mu.Unlock()
	l.traffic.Waited += waited
	for r := 1; r < len(l.peers); r++ {
		*l.peers[r].in = *bytes.NewBuffer(replies[r])
		if failure := l.peers[r].decoder.Decode(&reports[r]); failure != nil {
			reports[r].Failure = fmt.Sprintf("its reply cannot be read (%v); every rank must run the same build", failure)
		}
		if err == nil && reports[r].Failure != "" {
			err = fmt.Errorf("rank %d: %s", r, reports[r].Failure)
		}
		l.traffic.Received += int64(len(replies[r]))
		l.traffic.Busy += reports[r].Busy
	}
	return reports, err
}

func (l *Link) start(ctx context.Context, halt context.CancelFunc) (done <-chan struct{}, wait func() [][]byte, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.over {
		return nil, nil, errClosed
	}
	requests := make([][]byte, len(l.peers))
	for r := 1; r < len(l.peers); r++ {
		for _, set := range l.closed {
			l.peers[r].put(order{Forget: &forgetOrder{Set: set, Whole: true}})
		}
		requests[r] = l.peers[r].flush()
		l.traffic.Sent += int64(len(requests[r]))
	}
	l.traffic.Exchanges++
	l.closed, l.halt = nil, halt
	done, wait = l.network.Start(ctx, requests)
	return done, wait, nil
}

// Traffic returns the account so far.
func (l *Link) Traffic() Traffic {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.traffic
}

// Close stops the other ranks' work, even that of a search which was left behind, and starts no more.
func (l *Link) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.over = true
	l.halt()
}
