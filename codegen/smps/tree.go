package smps

// The nodes of a stage are what can be told apart there: one node of each factor.
// Among them the last factor changes fastest. Those of the last stage are the scenarios.

// nodes counts the factor's nodes in a stage.
func (f *factor) nodes(s stage) int {
	switch {
	case f.branches != nil:
		return len(f.branches[s].first)
	case s < f.period:
		return 1
	}
	return len(f.outcomes)
}

// nodeOf returns the node of a stage that an outcome passes through.
func (f *factor) nodeOf(s stage, outcome int32) int32 {
	switch {
	case f.branches != nil:
		return f.branches[s].nodeOf[outcome]
	case s < f.period:
		return 0
	}
	return outcome
}

// node returns the first outcome that passes through a node of a stage, and the node's probability.
func (f *factor) node(s stage, node int) (outcome int32, probability float64) {
	switch {
	case f.branches != nil:
		return f.branches[s].first[node], f.branches[s].probability[node]
	case s < f.period:
		return 0, 1
	}
	return int32(node), f.outcomes[node].probability
}

// nodes counts those of a stage, which may be too many for an int.
func (p *Program) nodes(s stage) float64 {
	count := 1.0
	for k := range p.factors {
		count *= float64(p.factors[k].nodes(s))
	}
	return count
}

// node sets the picks of the first scenario through a node of a stage, and returns the node's probability.
func (p *Program) node(s stage, node int, picks []int32) (probability float64) {
	probability = 1
	for k := len(p.factors) - 1; k >= 0; k-- {
		f := &p.factors[k]
		count := f.nodes(s)
		pick, chance := f.node(s, node%count)
		picks[k], node, probability = pick, node/count, probability*chance
	}
	return probability
}

// nodeOf returns the node of a stage that a scenario passes through.
func (p *Program) nodeOf(s stage, picks []int32) (node int) {
	for k, pick := range picks {
		f := &p.factors[k]
		node = node*f.nodes(s) + int(f.nodeOf(s, pick))
	}
	return node
}

func (p *Program) lastStage() stage { return stage(p.Stages() - 1) }
