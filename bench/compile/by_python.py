"""Read a file with HiGHS, or build an assignment problem in Pyomo.

usage: by_python.py highs FILE [OUTPUT]
       by_python.py pyomo AGENTS JOBS [VPRPC]

Without VPRPC, Pyomo only writes the .nl file, which any solver would need.
"""

import importlib
import random
import sys


def by_highs(file: str, output: str = "") -> None:
    highs = importlib.import_module("highspy").Highs()
    highs.readModel(file)
    if highs.getNumCol() == 0:
        sys.exit(f"HiGHS cannot read {file}")
    if output:
        highs.writeModel(output)


def by_pyomo(agents: str, jobs: str, vprpc: str = "") -> None:
    pyo = importlib.import_module("pyomo.environ")
    draw = random.Random(1).randint
    every_agent, every_job = range(int(agents)), range(int(jobs))
    m = pyo.ConcreteModel()
    m.x = pyo.Var(every_agent, every_job, within=pyo.Binary)
    m.cost = pyo.Objective(expr=sum(draw(10, 50) * x for x in m.x.values()))
    m.assign, m.fits = pyo.ConstraintList(), pyo.ConstraintList()
    for j in every_job:
        m.assign.add(sum(m.x[i, j] for i in every_agent) == 1)
    room = 12 * len(every_job) // len(every_agent)
    for i in every_agent:
        m.fits.add(sum(draw(5, 25) * m.x[i, j] for j in every_job) <= room)
    m.dualize = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.dualize[m.assign] = 1
    if vprpc:
        solver = pyo.SolverFactory("asl:vprpc", executable=vprpc)
        pyo.assert_optimal_termination(solver.solve(m, options={"gap": 0.01}))
    else:
        m.write("out.nl")


if __name__ == "__main__":
    if sys.argv[1] == "highs":
        by_highs(*sys.argv[2:])
    else:
        by_pyomo(*sys.argv[2:])
