package codegen

import (
	"context"
	"errors"
	"runtime/debug"

	"github.com/vprpc/vprpc/codegen/internal/eval"
	"github.com/vprpc/vprpc/dsl"
	"github.com/vprpc/vprpc/internal/blockwise"
	"github.com/vprpc/vprpc/internal/lang/separable"
)

// Blocks is a model that is compiled a block at a time. Only this module can look inside.
type Blocks = blockwise.Model

// ByBlock asks for [Instance.Blocks] in place of the whole model, if the model is large and its text allows.
type ByBlock struct {
	// Of so many Ranks, which all compile the same files, each keeps the data of its own blocks. 0 counts as 1.
	Rank, Ranks int
	// LeastColumns is the size from which a model is large; 0 means 2 million. With a Benders master, half as many will do.
	LeastColumns int
}

func (b *ByBlock) store() *separable.Store {
	return &separable.Store{Rank: b.Rank, Ranks: max(b.Ranks, 1), Bulky: blockwise.LeastColumns(b.LeastColumns, false)}
}

// compile loads a program, twice if its data has been split in vain, and evaluates it.
func compile(ctx context.Context, options Options, load func(dsl.Options) (*dsl.Program, error)) (*Instance, error) {
	loading := options.forLoading()
	if options.ByBlock != nil {
		loading.Store = options.ByBlock.store()
	}
	program, err := load(loading)
	if err != nil {
		return nil, err
	}
	store := loading.Store
	if store == nil {
		return evaluate(ctx, program, nil, options)
	}
	plan, whyWhole := separable.Analyse(program)
	if plan != nil && !store.Suits(plan) {
		return nil, errors.New("the data was split by other subscripts than the blocks have")
	}
	var instance *Instance
	if plan != nil {
		if store.InUse() {
			// Any text of the data that was held is garbage now, and would set the size to which the heap may grow.
			debug.FreeOSMemory()
		}
		blocks := &eval.Blocks{Plan: plan, Store: store}
		instance, err = evaluate(ctx, program, blocks, options)
		whyWhole = blocks.WhyWhole
	} else if !store.InUse() {
		instance, err = evaluate(ctx, program, nil, options)
	}
	if whyWhole != "" && store.InUse() {
		// Flags add their statements after the data is read, and a master's size may depend on it.
		options.ByBlock = nil
		instance, err = compile(ctx, options, load)
	}
	if err == nil {
		instance.WhyWhole = whyWhole
	}
	return instance, err
}
