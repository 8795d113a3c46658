// Package internal holds what the benchmark commands share: building the
// binary, measuring a run, and printing a Markdown table.
package internal

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// Root returns the top folder of the repository that holds the working folder.
func Root(ctx context.Context) (string, error) {
	out, err := exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil || len(bytes.TrimSpace(out)) == 0 {
		return "", errors.New("run the benchmarks from inside the repository, with go on PATH")
	}
	return strings.TrimSpace(string(out)), nil
}

// Build compiles the vprpc command into dir and returns its path.
func Build(ctx context.Context, dir string) (string, error) {
	binary := filepath.Join(dir, "vprpc")
	if runtime.GOOS == "windows" {
		binary += ".exe"
	}
	out, err := exec.CommandContext(ctx, "go", "build", "-o", binary, "github.com/vprpc/vprpc/cmd/vprpc").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("building vprpc: %w\n%s", err, out)
	}
	return binary, nil
}

// Measurement is what one run of a program took and printed.
type Measurement struct {
	Wall, CPU time.Duration
	// PeakBytes is the largest resident size, or 0 where the system does not
	// tell. Linux counts it from the size of the process that starts the run.
	PeakBytes      int64
	Stdout, Stderr []byte
	ExitCode       int
	// Capped says that the program was killed at the limit.
	Capped bool
}

// Run measures a program, and kills it after limit unless that is 0. An exit
// code other than 0 is no error here: see [Measurement.Failure].
func Run(ctx context.Context, limit time.Duration, program string, args ...string) (Measurement, error) {
	limited := ctx
	if limit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(limited, program, args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, time.Second
	start := time.Now()
	err := cmd.Run()
	wall, state := time.Since(start), cmd.ProcessState
	if state == nil {
		return Measurement{}, err
	}
	return Measurement{
		Wall: wall, CPU: state.UserTime() + state.SystemTime(), PeakBytes: peakBytes(state),
		Stdout: stdout.Bytes(), Stderr: stderr.Bytes(), ExitCode: state.ExitCode(),
		Capped: err != nil && limited.Err() != nil,
	}, ctx.Err()
}

// Failure returns nil if the program ended with code 0, and otherwise an error
// with the last of what it printed.
func (m Measurement) Failure() error {
	switch {
	case m.Capped:
		return fmt.Errorf("killed after %s", m.Wall.Round(time.Second))
	case m.ExitCode == 0:
		return nil
	}
	last := func(text []byte) []byte { return bytes.TrimSpace(text[max(0, len(text)-1000):]) }
	return fmt.Errorf("exit code %d: %s\n%s", m.ExitCode, last(m.Stderr), last(m.Stdout))
}

// Megabytes returns PeakBytes in units of 10^6.
func (m Measurement) Megabytes() float64 { return float64(m.PeakBytes) / 1e6 }
