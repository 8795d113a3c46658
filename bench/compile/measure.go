package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	bench "github.com/vprpc/vprpc/bench/internal"
)

const (
	maxRuns = 5
	// repeatBudget ends the repeats of a slow command early.
	repeatBudget = 6 * time.Second
	runLimit     = 2 * time.Minute
)

// result is a command's fastest run, and the size of the matrix that it wrote.
type result struct {
	bench.Measurement
	runs int
	// rows and nonzeros leave out the objective. They are counted in MPS files only.
	rows, nonzeros int
}

// measure runs a command that writes the file output, each time anew.
func measure(ctx context.Context, output string, command ...string) (best result, err error) {
	defer func() { _ = os.Remove(output) }()
	for spent := time.Duration(0); best.runs < maxRuns && spent < repeatBudget; best.runs++ {
		if err := os.Remove(output); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return best, err
		}
		run, err := bench.Run(ctx, runLimit, command[0], command[1:]...)
		if err == nil {
			err = run.Failure()
		}
		if err != nil {
			return best, err
		}
		if spent += run.Wall; best.runs == 0 || run.Wall < best.Wall {
			best.Measurement = run
		}
	}
	if filepath.Ext(output) == ".mps" {
		best.rows, best.nonzeros, err = countMPS(output)
	} else if info, statErr := os.Stat(output); statErr != nil || info.Size() == 0 {
		err = fmt.Errorf("%s was not written", output)
	}
	return best, err
}

// countMPS streams the file, since this process's own size would count towards
// the peak memory of the next one that it starts.
func countMPS(path string) (rows, nonzeros int, err error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, 0, err
	}
	defer func() { _ = file.Close() }()
	free := map[string]bool{"'MARKER'": true}
	section := ""
	var words [][]byte
	lines := bufio.NewScanner(file)
	for lines.Scan() {
		words = words[:0]
		for word := range bytes.FieldsSeq(lines.Bytes()) {
			words = append(words, word)
		}
		switch {
		case len(words) == 0 || lines.Bytes()[0] == '*':
		case lines.Bytes()[0] != ' ':
			section = string(words[0])
		case section == "ROWS" && string(words[0]) == "N":
			free[string(words[1])] = true
		case section == "ROWS":
			rows++
		case section == "COLUMNS":
			for i := 1; i+1 < len(words) && words[i][0] != '$'; i += 2 {
				if !free[string(words[i])] && string(words[i+1]) != "0" {
					nonzeros++
				}
			}
		}
	}
	return rows, nonzeros, lines.Err()
}

func (r result) seconds() string { return bench.Figure(r.Wall.Seconds()) }

func (r result) size() string {
	if r.rows == 0 {
		return ""
	}
	return fmt.Sprintf("%d, %d", r.rows, r.nonzeros)
}
