package mpi

import (
	"strings"
	"testing"
)

func TestTheLaunchersVariablesSayWhetherToJoin(t *testing.T) {
	for _, c := range []struct {
		variables       string
		rank, size      int
		library, advice string
	}{
		{variables: ""},
		{variables: "PMI_RANK=0 PMI_SIZE=1"},
		{variables: "PMI_RANK=1 PMI_SIZE=3", rank: 1, size: 3, library: "MPICH"},
		{variables: "OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=4", rank: 2, size: 4, library: "Open MPI"},
		{variables: "PMIX_RANK=1 SLURM_STEP_NUM_TASKS=2", rank: 1, size: 2, library: "Open MPI"},
		{variables: "SLURM_STEP_NUM_TASKS=2", advice: "--mpi=pmix"},
		{variables: "PMI_RANK=1 PMI_SIZE=3 SLURM_STEP_NUM_TASKS=3 " + LibraryVariable + "=none"},
		// A rank's child has the variables, but not the socket.
		{variables: "PMI_RANK=1 PMI_SIZE=3 PMI_FD=99999"},
	} {
		for name := range strings.FieldsSeq("PMI_RANK PMI_SIZE PMI_FD PMIX_RANK SLURM_STEP_NUM_TASKS OMPI_COMM_WORLD_RANK OMPI_COMM_WORLD_SIZE OMPI_COMM_WORLD_LOCAL_SIZE " + LibraryVariable) {
			t.Setenv(name, "")
		}
		for setting := range strings.FieldsSeq(c.variables) {
			name, value, _ := strings.Cut(setting, "=")
			t.Setenv(name, value)
		}
		launch, launched := Launched()
		if launched != (c.size > 0) || launched && (launch.Rank != c.rank || launch.Size != c.size || launch.families[0].name != c.library) {
			t.Errorf("%s: got %+v and %v", c.variables, launch, launched)
		}
		if advice := Advice(0); !strings.Contains(advice, c.advice) || c.advice == "" && advice != "" {
			t.Errorf("%s: the advice is %q", c.variables, advice)
		}
	}
}
