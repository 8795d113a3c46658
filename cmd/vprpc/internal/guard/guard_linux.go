package guard

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/vprpc/vprpc/internal/memory"
)

// stderrVariable marks the child, and gives it the descriptor of the real standard
// error. Its own leads to the parent, and takes only what the runtimes print.
const stderrVariable = "VPRPC_GUARDED_STDERR"

// Begin reports whether the work should be left to [Run]. In the child that Run
// has started it sets os.Stderr, so it must come before any use of that.
func Begin() (needed bool) {
	if descriptor, err := strconv.Atoi(os.Getenv(stderrVariable)); err == nil {
		_ = os.Unsetenv(stderrVariable) // The name is valid.
		unix.CloseOnExec(descriptor)
		ownStderr, os.Stderr = os.Stderr, os.NewFile(uintptr(descriptor), "/dev/stderr")
		return false
	}
	limit, _ := memory.Ulimit()
	return limit != ""
}

// glibc reserves 64 MB of address space for each thread unless this variable, read
// only at the start, forbids it. So start again, before more threads use up the limit.
func init() {
	const arenas, bytesPerArena = "MALLOC_ARENA_MAX", 2 << 30
	limit, bytes := memory.Ulimit()
	if self, err := os.Executable(); err == nil && limit != "" && os.Getenv(arenas) == "" {
		_ = os.Setenv(arenas, strconv.Itoa(1+int(bytes/bytesPerArena))) // The name is valid.
		_ = unix.Exec(self, os.Args, os.Environ())                      // If it fails, go on as we are.
	}
}

// ownStderr keeps the garbage collector from closing descriptor 2.
var ownStderr *os.File //nolint:unused // To hold it is its use.

// Run does the command again in a child, which it interrupts when ctx ends, and returns the child's exit code.
func Run(ctx context.Context) (code int, err error) {
	// The child dies with the thread that started it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	stderr, err := unix.FcntlInt(2, unix.F_DUPFD, 3)
	if err != nil {
		return 0, err
	}
	self, err := os.Executable()
	if err != nil {
		return 0, err
	}
	child := exec.Command(self)
	child.Args, child.Stdin, child.Stdout = os.Args, os.Stdin, os.Stdout
	child.Env = append(os.Environ(), fmt.Sprint(stderrVariable, "=", stderr))
	child.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	output, err := child.StderrPipe()
	if err == nil {
		err = child.Start()
	}
	if err != nil {
		return 0, err
	}
	defer context.AfterFunc(ctx, func() { _ = child.Process.Signal(syscall.SIGTERM) })() // It may have ended.
	held := relay(os.Stderr, output)
	err = child.Wait()
	const crashed = 2
	code = child.ProcessState.ExitCode()
	if held != nil && (code < 0 || code == crashed) {
		limit, bytes := memory.Ulimit()
		return 0, memory.Shortage(fmt.Sprintf("out of memory: %s allows only %s", limit, memory.Size(bytes)))
	}
	_, _ = os.Stderr.Write(held) // There is nowhere to report that standard error fails.
	if status, _ := child.ProcessState.Sys().(syscall.WaitStatus); status.Signal() == syscall.SIGPIPE {
		// A reader that has had enough is no error. This is the code that a shell would give.
		return 128 + int(syscall.SIGPIPE), nil
	}
	if code < 0 {
		return 0, err
	}
	return code, nil
}
