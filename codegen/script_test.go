package codegen_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vprpc/vprpc/codegen"
)

func TestStatementsAfterSolveChangeNothingForTheNextRun(t *testing.T) {
	var out strings.Builder
	instance := compile(t, `
		param calls default 0; param twice := 2 * calls; var x <= twice + 1; maximize z: x;
		let calls := 3; solve; param more := twice + 1; print more;
		let calls := calls + x; print calls, twice, more, x.ub, solve_result, solve_result_num;`, codegen.Options{Output: &out})
	if err := instance.Finish(t.Context(), []float64{7}, nil); err != nil {
		t.Fatal(err)
	}
	if err := instance.FinishUnproven(t.Context(), []float64{1}, nil); err != nil {
		t.Fatal(err)
	}
	wantEqual(t, out.String(), "7\n10 20 21 7 solved 0\n7\n4 8 9 7 limit 400\n")
}

func TestNoiseReadsAsZeroButSmallUnitsDoNot(t *testing.T) {
	var out strings.Builder
	instance := compile(t, `
		var noise >= 0; var dose >= 0; var trace >= 0; var floor >= 3e-10; var money;
		minimize z: noise + dose + trace + floor;
		plain: noise + money >= 1; least: dose >= 4e-10; strong: 1e8 * trace >= 0.05; budget: money <= 1e10;
		solve; print noise, dose, trace, floor, least, z, plain.dual, budget.dual;`, codegen.Options{Output: &out})
	if err := instance.Finish(t.Context(), []float64{2e-11, 4e-10, 5e-10, 3e-10, 1e10}, []float64{1e-12, 1, 1e-8, -2e-10}); err != nil {
		t.Fatal(err)
	}
	wantEqual(t, out.String(), "0 4e-10 5e-10 3e-10 4e-10 1.2e-09 0 -2e-10\n")
}

func TestRehearsalFindsOnlyWhatNoSolutionAvoids(t *testing.T) {
	t.Chdir(t.TempDir())
	const base = "set I := 1..2; param p{I}; var x{I}; c{i in I}: x[i] >= 1; solve; %s data; param p := 1 5;"
	for after, want := range map[string]string{
		`table t{i in I} OUT "CVS" "a.csv": x[i];`:             "there is no table driver",
		`table t{i in I} OUT "CSV" "none/a.csv": x[i];`:        "there is no folder none",
		`printf{i in I: x[i] > 0} "%g", x[i] > "../a";`:        "outside the working folder",
		`for{i in I: x[i] > 0} printf "%g", x[i] >> "none/a";`: "there is no folder none",
		`for{i in I} printf "%g", x[i] > "run" & i & "/a";`:    "there is no folder run1",
		`for{i in I: x[i] > 0} printf "%y", i;`:                "bad conversion",
		`printf "%g", sum{i in I} p[i] * x[i];`:                "p[2] has no value",
		`display{i in I} x[i+1];`:                              "x[3] is out of its domain",
		`check p[1] > 5;`:                                      "check failed",
		`set S; table t IN "CSV" "none.csv": S <- [K];`:        "no such file",

		`printf "%g", 1 / x[1]; check x[1] > 9; printf "%g", 1, p[2];`:                     "",
		`printf{i in I: x[i] > 5} "%g", p[i]; display if x[1] > 5 then p[2];`:              "",
		`param q := x[1]; for{i in I: q > 5} display p[i]; if q > 5 then display p[2];`:    "",
		`display x[1] > 5 and p[2] > 0, sum{i in I: x[i] > 5} p[i];`:                       "",
		`let p[2] := 1; display p[2];`:                                                     "",
		`set S; printf "K\na\n" > "a"; table t IN "CSV" "a": S <- [K]; check card(S) = 1;`: "",
	} {
		var out strings.Builder
		instance := compile(t, strings.Replace(base, "%s", after, 1), codegen.Options{Output: &out, Writes: codegen.WriteBelowWorkingFolder})
		if err := instance.Rehearse(t.Context()); want != "" {
			wantError(t, err, want)
		} else if err != nil || out.Len() > 0 {
			t.Errorf("%s: got the error %v, and the output %q", after, err, out.String())
		}
	}
}

func TestAModelWritesNoHiddenFile(t *testing.T) {
	folder := filepath.Join(t.TempDir(), ".cache")
	if err := os.MkdirAll(filepath.Join(folder, ".git", "hooks"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	for link, target := range map[string]string{"hooks": ".git/hooks", "notes": ".profile", ".bashrc": "bashrc"} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip(err)
		}
	}
	write := func(name string, writes codegen.Writes) error {
		_, err := codegen.CompileText(t.Context(), `printf "a" > "`+name+`";`, codegen.Options{Writes: writes})
		return err
	}
	for _, name := range []string{".profile", ".git/hooks/a", "hooks/a", "hooks/../config", "notes", ".bashrc", filepath.Join(folder, ".bashrc")} {
		wantError(t, write(name, codegen.WriteBelowWorkingFolder), "is hidden; --allow-writes")
		if _, err := os.Stat(name); err == nil {
			t.Errorf("%s was written", name)
		}
	}
	for _, err := range []error{
		write("./a.b", codegen.WriteBelowWorkingFolder), write(filepath.Join(folder, "c"), codegen.WriteBelowWorkingFolder),
		write(".profile", codegen.WriteAnywhere),
	} {
		if err != nil {
			t.Error(err)
		}
	}
}

func TestALoopSeesTheValuesThatItAssigns(t *testing.T) {
	wantEqual(t, printed(t, `
		param a{1..5000} >= 0 default 0; param nonzero := card({i in 1..5000: a[i] > 0});
		for {i in 2..5000} let a[i] := a[i-1] + 1;
		print a[5000], nonzero; print;
		let a[2] := a[1]; print nonzero, sum{i in 1..5000} a[i];`, codegen.Options{Set: map[string]string{"a[4999]": "0"}}),
		"1 4998\n\n4997 12487503\n")
}

func TestACommandWithNoSemicolonSwallowsNoStatement(t *testing.T) {
	m := compile(t, "reset\nvar x;\noption solver\n  cplex\nc: x >= 1;\nexpand c\ns.t. d: x <= 2;", codegen.Options{}).Model
	wantEqual(t, m.NumRows(), 2)
}
