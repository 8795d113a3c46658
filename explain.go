package vprpc

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/numerics"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/model"
)

const (
	// giantShare is the share of the blocks' columns from which one block takes nearly all the time.
	giantShare = 0.8
	// manyParts is the number of parts from which their integer columns are better left out of the master.
	manyParts = 5
	// wideRange is the ratio of magnitudes from which a solver's tolerances begin to decide answers.
	wideRange = 1e9
)

// Plan is how a method splits a model. For Benders the blocks are the parts of
// the subproblem, and Linking lists the rows of the master problem.
type Plan struct {
	decomp.Plan
	// Method is the one that would run: Benders, where Auto would choose it.
	Method decomp.Method
	// Master lists the columns of the master problem; it is nil unless the method is Benders.
	Master []int32
	// ProductRows counts the rows that Benders adds to the blocks, to tighten products.
	ProductRows int
	// Nodes and DistinctNodes are as in [decomp.BendersPlan].
	Nodes, DistinctNodes int
	// Reasons says, for each block, why it gets its solver.
	Reasons []string
	// Warnings lists what is likely to make the decomposition slow or weak.
	Warnings []string
}

// Explain returns the plan by which [decomp.Solve] would solve m, without solving anything.
func Explain(m *model.Model, options decomp.Options) (*Plan, error) {
	plan := &Plan{Method: methodFor(m, options.Method)}
	if plan.Method == decomp.Benders || plan.Method == decomp.BendersPaper {
		explain := decomp.ExplainBenders
		if plan.Method == decomp.BendersPaper {
			explain = decomp.ExplainBendersPaper
		}
		benders, err := explain(m)
		if err != nil {
			return nil, err
		}
		plan.Master, plan.Linking, plan.Blocks, plan.Presolve = benders.Master.Cols, benders.Master.Rows, benders.Parts, benders.Presolve
		if plan.Method == decomp.Benders {
			plan.ProductRows, plan.Nodes, plan.DistinctNodes = benders.ProductRows, benders.Nodes, benders.DistinctNodes
		}
		if benders.IntegerParts > 0 && len(benders.Parts) < manyParts {
			plan.warnf("there are integer variables in %s: that is quick if their relaxation is nearly integral, and otherwise marking them @master may help",
				summary.Plural(benders.IntegerParts, "subproblem"))
		}
	} else {
		lagrangean, err := decomp.Explain(m, options)
		if err != nil {
			return nil, err
		}
		plan.Plan = *lagrangean
		plan.judgeBlocks()
	}
	for b := range plan.Blocks {
		if plan.Method == decomp.PaperLP {
			plan.Blocks[b].Solver, plan.Blocks[b].SideRows, plan.Blocks[b].Ties = "", nil, nil
		}
		plan.Reasons = append(plan.Reasons, plan.reason(m, plan.Blocks[b]))
	}
	ranges := summary.RangesOf(m)
	for _, bigM := range numerics.Warnings(m) {
		plan.warnf("%s; %s", bigM.Message, bigM.Notes[0])
	}
	plan.judgeRange("matrix", ranges.Matrix)
	plan.judgeRange("objective", ranges.Objective)
	return plan, nil
}

func methodFor(m *model.Model, asked decomp.Method) decomp.Method {
	if asked = cmp.Or(asked, decomp.Auto); asked == decomp.Auto && slices.Contains(m.Master, true) {
		return decomp.Benders
	}
	return asked
}

