// Package separable reads from a checked program whether it can be compiled a
// block at a time, and holds the bulky data of such a program block by block.
//
// That is so when @block names a subscript of each variable, every kept constraint
// has an index that is that subscript in all its terms, and the dualized constraints
// and the objective reach those variables only through sums over such an index.
// Under Benders decomposition nothing is dualized, and the master's variables may stand anywhere.
package separable

import (
	"fmt"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/tree"
)

// Plan says how a program falls into blocks.
type Plan struct {
	// Variables and Constraints are the blocks' own, and Linking has the dualized constraints and the objective, all in order.
	Variables, Constraints, Linking []*tree.Decl
	// Master lists the variables of a Benders master. Linking then has the constraints over them alone.
	Master []*tree.Decl
	// Subscript says which subscript is the block. Besides the blocks' own declarations it has
	// the parameters and sets of which each block reads only its own elements.
	Subscript map[*tree.Decl]int
	// Common lists the other parameters and sets that are named.
	Common []*tree.Decl
	// Sums gives the dummy index of each sum over the blocks in Linking.
	Sums map[*tree.Expr]*tree.Dummy

	// reads lists the expressions that may name parameters and sets.
	reads []reading
}

// obstacle carries out of the analysis why a program must be compiled whole.
type obstacle string

func refuse(format string, args ...any) { panic(obstacle(fmt.Sprintf(format, args...))) }

// Analyse returns the plan of a program, or else says what stands in the way.
func Analyse(program *tree.Program) (plan *Plan, why string) {
	defer func() {
		if caught := recover(); caught != nil {
			found, is := caught.(obstacle)
			if !is {
				panic(caught)
			}
			plan, why = nil, string(found)
		}
	}()
	switch {
	case !slices.ContainsFunc(program.Decls, func(decl *tree.Decl) bool { return decl.Block != nil }):
		refuse("no variable has @block")
	case len(program.After) > 0:
		refuse("the statements after solve read the whole model")
	case program.LateRows:
		refuse("statements change the model after it is declared, or variables put their own terms into rows")
	case program.Relaxed:
		refuse("the model is relaxed by an option")
	}
	p := &Plan{Subscript: map[*tree.Decl]int{}, Sums: map[*tree.Expr]*tree.Dummy{}}
	for _, statement := range program.Before {
		if decl, is := statement.(*tree.Decl); is && decl.Kind == tree.VarDecl && decl.Master {
			p.Master = append(p.Master, decl)
		}
	}
	tabled := map[*tree.Decl]bool{}
	for _, statement := range program.Before {
		switch s := statement.(type) {
		case *tree.Decl:
			p.declare(s)
		case *tree.Check:
			p.read(nil, s.Domain, s.Condition)
		case *tree.TableIn:
			if len(p.Constraints)+len(p.Linking) > 0 {
				refuse("a table is read after the first constraint or objective")
			}
			p.read(nil, nil, s.Args...)
			for _, decl := range s.Params {
				tabled[decl] = true
			}
		default:
			refuse("a statement before solve prints, writes or changes something")
		}
	}
	objectives := slices.DeleteFunc(slices.Clone(p.Linking), func(decl *tree.Decl) bool { return decl.Kind != tree.ObjectiveDecl })
	if len(objectives) != 1 || objectives[0].Arity() > 0 || objectives[0].Priority != nil {
		refuse("the model has not just one objective")
	}
	p.findBlockData(program, tabled)
	return p, ""
}

func (p *Plan) declare(decl *tree.Decl) {
	switch {
	case decl.Kind == tree.VarDecl:
		p.declareVariable(decl)
	case decl.Kind == tree.SetDecl || decl.Kind == tree.ParamDecl:
	case decl.IsLogical:
		refuse("%s is a logical constraint", decl.Name)
	case decl.Kind == tree.ObjectiveDecl || p.Master == nil && decl.Dualize || p.isMasterRow(decl):
		checkLinear(decl, p.isMasterRow(decl))
		p.Linking = append(p.Linking, decl)
		p.read(nil, decl.Domain, decl.Lower, decl.Upper)
		p.findSums(decl, decl.Value)
		p.findSums(decl, decl.Right)
	default:
		checkLinear(decl, false)
		index := p.blockIndex(decl.Domain, decl.Value, decl.Right)
		if index == nil && p.Master != nil {
			refuse("none of the subscripts of %s is the block of its variables", decl.Name)
		} else if index == nil {
			refuse("%s is not dualized, and none of its subscripts is the block of its variables", decl.Name)
		}
		p.Constraints, p.Subscript[decl] = append(p.Constraints, decl), index.Slot
		p.keepWithin(decl, index, decl.Domain, decl.Value, decl.Right, decl.Lower, decl.Upper)
	}
}

func (p *Plan) declareVariable(decl *tree.Decl) {
	switch {
	case decl.Period != nil:
		refuse("%s has a @stage", decl.Name)
	case decl.Values != nil || decl.Suffixes["sosno"] != nil:
		refuse("%s is restricted by more than bounds", decl.Name)
	case decl.Block == nil && !decl.Master && p.Master != nil:
		refuse("%s has neither @master nor @block", decl.Name)
	case decl.Block == nil || decl.Master:
		p.read(nil, decl.Domain, decl.Lower, decl.Upper)
	case len(decl.Block) > 1 || decl.Block[0].Op != tree.Index:
		refuse("the @block of %s is not just one of its subscripts", decl.Name)
	default:
		index := decl.Block[0].Dummy
		p.Variables, p.Subscript[decl] = append(p.Variables, decl), index.Slot
		p.keepWithin(decl, index, decl.Domain, decl.Lower, decl.Upper)
	}
}

