package separable

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/vprpc/vprpc/internal/lang/tree"
)

// reading is some expressions, with the dummy index that is the block there, or nil.
type reading struct {
	index  *tree.Dummy
	domain *tree.Domain
	exprs  []*tree.Expr
}

func (p *Plan) read(index *tree.Dummy, d *tree.Domain, exprs ...*tree.Expr) {
	p.reads = append(p.reads, reading{index, d, exprs})
}

// uses has, for each parameter and set that is named, a bit for each subscript that is the block in every reference.
type uses map[*tree.Decl]uint32

func (u uses) add(r reading) {
	visit := func(e *tree.Expr) bool {
		for k := 0; e.Op == tree.Written && k < len(e.Terms.List); k++ {
			if decl := e.Terms.List[k].Decl; decl != nil && decl.Kind == tree.ParamDecl {
				u[decl] = 0
			}
		}
		if e.Op != tree.Ref || isLinear(e) {
			return false
		}
		if e.Decl.Kind != tree.ParamDecl && e.Decl.Kind != tree.SetDecl {
			refuse("%s reads a suffix of %s", e.Span.Text(), e.Decl.Name)
		}
		var mask uint32
		for at, arg := range e.Args {
			if arg.Op == tree.Index && arg.Dummy == r.index {
				mask |= 1 << at
			}
		}
		if before, named := u[e.Decl]; named {
			mask &= before
		}
		u[e.Decl] = mask
		return false
	}
	r.domain.Has(visit)
	for _, e := range r.exprs {
		e.Has(visit)
	}
}

// definition returns all that the declaration of a parameter or set evaluates.
func definition(decl *tree.Decl, index *tree.Dummy) reading {
	r := reading{index, decl.Domain, []*tree.Expr{decl.Value, decl.Default, decl.Order}}
	for _, condition := range decl.Conditions {
		r.exprs = append(r.exprs, condition.Operand)
	}
	if decl.Source != nil {
		r.exprs = append(r.exprs, decl.Source.Set)
	}
	return r
}

// findBlockData adds to Subscript the parameters and sets of which each block reads only its own elements.
// Those marked in whole are left out, as are those whose data has been read whole.
func (p *Plan) findBlockData(program *tree.Program, whole map[*tree.Decl]bool) {
	for {
		used, chosen := uses{}, map[*tree.Decl]int{}
		for _, r := range p.reads {
			used.add(r)
		}
		for _, decl := range slices.Backward(program.Decls) {
			if decl.Stage != nil || decl.Kind != tree.ParamDecl && decl.Kind != tree.SetDecl {
				continue
			}
			var index *tree.Dummy
			hasData := decl.Source != nil || decl.Data != nil && len(decl.Data.Values)+len(decl.Data.Sets) > 0
			if at := bits.TrailingZeros32(used[decl]); used[decl] != 0 && !whole[decl] && !hasData && isListable(decl.Domain, decl.Domain.Dummies[at]) {
				// One that may yet get data, and so be held whole, needs the whole of all that it names.
				if chosen[decl] = at; decl.Value != nil {
					index = decl.Domain.Dummies[at]
				}
			}
			used.add(definition(decl, index))
		}
		// A declaration may be named by itself, or by one that was visited after it.
		settled := true
		for decl, at := range chosen {
			if used[decl]>>at&1 == 0 {
				whole[decl], settled = true, false
			}
		}
		if settled {
			maps.Copy(p.Subscript, chosen)
			p.Common = slices.DeleteFunc(slices.Clone(program.Decls), func(decl *tree.Decl) bool {
				_, named := used[decl]
				_, own := chosen[decl]
				return !named || own
			})
			return
		}
	}
}