func (p *Plan) reason(m *model.Model, block decomp.Block) string {
	kind := "an LP"
	if slices.ContainsFunc(block.Cols, func(j int32) bool { return m.Integer[j] }) {
		kind = "a MIP"
	}
	switch {
	case p.Nodes > 0:
		return "a subtree, whose nodes are LPs that go to a built-in simplex method first"
	case p.Master != nil && kind == "an LP":
		return "an LP once the master's columns are fixed, which goes to a built-in simplex method first"
	case p.Master != nil:
		return kind + " once the master's columns are fixed"
	case p.Method == decomp.PaperLP:
		return "this method solves every block as an LP"
	case block.Nearest != "":
		return kind + " of no known shape; without " + declarationOf(m, block.Spoilers[0]) + " it would be solved as " + block.Nearest + ", so try to dualize or reword that"
	case block.Solver == "":
		return kind + " whose matrix has no known shape, even with any one of its constraints left out"
	case block.Routes > 0:
		return "a flow of up to " + summary.Plural(block.Routes, "route") + ", which get a block each, as if the model had an index for the vehicle"
	case len(block.Ties) > 0 && block.Solver == "decision diagram":
		return "a schedule but for " + constraintsOf(m, block.Ties) + ", which is dualized too"
	case len(block.Ties) > 0:
		return "several such problems, tied by " + constraintsOf(m, block.Ties) + ", which is dualized too so that each is solved alone"
	case block.Solver == "knapsack with side rows":
		return "a knapsack but for " + constraintsOf(m, block.SideRows) + ", which it enforces by propagation and branching"
	case block.Solver == "stable set with side rows", block.Solver == "network flow with side rows", block.Solver == "lot sizing with side rows":
		return "a " + strings.TrimSuffix(block.Solver, " with side rows") + " problem but for " + constraintsOf(m, block.SideRows) + ", which it enforces by branching"
	case block.Solver == "facility location with side rows" && len(block.SideRows) == 0:
		return "facility location, but a client may take several arcs; it branches on the sites"
	case block.Solver == "facility location with side rows":
		return "facility location but for " + constraintsOf(m, block.SideRows) + ", which it enforces by multipliers and branching"
	case block.Solver == "facility location":
		return "each row serves a client, or ties arcs to a site"
	case block.Solver == "knapsack":
		return "its rows are capacities that items share"
	case block.Solver == "stable set":
		return "its rows keep pairs of binaries apart"
	case block.Solver == "lot sizing":
		return "its rows carry stock from period to period, and setups switch production"
	case block.Solver == "decision diagram":
		return "most of its rows are local in one order, so its solutions are paths in a small graph"
	case block.Solver == "network flow":
		return "its rows balance a flow, so its LP has a whole optimum"
	case block.Solver == "fixed-charge flow":
		return "its rows balance a flow, whose arcs or sources binaries open"
	case block.Solver == "shortest path":
		return "its rows carry one unit of flow through a graph, within limits on resources"
	case len(block.Rows) == 0:
		return "it has no rows"
	}
	return "that solver recognises its matrix"
}

// declarationOf names a row's constraint, with its file and line if they are known.
func declarationOf(m *model.Model, row int32) string {
	name := constraintsOf(m, []int32{row})
	if family := m.ConstraintOf(int(row)); family != nil && family.Line > 0 {
		return fmt.Sprintf("%s (%s:%d)", name, family.File, family.Line)
	}
	return name
}

// constraintsOf names the first few constraints that the rows belong to.
func constraintsOf(m *model.Model, rows []int32) string {
	const mostNamed = 3
	var names []string
	for _, i := range rows {
		name := m.RowName(int(i))
		if family := m.ConstraintOf(int(i)); family != nil && !family.Verbatim {
			name = family.Name
		}
		if slices.Contains(names, name) {
			continue
		}
		if len(names) == mostNamed {
			return strings.Join(names, ", ") + " and more"
		}
		names = append(names, name)
	}
	return strings.Join(names, ", ")
}

func (p *Plan) warnf(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

func (p *Plan) judgeBlocks() {
	var largest decomp.Block
	inBlocks := 0
	for _, block := range p.Blocks {
		if inBlocks += len(block.Cols); len(block.Cols) > len(largest.Cols) {
			largest = block
		}
	}
	if len(p.Linking) == 0 {
		p.warnf("nothing is dualized: write @dualize before the constraints that tie the parts of the model together, or give --dualize")
	}
	switch blocks := len(p.Blocks); {
	case blocks == 0 && len(p.Linking) > 0:
		p.warnf("no block is left, so the multipliers prove no more than the LP relaxation: dualize fewer constraints")
	case largest.Routes > 0:
	case blocks == 1:
		p.warnf("the model stays one giant block, which may be as hard as the whole: dualize more of the rows that hold it together")
	case float64(len(largest.Cols)) > giantShare*float64(inBlocks):
		p.warnf("one giant block, %s, has %s of the %s columns in blocks, and will take most of the time: dualize more of its rows",
			largest.Name, summary.Count(len(largest.Cols)), summary.Count(inBlocks))
	}
}

func (p *Plan) judgeRange(part string, r summary.Range) {
	if r.Most > wideRange*r.Least {
		p.warnf("the %s's coefficients run from %v, which strains a solver's tolerances: choose other units, or smaller big-M values", part, r)
	}
}
