# Routing with no index for the vehicle: by balances, by balances with one at the depot too, or by degrees.
param n := floor(Uniform(3, 7));
param style := floor(Uniform(0, 3));
param lifted := round(Uniform01());
set C := 1..n; set P := 0..n; set A := {i in P, j in P: i != j};
param east{i in P} := round(Uniform(-8, 8));
param north{i in P} := round(Uniform(-8, 8));
param demand{C} := round(Uniform(1, 5));
param capacity := round(Uniform(7, 12));
var drive{A} binary;
var load{i in C} >= demand[i], <= capacity;
minimize cost: sum{(i,j) in A} (1 + round(sqrt((east[i] - east[j])^2 + (north[i] - north[j])^2))) * drive[i,j];
@dualize s.t. visit{j in C}: sum{(i,j) in A} drive[i,j] = 1;
s.t. leave{i in C: style = 2}: sum{(i,j) in A} drive[i,j] = 1;
s.t. pass{v in P: style = 1 or style = 0 and v > 0}: sum{(i,v) in A} drive[i,v] = sum{(v,j) in A} drive[v,j];
s.t. trucks: sum{j in C} drive[0,j] <= round(Uniform(2, 4));
s.t. carry{(i,j) in A: i > 0 and j > 0}:
    load[j] >= load[i] + demand[j] - capacity * (1 - drive[i,j]) + lifted * max(0, capacity - demand[i] - demand[j]) * drive[j,i];
end;
