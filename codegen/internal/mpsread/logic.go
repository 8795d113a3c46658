package mpsread

import (
	"bytes"
	"strings"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/model"
)

// logicSection returns the record of a section that goes beyond linear rows, or nil if there is none of that name.
func (r *reader) logicSection(word string) record {
	switch word {
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX":
		return r.product
	case "SOS", "SETS":
		return r.orderedSet
	case "INDICATORS":
		return r.indicator
	case "GENCONS":
		return r.function
	case "PWLOBJ":
		return r.curvedCost
	case "PWLNAM":
		return r.curve
	case "PWLCON":
		return r.curvePoint
	case "CSECTION":
		return func(fields [][]byte) *diag.Diagnostic { return r.Refuse(fields[0], "conic constraints") }
	}
	return nil
}

// startLogic reads such a section's first line, which for quadratic terms may name their row.
func (r *reader) startLogic(fields [][]byte) (fault *diag.Diagnostic) {
	r.productRow, r.products, r.inFunction = objectiveRow, map[[2]int32]bool{}, false
	switch {
	case r.section[0] == 'Q' && len(fields) > 1 && (r.section == "QSECTION" || r.section == "QCMATRIX"):
		r.productRow, fault = r.findRow(fields[1])
	case r.section == "QCMATRIX":
		fault = r.Errorf(fields[0], "expected a row's name after QCMATRIX")
	}
	return fault
}

func (r *reader) here(place []byte) matrixfile.Label {
	return matrixfile.Label{Offset: r.Offset(place), Line: r.line}
}

// parse reads fields by a pattern, in which c is a column, n a number, and any other letter is passed.
func (r *reader) parse(fields [][]byte, pattern, expected string) (cols []int32, numbers []float64, fault *diag.Diagnostic) {
	if len(fields) != len(pattern) {
		return nil, nil, r.Errorf(fields[0], "expected %s", expected)
	}
	for k, field := range fields {
		switch pattern[k] {
		case 'c':
			j := r.cols.Find(field)
			if j < 0 {
				return nil, nil, r.Unknown(field, field, "column", &r.cols.Table)
			}
			cols = append(cols, int32(j))
		case 'n':
			number, fault := r.number(field, true)
			if fault != nil {
				return nil, nil, fault
			}
			numbers = append(numbers, number)
		}
	}
	return cols, numbers, nil
}

// product reads an entry of Q. QCMATRIX means x'Qx and the others half of that.
// The two MATRIX sections list all of Q, and the others one triangle.
func (r *reader) product(fields [][]byte) *diag.Diagnostic {
	cols, numbers, fault := r.parse(fields, "ccn", "two columns' names and a number")
	if fault != nil || r.productRow == ignoredRow {
		return fault
	}
	p := matrixfile.Product{Label: r.here(fields[0]), Row: int32(r.productRow), Left: cols[0], Right: cols[1], Coef: numbers[0]}
	triangle := !strings.HasSuffix(r.section, "MATRIX")
	if r.products[[2]int32{p.Left, p.Right}] || triangle && r.products[[2]int32{p.Right, p.Left}] {
		return r.Errorf(fields[0], "%s has an entry for %s and %s already", r.section, fields[0], fields[1])
	}
	if r.section == "QMATRIX" || triangle && p.Left == p.Right {
		p.Coef /= 2
	}
	if !triangle && p.Left != p.Right && p.Coef != 0 {
		r.mirrored = append(r.mirrored, p)
	}
	r.products[[2]int32{p.Left, p.Right}], r.logic.Products = true, append(r.logic.Products, p)
	return nil
}

// checkSymmetry refuses half of a full matrix. Its writer may have meant the other half too, or not.
func (r *reader) checkSymmetry() *diag.Diagnostic {
	given := make(map[[3]int32]bool, len(r.mirrored))
	for _, p := range r.mirrored {
		given[[3]int32{p.Row, p.Left, p.Right}] = true
	}
	for _, p := range r.mirrored {
		if !given[[3]int32{p.Row, p.Right, p.Left}] {
			return r.ErrorAt(p.Offset, "this section lists a whole symmetric matrix, but has no entry for %s and %s", r.cols.Bytes(int(p.Right)), r.cols.Bytes(int(p.Left)))
		}
	}
	return nil
}

// isKind reports whether a line starts with a kind of construct, and not with a column of the same name.
func (r *reader) isKind(field []byte) bool {
	before := r.Before(field)
	return r.cols.Find(field) < 0 || len(before)-bytes.LastIndexByte(before, '\n') <= len("\n ")
}

// orderedSet reads S1 [SOS] [name] [priority], or a member of a set as [set] column weight, or column:weight.
func (r *reader) orderedSet(fields [][]byte) *diag.Diagnostic {
	sets := r.logic.Sets
	if kind := strings.ToUpper(string(fields[0])); (kind == "S1" || kind == "S2") && r.isKind(fields[0]) && r.setNamed[string(fields[0])] == 0 {
		set := matrixfile.Set{Label: r.here(fields[0]), Type: int(kind[1] - '0')}
		if len(fields) > 2 && string(fields[1]) == "SOS" {
			fields = fields[1:]
		}
		if len(fields) > 1 {
			set.Name = string(fields[1])
		}
		if r.logic.Sets = append(sets, set); r.section == "SETS" {
			r.setNamed[set.Name] = len(sets) + 1
		}
		return nil
	}
	if len(sets) == 0 {
		return r.Errorf(fields[0], "expected S1 or S2, and a set's name")
	}
	set := &sets[len(sets)-1]
	if colon := bytes.LastIndexByte(fields[0], ':'); len(fields) == 1 && colon > 0 {
		fields = [][]byte{fields[0][:colon], fields[0][colon+1:]}
	} else if len(fields) == 3 {
		if at := r.setNamed[string(fields[0])]; at > 0 {
			set = &sets[at-1]
		}
		fields = fields[1:]
	}
	cols, weights, fault := r.parse(fields, "cn", "a column's name and its weight")
	set.Columns, set.Weights = append(set.Columns, cols...), append(set.Weights, weights...)
	return fault
}

func (r *reader) indicator(fields [][]byte) *diag.Diagnostic {
	const expected = "IF, a row's name, a column's name, and 0 or 1"
	cols, numbers, fault := r.parse(fields, "--cn", expected)
	if fault != nil {
		return fault
	}
	row := r.rows.Find(fields[1])
	if row < 0 {
		return r.Unknown(fields[1], fields[1], "row", &r.rows.Table)
	}
	kind := strings.ToUpper(string(fields[0]))
	i := matrixfile.Indicator{
		Label: r.here(fields[0]), Row: int32(row), Binary: cols[0], Value: numbers[0],
		If: kind == "IF" || kind == "FF", OnlyIf: kind == "OI" || kind == "FF",
	}
	if !i.If && !i.OnlyIf {
		return r.Errorf(fields[0], "expected %s", expected)
	}
	r.logic.Indicators = append(r.logic.Indicators, i)
	return nil
}

// function reads a line of Gurobi's general constraints: a kind and a name, then the result, then each argument.
func (r *reader) function(fields [][]byte) *diag.Diagnostic {
	_, isNumber := matrixfile.Number(fields[0])
	if kind := strings.ToUpper(string(fields[0])); r.isKind(fields[0]) && matrixfile.IsFunction(kind) {
		return r.startFunction(kind, fields)
	} else if !isNumber && r.cols.Find(fields[0]) < 0 && (len(fields) == 2 || !r.inFunction) {
		return r.Refuse(fields[0], "general constraints with "+kind)
	} else if !r.inFunction {
		return r.Errorf(fields[0], "expected a function, such as MAX, and a name")
	}
	f := &r.logic.Functions[len(r.logic.Functions)-1]
	pattern, expected := "c", "a column's name"
	switch {
	case f.Kind == "PWL" && f.Result < 0:
		pattern, expected = "cc", "the columns x and y"
	case f.Kind == "PWL":
		pattern, expected = "nn", "the two numbers of a point"
	case f.Result >= 0 && isNumber && r.cols.Find(fields[0]) < 0:
		pattern = "n"
	}
	cols, numbers, fault := r.parse(fields, pattern, expected)
	if last := len(cols) - 1; fault == nil && f.Result < 0 {
		f.Result, cols = cols[last], cols[:last]
	}
	f.Args, f.Numbers = append(f.Args, cols...), append(f.Numbers, numbers...)
	return fault
}

