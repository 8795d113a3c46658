Optimal - objective value -14.83333333
      0 c(New%20York)                    6                       0
      1 c(a%2B)                          1             -0.33333333
      2 c(long)                       -2.5                       1
      0 x(New%20York)                    3                      -3
      1 x(a%2B)                          0                       1
      2 x(1)                    0.33333333                       0
      3 x(long)                          1                      -1
      4 _e                            -2.5                       0
      5 objective.constant               1                      -2
