Problem:    sample
Rows:       4
Columns:    6 (3 integer, 2 binary)
Non-zeros:  10
Status:     INTEGER OPTIMAL
Objective:  profit = -14.83333333 (MINimum)

   No.   Row name        Activity     Lower bound   Upper bound
------ ------------    ------------- ------------- -------------
     1 profit               -14.8333                             
     2 c(New%20York)
                                   6             1             7 
     3 c(a%2B)                     1                           1 
     4 c(long)                  -2.5          -2.5               

   No. Column name       Activity     Lower bound   Upper bound
------ ------------    ------------- ------------- -------------
     1 x(New%20York)
                    *              3             0            10 
     2 x(a%2B)      *              0             0             1 
     3 x(1)                 0.333333             0               
     4 x(long)      *              1             0             1 
     5 _e                       -2.5                             
     6 objective.constant
                                   1             1             = 

Integer feasibility conditions:

KKT.PE: max.abs.err = 0.00e+00 on row 0
        max.rel.err = 0.00e+00 on row 0
        High quality

KKT.PB: max.abs.err = 0.00e+00 on row 0
        max.rel.err = 0.00e+00 on row 0
        High quality

End of output
