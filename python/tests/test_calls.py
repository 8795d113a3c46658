"""The calls: their results, options, errors, progress and Ctrl-C."""

import os
import pickle
import re
import signal
import tempfile
from datetime import timedelta

import highspy
import pytest
from instances import ASSIGNMENT, EXAMPLES, assignment, endless_assignment, optimum

import vprpc

SMALL = """
    param top default 4; param gain{1..2} default 1;
    var x{i in 1..2} >= 0, <= 3, integer; var idle >= 0; var never{1..2} binary;
    maximize most: sum{i in 1..2} (i * gain[i] * x[i] - never[i]) - idle;
    s.t. room: x[1] + x[2] <= top;
"""
# A line of progress with a solution: iteration, bound, best, gap and time.
HAS_SOLUTION = re.compile(r"%\s+[\d.]+ s$")


@pytest.fixture(autouse=True)
def leaves_nothing_behind(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("temporary")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield
    assert not os.listdir(folder)
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


@pytest.mark.parametrize("call", [vprpc.solve, vprpc.decompose])
def test_the_optimum_is_that_of_highs(call):
    data = assignment()
    result = call(ASSIGNMENT, data, gap=0, threads=1, time_limit=timedelta(minutes=1))
    best = optimum(data)
    assert (result.status, result.objective, result.gap, result.stopped) == (
        "optimal",
        best,
        0,
        None,
    )
    assert result.bound == pytest.approx(best)
    assert (
        sum(data["cost"][i - 1, j - 1] * value for (i, j), value in result["x"].items())
        == best
    )
    assert result["x"].to_series().groupby(level=1).sum().tolist() == [1] * data["jobs"]
    assert pickle.loads(pickle.dumps(result)) == result


def test_multipliers_price_the_dualized_rows_and_start_the_next_run(tmp_path):
    data = assignment()
    result = vprpc.decompose(ASSIGNMENT, data, gap=0)
    prices = result.multipliers["assign"].to_series()
    assert prices.index.tolist() == list(range(1, 13))

    # Priced by them, the rows give a close bound. With no prices it is 0.
    highs = highspy.Highs()
    x = highs.addBinaries(*data["load"].shape)
    highs.addConstrs((x * data["load"]).sum(axis=1) <= data["capacity"])
    highs.minimize((x * (data["cost"] - prices.to_numpy())).sum())
    assert (
        0.9 * result.objective
        < highs.getObjectiveValue() + prices.sum()
        <= result.objective + 1e-6
    )

    assert vprpc.decompose(ASSIGNMENT, data, multipliers=False).multipliers == {}
    result.write_multipliers(tmp_path / "prices.csv")
    for start in (result, tmp_path / "prices.csv"):
        lines = []
        again = vprpc.decompose(
            ASSIGNMENT,
            data,
            gap=0,
            start=result,
            start_multipliers=start,
            progress=lines.append,
        )
        assert (again.objective, again.warnings) == (result.objective, [])
        assert f"Starting from start, with objective {result.objective:.0f}" in lines


def test_benders_has_no_multipliers(capsys):
    result = vprpc.decompose(
        "@master var open binary; var make >= 0; minimize o: 5 * open - make; s.t. c: make <= 8 * open;"
    )
    assert (result.details["method"], result.variables) == (
        "benders",
        {"open": 1, "make": 8},
    )
    assert result.multipliers == {}
    assert "multipliers" not in capsys.readouterr().err


def test_values_that_are_zero():
    result = vprpc.solve(SMALL)
    assert result.variables == {"x": {1: 1, 2: 3}, "idle": 0, "never": {}}
    assert result["never"][1] == 0
    assert result["never"].to_series().empty
    with pytest.raises(KeyError):
        result["y"]
    with pytest.raises(KeyError, match="1 subscripts"):
        result["x"][1, 2]


def test_files_and_overrides(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-base.mod").write_text(SMALL)
    (tmp_path / "top.dat").write_text("param top := 5;")
    assert vprpc.solve("-base.mod", [{"gain": [10, 1]}, "top.dat"]).objective == 34
    assert vprpc.solve("-base.mod", set={"top": 3.5}, relax=True).objective == 6.5
    (tmp_path / "-base.mod").rename("model.mod")
    assert vprpc.solve('include "model.mod"; s.t. low: x[2] <= 1;').objective == 5
    assert sorted(os.listdir()) == ["model.mod", "top.dat"]


def test_what_if():
    assert vprpc.solve(SMALL, set={"gain[1]": 10}).objective == 32
    assert vprpc.solve(SMALL + "drop room; fix x[1] := 0;")["x"] == {2: 3}
    assert vprpc.solve(SMALL + "fix {i in 1..2} x[i] := 0;")["x"] == {}
    assert (
        vprpc.solve(SMALL + "maximize first: x[1];", objective="first").objective == 3
    )


def test_compile_writes_what_highs_reads(tmp_path):
    data, path = assignment(), tmp_path / "a.mps"
    compiled = vprpc.compile(ASSIGNMENT, data, output=path, dec=tmp_path / "a.dec")
    assert (compiled.path, compiled.rows, compiled.columns, compiled.nonzeros) == (
        path,
        15,
        36,
        72,
    )
    highs = highspy.Highs()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum(data))

    result = vprpc.decompose(path, dec=tmp_path / "a.dec", gap=0)
    assert result.objective == optimum(data)
    assert [result[name] for name in highs.getLp().col_names_] == pytest.approx(
        highs.getSolution().col_value
    )


def test_infeasible_is_a_status():
    result = vprpc.solve(SMALL, {"top": -1})
    assert (result.status, result.objective) == ("infeasible", None)
    assert result.conflict == ["room", "x[1]", "x[2]"]
    with pytest.raises(vprpc.NoSolutionError, match="infeasible"):
        result["x"]


def test_a_time_limit_is_a_status():
    result = vprpc.decompose(ASSIGNMENT, endless_assignment(), time_limit=1e-6)
    assert result.status == "unknown"
    assert "the time limit was reached" in result.stopped


def test_errors_have_the_commands_messages(capsys):
    with pytest.raises(
        vprpc.Error, match=r"^model:2:13: error: y .*\n  minimize o: y;\n +\^"
    ) as caught:
        vprpc.solve("var x;\nminimize o: y;")
    [message] = caught.value.messages
    assert (message.file, message.line, message.column) == ("model", 2, 13)
    assert capsys.readouterr() == ("", "")
    with pytest.raises(vprpc.Error, match="missing.mod: error: cannot read"):
        vprpc.compile("missing.mod", output="a.mps")
    with pytest.raises(vprpc.Error, match="give a fraction"):
        vprpc.solve(SMALL, gap=7)
    with pytest.raises(vprpc.Error, match="--max-set-size"):
        vprpc.solve(ASSIGNMENT, assignment(), flags=["--max-set-size=5"])
    with pytest.raises(TypeError, match="no option 'method'"):
        vprpc.solve(SMALL, method="paper")


def test_flags_that_say_how_to_read_the_model(tmp_path):
    (tmp_path / ".part.mod").write_bytes("var x{{'Łódź'}} >= 2;".encode("cp1250"))
    (tmp_path / "m.mod").write_text("include '.part.mod'; minimize z: 0;")
    flags = ["--encoding", "windows-1250", "--allow-reads", "--max-nesting", "99"]
    assert vprpc.solve(tmp_path / "m.mod", flags=flags)["x"] == {"Łódź": 2}


def test_a_failure_after_the_search_keeps_its_result():
    with pytest.raises(vprpc.Error, match="check") as caught:
        vprpc.solve(SMALL + "solve; check x[1] = 2;")
    assert caught.value.result["x"] == {1: 1, 2: 3}


def test_progress_and_warnings(capsys):
    files = [
        EXAMPLES / "assignment" / name for name in ("assignment.mod", "sample.dat")
    ]
    vprpc.decompose(*files)
    assert "iteration" in capsys.readouterr().err
    vprpc.decompose(*files, progress=False)
    assert capsys.readouterr() == ("", "")
    result = vprpc.solve(SMALL + "data; param top := 1;", {"top": 2}, progress=False)
    [warning] = result.warnings
    assert "this data section is ignored" in warning
    assert warning in capsys.readouterr().err


@pytest.fixture
def ctrl_c():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, previous)


