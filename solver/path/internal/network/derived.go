package network

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/solver/internal/presolve"
)

// Definition says that a [Total] is Constant plus the sum of a row.
type Definition struct {
	Col      int32
	Row      int
	Constant float64
}

// Excess says that a [Slack] is at least the sum of a row less Free. The row's limit is what the slack's upper bound allows.
type Excess struct {
	Col  int32
	Row  int
	Free float64
}

// Least returns the value that the slack must have at a sum of its row.
func (s *System) Least(e Excess, sum float64) float64 {
	if s.Integer[e.Col] {
		return max(s.Lower[e.Col], math.Ceil(sum-e.Free-s.Rows[e.Row].Allowance))
	}
	return max(s.Lower[e.Col], sum-e.Free)
}

// takeOutSlacks finds the columns that do nothing but loosen one inequality as they rise.
func (s *System) takeOutSlacks() {
	rows := make([]int, len(s.Kind))
	for _, row := range s.Rows {
		for _, t := range row.Levels {
			rows[t.Col]++
		}
	}
	for i := range s.Rows {
		row, side := &s.Rows[i], Side{1, s.Rows[i].Upper}
		if math.IsInf(row.Upper, 1) {
			side = Side{-1, -row.Lower}
		} else if !math.IsInf(row.Lower, -1) {
			continue
		}
		at := slices.IndexFunc(row.Levels, func(t Term) bool {
			return rows[t.Col] == 1 && side.Sign*t.Coef < 0 && !s.fixed(t.Col) && s.Lower[t.Col] >= 0
		})
		// In a short row with a binary, it may be a time or a load at a node with few arcs.
		if at < 0 || len(row.Levels) > 1 && len(row.Binaries) > 0 && len(row.Binaries) <= 2 {
			continue
		}
		slack := row.Levels[at]
		row.Levels = slices.Delete(row.Levels, at, at+1)
		for _, terms := range [][]Term{row.Binaries, row.Levels} {
			for k := range terms {
				terms[k].Coef /= -slack.Coef
			}
		}
		free := side.Limit / math.Abs(slack.Coef)
		row.Lower, row.Upper, row.Allowance = math.Inf(-1), free+s.Upper[slack.Col], row.Allowance/math.Abs(slack.Coef)
		s.Kind[slack.Col], s.Slacks = Slack, append(s.Slacks, Excess{slack.Col, i, free})
	}
}

// writeOutTotals appends a row with no limits to sums for each total that it finds, which counts its Row in those.
func (s *System) writeOutTotals(sums []Row) []Row {
	defined := map[int32]Definition{}
	for i := range s.Rows {
		row := &s.Rows[i]
		if len(row.Levels) != 1 || row.Lower != row.Upper || s.Kind[row.Levels[0].Col] == Total {
			continue
		}
		total := row.Levels[0]
		d := Definition{Col: total.Col, Row: len(sums), Constant: row.Upper / total.Coef}
		for k := range row.Binaries {
			row.Binaries[k].Coef /= -total.Coef
		}
		row.Levels, row.Lower, row.Upper = nil, s.Lower[d.Col]-d.Constant, s.Upper[d.Col]-d.Constant
		// The row now stands for the total's bounds.
		if row.Allowance /= math.Abs(total.Coef); !s.Integer[d.Col] {
			row.Allowance = max(row.Allowance, tolerance.Feasibility+presolve.Roundoff(d.Constant))
		}
		sums = append(sums, Row{Binaries: slices.Clone(row.Binaries), Lower: math.Inf(-1), Upper: math.Inf(1)})
		s.Kind[d.Col], s.Totals, defined[d.Col] = Total, append(s.Totals, d), d
	}
	for i := range s.Rows {
		row := &s.Rows[i]
		before := len(row.Levels)
		row.Levels = slices.DeleteFunc(row.Levels, func(t Term) bool {
			if s.Kind[t.Col] != Total {
				return false
			}
			d := defined[t.Col]
			for _, part := range sums[d.Row].Binaries {
				row.Binaries = append(row.Binaries, Term{part.Col, t.Coef * part.Coef})
			}
			row.Lower, row.Upper = row.Lower-t.Coef*d.Constant, row.Upper-t.Coef*d.Constant
			return true
		})
		if len(row.Levels) < before {
			row.Binaries = gathered(row.Binaries)
			row.Allowance += row.roundoff()
		}
	}
	return sums
}

// gathered adds up the terms of each column.
func gathered(terms []Term) []Term {
	slices.SortFunc(terms, byColumn)
	sums := terms[:0]
	for _, t := range terms {
		switch last := len(sums) - 1; {
		case last < 0 || sums[last].Col != t.Col:
			sums = append(sums, t)
		case presolve.Close(-t.Coef, sums[last].Coef):
			sums = sums[:last]
		default:
			sums[last].Coef += t.Coef
		}
	}
	return sums
}
