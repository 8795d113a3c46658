Columns
    Index Status        Lower        Upper       Primal         Dual  Type        Name
        0                   0           10            3               Integer     x(New%20York)
        1                   0            1           -0               Integer     x(a%2B)
        2                   0          inf     0.333333               Continuous  x(1)
        3                   0            1            1               Integer     x(long)
        4                -inf          inf         -2.5               Continuous  _e
        5                   1            1            1               Continuous  objective.constant
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0                   1            7            6               c(New%20York)
        1                -inf            1            1               c(a%2B)
        2                -2.5          inf         -2.5               c(long)

Model status: Optimal

Objective value: -14.8333333333333
Objective bound: -14.8333333333333
MIP rel gap: 0%
