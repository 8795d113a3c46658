# Linear multicommodity flow. Dualize: shared
param n default 12;
set Nodes := 1..n;
set Goods := 1..n;
set Arcs := {i in Nodes, j in Nodes: i != j and (abs(i - j) <= 2 or (i + 2 * j) mod 5 = 0)};
param length{Arcs} := round(Uniform(1, 30));
param capacity{Arcs} := round(Uniform(15, 30));
param amount{Goods} := round(Uniform(5, 20));
var flow{Goods, Arcs} >= 0;
minimize cost: sum{k in Goods, (i,j) in Arcs} length[i,j] * flow[k,i,j];
s.t. conserve{k in Goods, v in Nodes}: sum{(v,j) in Arcs} flow[k,v,j] - sum{(i,v) in Arcs} flow[k,i,v]
    = if v = k then amount[k] else if v = 1 + (k + n div 2) mod n then -amount[k];
s.t. shared{(i,j) in Arcs}: sum{k in Goods} flow[k,i,j] <= capacity[i,j];
end;
