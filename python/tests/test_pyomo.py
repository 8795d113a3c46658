"""Pyomo calls vprpc as an AMPL solver. Its direct interface to HiGHS is the oracle."""

import logging
import math
import signal
import subprocess

import pyomo.environ as pyo
import pytest
from instances import assignment, endless_assignment
from pyomo.common.errors import ApplicationError
from pyomo.opt import ReaderFactory, TerminationCondition

SUFFIXES = ["dualize", "block", "master", None]


def build(data, suffix, sense=pyo.minimize, constant=0, overtime_price=None):
    """With a price, agents may work overtime, which leaves Benders an LP below its master."""
    m = pyo.ConcreteModel()
    agents, jobs = range(data["agents"]), range(data["jobs"])
    m.x = pyo.Var(agents, jobs, within=pyo.Binary)
    m.overtime = pyo.Var(agents, bounds=(0, 30 if overtime_price else 0))
    if not overtime_price:
        m.overtime.fix(0)
    cost = sum(int(data["cost"][i, j]) * m.x[i, j] for i, j in m.x)
    cost += (overtime_price or 0) * sum(m.overtime.values())
    m.total = pyo.Objective(expr=int(sense) * cost + constant, sense=sense)
    m.assign = pyo.Constraint(jobs, rule=lambda m, j: sum(m.x[:, j]) == 1)
    m.workload = pyo.Constraint(
        agents,
        rule=lambda m, i: (
            sum(int(data["load"][i, j]) * m.x[i, j] for j in jobs) - m.overtime[i]
            <= int(data["capacity"][i])
        ),
    )
    if suffix:
        m.add_component(suffix, pyo.Suffix(direction=pyo.Suffix.EXPORT))
    if suffix == "dualize":
        m.dualize[m.assign] = True
    elif suffix == "master":
        m.master[m.x] = 1
    elif suffix == "block":
        m.block.update((m.x[i, j], i + 1) for i, j in m.x)
    return m


def solve(m, names=False, **options):
    solver = pyo.SolverFactory("asl:vprpc")
    return solver.solve(m, options={"gap": 0} | options, symbolic_solver_labels=names)


def by_highs(m):
    return pyo.SolverFactory("highs").solve(
        m, options={"mip_rel_gap": 0}, load_solutions=False
    )


def highs_optimum(m):
    pyo.SolverFactory("highs").solve(m, options={"mip_rel_gap": 0})
    return pyo.value(m.total)


def assert_feasible(m):
    assert all(x.value in (0, 1) for x in m.x.values())
    assert all(row.slack() >= -1e-6 for row in m.component_data_objects(pyo.Constraint))


def test_the_version_query_is_answered():
    solver = pyo.SolverFactory("asl:vprpc")
    assert solver.available()
    assert len(solver.version()) == 4


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    "sense, constant, names", [(pyo.minimize, 0, False), (pyo.maximize, 1234.5, True)]
)
def test_the_optimum_is_that_of_highs(suffix, sense, constant, names):
    def model():
        return build(
            assignment(), suffix, sense, constant, 0.625 if suffix == "master" else None
        )

    m, reference = model(), model()
    m.bestbound = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    results = solve(m, names)
    assert results.solver.termination_condition == TerminationCondition.optimal
    assert (
        "method benders" if suffix == "master" else "method auto, 3 blocks"
    ) in results.solver.message
    assert_feasible(m)
    best = highs_optimum(reference)
    assert pyo.value(m.total) == pytest.approx(best)
    assert m.bestbound[m.total] == pytest.approx(best)
    # This instance has one optimal solution.
    assert m.x.extract_values() == pytest.approx(reference.x.extract_values(), abs=1e-6)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_infeasible(suffix):
    m = build(
        assignment(room=0.2), suffix, overtime_price=1 if suffix == "master" else None
    )
    results = solve(m, names=True)
    assert results.solver.termination_condition == TerminationCondition.infeasible
    assert by_highs(m).solver.termination_condition == TerminationCondition.infeasible
    assert "workload[" in results.solver.message
    assert m.x[0, 0].value is None


@pytest.mark.parametrize("suffix", ["dualize", "master", None])
def test_a_time_limit_keeps_the_best_solution(suffix):
    data = endless_assignment()
    m = build(data, suffix, overtime_price=5 if suffix == "master" else None)
    # With a start there is a solution, however slow the machine.
    lightest = data["load"].argmin(axis=0)
    m.x.set_values({(i, j): int(i == lightest[j]) for i, j in m.x})
    start = sum(data["cost"][i, j] for j, i in enumerate(lightest))
    results = solve(m, time_limit=0.5)
    assert results.solver.termination_condition == TerminationCondition.maxIterations
    assert results.solver.id == 402
    assert_feasible(m)
    assert pyo.value(m.total) <= start


def test_a_time_limit_with_no_solution():
    m = build(endless_assignment(), None)
    assert solve(m, time_limit=1e-6).solver.id == 472
    assert m.x[0, 0].value is None


