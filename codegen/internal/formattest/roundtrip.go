package formattest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/internal/files/portable"
	"github.com/vprpc/vprpc/internal/lang/diag"
	"github.com/vprpc/vprpc/internal/testing/peers"
	"github.com/vprpc/vprpc/internal/testing/solvertest"
	"github.com/vprpc/vprpc/internal/testing/testenv"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
)

// Writer is the Write of a matrix format, with its options chosen.
type Writer func(w io.Writer, m *model.Model, threads int) ([]string, error)

// Text returns what write makes of m.
func (write Writer) Text(t *testing.T, m *model.Model, threads int) []byte {
	t.Helper()
	var text bytes.Buffer
	if _, err := write(&text, m, threads); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

// RoundTrips writes hostile models, reads them back and compares. Numbers may
// be off by the relative tolerance, and a range's far end by rangeTolerance.
func RoundTrips(t *testing.T, write Writer, read Reader, tolerance, rangeTolerance float64) {
	for seed := range uint64(1500) {
		m := Hostile(seed)
		before := Show(m)
		text := write.Text(t, m, 1)
		back, warnings, err := read("f", text)
		// The numbers are badly scaled on purpose; any other warning is about our spelling.
		warnings = slices.DeleteFunc(warnings, func(w error) bool { return strings.Contains(w.Error(), "scale the row") })
		if err == nil {
			err = errors.Join(errors.Join(warnings...), back.Validate(), checkText(text), compare(m, back, tolerance, rangeTolerance))
		}
		if err == nil && Show(m) != before {
			err = errors.New("writing changed the model")
		}
		if err != nil {
			t.Fatalf("seed %d: %v\n%s\n%s", seed, err, before, text)
		}
	}
}

func checkText(text []byte) error {
	for line := range bytes.Lines(text) {
		if len(line) > 255 || len(line) == 1 || bytes.ContainsFunc(line[:len(line)-1], func(r rune) bool { return r < ' ' || r > '~' }) {
			return fmt.Errorf("the line %q is long, blank or not printable ASCII", line)
		}
	}
	return nil
}

// demand is one side of a row or of a column's bounds: terms·x ≥ limit.
type demand struct {
	terms map[int32]float64
	limit float64
	// slack is how far the limit may be off.
	slack float64
}

// demands lists what a model asks of a point, however it is split into rows and bounds.
func demands(m *model.Model, rangeTolerance float64) []demand {
	var all []demand
	add := func(cols []int32, coefs []float64, lower, upper, slack float64) {
		for sign, limit := range map[float64]float64{1: lower, -1: -upper} {
			d := demand{map[int32]float64{}, limit, slack}
			for k, j := range cols {
				d.terms[j] = sign * coefs[k]
			}
			if !math.IsInf(limit, -1) {
				all = append(all, d)
			}
		}
	}
	for j := range m.NumCols() {
		lower, upper := m.ColLower[j], m.ColUpper[j]
		if m.Integer[j] {
			lower, upper = math.Ceil(lower-1e-6), math.Floor(upper+1e-6)
		}
		add([]int32{int32(j)}, []float64{1}, lower, upper, 0)
	}
	for i := range m.NumRows() {
		cols, coefs := m.Matrix.Line(i)
		lower, upper, slack := m.RowLower[i], m.RowUpper[i], 0.0
		if lower < upper && !math.IsInf(upper-lower, 1) {
			slack = rangeTolerance * max(math.Abs(lower), math.Abs(upper))
		}
		add(cols, coefs, lower, upper, slack)
	}
	return all
}

func compare(want, got *model.Model, tolerance, rangeTolerance float64) error {
	near := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(a) }
	if got.Maximize != want.Maximize || !near(want.Constant, got.Constant) ||
		!slices.EqualFunc(want.Cost, got.Cost, near) || !slices.Equal(want.Integer, got.Integer) {
		return fmt.Errorf("the objective or the integers differ: %s", Show(got))
	}
	left := demands(got, 0)
	for _, d := range demands(want, rangeTolerance) {
		at := slices.IndexFunc(left, func(other demand) bool {
			return (near(d.limit, other.limit) || math.Abs(d.limit-other.limit) <= d.slack) && maps.EqualFunc(d.terms, other.terms, near)
		})
		if at < 0 {
			return fmt.Errorf("%v >= %v is lost: %s", d.terms, d.limit, Show(got))
		}
		left = slices.Delete(left, at, at+1)
	}
	if len(left) > 0 {
		return fmt.Errorf("%v >= %v is new: %s", left[0].terms, left[0].limit, Show(got))
	}
	return nil
}

