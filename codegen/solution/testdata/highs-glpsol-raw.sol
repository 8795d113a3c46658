c Problem:    sample
c Rows:       4
c Columns:    6
c Non-zeros:  10
c Status:     INTEGER OPTIMAL
c Objective:  profit = -14.83333333 (MINimum)
c
s mip 4 6 o -14.8333333333333
i 1 -14.833333333333
i 2 6
i 3 1
i 4 -2.5
j 1 3
j 2 0
j 3 0.3333333333333
j 4 1
j 5 -2.5
j 6 1
e o f
