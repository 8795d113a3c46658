# Video placement and routing over any number of hops: a node may pass on a
# program that it receives, and a link carries it once for all the nodes behind.
# Each program is a fixed-charge flow from the nodes that store it.

include "network.mod";

@block(k) var viewers{k in P, A} >= 0;   # the nodes that get k through this link
@block(k) var fed{k in P, V} >= 0;       # the nodes that get k from this copy

minimize cost:
    sum{k in P, j in V} store_cost[k,j] * y[k,j]
  + sum{k in P, (i,j) in A} send_cost[k,i,j] * x[k,i,j];

@dualize s.t. storage{j in V}: sum{k in P} size[k] * y[k,j] <= node_cap[j];
@dualize s.t. bandwidth{(i,j) in A}: sum{k in P} rate[k] * x[k,i,j] <= link_cap[i,j];
s.t. serve{k in P, j in V}:
    fed[k,j] + sum{(i,j) in A} viewers[k,i,j] = 1 + sum{(j,l) in A} viewers[k,j,l];
s.t. stored{k in P, j in V}: fed[k,j] <= n * y[k,j];
s.t. sent{k in P, (i,j) in A}: viewers[k,i,j] <= n * x[k,i,j];

end;
