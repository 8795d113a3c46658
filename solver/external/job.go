package external

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/vprpc/vprpc/codegen/mps"
	"github.com/vprpc/vprpc/model"
	"github.com/vprpc/vprpc/solver"
	"github.com/vprpc/vprpc/solver/internal/certify"
	"github.com/vprpc/vprpc/solver/internal/child"
)

// The program runs in the job's folder, so its arguments hold no path.
const (
	modelFile  = "model.mps"
	answerFile = "answer.txt"
)

// grace is how long a program may take to write its answer once time is up.
const grace = 800 * time.Millisecond

// job is one run of a program.
type job struct {
	certify.Request
	folder  string
	options []option
	// file is the model as the program gets it.
	file    *plain
	integer bool
	// seconds is the time left, or +Inf.
	seconds float64
	// numerical says that the log has blamed the numbers, should the program fail.
	numerical bool
}

func (j *job) path(name string) string { return filepath.Join(j.folder, name) }

func (j *job) timed() bool { return !math.IsInf(j.seconds, 1) }

func (p *program) solveOnce(ctx context.Context, m *model.Model, request certify.Request) (solver.Result, error) {
	unknown := solver.NoSolution(solver.Unknown)
	folder, err := os.MkdirTemp("", "vprpc-"+p.name+"-")
	if err != nil {
		return unknown, fmt.Errorf("cannot make a temporary folder for %s: %w", p.name, err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	j := &job{Request: request, folder: folder, options: p.options, file: newPlain(m), integer: m.HasIntegers(), seconds: math.Inf(1)}
	talk := p.start(j)
	if err := j.writeModel(ctx); ctx.Err() != nil {
		return unknown, nil
	} else if err != nil {
		return unknown, fmt.Errorf("cannot write the model for %s: %w", p.name, err)
	}
	if configured, ok := talk.(configurer); ok {
		if err := configured.writeOptions(); err != nil {
			return unknown, fmt.Errorf("cannot write the options for %s: %w", p.name, err)
		}
	}
	if deadline, ok := ctx.Deadline(); ok {
		j.seconds = min(max(time.Until(deadline).Seconds(), 0.01), 1e6)
	}
	output := &transcript{hear: talk.hear}
	var claim solver.Result
	if err = p.run(ctx, j, talk, output); err == nil {
		if claim, err = talk.answer(); errors.Is(err, os.ErrNotExist) {
			err = errors.New("it wrote no answer")
		}
	}
	switch {
	case err == nil:
		return j.file.restore(claim), nil
	case ctx.Err() != nil:
		if saver, ok := talk.(salvager); ok {
			return j.file.restore(saver.salvage()), nil
		}
		return unknown, nil
	case j.numerical:
		err = fmt.Errorf("%w: %w", solver.ErrNumerical, err)
	}
	return unknown, fmt.Errorf("%s failed: %w%s", p.path, err, output.tail())
}

func (p *program) run(ctx context.Context, j *job, talk conversation, output *transcript) error {
	cmd := exec.Command(p.path, talk.arguments()...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = j.folder, output, output
	cmd.Env = append(cmd.Environ(), "LC_ALL=C")
	if !p.answersInterrupt {
		// Only its own time limit makes such a program answer, so wait for that.
		var stop context.CancelFunc
		ctx, stop = pastDeadline(ctx)
		defer stop()
		return child.Run(ctx, cmd, 0)
	}
	return child.Run(ctx, cmd, grace)
}

// pastDeadline returns a context that is cancelled with ctx, but outlasts its deadline by the grace.
func pastDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		if deadline, ok := ctx.Deadline(); ok && !time.Now().Before(deadline) {
			time.AfterFunc(grace, cancel)
		} else {
			cancel()
		}
	})
	return later, func() { stop(); cancel() }
}

func (j *job) writeModel(ctx context.Context) error {
	file, err := os.Create(j.path(modelFile))
	if err != nil {
		return err
	}
	_, err = mps.Write(stoppable{ctx, file}, j.file.Model, mps.Options{Threads: max(j.Threads, 1)})
	return errors.Join(err, file.Close())
}

// stoppable is a writer that fails once its context has ended.
type stoppable struct {
	ctx context.Context
	io.Writer
}

func (w stoppable) Write(data []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.Writer.Write(data)
}

func formatNumber(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fmt.Errorf("its answer has %q where a number belongs", clip(text))
	}
	return v, nil
}

// loggedBound reads a lower bound from a log, less what printing may have rounded up.
func loggedBound(text string, relativeError float64) float64 {
	v, err := parseNumber(text)
	if err != nil || math.Abs(v) >= 1e20 {
		return math.NaN()
	}
	return v - relativeError*math.Abs(v)
}
