package lp

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

const severalObjectives = "multi-objectives"

func (r *reader) objective() *diag.Diagnostic {
	if word := r.rest(); bytes.EqualFold(word[:min(len(word), len(severalObjectives))], []byte(severalObjectives)) {
		r.advance(len(severalObjectives))
		return r.objectives()
	}
	if !r.atSectionEnd() {
		r.m.ObjectiveName = string(r.label())
	}
	c, fault := r.expression(matrixfile.InObjective)
	if fault != nil {
		return fault
	}
	if !r.atSectionEnd() {
		return r.expected("a sign and a term, or Subject To")
	}
	if r.m.Constant = c.value; c.value != 0 {
		r.WarnAt(c.offset, "the objective's constant is kept; GLPK refuses one, and CBC and Gurobi may lose it")
	}
	for k, j := range r.index {
		r.m.Cost[j] = r.coefs[k] + 0
	}
	return nil
}

var attribute = regexp.MustCompile(`(?i)\A(Priority|Weight|AbsTol|RelTol)[ \t]*=`)

// objectives reads any number of: label: Priority=2 Weight=1 AbsTol=0 RelTol=0 expression.
func (r *reader) objectives() *diag.Diagnostic {
	for !r.atSectionEnd() {
		o := model.Objective{Name: string(r.label()), Weight: 1}
		if o.Name == "" && len(r.logic.Objectives) > 0 && !attribute.Match(r.rest()) {
			return r.expected("a sign and a term, another objective's label, or Subject To")
		} else if o.Name == "" {
			o.Name = "obj" + strconv.Itoa(len(r.logic.Objectives)+1)
		}
		fields := map[string]*float64{"priority": &o.Priority, "weight": &o.Weight, "abstol": &o.AbsTol, "reltol": &o.RelTol}
		for match := attribute.FindSubmatch(r.rest()); match != nil; match = attribute.FindSubmatch(r.rest()) {
			r.advance(len(match[0]))
			var found bool
			if *fields[strings.ToLower(string(match[1]))], found = r.value(); !found {
				return r.expected("a number")
			}
		}
		if !r.atLabel() {
			c, fault := r.expression(matrixfile.InObjective)
			if fault != nil {
				return fault
			}
			o.Constant, o.Columns, o.Coefs = c.value, slices.Clone(r.index), slices.Clone(r.coefs)
		}
		r.logic.Objectives = append(r.logic.Objectives, o)
	}
	return nil
}
