# Solution for model sample
# Objective value = -1.4833333333333334e+01
x(New%20York) 3
x(a%2B) 0
x(1) 3.3333333333333331e-01
x(long) 1
_e -2.5
objective.constant 1
MPS_Rgc(New%20York) 5
