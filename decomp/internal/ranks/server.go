package ranks

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricerpool"
	"github.com/vprpc/vprpc/decomp/internal/blocks/pricing"
	"github.com/vprpc/vprpc/decomp/internal/blocks/shard"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/memory"
	"github.com/vprpc/vprpc/model"
)

// Tools is what a rank solves with.
type Tools struct {
	Picker  pricing.Picker
	Threads int
	// Compile gives this rank's share of a model that is compiled a block at a time.
	Compile func(context.Context) (*blockwise.Model, error)
}

// Server is the end of the job on any rank but the first.
type Server struct {
	first  peer
	files  []string
	tools  func() (Tools, error)
	blocks map[int]*heldBlocks
	parts  map[int]*heldParts
	shards map[int]*shard.Local
	// room ends when memory is about to run out.
	room      context.Context
	stopWatch context.CancelFunc
}

// NewServer returns the server of a rank that was given these files. It asks for its tools when the first work comes.
func NewServer(files []string, tools func() (Tools, error)) *Server {
	s := &Server{first: newPeer(), files: files, tools: sync.OnceValues(tools), blocks: map[int]*heldBlocks{}, parts: map[int]*heldParts{}, shards: map[int]*shard.Local{}}
	s.room, s.stopWatch = memory.Watch(context.Background())
	return s
}

// Answer carries out a request, and returns the reply.
func (s *Server) Answer(ctx context.Context, request []byte) []byte {
	var r report
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	defer context.AfterFunc(s.room, stop)()
	err := s.obey(ctx, request, &r)
	if r.Busy > 0 || err != nil {
		// Work that was cut short must not pass for a time limit.
		err = cmp.Or(context.Cause(s.room), err)
	}
	if err != nil {
		r.Failure = err.Error()
	}
	s.first.put(&r)
	return s.first.flush()
}

func (s *Server) obey(ctx context.Context, request []byte, r *report) error {
	var orders []*order
	for *s.first.in = *bytes.NewBuffer(request); s.first.in.Len() > 0; {
		o := &order{}
		if err := s.first.decoder.Decode(o); err != nil {
			return fmt.Errorf("a request cannot be read (%w); every rank must run the same build", err)
		}
		orders = append(orders, o)
	}
	var priced []*blockOrder
	for _, o := range orders {
		if err := s.take(ctx, o, r); err != nil {
			return err
		}
		if o.Block != nil {
			priced = append(priced, o.Block)
		}
	}
	if len(priced) > 0 {
		s.price(ctx, priced, r)
	}
	return nil
}

// take carries out an order, but for the solving of a block.
func (s *Server) take(ctx context.Context, o *order, r *report) error {
	switch {
	case o.Files != nil && o.Files.Own:
		r.Files = digestsOf(s.files)
		return nil
	case o.Files != nil:
		r.Files = digestsOf(o.Files.Paths)
		return nil
	case o.Forget != nil:
		s.forget(*o.Forget)
		return nil
	}
	tools, err := s.tools()
	switch {
	case err != nil:
	case o.Shape != nil:
		if s.blocks[o.Shape.Set] == nil {
			s.blocks[o.Shape.Set] = &heldBlocks{shapes: map[int]*model.Model{}, blocks: map[int]*newBlock{}}
		}
		s.blocks[o.Shape.Set].shapes[o.Shape.Shape] = o.Shape.Model
	case o.Block != nil && o.Block.New != nil:
		held := s.blocks[o.Block.Set]
		if held.blocks[o.Block.Block] = o.Block.New; held.pool == nil {
			held.pool = pricerpool.New(tools.Picker, o.Block.New.Frugal)
		}
	case o.Consign != nil:
		if s.parts[o.Consign.Set] == nil {
			s.parts[o.Consign.Set] = &heldParts{home: map[int32][2]int32{}}
		}
		s.parts[o.Consign.Set].add(o.Consign, subproblems.NewLocal(o.Consign.Problem, tools.Picker, tools.Threads))
	case o.Shard != nil:
		err = s.work(ctx, o.Shard, tools, r)
	case o.Parts != nil:
		began := time.Now()
		r.Answers, err = s.parts[o.Parts.Set].solve(ctx, o.Parts.Request)
		r.Busy = time.Since(began)
	}
	return err
}

func (s *Server) forget(o forgetOrder) {
	if held := s.blocks[o.Set]; held != nil && !o.Whole {
		held.pool.Forget(o.Block)
		delete(held.blocks, o.Block)
		return
	} else if held != nil {
		held.pool.Close()
	}
	if held := s.parts[o.Set]; held != nil {
		for _, local := range held.consignments {
			local.Close()
		}
	}
	if held := s.shards[o.Set]; held != nil {
		held.Close()
	}
	delete(s.shards, o.Set)
	delete(s.blocks, o.Set)
	delete(s.parts, o.Set)
}

// Close frees all that the rank holds.
func (s *Server) Close() {
	s.stopWatch()
	for set := range s.shards {
		s.forget(forgetOrder{Set: set, Whole: true})
	}
	for set := range s.blocks {
		s.forget(forgetOrder{Set: set, Whole: true})
	}
	for set := range s.parts {
		s.forget(forgetOrder{Set: set, Whole: true})
	}
}
