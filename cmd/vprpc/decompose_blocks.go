package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/vprpc/vprpc/codegen"
	"github.com/vprpc/vprpc/codegen/solution"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// needsWhole names a flag that works only on a whole model, or returns "".
func (f *splitFlags) needsWhole() string {
	for _, flag := range []struct {
		name  string
		given bool
	}{
		{"--method", f.method != decomp.Auto}, {"--dualize", f.dualize != nil}, {"--master", f.master != nil},
		{"--dec", f.dec != ""}, {"--dump", f.dump != ""}, {"--report", f.report != ""},
	} {
		if flag.given {
			return flag.name
		}
	}
	return ""
}

func (a *app) openBlocks(m *codegen.Blocks, options decomp.Options) (*decomp.Blockwise, error) {
	return step(a.clock.search, a, "compiling the blocks", func(ctx context.Context) (*decomp.Blockwise, error) { return decomp.OpenBlockwise(ctx, m, options) })
}

// decomposeBlocks is decompose for a model that is compiled a block at a time. Unless it
// is done, it leaves the search with the whole model, and returns any result that there is to take up.
func (d *decomposition) decomposeBlocks() (earlier *decomp.BlockwiseResult, done bool, err error) {
	result, err := d.siftBlocks()
	if why, is := errors.AsType[errWhole](err); is {
		if err := d.takeWhole(string(why)); err != nil {
			return nil, true, err
		}
		return nil, false, d.prepare()
	} else if result == nil {
		return nil, true, err
	}
	if result.GaveUp && d.wholeFits {
		d.console.Notef("Going on with the whole model")
		if err = d.takeWhole("the search by blocks could go no further"); err == nil {
			return result, false, d.startFrom(result)
		}
		if !errors.As(err, new(stoppedError)) {
			d.console.Warnf("%v", err)
		}
		err = nil
	}
	if result.Status == solver.Infeasible && d.wholeFits {
		// Only the whole model can show which rows conflict.
		if err := d.takeWhole("it is infeasible"); err != nil {
			d.console.Warnf("%v", err)
		}
	}
	if d.inPart = d.instance.Model == nil; d.inPart {
		d.instance.Model = cmp.Or(result.Support, &model.Model{})
	}
	found := d.outcomeOf(result.Result)
	if found.columns = d.columns; result.GaveUp {
		found.Stopped = cmp.Or(found.Stopped, "going on would take the whole model, which does not fit")
	}
	return nil, true, d.conclude(found, err, func() error { return nil })
}

// siftBlocks returns no result if the search could not begin.
func (d *decomposition) siftBlocks() (*decomp.BlockwiseResult, error) {
	options := d.options()
	blocks, err := d.openBlocks(d.instance.Blocks, options)
	if err != nil {
		return nil, err
	}
	defer blocks.Close()
	if blocks.WhyWhole != "" {
		return nil, errWhole(blocks.WhyWhole)
	}
	if err := d.startBlocks(blocks); err != nil {
		return nil, err
	}
	d.console.Notef("Model: %v; compiled a block at a time", blocks.Survey.Size)
	d.columns, d.wholeFits = blocks.Survey.ByVariable, blocks.WholeFits
	if options.StartMultipliers, err = d.prepareMultipliers(d.multipliers, blocks.Frame, decomp.Auto); err != nil {
		return nil, err
	}
	options.Priced = d.saveMultipliers()
	d.startClock()
	d.console.Status("decomposing")
	var improved func(*model.Model, []float64)
	if isReplaceable(d.flags.solution) {
		improved = d.improvedIn
	}
	result, err := blocks.Solve(d.clock.search, options, improved)
	return &result, err
}

func (d *decomposition) startBlocks(blocks *decomp.Blockwise) error {
	path := d.flags.start
	if path == "" {
		return nil
	}
	listing, err := d.readListing(&d.flags.input, path, d.instance.Blocks)
	if err != nil {
		return err
	}
	var objective float64
	fault, err := step(d.clock.search, d.app, "checking "+path, func(ctx context.Context) (fault string, err error) {
		objective, fault, err = blocks.StartFrom(ctx, listing)
		return fault, err
	})
	switch {
	case err != nil:
		return err
	case fault == "":
		d.console.Notef("Starting from %s, with objective %s", path, summary.Number(objective))
		return nil
	case blocks.WholeFits:
		// The whole model can say more, or mend the start.
		return errWhole(fmt.Sprintf("%s is not a solution as it stands", path))
	}
	return d.refuseStart(fault)
}

func (d *decomposition) takeWhole(why string) error {
	d.instance.Blocks = nil
	whole, err := d.loadWhole(&d.flags.input, d.files, d.job, why)
	if err != nil {
		return err
	}
	d.instance = whole
	return nil
}

// startFrom makes the solution of the search by blocks the start of that on the whole model.
func (d *decomposition) startFrom(result *decomp.BlockwiseResult) (err error) {
	if result.Support == nil {
		return nil
	}
	var text bytes.Buffer
	if err := solution.Write(&text, result.Support, result.Values); err != nil {
		return err
	}
	d.from, err = solution.Read("the best solution", text.Bytes(), d.instance.Model)
	return err
}
