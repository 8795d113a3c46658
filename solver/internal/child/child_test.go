//go:build unix

package child

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"testing"
	"time"
)

func TestTheOutcomeIsTheProgramsOwn(t *testing.T) {
	if err := Run(t.Context(), exec.Command("sh", "-c", "exit 0"), 0); err != nil {
		t.Error(err)
	}
	if exit, is := errors.AsType[*exec.ExitError](Run(t.Context(), exec.Command("sh", "-c", "exit 3"), 0)); !is || exit.ExitCode() != 3 {
		t.Errorf("the error is %v", exit)
	}
}

func TestAProgramMayAnswerTheInterruptAndNothingOutlivesIt(t *testing.T) {
	for _, c := range []struct {
		trap, want string
		grace      time.Duration
	}{{"echo answer; exit", "answer\n", time.Hour}, {"", "", 0}} {
		output, input, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		// The helper ignores the interrupt, and holds the pipe open for as long as it lives.
		cmd := exec.Command("sh", "-c", "trap '"+c.trap+"' INT; (trap '' INT; echo; exec sleep 3600) & wait")
		cmd.Stdout = input
		ctx, stop := context.WithCancel(t.Context())
		rest := make(chan []byte)
		go func() {
			_, _ = output.Read(make([]byte, 1))
			stop()
			text, _ := io.ReadAll(output)
			rest <- text
		}()
		_ = Run(ctx, cmd, c.grace)
		_ = input.Close()
		if got := <-rest; string(got) != c.want {
			t.Errorf("with the trap %q it wrote %q", c.trap, got)
		}
		_ = output.Close()
	}
}