func isLinear(e *tree.Expr) bool { return e != nil && e.Type == tree.Linear }

func isTerm(e *tree.Expr) bool { return isLinear(e) && e.Op == tree.Ref }

func isOutsideMaster(e *tree.Expr) bool { return isTerm(e) && !e.Decl.Master }

// isMasterRow reports whether a declaration is a constraint over a master's variables alone.
func (p *Plan) isMasterRow(decl *tree.Decl) bool {
	reachesOut := func(e *tree.Expr) bool {
		return isOutsideMaster(e) || e.Op == tree.Written && slices.ContainsFunc(e.Terms.List, func(term tree.Term) bool {
			return term.Decl != nil && term.Decl.Kind == tree.VarDecl && !term.Decl.Master
		})
	}
	return p.Master != nil && decl.Kind == tree.ConstraintDecl && !decl.Value.Has(reachesOut) && !decl.Right.Has(reachesOut)
}

// checkLinear refuses a row that needs columns or rows beyond those declared, or that is written out and may have to be cut.
func checkLinear(decl *tree.Decl, staysWhole bool) {
	unfit := func(e *tree.Expr) bool {
		switch {
		case e.Op == tree.Written && staysWhole:
			return false
		case e.Op == tree.Written:
			refuse("%s is written out term by term", decl.Name)
		case !isLinear(e):
			return e.Type == tree.Constraint
		case e.Op == tree.Multiply:
			return slices.ContainsFunc(e.Args[slices.IndexFunc(e.Args, isLinear)+1:], isLinear)
		}
		return !slices.Contains([]tree.Op{tree.Ref, tree.Add, tree.Negate, tree.Sum, tree.If}, e.Op)
	}
	if decl.Value.Has(unfit) || decl.Right.Has(unfit) {
		refuse("%s has a product or a function of variables", decl.Name)
	}
}

// indexOf returns the dummy index that is a term's block, or nil.
func (p *Plan) indexOf(term *tree.Expr) *tree.Dummy {
	if at, inBlock := p.Subscript[term.Decl]; inBlock && term.Args[at].Op == tree.Index {
		return term.Args[at].Dummy
	}
	return nil
}

// blockIndex returns the first of a domain's dummy indices that is the block of a term, or nil.
func (p *Plan) blockIndex(d *tree.Domain, exprs ...*tree.Expr) (index *tree.Dummy) {
	for _, e := range exprs {
		e.Has(func(part *tree.Expr) bool {
			if index == nil && isTerm(part) && slices.Contains(d.Dummies, p.indexOf(part)) {
				index = p.indexOf(part)
			}
			return index != nil
		})
	}
	return index
}

// keepWithin demands that all the terms but the master's lie in the block of an index, which d binds.
func (p *Plan) keepWithin(decl *tree.Decl, index *tree.Dummy, d *tree.Domain, exprs ...*tree.Expr) {
	if !isListable(d, index) {
		refuse("in %s, the set of blocks depends on another index", decl.Name)
	}
	for _, e := range exprs {
		e.Has(func(part *tree.Expr) bool {
			if isOutsideMaster(part) && p.indexOf(part) != index {
				refuse("in %s, %s does not lie in the block of the terms beside it", decl.Name, part.Span.Text())
			}
			return false
		})
	}
	p.read(index, d, exprs...)
}

// isListable reports whether the set from which d binds an index is the same wherever d stands.
func isListable(d *tree.Domain, index *tree.Dummy) bool {
	return slices.ContainsFunc(d.Entries, func(entry tree.Entry) bool {
		return entry.Set.Free == 0 && slices.ContainsFunc(entry.Parts, func(part tree.Part) bool { return part.Dummy == index })
	})
}

// findSums finds the sums over the blocks in one side of a linking row.
func (p *Plan) findSums(decl *tree.Decl, e *tree.Expr) {
	if isOutsideMaster(e) && e.Decl.Block != nil {
		refuse("in %s, %s is not under a sum over its blocks", decl.Name, e.Span.Text())
	}
	if !isLinear(e) || e.Op == tree.Written {
		p.read(nil, nil, e)
		return
	}
	if e.Op == tree.Sum {
		if index := p.blockIndex(e.Domain, e.Args[0]); index != nil {
			p.Sums[e] = index
			p.keepWithin(decl, index, e.Domain, e.Args[0])
			return
		}
	}
	p.read(nil, e.Domain)
	for _, arg := range e.Args {
		p.findSums(decl, arg)
	}
}

// OneMatrix reports whether the blocks' own rows and bounds name the block only as the subscript of their variables.
func (p *Plan) OneMatrix() bool {
	return !slices.ContainsFunc(slices.Concat(p.Variables, p.Constraints), func(decl *tree.Decl) bool {
		varies := func(e *tree.Expr) bool { return e.Free>>p.Subscript[decl]&1 != 0 }
		var depends func(e *tree.Expr) bool
		depends = func(e *tree.Expr) bool {
			if !isLinear(e) {
				return e != nil && varies(e)
			}
			for at, arg := range e.Args {
				if (!isOutsideMaster(e) || at != p.Subscript[e.Decl]) && depends(arg) {
					return true
				}
			}
			return e.Domain.Has(varies)
		}
		return decl.Domain.Has(varies) || slices.ContainsFunc([]*tree.Expr{decl.Value, decl.Right, decl.Lower, decl.Upper}, depends)
	})
}
