# The model of examples/vprp without annotations or repair stages, so that glpsol reads it too.
param n integer > 0;
param m integer > 0;
set V := 1..n;
set P := 1..m;
set A := {i in V, j in V: i != j};

param size{P} > 0;
param rate{P} > 0;
param node_cap{V} >= 0;
param link_cap{A} >= 0;
param store_cost{P, V};
param send_cost{P, A};

var y{P, V} binary;
var x{P, A} binary;

minimize cost:
    sum{k in P, j in V} store_cost[k,j] * y[k,j]
  + sum{k in P, (i,j) in A} send_cost[k,i,j] * x[k,i,j];

s.t. storage{j in V}: sum{k in P} size[k] * y[k,j] <= node_cap[j];
s.t. bandwidth{(i,j) in A}: sum{k in P} rate[k] * x[k,i,j] <= link_cap[i,j];
s.t. serve{k in P, j in V}: sum{i in V: i != j} x[k,i,j] + y[k,j] = 1;
s.t. source{k in P, (i,j) in A}: x[k,i,j] <= y[k,i];

end;
