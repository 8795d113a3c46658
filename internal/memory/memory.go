// Package memory says how much memory the process can still take, so that work
// which cannot fit is refused before it starts, and hands unused pages back.
package memory

import (
	"fmt"
	"math"
	"os"
	"runtime/metrics"

	"github.com/vprpc/vprpc/internal/amount"
)

// Variable names the environment variable that gives the process's memory in place of what the system says.
const Variable = "VPRPC_MEMORY"

// Slight is a number of bytes that is not worth asking the system about.
const Slight = 32 << 20

// PerSolverNonzero is the least that a MIP or LP solver takes, in bytes for each nonzero of its model.
const PerSolverNonzero = 300

// Room is the memory that the process can still take.
type Room struct {
	Bytes float64
	// Limit names what sets it, as in "the container's limit".
	Limit string

	// fault is set if the variable cannot be read.
	fault error
}

const addressLimit = "ulimit -v"

var unlimited = Room{Bytes: math.Inf(1)}

func (r *Room) lower(bytes float64, limit string) {
	if bytes < r.Bytes {
		r.Bytes, r.Limit = max(bytes, 0), limit
	}
}

// Free returns the present room. It is infinite where the system does not tell.
func Free() Room {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	idle, held := float64(samples[0].Value.Uint64()), float64(samples[1].Value.Uint64()-samples[2].Value.Uint64())
	room := unlimited
	if text := os.Getenv(Variable); text == "" {
		room = systemRoom(held)
	} else if limit, err := amount.Parse[int64](text); err != nil {
		return Room{fault: fmt.Errorf("%s=%s: %w", Variable, text, err)}
	} else {
		room.lower(float64(limit)-resident(held), Variable)
	}
	// The heap's idle pages can be used again, but those that were released are in the room already.
	room.Bytes += max(min(idle, resident(held)-(held-idle)), 0)
	return room
}

// Check returns an error with the estimate if what needs more than the room.
func (r Room) Check(what string, need float64) error {
	if r.fault != nil || need <= r.Bytes {
		return r.fault
	}
	return Shortage(fmt.Sprintf("%s needs about %s of memory, but %s leaves %s", what, Size(need), r.Limit, Size(r.Bytes)))
}

// Shortage is the error for work that does not fit.
type Shortage string

func (s Shortage) Error() string { return string(s) }

// Check is [Room.Check] on the present room.
func Check(what string, need float64) error {
	if need <= Slight {
		return nil
	}
	return Free().Check(what, need)
}

// Fits reports whether so many more bytes are at hand.
func Fits(need float64) bool { return Check("", need) == nil }

// Size words a number of bytes.
func Size(bytes float64) string {
	switch {
	case bytes < 1e6:
		return fmt.Sprintf("%.0f kB", bytes/1e3)
	case bytes < 1e9:
		return fmt.Sprintf("%.0f MB", bytes/1e6)
	case bytes < 1e12:
		return fmt.Sprintf("%.1f GB", bytes/1e9)
	}
	return fmt.Sprintf("%.1f TB", bytes/1e12)
}
