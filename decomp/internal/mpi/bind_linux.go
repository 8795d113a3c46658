package mpi

import (
	"os"
	"runtime"
	"strconv"

	"golang.org/x/sys/unix"
)

// bindToCore gives this process a core of its own, if it is the nth of as many processes as there are cores.
// MPICH leaves them unbound, and each exchange then shuffles them away from their caches. A failure costs only speed.
func bindToCore(nth, processes int) {
	var allowed, own unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil || processes < 2 || allowed.Count() != processes {
		return
	}
	for core := 0; own.Count() == 0; core++ {
		if allowed.IsSet(core) {
			if nth--; nth < 0 {
				own.Set(core)
			}
		}
	}
	// The second pass finds the threads that an unbound one started during the first.
	for range 2 {
		threads, _ := os.ReadDir("/proc/self/task")
		for _, thread := range threads {
			if id, err := strconv.Atoi(thread.Name()); err == nil {
				_ = unix.SchedSetaffinity(id, &own)
			}
		}
	}
}

// coresIfUnbound counts the cores that the container or job allows, whatever this process is bound to.
func coresIfUnbound() int {
	count := make(chan int)
	go func() {
		runtime.LockOSThread() // It stays locked, so the thread ends with the goroutine.
		var all, cores unix.CPUSet
		if all.Fill(); unix.SchedSetaffinity(0, &all) == nil {
			_ = unix.SchedGetaffinity(0, &cores) // A failure counts none.
		}
		count <- cores.Count()
	}()
	return <-count
}
