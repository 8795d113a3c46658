objective value:                    -14.8333333333333
x(long)                                             1 	(obj:-1)
x(New%20York)                                       3 	(obj:-3)
x(1)                                0.333333333333333 	(obj:-1)
_e                                               -2.5 	(obj:1)
objective.constant                                  1 	(obj:-2)
