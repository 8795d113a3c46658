package diagram

import "slices"

// withChoices returns the problem with one variable for each row that picks one of some binaries, such as
// a job's start; or nil if there is none. The other rows then know that only one of those counts.
func (p *problem) withChoices() *problem {
	const fewest = 3
	merged := &problem{slacks: p.slacks}
	// variableOf and optionOf give each old variable's new one, and its place among the members of a choice.
	variableOf, optionOf, picks := slices.Repeat([]int{none}, len(p.variables)), make([]int, len(p.variables)), make([]bool, len(p.rows))
	unsuited := func(at int) bool {
		v := &p.variables[at]
		return variableOf[at] != none || !v.integer || v.lower != 0 || v.upper != 1
	}
	for i, r := range p.rows {
		if r.soft != nil || len(r.variables) < fewest || len(r.variables) >= dead || r.lower != r.upper || slices.Min(r.coefs) != r.upper || slices.Max(r.coefs) != r.upper || slices.ContainsFunc(r.variables, unsuited) {
			continue
		}
		choice := variable{choice: true, listed: true}
		for k, at := range r.variables {
			variableOf[at], optionOf[at] = len(merged.variables), k
			choice.members, choice.values = append(choice.members, p.variables[at].members[0]), append(choice.values, float64(k+1))
		}
		merged.variables, picks[i] = append(merged.variables, choice), true
	}
	if merged.variables == nil {
		return nil
	}
	for at, v := range p.variables {
		if variableOf[at] == none {
			v.rows, v.terms = nil, nil
			variableOf[at], merged.variables = len(merged.variables), append(merged.variables, v)
		}
	}
	for i, r := range p.rows {
		if picks[i] {
			continue
		}
		own := row{lower: r.lower, upper: r.upper, give: r.give, soft: r.soft}
		for k, old := range r.variables {
			at := slices.Index(own.variables, variableOf[old])
			if at < 0 {
				at, own.variables, own.coefs, own.options = len(own.variables), append(own.variables, variableOf[old]), append(own.coefs, r.coefs[k]), append(own.options, nil)
			}
			if v := &merged.variables[variableOf[old]]; v.choice {
				if own.options[at] == nil {
					own.options[at] = make([]float64, len(v.values))
				}
				own.options[at][optionOf[old]] = r.coefs[k]
			}
		}
		merged.addRow(own)
	}
	return merged
}

// terms returns what each value of a row's variable k adds to it, in the given memory unless that is a choice.
func (p *problem) terms(r row, k int, memory *[]float64) []float64 {
	if r.options != nil && r.options[k] != nil {
		return r.options[k]
	}
	terms := (*memory)[:0]
	for _, value := range p.variables[r.variables[k]].values {
		terms = append(terms, r.coefs[k]*value)
	}
	*memory = terms
	return terms
}
