# Four jobs on two machines. The optimum is 15, and that of the LP relaxation 14.5.
param room default 7;
set J := 1..4;
set M := {'a', 'b'};
param size{j in J} := j + 1;
param price{m in M, j in J} := if m = 'a' then j else 2 * j;
@block(m) var x{m in M, j in J} binary;
minimize cost: sum{m in M, j in J} price[m,j] * x[m,j];
@dualize s.t. once{j in J}: sum{m in M} x[m,j] = 1;
s.t. fits{m in M}: sum{j in J} size[j] * x[m,j] <= room;
end;
