package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func systemRoom(float64) Room {
	root := os.DirFS("/")
	room := roomIn(root)
	for _, u := range ulimits {
		if limit, set := ulimit(u.resource); set {
			room.lower(limit-1024*field(root, "proc/self/status", u.usage), u.name)
		}
	}
	return room
}

var ulimits = []struct {
	resource    int
	name, usage string
}{{unix.RLIMIT_AS, addressLimit, "VmSize:"}, {unix.RLIMIT_DATA, "ulimit -d", "VmData:"}}

func ulimit(resource int) (bytes float64, set bool) {
	var limit unix.Rlimit
	err := unix.Getrlimit(resource, &limit)
	return float64(limit.Cur), err == nil && limit.Cur != unix.RLIM_INFINITY
}

// Ulimit returns a limit of the shell's under which an allocation can fail. Without one the name is "".
func Ulimit() (name string, bytes float64) {
	for _, u := range ulimits {
		if limit, set := ulimit(u.resource); set {
			return u.name, limit
		}
	}
	return "", 0
}

func resident(held float64) float64 {
	if bytes := 1024 * field(os.DirFS("/"), "proc/self/status", "VmRSS:"); bytes > 0 {
		return bytes
	}
	return held
}

// hierarchy names the files of one version of control groups.
type hierarchy struct{ mount, limit, usage, cache string }

var (
	version1 = hierarchy{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"}
	version2 = hierarchy{"sys/fs/cgroup", "memory.max", "memory.current", ""}
)

// roomIn reads the machine's free memory, and the limits of the process's control group and those above it.
func roomIn(root fs.FS) Room {
	room := unlimited
	room.lower(1024*(field(root, "proc/meminfo", "MemAvailable:")+field(root, "proc/meminfo", "SwapFree:")), "this machine")
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 || parts[1] != "" && !strings.Contains(parts[1], "memory") {
			continue
		}
		h := version1
		if parts[1] == "" {
			h = version2
		}
		// A container may see its own group as the top, whatever the path says.
		for group := path.Join("/", parts[2]); ; group = path.Dir(group) {
			room.lower(h.room(root, path.Join(h.mount, group)), "the limit of the container or job")
			if group == "/" {
				break
			}
		}
	}
	return room
}

// room counts cached files as free, since the kernel drops them before it kills.
func (h hierarchy) room(root fs.FS, folder string) float64 {
	room := field(root, path.Join(folder, h.limit), "") - field(root, path.Join(folder, h.usage), "")
	for _, list := range []string{"active_file ", "inactive_file "} {
		if cached := field(root, path.Join(folder, "memory.stat"), h.cache+list); cached > 0 {
			room += cached
		}
	}
	return room
}

// field returns the number after key on the first line that starts with it, or NaN, which sets no limit.
func field(root fs.FS, file, key string) float64 {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if rest, found := strings.CutPrefix(line, key); found {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			if value, err := strconv.ParseFloat(word, 64); err == nil {
				return value
			}
		}
	}
	return math.NaN()
}

// dropPages makes whole pages read as zeros, and take no memory until they are written.
func dropPages(pages []byte) { _ = unix.Madvise(pages, unix.MADV_DONTNEED) }
