package child

import (
	"os"
	"os/exec"
)

// On Windows the program shares our console, whose Ctrl-C reaches it directly;
// there is no other way to interrupt it.

func isolate(*exec.Cmd) {}

func interrupt(*os.Process) {}

// kill fails only when the process is gone already.
func kill(p *os.Process) { _ = p.Kill() }