func (r *reader) startFunction(kind string, fields [][]byte) *diag.Diagnostic {
	f := matrixfile.Function{Label: r.here(fields[0]), Kind: kind, Result: -1}
	if fields = fields[1:]; kind == "NORM" && len(fields) > 0 {
		order, fault := r.number(fields[0], true)
		if fault != nil {
			return fault
		}
		f.Numbers, fields = []float64{order}, fields[1:]
	}
	if len(fields) > 0 {
		f.Name = string(fields[0])
	}
	r.logic.Functions, r.inFunction = append(r.logic.Functions, f), true
	return nil
}

// curvedCost reads a point of the cost of a column.
func (r *reader) curvedCost(fields [][]byte) *diag.Diagnostic {
	cols, point, fault := r.parse(fields, "cnn", "a column's name, and the two numbers of a point")
	if fault != nil {
		return fault
	}
	key := "cost of " + string(fields[0])
	if r.curveNamed[key] == 0 {
		r.addCurve(key, matrixfile.Function{Label: r.here(fields[0]), InCost: true, Args: cols})
	}
	return r.extendCurve(key, point, fields[0])
}

// curve reads the start of one of CPLEX's piecewise-linear constraints.
func (r *reader) curve(fields [][]byte) *diag.Diagnostic {
	cols, slopes, fault := r.parse(fields, "-ccnn", "a name, the columns y and x, and two slopes")
	if fault == nil {
		f := matrixfile.Function{Label: r.here(fields[0]), Result: cols[0], Args: cols[1:], Slopes: (*[2]float64)(slopes)}
		f.Name = string(fields[0])
		r.addCurve(f.Name, f)
	}
	return fault
}

func (r *reader) curvePoint(fields [][]byte) *diag.Diagnostic {
	_, point, fault := r.parse(fields, "-nn", "a name, and the two numbers of a point")
	if fault != nil {
		return fault
	}
	return r.extendCurve(string(fields[0]), point, fields[0])
}

func (r *reader) addCurve(key string, f matrixfile.Function) {
	f.Kind = "PWL"
	r.logic.Functions = append(r.logic.Functions, f)
	r.curveNamed[key] = len(r.logic.Functions)
}

func (r *reader) extendCurve(key string, point []float64, place []byte) *diag.Diagnostic {
	if r.curveNamed[key] == 0 {
		return r.Errorf(place, "PWLNAM has no %s", place)
	}
	f := &r.logic.Functions[r.curveNamed[key]-1]
	f.Numbers = append(f.Numbers, point...)
	return nil
}

// rankedObjective reads an N row that has a priority, a weight and two tolerances.
func (r *reader) rankedObjective(fields [][]byte) *diag.Diagnostic {
	_, n, fault := r.parse(fields, "--nnnn", "N, a name, a priority, a weight and two tolerances")
	if fault == nil {
		r.objectiveNamed[string(fields[1])] = len(r.logic.Objectives) + 1
		r.logic.Objectives = append(r.logic.Objectives, model.Objective{Name: string(fields[1]), Priority: n[0], Weight: n[1], AbsTol: n[2], RelTol: n[3]})
	}
	return fault
}

// ranked returns the one of several objectives that has a name, or nil.
func (r *reader) ranked(name []byte) *model.Objective {
	if at := r.objectiveNamed[string(name)]; at > 0 {
		return &r.logic.Objectives[at-1]
	}
	return nil
}
