package smps

import (
	"context"
	"strconv"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/model"
)

// build makes the model of the first so many stages in two passes, so that each array is allocated once and at its size.
func (f *Form) build(ctx context.Context, stages int) (*Form, error) {
	p, cols, rows := f.tree, 0, 0
	for s := range stage(stages) {
		nodes := int(p.nodes(s))
		f.layers = append(f.layers, layer{nodes: nodes, firstCol: cols, firstRow: rows})
		cols, rows = cols+nodes*len(p.cols[s]), rows+nodes*len(p.rows[s])
	}
	core := p.core.Model
	m := &model.Model{
		Name: core.Name, ObjectiveName: core.ObjectiveName, Maximize: core.Maximize, Constant: core.Constant,
		Cost: make([]float64, cols), ColLower: make([]float64, cols), ColUpper: make([]float64, cols),
		Integer: make([]bool, cols), Master: make([]bool, cols),
		RowLower: make([]float64, rows), RowUpper: make([]float64, rows),
	}
	if stages > 2 {
		m.StageOf = make([]int32, cols)
	}
	f.Model, m.Matrix.Start = m, make([]int, rows+1)
	if err := f.each(ctx, f.measure); err != nil {
		return nil, err
	}
	for i := range rows {
		m.Matrix.Start[i+1] += m.Matrix.Start[i]
	}
	m.Matrix.Index, m.Matrix.Value = make([]int32, m.Matrix.Start[rows]), make([]float64, m.Matrix.Start[rows])
	if err := f.each(ctx, f.fill); err != nil {
		return nil, err
	}
	f.averageFirstCosts()
	f.name()
	return f, nil
}

func (f *Form) measure(at *position) {
	for _, i := range f.tree.rows[at.stage] {
		_, coefs := at.matrix.Line(int(i))
		count := 0
		for _, coef := range coefs {
			if coef != 0 {
				count++
			}
		}
		f.Model.Matrix.Start[f.row(i, at.path)+1] = count
	}
}

func (f *Form) fill(at *position) {
	p, m := f.tree, f.Model
	if at.stage == p.lastStage() {
		f.Probabilities = append(f.Probabilities, at.probability)
	}
	for _, j := range p.cols[at.stage] {
		col := f.col(j, at.path)
		m.ColLower[col], m.ColUpper[col] = at.colBounds(j)
		m.Cost[col], m.Integer[col], m.Master[col] = at.cost[j]*at.probability, p.core.Model.Integer[j], at.stage == firstStage
		if m.StageOf != nil {
			m.StageOf[col] = at.stage + 1
		}
	}
	for _, i := range p.rows[at.stage] {
		row := f.row(i, at.path)
		m.RowLower[row], m.RowUpper[row] = at.rowBounds(i)
		next := m.Matrix.Start[row]
		cols, coefs := at.matrix.Line(int(i))
		for k, coef := range coefs {
			if coef != 0 {
				m.Matrix.Index[next], m.Matrix.Value[next] = int32(f.col(cols[k], at.path)), coef
				next++
			}
		}
	}
}

// averageFirstCosts gives the objective's constant and the first stage's costs their means, where they are random.
func (f *Form) averageFirstCosts() {
	p, m := f.tree, f.Model
	// shift has how far each mean lies from the core's value.
	shift := make([]float64, len(p.entries))
	for _, factor := range p.factors {
		total := 0.0
		for _, o := range factor.outcomes {
			total += o.probability
		}
		for _, o := range factor.outcomes {
			for _, c := range o.changes {
				shift[c.entry] += o.probability / total * (c.value - p.base[c.entry])
			}
		}
	}
	for at, e := range p.entries {
		if mean := p.base[at] + shift[at]; e.kind == objectiveSide {
			m.Constant = 0 - mean
		} else if p.averaged(e) {
			m.Cost[p.colPlace[e.col]] = mean
		}
	}
}

// name makes a family of each column and row after the first stage. Those of a stage share one list of subscripts.
func (f *Form) name() {
	p, m := f.tree, f.Model
	first := p.core.Model.Submodel(p.cols[firstStage], p.rows[firstStage])
	m.Variables, m.Constraints, m.Symbols = first.Variables, first.Constraints, first.Symbols
	// No stage has more nodes than the last, and one with named nodes takes the names of scenarios.
	firstSymbol := int32(len(m.Symbols))
	for s := range f.Probabilities {
		m.Symbols = append(m.Symbols, p.symbol(s))
	}
	for s := firstStage + 1; int(s) < len(f.layers); s++ {
		l := &f.layers[s]
		for node := range int32(l.nodes) {
			if p.hasNames() {
				node = p.factors[0].branches[s].first[node]
			}
			l.keys = append(l.keys, firstSymbol+node)
		}
		for at, j := range p.cols[s] {
			m.Variables = append(m.Variables, p.family(p.core.Cols, j, l.firstCol+at*l.nodes, l.keys))
		}
		for at, i := range p.rows[s] {
			m.Constraints = append(m.Constraints, p.family(p.core.Rows, i, l.firstRow+at*l.nodes, l.keys))
		}
	}
}

// family names the copies of a column or row of the core, which has one for each key.
func (p *Program) family(named *matrixfile.Named, k int32, first int, keys []int32) model.Family {
	return model.Family{Name: named.Name(int(k)), First: first, Count: len(keys), Dim: 1, Keys: keys, File: p.files.Core, Line: int(named.Lines[k])}
}

func (p *Program) hasNames() bool { return len(p.factors) == 1 && p.factors[0].branches != nil }

// symbol returns the name of scenario s, or else its number from 1.
func (p *Program) symbol(s int) model.Symbol {
	if !p.hasNames() {
		return model.Symbol{Text: strconv.Itoa(s + 1), Numeric: true}
	}
	name := p.factors[0].outcomes[s].name
	number, err := strconv.Atoi(name)
	return model.Symbol{Text: name, Numeric: err == nil && strconv.Itoa(number) == name}
}
