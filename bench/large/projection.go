package main

import (
	"math"
	"runtime"
	"time"

	bench "github.com/vprpc/vprpc/bench/internal"
	"github.com/vprpc/vprpc/codegen"
)

// What the projection assumes of a cluster. bytesPerSecond is that of a 10 Gbit link into rank 0.
const projectedRanks, bytesPerSecond = 64, 1e9

// reading returns the seconds that one of the projected ranks takes to read a job's files, and the bytes that it keeps of them.
func (r *runner) reading(j job) (took, bytes float64, err error) {
	files, err := r.files(j)
	if err != nil {
		return 0, 0, err
	}
	before, began := liveBytes(), time.Now()
	instance, err := codegen.Compile(r.ctx, files, codegen.Options{Threads: 1, ByBlock: &codegen.ByBlock{Ranks: projectedRanks}})
	took, bytes = time.Since(began).Seconds(), liveBytes()-before
	runtime.KeepAlive(instance)
	return took, bytes, err
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func (r *runner) projection() error {
	const sampled, blockLimit = 4, 2 * time.Minute
	base, sample, huge := paper(100, 1000, 1).on(2, 1), paper(1000, sampled, 1).on(0, 1), paper(1000, 1000, 1)
	sample.model, sample.limit = "bench/large/uncapacitated.mod", blockLimit
	both, err := r.runAll(base, sample)
	if err != nil {
		return err
	}
	read, kept, err := r.reading(base)
	if err != nil {
		return err
	}
	scale := huge.columns() / base.columns()
	// Half of the base's blocks were on the other rank.
	bytes := scale * 2 * (both[0].Ranks.Sent + both[0].Ranks.Received)
	perBlock := both[1].seconds / sampled
	table := bench.NewTable(r.out, "1000×1000 on 64 ranks of one thread", "Time", "Memory")
	table.Row("Reading the data: rank 0, and then the others", seconds(2*scale*read), megabytes(scale*kept/1e6)+" on each rank")
	table.Row("Making and solving the blocks once", seconds(math.Ceil(float64(huge.programs)/projectedRanks)*perBlock), megabytes(both[1].megabytes[0])+" on each rank")
	table.Row("Their answers", seconds(bytes/bytesPerSecond), megabytes(bytes/1e6)+" to rank 0")
	table.Note("Reading and answers are 100×1000's times %g, on an assumed network of %g GB/s. Of %d blocks of 1000 nodes each took %s, to a gap of %s.",
		scale, bytesPerSecond/1e9, sampled, seconds(perBlock), percent(both[1].Gap))
	return nil
}
