Model status
Optimal

# Primal solution values
Feasible
Objective -14.8333333333333
Objective_bound -14.8333333333333
MIP_rel_gap 0
# Columns -5 sparse
x(New%20York) 3 0
x(1) 0.3333333333333 2
x(long) 1 3
_e -2.5 4
objective.constant 1 5
