"""Solves model files with SCIP, Gurobi, CPLEX or Xpress, through their own readers.

Usage: solvers.py SOLVER FILE...

Beside each FILE it writes the solver's solution files and FILE.SOLVER.answer,
a JSON object with the status, the objective, the size and those files' names.
"""

import importlib
import json
import sys
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass
class Answer:
    status: str
    rows: int = 0
    cols: int = 0
    objective: float = 0.0
    solutions: list[str] = field(default_factory=list)


def scip(path: str) -> Answer:
    model = importlib.import_module("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(path)
    rows, cols = model.getNConss(), model.getNVars()
    model.optimize()
    answer = Answer(model.getStatus(), rows, cols)
    if answer.status == "optimal":
        answer.objective, answer.solutions = model.getObjVal(), [path + ".scip"]
        model.writeBestSol(answer.solutions[0])
    return answer


def gurobi(path: str) -> Answer:
    model = importlib.import_module("gurobipy").read(path)
    model.Params.Threads = 1
    model.Params.MIPGap = 0
    model.Params.DualReductions = 0  # tells infeasible from unbounded
    model.optimize()
    statuses = {2: "optimal", 3: "infeasible", 5: "unbounded"}
    status = statuses.get(model.Status, f"status {model.Status}")
    answer = Answer(status, model.NumConstrs, model.NumVars)
    if status == "optimal":
        answer.objective = model.ObjVal
        answer.solutions = [path + ".gurobi.sol", path + ".gurobi.json"]
        for solution in answer.solutions:
            model.write(solution)
    return answer


def cplex(path: str) -> Answer:
    model = importlib.import_module("cplex").Cplex(path)
    model.parameters.threads.set(1)
    model.parameters.mip.tolerances.mipgap.set(0)
    model.parameters.preprocessing.reduce.set(0)  # tells infeasible from unbounded
    model.solve()
    status = model.solution.get_status_string()
    status = status.removeprefix("integer ").removesuffix(" solution")
    rows, cols = model.linear_constraints.get_num(), model.variables.get_num()
    answer = Answer(status, rows, cols)
    if status == "optimal":
        answer.objective = model.solution.get_objective_value()
        answer.solutions = [path + ".cplex.sol"]
        model.solution.write(answer.solutions[0])
    return answer


def xpress(path: str) -> Answer:
    model = importlib.import_module("xpress").problem()
    model.controls.threads = 1
    model.controls.miprelstop = 0
    model.readProb(path, "l" if path.endswith(".lp") else "")
    rows, cols = model.attributes.rows, model.attributes.cols
    _, status = model.optimize()
    answer = Answer(status.name.lower(), rows, cols)
    if answer.status == "optimal":
        stem = path + ".xpress"
        answer.objective = model.attributes.objval
        answer.solutions = [stem + ".slx", stem + ".asc", stem + ".prt"]
        model.writeSlxSol(stem + ".slx")
        model.writeSol(stem)
        model.writePrtSol(stem + ".prt")
    return answer


SOLVERS: dict[str, Callable[[str], Answer]] = {
    "SCIP": scip,
    "Gurobi": gurobi,
    "CPLEX": cplex,
    "Xpress": xpress,
}


def main(solver: str, paths: list[str]) -> None:
    for path in paths:
        try:
            answer = SOLVERS[solver](path)
        except ImportError:
            raise
        except Exception as error:  # noqa: BLE001 - each solver has its own kind
            answer = Answer(f"error: {error}")
        Path(f"{path}.{solver}.answer").write_text(json.dumps(asdict(answer)))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
