package mpi

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
)

// Advice says which flag the launcher lacks for the job to use its cores, or is "".
// The process is to run that many threads, or with 0 as many as it can.
func Advice(threads int) string {
	if os.Getenv(LibraryVariable) == "none" || isChildOfRank() {
		return ""
	}
	_, launched := Launched()
	if tasks, _ := strconv.Atoi(os.Getenv("SLURM_STEP_NUM_TASKS")); tasks > 1 && !launched {
		return fmt.Sprintf("srun has started %d tasks without MPI, so each does the whole search alone; add --mpi=pmix or --mpi=pmi2 to srun, "+
			"or set %s=none if each has a model of its own", tasks, LibraryVariable)
	}
	neighbours, err := strconv.Atoi(os.Getenv("OMPI_COMM_WORLD_LOCAL_SIZE"))
	if own, all := runtime.NumCPU(), coresIfUnbound(); err == nil && own < all && (threads > own || threads == 0 && neighbours*own < all) {
		return fmt.Sprintf("Open MPI has bound this rank to %d of the machine's %d cores; add --bind-to none to mpiexec", own, all)
	}
	return ""
}
