package solution

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"io"
	"math"

	"github.com/vprpc/vprpc/codegen/internal/matrixfile"
	"github.com/vprpc/vprpc/internal/lang/diag"
)

// cplex reads CPLEX's XML; of several solutions, the first.
func (r *reader) cplex() error {
	r.onlyIntegers = r.isMIPStart()
	decoder := xml.NewDecoder(bytes.NewReader(r.Text))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	for {
		place := r.Text[decoder.InputOffset():]
		token, err := decoder.Token()
		if err == io.EOF {
			return r.cutShort("</CPLEXSolution>")
		} else if err != nil {
			return r.Errorf(place, "%v", err)
		}
		switch element := token.(type) {
		case xml.StartElement:
			if err := r.cplexElement(element, place); err != nil {
				return err
			}
		case xml.EndElement:
			if element.Name.Local == "CPLEXSolution" {
				return nil
			}
		}
	}
}

func (r *reader) cplexElement(element xml.StartElement, place []byte) error {
	attribute := func(name string) string {
		for _, a := range element.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
		return ""
	}
	switch element.Name.Local {
	case "header":
		if attribute("primalFeasible") == "0" {
			return noSolution{r.Errorf(place, "%v: %s", ErrNoSolution, attribute("solutionStatusString"))}
		}
	case "variable":
		value, ok := matrixfile.Number([]byte(attribute("value")))
		if !ok || math.IsInf(value, 0) {
			return r.Errorf(place, "expected a finite number as the value, not %q", attribute("value"))
		}
		return r.store([]byte(attribute("name")), value, r.at(place))
	}
	return nil
}

// gurobiJSON reads Gurobi's .json file.
func (r *reader) gurobiJSON() error {
	var file struct {
		SolutionInfo struct{ Status int }
		Vars         []struct {
			VarName string
			X       json.Number
		}
	}
	if err := json.Unmarshal(r.Text, &file); err != nil {
		return r.jsonError(err)
	}
	if file.Vars == nil {
		return noSolution{r.Errorf(r.Text, "%v: status %d", ErrNoSolution, file.SolutionInfo.Status)}
	}
	for _, v := range file.Vars {
		errorf := func(format string, args ...any) *diag.Diagnostic {
			return r.Errorf(r.Text[bytes.LastIndex(r.Text, []byte(`"`+v.VarName+`"`))+1:], format, args...)
		}
		value, err := v.X.Float64()
		if err != nil {
			return errorf("expected a finite number as the value of %s", v.VarName)
		}
		if err := r.store([]byte(v.VarName), value, errorf); err != nil {
			return err
		}
	}
	return nil
}
