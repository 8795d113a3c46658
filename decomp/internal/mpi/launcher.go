// Package mpi joins the processes that mpiexec or srun has started, and lets the
// first exchange messages with all the others at once. It loads MPICH or Open
// MPI at run time, and only under a launcher.
package mpi

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
)

// LibraryVariable names the environment variable that gives the library's path, or "none" to ignore the launcher.
const LibraryVariable = "VPRPC_MPI_LIB"

// Launch is what a launcher says of this process.
type Launch struct {
	Rank, Size int
	// families lists the libraries that may go with the launcher.
	families []family
}

// family is the libraries that share a binary interface.
type family struct {
	name, debian string
	linux, mac   []string
}

var (
	mpich   = family{"MPICH", "mpich", []string{"libmpich.so.12", "libmpi.so.12"}, []string{"libmpi.12.dylib", "/opt/homebrew/lib/libmpi.12.dylib"}}
	openMPI = family{"Open MPI", "openmpi-bin", []string{"libmpi.so.40"}, []string{"libmpi.40.dylib", "/opt/homebrew/lib/libmpi.40.dylib"}}
)

// Launched reports whether a launcher has started this process with others.
func Launched() (Launch, bool) {
	if os.Getenv(LibraryVariable) == "none" || isChildOfRank() {
		return Launch{}, false
	}
	for _, launcher := range []struct {
		rank, size string
		families   []family
	}{
		{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", []family{openMPI}},
		{"PMI_RANK", "PMI_SIZE", []family{mpich, openMPI}},
		{"PMIX_RANK", "SLURM_STEP_NUM_TASKS", []family{openMPI, mpich}},
	} {
		rank, rankErr := strconv.Atoi(os.Getenv(launcher.rank))
		size, sizeErr := strconv.Atoi(os.Getenv(launcher.size))
		if rankErr == nil && sizeErr == nil {
			return Launch{rank, size, launcher.families}, size > 1
		}
	}
	return Launch{}, false
}

// isChildOfRank reports whether a rank, such as a Python script, has started this process: it
// then has the launcher's variables, but not the socket that one of them names.
func isChildOfRank() bool {
	socket := os.Getenv("PMI_FD")
	if socket == "" {
		return false
	}
	info, err := os.Stat("/dev/fd/" + socket)
	return err != nil || info.Mode()&os.ModeSocket == 0
}

// load opens the first library that goes with the launcher.
func (l Launch) load() (*library, error) {
	if path := os.Getenv(LibraryVariable); path != "" {
		lib, err := openLibrary(path)
		if err != nil {
			err = fmt.Errorf("%s=%s cannot be loaded: %w\n%s", LibraryVariable, path, err, l.advice())
		}
		return lib, err
	}
	var first error
	for _, family := range l.families {
		names := family.linux
		if runtime.GOOS == "darwin" {
			names = family.mac
		}
		if own := inOwnFolders(names); own != nil {
			names = own
		}
		for _, name := range names {
			lib, err := openLibrary(name)
			if err == nil {
				return lib, nil
			}
			if first == nil {
				first = err
			}
		}
	}
	return nil, fmt.Errorf("an MPI launcher has started this process, but no MPI library can be loaded: %w\n%s", first, l.advice())
}

// inOwnFolders finds libraries that the loader would not: beside Open MPI's launcher, and in the active conda environment.
// That of a cluster's module, on LD_LIBRARY_PATH, goes before conda's.
func inOwnFolders(names []string) (found []string) {
	folders := append([]string{os.Getenv("OMPI_LIBDIR_LOC")}, filepath.SplitList(os.Getenv("LD_LIBRARY_PATH"))...)
	for _, folder := range append(folders, filepath.Join(os.Getenv("CONDA_PREFIX"), "lib")) {
		for _, name := range names {
			path := filepath.Join(folder, name)
			if _, err := os.Stat(path); err == nil && filepath.IsAbs(folder) {
				found = append(found, path)
			}
		}
	}
	return found
}

func (l Launch) advice() string {
	return fmt.Sprintf("Install %s on every machine (apt install %s, or your cluster's module), and put its %s on LD_LIBRARY_PATH or in %s.",
		l.families[0].name, l.families[0].debian, l.families[0].linux[0], LibraryVariable)
}
