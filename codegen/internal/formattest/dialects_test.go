package formattest_test

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc"
	"github.com/vprpc/vprpc/codegen/internal/formattest"
	"github.com/vprpc/vprpc/model"
)

// In each model x, y and z lie from 0 to 4, 5 and 6, and x + 2y + z is maximised.
func TestEachToolsSpellingOfLogic(t *testing.T) {
	const gurobi = "\\ LP format - for model browsing.\n"
	lp := func(rows, sections string) string {
		return "Maximize\n x + 2 y + z\nSubject To\n" + rows + "\nBounds\n x <= 4\n y <= 5\n z <= 6\n" + sections + "\nEnd\n"
	}
	mps := func(sections string) string {
		return "NAME\nOBJSENSE MAX\nROWS\n N o\n L c\nCOLUMNS\n x o 1\n y o 2\n z o 1 c 1\nRHS\n R c 6\nBOUNDS\n UP B x 4\n UP B y 5\n UP B z 6\n" + sections + "\nENDATA\n"
	}
	for text, want := range map[string]float64{
		lp("", "SOS\n s1: S1 ::  x : 1  y : 2  z : 3"):                                                 10,
		lp("", "SOS\nS2::\n x: 1\n z: 2\n y: 3\nsos1::x:1 y:2"):                                        16,
		gurobi + lp("", " a-b = 1\nSOS\n s0:S1:: a-b:-1 y:2\n s1:  S1 :: x:1 z:2"):                     6,
		lp("c: z <= 1", "z >= 2\nSemi-Continuous\n z"):                                                 14,
		lp("c: z <= 2.5", "z >= 1.5\nsemi\n z\ngen\n z"):                                               16,
		lp("b=1->y<=1\nb=0->x+z=<2", "Binary\n b"):                                                     12,
		lp("c: [2 x*b+b^2] - 20 b + y <= 0\nd: [ 2 b * z ] <= 6", "Binary\n b"):                        17,
		gurobi + lp("c: z + [ 4 m^2 ^2 ] <= 5", "m^2 = 1\nBinaries\n m^2"):                             15,
		lp("", "Gencons\n z=min(x,y,3.5)"):                                                             17.5,
		lp("", "Gencons\n g: z = MAX ( x , -1e+100 )"):                                                 18,
		gurobi + lp("", "General Constraints\n n: z = NORM ( 1 ) ( x , y )"):                           17,
		lp("", "General Constraints\n n: x = NORM ( Inf ) ( y , z )"):                                  16,
		lp("", "General Constraints\n n: x = NORM ( 0 ) ( y , z )"):                                    18,
		lp("z = 3", "General Constraints\n z = PWL ( x ) : (0, 0) (1, 2) (1, 4) (9, 2)"):               math.Inf(-1),
		lp("z = 3", "Pwl\n p: z = x 1 (1, 2) (1, 4) 0"):                                                14,
		lp("x <= 1", "General Constraints\n z = PWL ( x ) : (0, 0) (1, 2) (1, 4) (9, 2)"):              15,
		gurobi + strings.Replace(lp("", "PWLObj\n x: (0, 1) (1, 7) (2, 6)"), " x +", " __pwl(x) +", 1): 23,
		lp("", "PWLObj\n x: (0, 1) (1, 2) (1, 9) (2, 6)"):                                              25,
		mps("SOS\n S1 SOS s 1\n    s x 1\n    s y 2\n S1 SOS\n    x:1\n    z:2"):                       16,
		mps("SETS\n S1 a\n S1 b\n    a x 1\n    b y 1\n    a z 2\n    b z 2"):                          14,
		mps(" LO B z 7\n SC B z 6"):                                                                    14,
		strings.Replace(mps("QMATRIX\n x y -1\n y x -1\n x x 12"), "UP B x 4", "BV B x", 1):            18,
		mps("PWLOBJ\n x 0 1\n x 1 7\n x 2 6"):                                                          23,
		mps("PWLNAM\n p z x 0 -1\nPWLCON\n p 0 1\n p 1 3"):                                             14,
		mps("GENCONS\n NORM INF n\n    x\n    y\n    z"):                                               16,
	} {
		name := map[bool]string{true: "a.mps", false: "a.lp"}[strings.HasPrefix(text, "NAME")]
		if got := optimum(t, load(t, filepath.Join(t.TempDir(), name), []byte(text))); !near(got, want) {
			t.Errorf("got %v, want %v:\n%s", got, want, text)
		}
	}
}

// turns gives what each turn maximises at a point, in which the column of the constants is 1.
func turns(m *model.Model) (all []string) {
	for _, o := range m.Turns() {
		value := o.Value([]float64{10, 100, 1})
		all = append(all, fmt.Sprint(map[bool]float64{true: value, false: -value}[o.Maximize], o.AbsTol, o.RelTol))
	}
	return all
}

func TestSeveralObjectivesAreReadAndWritten(t *testing.T) {
	dir, want := t.TempDir(), []string{"-226 0.5 0.25", "90 0 0"}
	for name, text := range map[string]string{
		"a.lp": "Maximize multi-objectives\n none: Priority=-0.5\n late: Priority=-0.5 Weight=1\n  - x + y\n" +
			" early: Priority=2 Weight=-2 AbsTol=0.5 RelTol=0.25\n  x + y + 3\nSubject To\nEnd\n",
		"a.mps": "NAME\nOBJSENSE MAX\nROWS\n N late 0 1 0 0\n N early 2 -2 0.5 0.25\n" +
			"COLUMNS\n x late -1 early 1\n y late 1 early 1\nRHS\n R early -3\nENDATA\n",
	} {
		m := load(t, filepath.Join(dir, name), []byte(text))
		all := []*model.Model{m}
		for _, format := range []vprpc.Format{vprpc.LP, vprpc.MPS} {
			all = append(all, load(t, filepath.Join(dir, "b."+string(format)), written(t, m, vprpc.WriteOptions{Format: format, Native: true})))
			_, err := vprpc.Write(io.Discard, m, vprpc.WriteOptions{Format: format})
			formattest.Fails(t, err, "2 turns.*--native.*--objective")
		}
		for k, m := range all {
			if got := turns(m); !slices.Equal(got, want) {
				t.Errorf("%s, copy %d: got %q, want %q", name, k, got, want)
			}
		}
	}
}
