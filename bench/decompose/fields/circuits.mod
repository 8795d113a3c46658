# Bandwidth packing: each call takes one path within a limit on delay, or is refused.
param n := 30;
set Nodes := 1..n;
set Calls := 1..120;
set Edges := {i in Nodes, j in Nodes: i < j and (j - i in {1, n - 1} or Uniform01() < 0.09)};
set Links := Edges union setof{(i,j) in Edges} (j,i);
param delay{Links} := round(Uniform(2, 12));
param capacity{Edges} := 10 * round(Uniform(4, 9));
param origin{Calls} := ceil(Uniform(0, n));
param goal{c in Calls} := 1 + (origin[c] + floor(Uniform(0, n - 1))) mod n;
param width{Calls} := round(Uniform(4, 22));
param fare{c in Calls} := round(width[c] * Uniform(15, 35));
var use{Calls, Links} binary;
var taken{Calls} binary;
minimize loss: -(sum{c in Calls} (fare[c] * taken[c] - sum{(i,j) in Links} width[c] * use[c,i,j]));
@dualize s.t. room{(i,j) in Edges}:
    sum{c in Calls} width[c] * (use[c,i,j] + use[c,j,i]) <= capacity[i,j];
s.t. pass{c in Calls, v in Nodes}:
    sum{(v,j) in Links} use[c,v,j] - sum{(i,v) in Links} use[c,i,v]
  = if v = origin[c] then taken[c] else if v = goal[c] then -taken[c];
s.t. prompt{c in Calls}: sum{(i,j) in Links} delay[i,j] * use[c,i,j] <= 32;