def once(pattern, action):
    done = []

    def listen(line):
        if not done and re.search(pattern, line):
            done.append(line)
            action()

    return listen


def test_ctrl_c_returns_the_best_solution(ctrl_c):
    result = vprpc.decompose(
        ASSIGNMENT, endless_assignment(), gap=0, progress=once(HAS_SOLUTION, ctrl_c)
    )
    assert (result.status, result.stopped) == ("feasible", "interrupted")
    assert len(result["x"]) == 200


ENDLESS_COMPILE = (
    'printf "begun\\n"; check sum{i in 1..1e6, j in 1..1e6} (i * j mod 7) > 0;'
)


def test_ctrl_c_with_no_solution_is_raised(ctrl_c):
    with pytest.raises(KeyboardInterrupt):
        vprpc.solve(ENDLESS_COMPILE, progress=once("begun", ctrl_c))


def test_a_failing_listener_ends_the_command():
    with pytest.raises(ZeroDivisionError):
        vprpc.decompose(
            ASSIGNMENT, endless_assignment(), gap=0, progress=lambda line: 1 / 0
        )


def test_a_stochastic_program_gives_its_decision_and_a_sample_its_estimate() -> None:
    relief = EXAMPLES / "relief"
    result = vprpc.decompose(
        relief / "relief.mod", relief / "sample.dat", master=["open", "stock"]
    )
    assert result.sample is None and result.stochastic is not None
    assert result.stochastic["first_stage"]["stock[1]"] == result["stock"][1] > 0
    assert result.stochastic["cost"]["mean"] == pytest.approx(result.objective)

    result = vprpc.decompose(relief / "coast.cor", sample=10, fresh=40)
    assert result.sample is not None and result["stock1"] > 0
    estimate = result.sample["estimate"]
    assert (result.sample["scenarios"], estimate["scenarios"]) == (10, 40)
    assert estimate["low"] < estimate["mean"] < estimate["high"]