// full is a disk with room for so many bytes.
type full struct{ room int }

var errFull = errors.New("no space left")

func (f *full) Write(text []byte) (int, error) {
	if f.room -= len(text); f.room < 0 {
		return 0, errFull
	}
	return len(text), nil
}

// LargeFiles checks a file of many chunks: that it reads back, that any number
// of threads gives the same bytes, and that a failed write is reported.
func LargeFiles(t *testing.T, write Writer, read Reader) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	m := Large()
	text := write.Text(t, m, 1)
	back, _, err := read("f", text)
	if err != nil || Show(back) != Show(m) {
		t.Errorf("the model does not read back; the error is %v", err)
	}
	for _, threads := range []int{0, 2, 3} {
		if !bytes.Equal(write.Text(t, m, threads), text) {
			t.Errorf("%d threads write other bytes than one", threads)
		}
	}
	for _, room := range []int{0, len(text) / 2, len(text) - 1} {
		if _, err := write(&full{room}, m, 3); !errors.Is(err, errFull) {
			t.Errorf("with room for %d bytes the error is %v", room, err)
		}
	}
}

// GLPKExamples holds the files of glpk-utils that match pattern to glpsol's optimum.
func GLPKExamples(t *testing.T, pattern string, format portable.Format, read Reader) {
	testenv.Program(t, "glpsol")
	paths, _ := filepath.Glob(filepath.Join(testenv.GLPKExamples(t), pattern))
	if len(paths) == 0 {
		testenv.Missing(t, "examples named "+pattern)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			m, _, err := read(path, text)
			if err != nil {
				t.Fatal(err)
			}
			flag := map[portable.Format]string{portable.FixedMPS: "--mps", portable.LP: "--lp"}[format]
			want, err := peers.Glpsol(t.Context(), filepath.Join(t.TempDir(), "oracle"), flag, path)
			if err != nil {
				t.Fatal(err)
			}
			got, err := solvertest.Highs(t).Solve(t.Context(), m, solver.Options{})
			if err != nil || string(got.Status) != want.Status || m.NumRows() != want.Rows || m.NumCols() != want.Cols ||
				want.Status == peers.Optimal && math.Abs(got.Objective-want.Objective) > 1e-7*max(1, math.Abs(want.Objective)) {
				t.Errorf("got %s %v at %d × %d (%v), want %+v", got.Status, got.Objective, m.NumRows(), m.NumCols(), err, want)
			}
		})
	}
}

// Positioned demands that an error says where in the file the fault is.
func Positioned(t *testing.T, err error) {
	t.Helper()
	if d, ok := errors.AsType[*diag.Diagnostic](err); !ok || d.File == "" {
		t.Fatalf("the error %v has no place", err)
	}
}

// Fuzz demands of any text either an error with a place, or a valid model that survives writing.
func Fuzz(f *testing.F, write Writer, read Reader, cases []Case) {
	for _, c := range cases {
		f.Add([]byte(c.Text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		m, _, err := read("f", text)
		if err != nil {
			Positioned(t, err)
			return
		}
		if err := m.Validate(); err != nil {
			t.Fatal(err)
		}
		if m.Open != nil || m.Objectives != nil { // Only native sections hold these.
			return
		}
		if _, _, err := read("again", write.Text(t, m, 1)); err != nil {
			t.Fatal(err)
		}
	})
}
