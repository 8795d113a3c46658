# mcdnp.mod linearised as in appendix A of the thesis, again with a client's own
# leg paid once. Row (A.3) is right only because hit is binary.

include "network.mod";

var y{J} binary;
var z{J, K} binary;
var t{J, S} binary;
var x{I, J} binary;
var via{I, J, S} binary;      # the thesis's delta: x[i,j] * t[j,s]
var hit{I, J, K, S} binary;   # its beta: x[i,j] * t[j,s] * z[j,k]

minimize cost:
    sum{j in J} proxy_cost[j] * y[j]
  + sum{i in I, j in J, k in K} traffic[i,k] * access_cost[i,j] * x[i,j]
  + sum{i in I, j in J, s in S, k in K}
        traffic[i,k] * origin_cost[j,s] * (via[i,j,s] - hit[i,j,k,s]);

s.t. assign{i in I}: sum{j in J} x[i,j] = 1;
s.t. installed{i in I, j in J}: x[i,j] <= y[j];
s.t. storage{j in J}: sum{k in K} size[k] * z[j,k] <= capacity[j] * y[j];
s.t. one_origin{j in J}: sum{s in S} t[j,s] = 1;
s.t. via_both{i in I, j in J, s in S}: via[i,j,s] >= x[i,j] + t[j,s] - 1;
s.t. hit_all{i in I, j in J, k in K, s in S}: x[i,j] + t[j,s] + z[j,k] >= 3 * hit[i,j,k,s];

end;