def test_a_tree_too_large_to_list_gives_a_bound_and_a_first_stage() -> None:
    result = vprpc.decompose(EXAMPLES / "hydro" / "year.cor", gap=0.01, fresh=200)
    assert result.objective is None and result.bound > 0 and result.policy is not None
    assert result.policy["first_stage"]["COAL01"] == result["COAL01"] == 40
    assert result.policy["estimate"]["scenarios"] == 200


def test_the_encoding_is_that_of_files_alone(tmp_path):
    text = "set C; var x{C union {'Łódź'}} <= 1; maximize o: sum{c in C union {'Łódź'}} x[c];"
    (tmp_path / "m.mod").write_bytes(text.encode("cp1250"))
    with pytest.raises(vprpc.Error, match="encoding"):
        vprpc.solve(tmp_path / "m.mod", {"C": []})
    for model in (tmp_path / "m.mod", text):
        first = vprpc.solve(model, {"C": ["東京"]}, encoding="windows-1250")
        assert first["x"] == {"東京": 1, "Łódź": 1}
        assert not vprpc.solve(
            model, {"C": ["東京"]}, encoding="windows-1250", start=first
        ).warnings


def test_hidden_folders_hold_models_and_temporary_files(tmp_path, monkeypatch):
    folder = tmp_path / ".cache"
    folder.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    for name in ("part", ".part"):
        (folder / name).write_text("param n; var x <= n; maximize o: x;")
    (folder / "m.mod").write_text('include "part";')
    assert vprpc.solve(folder / "m.mod", {"n": 2}).objective == 2
    text = f'include "{(folder / ".part").as_posix()}";'
    with pytest.raises(vprpc.Error, match="hidden"):
        vprpc.solve(text, {"n": 3})
    assert vprpc.solve(text, {"n": 3}, allow_reads=True).objective == 3


def test_each_rank_of_a_script_solves_its_own_model(monkeypatch):
    monkeypatch.setenv("OMPI_COMM_WORLD_RANK", "1")
    monkeypatch.setenv("OMPI_COMM_WORLD_SIZE", "2")
    assert vprpc.decompose(SMALL, progress=False).objective == 7


def test_the_solvers_own_options():
    tuning = {"presolve": "off", "mip_detect_symmetry": False, "mip_max_nodes": 0}
    assert (
        vprpc.solve(ASSIGNMENT, assignment(), solver_option=tuning).status == "unknown"
    )
    with pytest.raises(vprpc.Error, match="presolv=off: HiGHS has no such option"):
        vprpc.decompose(SMALL, solver_option={"presolv": "off"})


@pytest.mark.parametrize("call", [vprpc.solve, vprpc.decompose])
def test_several_solutions(call):
    idle = call(SMALL, {"top": 0})
    result = call(SMALL, start=idle, solutions=3)
    best, *others = result.solutions
    assert best is result and best.objective == 7 and 1 <= len(others) <= 2
    assert [each.objective for each in others] == sorted(
        (each.objective for each in others), reverse=True
    )
    for each in others:
        gains = (
            each["x"][1] + 2 * each["x"][2] - sum(each["never"].values()) - each["idle"]
        )
        assert (each.status, each.objective) == ("feasible", gains)
        assert each.variables != best.variables
    assert not call(SMALL, start=others[-1]).warnings
    assert call(SMALL, {"top": -1}, solutions=3).solutions == []


@pytest.mark.parametrize("call", [vprpc.solve, vprpc.decompose])
def test_several_objectives(call, tmp_path):
    path = tmp_path / "goals.lp"
    path.write_text(
        "Maximize multi-objectives\n first: Priority=2\n x + y\n second: Priority=1\n y\n"
        "Subject To\n room: x + 2 y <= 5\nBounds\n x <= 3\nGenerals\n x y\nEnd\n"
    )
    result = call(path)
    assert (result.status, result.objective) == ("optimal", 4)
    assert result.objectives == {"first": 4, "second": 1}
