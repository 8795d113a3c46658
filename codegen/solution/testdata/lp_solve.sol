
Value of objective function: -14.83333333

Actual values of the variables:
x(New%20York)                   3
x(a%2B)                         0
x(1)                     0.333333
x(long)                         1
_e                           -2.5
objective.constant              1

Actual values of the constraints:
c(New%20York)                   6
c(a%2B)                         1
c(long)                      -2.5

Objective function limits:
                                 From            Till       FromValue
x(New%20York)                  -1e+30               0          -1e+30
x(a%2B)                             0           1e+30               1
x(1)                           -1e+30               0          -1e+30
x(long)                        -1e+30              -1          -1e+30
_e                                  1           1e+30          -1e+30
objective.constant             -1e+30              -2          -1e+30

Dual values with from - till limits:
                           Dual value            From            Till
c(New%20York)                       0          -1e+30           1e+30
c(a%2B)                    -0.3333333               0           1e+30
c(long)                             1          -1e+30               0
x(New%20York)                      -3             0.5             3.5
x(a%2B)                             1              -5               1
x(1)                                0          -1e+30           1e+30
x(long)                             0          -1e+30           1e+30
_e                                  0            -2.5           1e+30
objective.constant                  0          -1e+30           1e+30
