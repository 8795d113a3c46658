package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/vprpc/vprpc/codegen/solution"
	"github.com/vprpc/vprpc/internal/files/textio"
	"github.com/vprpc/vprpc/internal/summary"
	"github.com/vprpc/vprpc/solver"
)

// keptSolution is one entry of "solutions" in the JSON result.
type keptSolution struct {
	File      string `json:"file"`
	Objective figure `json:"objective"`
	// Objectives has the values of several, in the order of the result's.
	Objectives []figure `json:"objectives,omitempty"`
}

func parseSolutions(text string) (int, error) {
	const most = 1000
	count, err := strconv.Atoi(text)
	if err != nil || count < 1 || count > most {
		return 0, fmt.Errorf("give a whole number from 1 to %d", most)
	}
	return count, nil
}

// solutionFile names the file of the nth best: best.csv, best.2.csv, best.3.csv.
func solutionFile(first string, nth int) string {
	if nth == 1 {
		return first
	}
	stem := first
	if strings.EqualFold(filepath.Ext(stem), ".gz") {
		stem = stem[:len(stem)-len(".gz")]
	}
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return fmt.Sprint(stem, ".", nth, first[len(stem):])
}

// addSolutionFiles makes outputs of the files that --solutions may write.
func (f *searchFlags) addSolutionFiles(j job) error {
	if f.solutions > 0 && !isReplaceable(f.solution) {
		return usagef("--solutions needs --solution FILE, to write the others beside it")
	}
	for nth := 2; nth <= f.solutions; nth++ {
		j.writes[fmt.Sprint("solution ", nth, " of --solutions")] = solutionFile(f.solution, nth)
	}
	return f.spareOtherFiles()
}

// spareOtherFiles refuses to replace or remove a file that is no solution, as the user has not named it.
func (f *searchFlags) spareOtherFiles() error {
	for nth := 2; nth <= f.solutions; nth++ {
		path := solutionFile(f.solution, nth)
		if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if isReplaceable(path) {
			raw, err := textio.ReadRaw(path, f.options.Limits.FileSize)
			if err != nil {
				return err
			} else if solution.IsOwn(raw) {
				continue
			}
		}
		return fmt.Errorf("--solutions would replace %s, which is not a solution file; move it, or give --solution another name", path)
	}
	return nil
}

// met returns what takes each solution that the search meets, or nil if only the best is wanted.
func (s *search) met() func([]float64) {
	if s.pool == nil {
		return nil
	}
	return s.pool.Offer
}

// keepOtherSolutions writes those after the best. An earlier run's files beyond them go, lest they pass for this one's.
func (s *search) keepOtherSolutions(result *outcome) error {
	if s.pool == nil || result.values == nil {
		return nil
	}
	// A file may have come during the search.
	if err := s.flags.spareOtherFiles(); err != nil {
		return err
	}
	m, all := s.instance.Model, s.pool.Solutions(result.values)
	for k, values := range all {
		kept := keptSolution{File: solutionFile(s.flags.solution, k+1), Objective: figure(m.Objective(values))}
		for _, objective := range solver.Standings(m, nil, values) {
			kept.Objectives = append(kept.Objectives, figure(objective.Value))
		}
		if k > 0 {
			if err := s.keep(kept.File, func(w io.Writer) error { return solution.WriteAs(w, kept.File, m, values) }); err != nil {
				return err
			}
		}
		result.Solutions = append(result.Solutions, kept)
	}
	for nth := len(all) + 1; nth <= s.flags.solutions; nth++ {
		if err := os.Remove(solutionFile(s.flags.solution, nth)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func printSolutions(w io.Writer, solutions []keptSolution) {
	for k, kept := range solutions {
		label := ""
		if k == 0 {
			label = "Solutions"
		}
		values := kept.Objectives
		if values == nil {
			values = []figure{kept.Objective}
		}
		words := make([]string, len(values))
		for i, value := range values {
			words[i] = summary.Number(float64(value))
		}
		field(w, label, "%s: %s", kept.File, strings.Join(words, ", "))
	}
}
