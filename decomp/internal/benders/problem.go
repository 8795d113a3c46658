package benders

import (
	"math"
	"slices"

	"github.com/vprpc/vprpc/decomp/internal/benders/subproblems"
	"github.com/vprpc/vprpc/internal/engine/duality"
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
	// floors has the least cost of each part that its column bounds allow.
	floors []float64
	// seen marks the positions that any part sees, and votes adds up their [subproblems.Outline.Sees].
	seen  []bool
	votes []float64
	// blocks, if set, has the parts, and the model is then the master alone.
	blocks *Blocks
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
	p.Model = subproblems.Prepared(m, sign/p.unit)
	p.trimMaster()
	subproblems.HoldForced(p.Model, p.Parts...)
	p.locateMaster()
	return p, nil
}

func (p *problem) master() Piece { return p.Layout.Master }

func (p *problem) integerParts() bool { return len(p.mips) > 0 }

// count returns the number of parts.
func (p *problem) count() int { return len(p.floors) }

// nonzeros returns those of master and parts together.
func (p *problem) nonzeros() int {
	if p.blocks != nil {
		return p.blocks.Survey.Nonzeros
	}
	return len(p.Matrix.Index)
}

func (p *problem) largestCost() float64 {
	if p.blocks != nil {
		return max(duality.Largest(p.Cost), p.blocks.Survey.Costs.Most*p.blocks.CostFactor/p.unit)
	}
	return duality.Largest(p.Cost)
}

func (p *problem) locateMaster() {
	p.place = slices.Repeat([]int32{-1}, p.NumCols())
	for k, j := range p.master().Cols {
		p.place[j] = int32(k)
	}
	p.masterModel = p.Submodel(p.master().Cols, p.master().Rows)
	p.votes, p.seen = make([]float64, len(p.master().Cols)), make([]bool, len(p.master().Cols))
	outliner := subproblems.NewOutliner(len(p.master().Cols))
	for _, piece := range p.Parts {
		p.note(outliner.Of(p.Model, piece, p.placeOf))
	}
	p.findIntegers()
}

func (p *problem) placeOf(j int32) int32 { return p.place[j] }

// note takes in the outline of the next part.
func (p *problem) note(part subproblems.Outline) {
	if part.Integer {
		p.mips, p.sees = append(p.mips, int32(p.count())), append(p.sees, part.Sees.Index)
	}
	p.floors = append(p.floors, part.Floor)
	for at, k := range part.Sees.Index {
		p.votes[k], p.seen[k] = p.votes[k]+part.Sees.Value[at], true
	}
}

func (p *problem) findIntegers() {
	p.integers, p.linking = nil, nil
	for k, integer := range p.masterModel.Integer {
		if integer {
			if p.integers = append(p.integers, int32(k)); p.seen[k] {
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
