package benders

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/internal/bounds"
	"github.com/vprpc/vprpc/internal/engine/tolerance"
	"github.com/vprpc/vprpc/model"
)

// problem is a model made ready for the method: it minimises, has no constant,
// and its costs are of a size that suits a solver's absolute tolerances.
type problem struct {
	*model.Model
	Layout
	ledgerView
	// masterModel has the master's own columns and rows.
	masterModel *model.Model
	// place gives each master column's position in the master, and -1 for the others.
	place []int32
	// integers lists the positions of the master's integer columns, and
	// linking those among them that the subproblem sees.
	integers, linking []int32
	// mips lists the parts that have integer columns, and sees the positions that each of them sees.
	mips []int32
	sees [][]int32
	// constants lists the fixed columns that are in neither the master nor a part.
	constants []int32
	// dual asks for dual decomposition.
	dual bool
}

// ledgerView is how a problem stands to the ledger's model.
type ledgerView struct {
	// A value v here is offset + unit×v in the ledger.
	offset, unit float64
	// width counts the columns that the ledger knows, which come first.
	width int
	// products says that the ledger may price a point lower, by working out its products.
	products bool
	// stepped says that the ledger rounds bounds up to the objective's next step.
	stepped bool
}

func newProblem(m *model.Model, sign float64) (*problem, error) {
	layout, err := Split(m)
	if err != nil {
		return nil, err
	}
	p := &problem{Layout: layout, ledgerView: ledgerView{sign * m.Constant, costUnit(m.Cost), m.NumCols(), len(m.Products) > 0, false}}
	p.Model = &model.Model{
		Cost: slices.Clone(m.Cost), ColLower: slices.Clone(m.ColLower), ColUpper: slices.Clone(m.ColUpper),
		Integer: m.Integer, RowLower: m.RowLower, RowUpper: m.RowUpper, Matrix: m.Matrix, Master: m.Master,
	}
	for j := range p.Cost {
		p.Cost[j] *= sign / p.unit
		if p.Integer[j] {
			p.ColLower[j], p.ColUpper[j] = tolerance.WholeRange(p.ColLower[j], p.ColUpper[j])
		} else if lower, upper := p.ColLower[j], p.ColUpper[j]; lower > upper && lower <= upper+2*tolerance.Feasibility {
			p.ColLower[j], p.ColUpper[j] = (lower+upper)/2, (lower+upper)/2
		}
	}
	p.trimMaster()
	if p.locateMaster(); p.integerParts() {
		p.holdForced()
	}
	return p, nil
}

// holdForced fixes the parts' columns that the rows leave one value, such as those
// of a client who is absent from a scenario. Free, they would cost many pivots.
func (p *problem) holdForced() {
	implied := bounds.Of(p.Model)
	if !implied.Propagate(p.Model) {
		return
	}
	for j, lower := range implied.Lower {
		if lower == implied.Upper[j] && p.place[j] < 0 {
			p.ColLower[j], p.ColUpper[j] = lower, lower
		}
	}
}

func (p *problem) master() Piece { return p.Layout.Master }

func (p *problem) integerParts() bool { return len(p.mips) > 0 }

func (p *problem) locateMaster() {
	p.place = slices.Repeat([]int32{-1}, p.NumCols())
	for k, j := range p.master().Cols {
		p.place[j] = int32(k)
	}
	p.masterModel = p.Submodel(p.master().Cols, p.master().Rows)
	// lastSeen counts the parts up to the last that sees a master column.
	lastSeen := make([]int, len(p.master().Cols))
	var seen []int32
	for part, piece := range p.Parts {
		seen = seen[:0]
		for _, i := range piece.Rows {
			cols, _ := p.Matrix.Line(int(i))
			for _, j := range cols {
				if k := p.place[j]; k >= 0 && lastSeen[k] <= part {
					lastSeen[k], seen = part+1, append(seen, k)
				}
			}
		}
		if piece.HasIntegers(p.Model) {
			p.mips, p.sees = append(p.mips, int32(part)), append(p.sees, slices.Clone(seen))
		}
	}
	for k, j := range p.master().Cols {
		if p.Integer[j] {
			p.integers = append(p.integers, int32(k))
			if lastSeen[k] > 0 {
				p.linking = append(p.linking, int32(k))
			}
		}
	}
}

// costUnit returns the power of two that brings a typical cost to about ten.
func costUnit(costs []float64) float64 {
	sum, count := 0.0, 0.0
	for _, cost := range costs {
		if cost != 0 {
			sum, count = sum+math.Log2(math.Abs(cost)), count+1
		}
	}
	if count == 0 {
		return 1
	}
	return math.Ldexp(1, int(math.Round(sum/count))-3)
}

func (p *problem) toLedger(value float64) float64   { return p.offset + p.unit*value }
func (p *problem) fromLedger(value float64) float64 { return (value - p.offset) / p.unit }

// masterCost prices the master's own columns.
func (p *problem) masterCost(x []float64) (cost float64) {
	for k, j := range p.master().Cols {
		cost += p.Cost[j] * x[k]
	}
	return cost
}

// boundsCross reports whether some column or row can take no value at all.
func (p *problem) boundsCross() bool {
	for j, lower := range p.ColLower {
		if lower > p.ColUpper[j]+2*tolerance.Feasibility {
			return true
		}
	}
	for i, lower := range p.RowLower {
		if lower > p.RowUpper[i]+2*tolerance.Feasibility {
			return true
		}
	}
	return false
}

// box holds bounds on the master columns.
type box struct{ lower, upper []float64 }

func (p *problem) masterBox() box {
	return box{gather(p.ColLower, p.master().Cols), gather(p.ColUpper, p.master().Cols)}
}

func (b box) clone() box { return box{slices.Clone(b.lower), slices.Clone(b.upper)} }

// fixing returns the box with some columns held at their rounded values in x.
func (b box) fixing(cols []int32, x []float64) box {
	b = b.clone()
	for _, k := range cols {
		b.lower[k], b.upper[k] = math.Round(x[k]), math.Round(x[k])
	}
	return b
}

func gather(values []float64, at []int32) []float64 {
	picked := make([]float64, len(at))
	for k, j := range at {
		picked[k] = values[j]
	}
	return picked
}

func fraction(value float64) float64 { return math.Abs(value - math.Round(value)) }

// integral reports whether x has whole numbers in the master's integer columns.
func (p *problem) integral(x []float64) bool {
	return !slices.ContainsFunc(p.integers, func(k int32) bool { return fraction(x[k]) > tolerance.Fractional })
}

func (p *problem) rounded(x []float64) []float64 {
	x = slices.Clone(x)
	for _, k := range p.integers {
		x[k] = math.Round(x[k])
	}
	return x
}
