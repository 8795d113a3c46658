"""Solve an MPS file whole with SCIP or CP-SAT, and print the result as vprpc's --json does.

usage: whole.py scip|cpsat MODEL.mps SOLUTION.sol GAP SECONDS
"""

import importlib
import json
import os
import sys
from pathlib import Path

Result = dict[str, str | float | None]


def by_scip(mps: str, solution: str, gap: float, seconds: float) -> Result:
    # Imported by name: the peers live in an environment of their own, which type checkers do not see.
    model = importlib.import_module("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(mps)
    model.setParam("limits/gap", gap)
    model.setParam("limits/time", seconds)
    model.optimize()
    bound = model.getDualbound()
    result: Result = {
        "status": "unknown",
        "bound": None if model.isInfinity(abs(bound)) else bound,
    }
    if model.getNSols() > 0:
        model.writeBestSol(solution)
        proven = model.getStatus() in ("optimal", "gaplimit")
        result["status"] = "optimal" if proven else "feasible"
        result["objective"] = model.getPrimalbound()
    return result


def by_cpsat(mps: str, solution: str, gap: float, seconds: float) -> Result:
    builder = importlib.import_module("ortools.linear_solver.python.model_builder")
    model, solver = builder.Model(), builder.Solver("sat")
    model.import_from_mps_file(mps)
    solver.set_time_limit_in_seconds(seconds)
    # With fewer than eight workers it leaves out most of its strategies.
    solver.set_solver_specific_parameters(f"num_workers:8 relative_gap_limit:{gap}")
    status = solver.solve(model).name.lower()
    if status not in ("optimal", "feasible"):
        return {"status": "unknown"}
    values = {v.name: solver.value(v) for v in model.get_variables()}
    lines = [f"{name} {value!r}\n" for name, value in values.items() if value]
    Path(solution).write_text(
        f"objective value: {solver.objective_value}\n" + "".join(lines)
    )
    return {
        "status": status,
        "objective": solver.objective_value,
        "bound": solver.best_objective_bound,
    }


def main() -> None:
    name, mps, solution, gap, seconds = sys.argv[1:]
    solve = {"scip": by_scip, "cpsat": by_cpsat}[name]
    # Both print from C, so the result gets standard output to itself.
    with os.fdopen(os.dup(1), "w") as result:
        os.dup2(2, 1)
        json.dump(solve(mps, solution, float(gap), float(seconds)), result)


if __name__ == "__main__":
    main()
