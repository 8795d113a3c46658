# Video placement and routing: formulation F of Bektas, Oguz and Ouveysi.
# With both capacities dualized, each program is a facility location problem.

include "network.mod";

minimize cost:
    sum{k in P, j in V} store_cost[k,j] * y[k,j]
  + sum{k in P, (i,j) in A} send_cost[k,i,j] * x[k,i,j];

@dualize s.t. storage{j in V}: sum{k in P} size[k] * y[k,j] <= node_cap[j];
@dualize s.t. bandwidth{(i,j) in A}: sum{k in P} rate[k] * x[k,i,j] <= link_cap[i,j];
s.t. serve{k in P, j in V}: sum{i in V: i != j} x[k,i,j] + y[k,j] = 1;
s.t. source{k in P, (i,j) in A}: x[k,i,j] <= y[k,i];

include "placement.mod";   # the first repair stage, FeasY

# The second repair stage: with the placement fixed, route what is not stored.
@repair model FeasX {
    set Routes := {k in P, (i,j) in A: y[k,i].val = 1 and y[k,j].val = 0};

    @sets(x) var route{Routes} binary;

    minimize routing: sum{(k,i,j) in Routes} send_cost[k,i,j] * route[k,i,j];

    s.t. carries{(i,j) in A}: sum{(k,i,j) in Routes} rate[k] * route[k,i,j] <= link_cap[i,j];
    s.t. reaches{k in P, j in V: y[k,j].val = 0}: sum{(k,i,j) in Routes} route[k,i,j] = 1;
}

end;
