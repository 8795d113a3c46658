package eval

import (
	"slices"

	"github.com/vprpc/vprpc/internal/lang/separable"
	"github.com/vprpc/vprpc/internal/lang/symbol"
	"github.com/vprpc/vprpc/internal/lang/tree"
)

// A block is compiled as any model is, from a tree in which each set that the
// block's index runs over keeps only the members of that block. The sets themselves
// stay whole, so card, ord and next mean what they do in the whole model.

// ofBlock is the members of Args[0] whose component Number is the block being made.
const ofBlock tree.Op = "of block"

// cutter rewrites a program's tree into that of its frame and that of a block.
type cutter struct {
	*separable.Plan
	// sets lists the ofBlock nodes, and own those of the blocks' variables and constraints.
	sets, own []*tree.Expr
	// shares has the blocks' share of each of Plan.Linking, or nil.
	shares []*tree.Expr
}

// cut leaves in the linking rows only what lies outside the blocks.
func (c *cutter) cut(program *tree.Program) {
	for _, decl := range slices.Concat(c.Variables, c.Constraints) {
		decl.Domain, decl.Block = c.narrowed(decl.Domain, decl.Domain.Dummies[c.Subscript[decl]]), nil
	}
	c.own = slices.Clone(c.sets)
	if c.Master != nil {
		for _, decl := range slices.Concat(c.Master, c.Constraints, c.Linking) {
			decl.Block, decl.Dualize = nil, false
		}
	}
	for _, decl := range program.Decls {
		if at, byBlock := c.Subscript[decl]; byBlock && (decl.Kind == tree.ParamDecl || decl.Kind == tree.SetDecl) {
			decl.Domain = c.narrowed(decl.Domain, decl.Domain.Dummies[at])
		}
	}
	for _, decl := range c.Linking {
		sides := *decl.Value
		sides.Op, sides.Type, sides.Domain, sides.Args, sides.Ops = tree.Add, tree.Linear, nil, []*tree.Expr{decl.Value}, []tree.Op{tree.Add}
		if decl.Right != nil {
			sides.Args, sides.Ops = append(sides.Args, decl.Right), append(sides.Ops, tree.Subtract)
			decl.Right = orZero(c.share(decl.Right, false), decl.Right)
		}
		c.shares, decl.Value = append(c.shares, c.share(&sides, true)), orZero(c.share(decl.Value, false), decl.Value)
	}
}

// narrowed returns a domain in which an index takes only the value of the block.
func (c *cutter) narrowed(d *tree.Domain, index *tree.Dummy) *tree.Domain {
	narrow := *d
	narrow.Entries = nil
	for _, l := range levelsOf(d) {
		if at := slices.IndexFunc(l.Parts, func(p tree.Part) bool { return p.Dummy == index }); at >= 0 {
			l.Set = &tree.Expr{Op: ofBlock, Type: tree.Set, Dim: l.Set.Dim, Span: l.Set.Span, Args: []*tree.Expr{l.Set}, Number: float64(at)}
			c.sets = append(c.sets, l.Set)
		}
		narrow.Entries = append(narrow.Entries, l.Entry)
	}
	return &narrow
}

// share returns what a linear expression has under its sums over the blocks, or else what it has outside them; nil if nothing.
func (c *cutter) share(e *tree.Expr, inBlocks bool) *tree.Expr {
	index, part := c.Sums[e], *e
	if index != nil || e.Type != tree.Linear || e.Op == tree.Ref || e.Op == tree.Written {
		if inBlocks != (index != nil) {
			return nil
		} else if inBlocks {
			part.Domain = c.narrowed(e.Domain, index)
			return &part
		}
		return e
	}
	part.Args = slices.Clone(e.Args)
	switch e.Op {
	case tree.Add:
		part.Args, part.Ops = nil, nil
		for k, arg := range e.Args {
			if arg = c.share(arg, inBlocks); arg != nil {
				part.Args, part.Ops = append(part.Args, arg), append(part.Ops, e.Ops[k])
			}
		}
		if part.Args == nil {
			return nil
		}
	case tree.If:
		part.Args[1], part.Args[2] = orZero(c.share(e.Args[1], inBlocks), e), orZero(c.share(e.Args[2], inBlocks), e)
	default:
		at := slices.IndexFunc(e.Args, func(arg *tree.Expr) bool { return arg.Type == tree.Linear })
		if part.Args[at] = c.share(e.Args[at], inBlocks); part.Args[at] == nil {
			return nil
		}
	}
	return &part
}

// orZero returns e, or if that is nil a 0 in the place of another expression.
func orZero(e, place *tree.Expr) *tree.Expr {
	if e == nil {
		return &tree.Expr{Op: tree.Literal, Type: tree.Number, Span: place.Span, Owner: place.Owner, Scope: place.Scope}
	}
	return e
}

// wholeSet is the argument of an ofBlock node. It is empty if it has a failure, which counts only where a block reaches it.
type wholeSet struct {
	*symbol.Set
	failure *fault
}

// membersOfBlock compiles an ofBlock node.
func (ev *evaluator) membersOfBlock(e *tree.Expr) setFn {
	whole := ev.wholeSets[e]
	if whole.failure != nil {
		return raise[*symbol.Set](whole.failure)
	}
	var tuples []symbol.ID
	for _, at := range whole.SlicesBy(1 << int(e.Number)).Members([]symbol.ID{ev.block}) {
		tuples = append(tuples, whole.At(int(at))...)
	}
	return constant(symbol.NewSet(e.Dim, tuples))
}
