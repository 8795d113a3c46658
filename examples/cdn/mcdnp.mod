# The multiple-server problem, (3.9) to (3.17) of the thesis: as scdnp.mod, and
# each proxy also chooses its origin. As printed, (3.9) pays a client's own leg
# once per origin; here it is paid once.

include "network.mod";

# Products are formed in the order of declaration. With x first, x * t * z is
# (x * t) * z, on which Benders decomposition can bring storage to bear.
var x{I, J} binary;           # client i uses proxy j
@master var t{J, S} binary;   # proxy j fetches from origin s
@master var y{J} binary;      # site j has a proxy
@master var z{J, K} binary;   # proxy j holds object k

minimize cost:
    sum{j in J} proxy_cost[j] * y[j]
  + sum{i in I, j in J, k in K} traffic[i,k] * access_cost[i,j] * x[i,j]
  + sum{i in I, j in J, s in S, k in K}
        traffic[i,k] * origin_cost[j,s] * x[i,j] * t[j,s] * (1 - z[j,k]);

s.t. assign{i in I}: sum{j in J} x[i,j] = 1;
s.t. installed{i in I, j in J}: x[i,j] <= y[j];
s.t. storage{j in J}: sum{k in K} size[k] * z[j,k] <= capacity[j] * y[j];
s.t. one_origin{j in J}: sum{s in S} t[j,s] = 1;

end;
