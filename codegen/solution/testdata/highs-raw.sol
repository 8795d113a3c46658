Model status
Optimal

# Primal solution values
Feasible
Objective -14.8333333333333
Objective_bound -14.8333333333333
MIP_rel_gap 0
# Columns 6
x(New%20York) 3
x(a%2B) 0
x(1) 0.3333333333333
x(long) 1
_e -2.5
objective.constant 1
# Rows 3
c(New%20York) 6
c(a%2B) 1
c(long) -2.5

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
