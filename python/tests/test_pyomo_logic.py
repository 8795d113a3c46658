"""Pyomo's piecewise functions, ordered sets and products reach the solver as .nl files."""

import pyomo.environ as pyo
import pytest


def optimum(m: pyo.ConcreteModel) -> float:
    results = pyo.SolverFactory("asl:vprpc").solve(m, options={"gap": 0})
    assert pyo.check_optimal_termination(results)
    return float(pyo.value(m.goal))


@pytest.mark.parametrize("form", ["SOS2", "INC"])
def test_piecewise(form: str) -> None:
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 9)), pyo.Var()
    m.curve = pyo.Piecewise(
        m.y,
        m.x,
        pw_pts=[0, 3, 6, 9],
        f_rule=[1, 7, 4, -2],
        pw_constr_type="EQ",
        pw_repn=form,
    )
    m.middle = pyo.Constraint(expr=pyo.inequality(2, m.x, 5))
    m.goal = pyo.Objective(expr=m.y + m.x / 4)
    assert optimum(m) == pytest.approx(5.5)
    assert m.x.value == pytest.approx(2)


@pytest.mark.parametrize(("sos", "best"), [(1, 15), (2, 18)])
def test_ordered_set(sos: int, best: int) -> None:
    gains = {1: 4, 2: 1, 3: 5}
    m = pyo.ConcreteModel()
    m.x = pyo.Var(list(gains), bounds=(0, 3))
    m.few = pyo.SOSConstraint(var=m.x, sos=sos)
    m.goal = pyo.Objective(
        expr=sum(gains[i] * m.x[i] for i in gains), sense=pyo.maximize
    )
    assert optimum(m) == pytest.approx(best)


def test_binary_times_bounded_variable() -> None:
    m = pyo.ConcreteModel()
    m.rate = pyo.Var([1, 2], bounds=(2, 5))
    m.on = pyo.Var([1, 2], within=pyo.Binary)
    m.need = pyo.Constraint(expr=pyo.sum_product(m.rate, m.on) >= 6)
    m.goal = pyo.Objective(expr=m.on[1] * (m.rate[1] + 1) + 3 * m.on[2] * m.rate[2])
    assert optimum(m) == pytest.approx(11)


def test_abs_and_if() -> None:
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(-4, 3))
    m.goal = pyo.Objective(
        expr=abs(m.x) + pyo.Expr_if(m.x >= 1, m.x, 0), sense=pyo.maximize
    )
    assert optimum(m) == pytest.approx(6)
