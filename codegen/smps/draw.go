package smps

import (
	"encoding/binary"
	"iter"
	"math/rand/v2"
	"sort"
)

// The streams of random numbers that one seed gives.
const (
	sampleStream = iota + 1
	freshStream
)

// newRandom starts a stream. With ChaCha8, seeds and streams that are neighbours give unrelated numbers.
func newRandom(seed int64, stream byte) *rand.Rand {
	key := [32]byte{8: stream}
	binary.LittleEndian.PutUint64(key[:], uint64(seed))
	return rand.New(rand.NewChaCha8(key))
}

// Scenario identifies one of a program's scenarios. It may be compared, and be the key of a map.
type Scenario struct {
	// packed has the outcome that it picks of each factor.
	packed string
}

func pack(picks []int32) Scenario {
	packed := make([]byte, 0, len(picks))
	for _, pick := range picks {
		packed = binary.AppendUvarint(packed, uint64(pick))
	}
	return Scenario{string(packed)}
}

func (s Scenario) picks() (picks []int32) {
	for rest := []byte(s.packed); len(rest) > 0; {
		pick, size := binary.Uvarint(rest)
		picks, rest = append(picks, int32(pick)), rest[size:]
	}
	return picks
}

// All yields every scenario with its probability, in the order of the extensive form.
func (p *Program) All() iter.Seq2[Scenario, float64] {
	return func(yield func(Scenario, float64) bool) {
		count, _ := p.Scenarios().Int64()
		picks := make([]int32, len(p.factors))
		for s := range count {
			if probability := p.node(p.lastStage(), int(s), picks); !yield(pack(picks), probability) {
				return
			}
		}
	}
}

// Fresh yields scenarios without end, in Latin hypercubes of the given size.
// These are independent of each other, and of the sample that the same seed gives.
func (p *Program) Fresh(size int, seed int64) iter.Seq[Scenario] {
	return func(yield func(Scenario) bool) {
		random, width := newRandom(seed, freshStream), len(p.factors)
		for size > 0 {
			picks := latinHypercube(p.factors, size, random)
			for s := range size {
				if !yield(pack(picks[s*width : (s+1)*width])) {
					return
				}
			}
		}
	}
}

// pickAt returns the outcome at a share, from 0 up to 1, of the factor's probability.
func (f *factor) pickAt(share float64) int32 {
	total := f.cumulative[len(f.cumulative)-1]
	// The second test keeps a share that rounds up to 1 from an outcome that has no chance.
	return int32(sort.Search(len(f.cumulative), func(o int) bool { return f.cumulative[o] > share*total || f.cumulative[o] == total }))
}

// latinHypercube draws count scenarios, and returns their picks end to end.
// Each factor is drawn once from each of count equal slices of its probability,
// in random order, so each scenario alone is a fair draw.
func latinHypercube(factors []factor, count int, random *rand.Rand) []int32 {
	picks := make([]int32, count*len(factors))
	for k := range factors {
		for s, slice := range random.Perm(count) {
			picks[s*len(factors)+k] = factors[k].pickAt((float64(slice) + random.Float64()) / float64(count))
		}
	}
	return picks
}

// drawn returns the program with count outcomes of equal weight in place of those of each stage.
// With more than two stages, it keeps those that are no more than that, and a tree of SCENARIOS.
// It returns p itself if that leaves nothing to draw.
func (p *Program) drawn(count int, seed int64) *Program {
	sample, random, changed := *p, newRandom(seed, sampleStream), false
	sample.factors = nil
	byPeriod := make([][]factor, p.Stages())
	for _, f := range p.factors {
		if p.Stages() > 2 && f.branches != nil {
			sample.factors = append(sample.factors, f)
		} else {
			byPeriod[f.period] = append(byPeriod[f.period], f)
		}
	}
	for s, factors := range byPeriod {
		if stage(s) == firstStage || p.Stages() > 2 && outcomesOf(factors) <= float64(count) {
			sample.factors = append(sample.factors, factors...)
			continue
		}
		joint, picks := factor{period: stage(s), outcomes: make([]outcome, count)}, latinHypercube(factors, count, random)
		for o := range joint.outcomes {
			joint.outcomes[o].probability = 1 / float64(count)
			for k, f := range factors {
				joint.outcomes[o].changes = append(joint.outcomes[o].changes, f.outcomes[picks[o*len(factors)+k]].changes...)
			}
		}
		sample.factors, changed = append(sample.factors, joint), true
	}
	if !changed {
		return p
	}
	return &sample
}

func outcomesOf(factors []factor) float64 {
	count := 1.0
	for _, f := range factors {
		count *= float64(len(f.outcomes))
	}
	return count
}