def test_a_signal_keeps_the_best_solution(tmp_path):
    build(endless_assignment(), "dualize").write(str(tmp_path / "m.nl"))
    command = ["vprpc", tmp_path / "m", "-AMPL", "gap=0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "%" in line)  # It has a gap.
        process.send_signal(signal.SIGTERM)
        process.communicate()
    assert process.returncode == 0
    results = ReaderFactory("sol")(str(tmp_path / "m.sol"))
    assert results.solver.id == 401
    assert sum(entry["Value"] for entry in results.solution(0).variable.values()) == 200


def test_a_model_with_no_objective():
    m = build(assignment(), None)
    m.total.deactivate()
    assert solve(m).solver.termination_condition == TerminationCondition.optimal
    assert_feasible(m)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_an_lp_has_the_duals_of_highs(sense):
    def duals(solve_it):
        m = build(assignment(), None, sense)
        m.x.domain = pyo.NonNegativeReals
        m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        solve_it(m)
        costs = {x.name: m.rc[x] for x in m.x.values()}
        return costs | {row.name: value for row, value in m.dual.items()}

    assert duals(solve) == pytest.approx(duals(highs_optimum), abs=1e-6)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_multipliers_come_back_as_duals(sense):
    m = build(assignment(), "dualize", sense)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    solve(m)
    best = pyo.value(m.total)

    # Priced by them, the rows give a close bound. With no prices, or the wrong sign, it is 0 or worse.
    priced = build(assignment(), None, sense)
    priced.total.expr += sum(
        m.dual[m.assign[j]] * (1 - row.body) for j, row in priced.assign.items()
    )
    priced.assign.deactivate()
    assert highs_optimum(priced) == pytest.approx(best, rel=0.1)

    # This call starts from the values and the multipliers.
    assert solve(m).solver.id == 0
    assert pyo.value(m.total) == best


def test_a_dual_that_is_not_known_is_no_number():
    m = build(endless_assignment(), "dualize", overtime_price=5)
    m.x.domain = pyo.UnitInterval
    lightest = endless_assignment()["load"].argmin(axis=0)
    m.x.set_values({(i, j): int(i == lightest[j]) for i, j in m.x})
    m.overtime.set_values(dict.fromkeys(m.overtime, 0))
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    assert solve(m, method="paper").solver.id == 400
    assert all(math.isnan(m.dual[row]) for row in m.workload.values())
    assert all(math.isfinite(m.dual[row]) for row in m.assign.values())
    assert solve(m, method="whole").solver.id == 0


def small():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(-5, 5), within=pyo.Integers)
    m.y = pyo.Var(bounds=(None, 7.5))
    m.both = pyo.Expression(expr=2 * m.x + m.y + 1)
    m.band = pyo.Constraint(expr=(-3, m.both, 4.25))
    m.total = pyo.Objective(expr=m.both - 3 * m.x + 0.5 * m.y)
    return m


def test_a_model_with_no_good_split_is_solved_whole():
    m = small()
    assert "method" not in solve(m).solver.message
    assert pyo.value(m.total) == pytest.approx(highs_optimum(small()))


def test_unbounded():
    m = small()
    m.band.deactivate()
    assert solve(m).solver.termination_condition == TerminationCondition.unbounded


def test_options_reach_the_solver():
    m = build(assignment(), None)
    assert (
        "3 blocks" in solve(m, names=True, dualize="assign[0], assign*").solver.message
    )
    assert "duals" not in solve(m, multipliers=0).solver.message
    assert "method" not in solve(m, method="whole").solver.message
    best = pyo.value(m.total)
    solve(m, relax=True)
    assert pyo.value(m.total) < best


@pytest.mark.parametrize(
    "add, message",
    [
        (
            lambda m: pyo.Constraint(expr=m.z[1] * m.y <= 1),
            "extra is not linear, as it has a product of variables",
        ),
        (
            lambda m: pyo.Constraint(expr=pyo.exp(m.y) <= 1),
            "extra is not linear, as it has the function exp",
        ),
    ],
)
def test_what_is_not_linear_is_named(add, message, caplog):
    m = small()
    m.z = pyo.Var([1, 2], bounds=(0, 1))
    m.uses = pyo.Constraint(expr=m.z[1] + m.z[2] >= m.y)
    m.extra = add(m)
    with caplog.at_level(logging.ERROR), pytest.raises(ApplicationError):
        solve(m, names=True)
    assert message in caplog.text


@pytest.mark.parametrize("options", [{}, {"master": "build"}])
def test_a_two_stage_model_with_no_suffix_goes_to_benders(
    options: dict[str, str],
) -> None:
    def two_stage() -> pyo.ConcreteModel:
        m, sites, days = pyo.ConcreteModel(), range(3), range(20)
        m.build = pyo.Var(sites, bounds=(0, 4), within=pyo.Integers)
        m.make = pyo.Var(days, sites, within=pyo.NonNegativeReals)
        m.room = pyo.Constraint(
            days, sites, rule=lambda m, d, i: m.make[d, i] <= (3 + i) * m.build[i]
        )
        m.meet = pyo.Constraint(days, rule=lambda m, d: sum(m.make[d, :]) >= 5 + d)
        m.total = pyo.Objective(
            expr=sum((9 + 2 * i) * m.build[i] for i in sites)
            + sum((1 + (d + i) % 3) * m.make[d, i] for d, i in m.make) / 20
        )
        return m

    m = two_stage()
    results = solve(m, names=bool(options), **options)
    assert "method benders, 20 blocks" in results.solver.message
    assert pyo.value(m.total) == pytest.approx(highs_optimum(two_stage()))
