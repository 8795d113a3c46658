# The first repair stage of both variants: make the relaxed placement fit the
# nodes, moving as few copies as possible.

@repair model FeasY {
    param R := 10 * max{k in P, j in V} abs(store_cost[k,j]);   # the penalty for a move
    set O := {k in P, j in V: y[k,j].val >= 0.5};

    @sets(y) var place{P, V} binary;
    var moved{O} >= 0, <= 1;

    minimize placing:
        sum{k in P, j in V} store_cost[k,j] * place[k,j] + sum{(k,j) in O} R * moved[k,j];

    s.t. fits{j in V}: sum{k in P} size[k] * place[k,j] <= node_cap[j];
    s.t. stays{(k,j) in O}: place[k,j] >= 1 - moved[k,j];
    s.t. somewhere{k in P}: sum{j in V} place[k,j] >= 1;
}
