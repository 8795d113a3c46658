//go:build unix

package child

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the program a process group, which takes in what a wrapper
// script starts and keeps the terminal's Ctrl-C from reaching it twice.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
}

// A signal fails only when the group is gone already.

func interrupt(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGINT) }

func kill(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }
