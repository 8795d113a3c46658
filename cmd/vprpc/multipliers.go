package main

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/vprpc/vprpc/codegen/solution"
	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/internal/files/atomicfile"
	"github.com/vprpc/vprpc/internal/files/outfile"
	"github.com/vprpc/vprpc/model"
)

// multiplierFlags name the files of the dualized rows' multipliers.
type multiplierFlags struct{ save, start string }

func (f *multiplierFlags) addFlags(command *cobra.Command) {
	command.Flags().Var(pathFlag(&f.save, "FILE"), "multipliers", "write the dualized rows' multipliers as CSV, .json or .xlsx, and again as they change")
	command.Flags().Var(pathFlag(&f.start, "FILE"), "start-multipliers", "begin from these multipliers; it may be the file of --multipliers")
}

func (f *multiplierFlags) addTo(j job) job {
	if j.writes["--multipliers"] = f.save; !isSameFile(f.start, f.save) {
		j.reads["--start-multipliers"] = f.start
	}
	return j
}

func isSameFile(a, b string) bool { return a != "" && b != "" && atomicfile.Same(a, b) }

// multiplierFile is where to save the multipliers of a model's dualized rows.
type multiplierFile struct {
	path  string
	model *model.Model
	saver *saver
}

func (f *multiplierFile) write(multipliers []float64) func(io.Writer) error {
	return func(w io.Writer) error { return solution.WriteMultipliers(w, f.path, f.model, multipliers) }
}

// saveMultipliers returns what saves them during the search, so that a run which is killed can be taken up again; or nil.
func (s *search) saveMultipliers() func([]float64) {
	f := s.prices
	if f == nil || !isReplaceable(f.path) {
		return nil
	}
	f.saver = newSaver(func(err error) { s.console.Warnf("%v", err) })
	return func(multipliers []float64) {
		f.saver.offer(func() error { return outfile.Write(f.path, f.write(multipliers)) })
	}
}

func (s *search) ignoreMultipliers(f *multiplierFlags) {
	if f.start != "" {
		s.console.Warnf("Benders decomposition has no multipliers, so %s is not read", f.start)
	}
	if f.save != "" {
		s.console.Notef("Benders decomposition has no multipliers, so %s will not be written", f.save)
	}
}

// prepareMultipliers returns those to begin from, and says before the search if the flags will have no effect.
func (s *search) prepareMultipliers(f *multiplierFlags, m *model.Model, method decomp.Method) ([]float64, error) {
	if isBenders(method) || method == decomp.Auto && slices.Contains(m.Master, true) {
		s.ignoreMultipliers(f)
		return nil, nil
	}
	if s.prices != nil && s.prices.saver != nil {
		s.prices.saver.close()
	}
	if f.save != "" {
		s.prices = &multiplierFile{path: f.save, model: m}
	}
	if f.start == "" {
		return nil, nil
	}
	return step(s.clock.search, s.app, "reading "+f.start, func(context.Context) ([]float64, error) {
		text, err := readResults(&s.flags.input, f.start)
		if err != nil {
			return nil, err
		}
		multipliers, warnings, err := solution.ReadMultipliers(f.start, text, m)
		for _, warning := range warnings {
			s.console.Report(warning)
		}
		return multipliers, err
	})
}

// keepMultipliers leaves an old file alone unless these are what a bound was proven at.
func (s *search) keepMultipliers(result *outcome) error {
	if s.prices == nil {
		return nil
	}
	path := s.prices.path
	if s.prices.saver != nil {
		s.prices.saver.close()
	}
	if bound := float64(result.Bound); result.multipliers == nil || math.IsNaN(bound) || math.IsInf(bound, 0) {
		s.console.Notef("There are no multipliers, so %s was not written", path)
		return nil
	}
	return s.keep(path, s.prices.write(result.multipliers))
}
