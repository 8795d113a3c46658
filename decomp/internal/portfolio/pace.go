package portfolio

import (
	"context"
	"time"

	"github.com/vprpc/vprpc/decomp/internal/bundle"
	"github.com/vprpc/vprpc/internal/engine/work"
)

// pace decides when blocks are solved exactly. Where that is slow, steps use
// guessed solutions, and an exact evaluation now and then proves the gain.
type pace struct {
	// exact and guessed are running means of an evaluation's time; 0 until measured.
	exact, guessed time.Duration
	// sinceProof is the time spent guessing since the last exact evaluation,
	// and proven the dual's estimate then.
	sinceProof time.Duration
	proven     float64
}

func (p *pace) note(mode bundle.Mode, took time.Duration, estimate float64) {
	mean := &p.guessed
	if p.sinceProof += took; mode == bundle.Exact {
		mean, p.sinceProof, p.proven = &p.exact, 0, estimate
	}
	if *mean == 0 {
		*mean = took
	}
	*mean = (*mean + took) / 2
}

func (p *pace) next() bundle.Mode {
	const cheap = 25 * time.Millisecond
	if p.exact > 0 && (p.exact < cheap || p.guessed > 0 && p.exact < 3*p.guessed) {
		return bundle.Exact
	}
	return bundle.Guessed
}

// proofDue reports whether an exact evaluation is worth its time now.
func (p *pace) proofDue(ctx context.Context, estimate, gap float64) bool {
	if p.exact == 0 {
		return true
	}
	const worthProving = 1e-3
	if estimate-p.proven < worthProving*gap {
		return false
	}
	return p.lastChance(ctx) || p.sinceProof > 2*p.exact
}

// lastChance reports whether the time left is about what one more proof needs.
func (p *pace) lastChance(ctx context.Context) bool {
	left, limited := work.Left(ctx)
	return limited && left < 4*p.exact
}
