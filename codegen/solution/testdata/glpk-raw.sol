c Problem:    sample
c Rows:       3
c Columns:    6
c Non-zeros:  4
c Status:     INTEGER OPTIMAL
c Objective:  profit = -14.83333333 (MINimum)
c
s mip 3 6 o -14.8333333333333
i 1 6
i 2 1
i 3 -2.5
j 1 3
j 2 0
j 3 0.333333333333333
j 4 1
j 5 -2.5
j 6 1
e o f
