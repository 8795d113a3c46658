package roster_test

import (
	"testing"

	"github.com/vprpc/vprpc/decomp"
	"github.com/vprpc/vprpc/examples/internal/exampletest"
)

func TestEachPersonIsASchedule(t *testing.T) {
	exampletest.Blocks(t, exampletest.Compile(t, "roster.mod", "sample.dat").Model, 11, "decision diagram")
}

func TestOneWeekAgreesWithSolvingWhole(t *testing.T) {
	week := exampletest.File(t, "week.dat", []byte(`data; param days := 7; param most_weekends := 1; set Away := (a,2);
		param: Shifts: length weekday_need weekend_need := early 8 2 1 night 10 1 1;
		param: Staff: contract := a 152 b 152 c 120 d 88;
		param dislike := a night 4 b early 1 c night 2 d early 3;`))
	m := exampletest.Compile(t, "roster.mod", week).Model
	exampletest.Enclose(t, m, decomp.Auto, 0, exampletest.Optimum(t, m))
}
