// Package child runs other programs so that neither they nor their own
// children outlive the call.
package child

import (
	"context"
	"errors"
	"os/exec"
	"runtime"
	"time"
)

// dying is how long Run waits for a killed program. A large one can take
// longer to give back its memory, and the caller has files to remove meanwhile.
const dying = 150 * time.Millisecond

// Run runs cmd to its end, or until ctx ends. The program is then interrupted,
// as by Ctrl-C, and killed if it is still there after grace. If Run fails
// after ctx has ended, the program's output may still be being written.
func Run(ctx context.Context, cmd *exec.Cmd, grace time.Duration) error {
	// Linux ties the child's death to that of the thread that started it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	isolate(cmd)
	// A helper that the program leaves behind may hold its output open.
	cmd.WaitDelay = 200 * time.Millisecond
	if err := cmd.Start(); err != nil {
		return err
	}
	defer kill(cmd.Process)
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()
	ended := ctx.Done()
	var giveUp, leave <-chan time.Time
	for {
		select {
		case err := <-done:
			if errors.Is(err, exec.ErrWaitDelay) {
				return nil
			}
			return err
		case <-ended:
			interrupt(cmd.Process)
			ended, giveUp = nil, time.After(grace)
		case <-giveUp:
			kill(cmd.Process)
			leave = time.After(dying)
		case <-leave:
			return ctx.Err()
		}
	}
}
