"""Read a file with a solver, or build the model of transport.mod in Python.

usage: by_python.py highs FILE [OUTPUT]
       by_python.py scip FILE
       by_python.py vprpc|linopy PLANTS MARKETS [OUTPUT]
       by_python.py pyomo PLANTS MARKETS [SOLVER]

With an OUTPUT, or with no SOLVER, the model is only written.
"""

import math
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any


def by_highs(file: str, output: str = "") -> None:
    highs = import_module("highspy").Highs()
    highs.readModel(file)
    if highs.getNumCol() == 0:
        sys.exit(f"HiGHS cannot read {file}")
    if output:
        highs.writeModel(output)


def by_scip(file: str) -> None:
    import_module("pyscipopt").Model().readProblem(file)


def draw(plants: str, markets: str) -> tuple[Any, Any]:
    """Return the costs and the needs."""
    random = import_module("numpy").random.default_rng(1)
    cost = random.uniform(1, 100, (int(plants), int(markets))).round(2)
    return cost, random.integers(50, 150, int(markets))


def labelled(cost: Any, need: Any) -> tuple[Any, Any]:
    pd = import_module("pandas")
    plants = pd.Index([f"P{i}" for i in range(len(cost))], name="plant")
    markets = pd.Index([f"M{j}" for j in range(len(need))], name="market")
    return pd.DataFrame(cost, plants, markets), pd.Series(need, markets)


def agree(cost: Any, shipped: float, paid: float) -> None:
    """Hold the optimum, priced from the values that came back, to that of the first run."""
    optimum, first = float(10 * shipped + paid), Path(f"optimum{cost.size}")
    if not first.exists():
        first.write_text(str(optimum))
    elif not math.isclose(optimum, float(first.read_text()), rel_tol=1e-6):
        sys.exit(f"the optimum is {optimum}, but was {first.read_text()}")


def by_vprpc(plants: str, markets: str, output: str = "") -> None:
    vprpc = import_module("vprpc")
    cost, need = labelled(*draw(plants, markets))
    data = {"Plants": cost.index, "Markets": cost.columns, "cost": cost, "need": need}
    if output:
        vprpc.compile("transport.mod", data, output=output)
        return
    ship = vprpc.solve("transport.mod", data)["ship"].to_series()
    agree(cost, ship.sum(), (ship.unstack() * cost).sum().sum())


def by_linopy(plants: str, markets: str, output: str = "") -> None:
    cost, need = labelled(*draw(plants, markets))
    m = import_module("linopy").Model()
    make = m.add_variables(0, 150 * len(need) / len(cost), coords=[cost.index])
    ship = m.add_variables(0, coords=[cost.index, cost.columns])
    m.add_objective(10 * make.sum() + (ship * cost).sum())
    m.add_constraints(make.sum() <= 140 * len(need))
    m.add_constraints(ship.sum("market") <= make)
    m.add_constraints(ship.sum("plant") >= need)
    if output:
        m.to_file(output)
        return
    m.solve("highs", io_api="direct")
    values = ship.solution.values
    agree(cost, values.sum(), (values * cost.values).sum())


def by_pyomo(plants: str, markets: str, solver: str = "") -> None:
    pyo = import_module("pyomo.environ")
    cost, need = draw(plants, markets)
    rows, columns, price = range(len(cost)), range(len(need)), cost.tolist()
    m = pyo.ConcreteModel()
    m.make = pyo.Var(rows, bounds=(0, 150 * len(need) / len(cost)))
    m.ship = pyo.Var(rows, columns, bounds=(0, None))
    made = sum(m.make.values())
    m.total = pyo.Objective(
        expr=10 * made + sum(price[i][j] * x for (i, j), x in m.ship.items())
    )
    m.rows = pyo.ConstraintList()
    m.rows.add(made <= 140 * len(need))
    for i in rows:
        m.rows.add(sum(m.ship[i, j] for j in columns) <= m.make[i])
    for j in columns:
        m.rows.add(sum(m.ship[i, j] for i in rows) >= int(need[j]))
    if not solver:
        m.write("out.nl")
        return
    where = {} if solver == "highs" else {"executable": os.environ["VPRPC_EXECUTABLE"]}
    pyo.assert_optimal_termination(pyo.SolverFactory(solver, **where).solve(m))
    agree(cost, 0, pyo.value(m.total))


if __name__ == "__main__":
    globals()["by_" + sys.argv[1]](*sys.argv[2:])
