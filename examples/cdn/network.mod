# The sets and parameters of the content distribution models, with the symbols
# of Bektaş's thesis (2005), Table 3.1.

param origins integer > 0, default 1;
param proxies integer > 0;
param clients integer > 0;
param objects integer > 0;
set S := 1..origins;
set J := 1..proxies;
set I := 1..clients;
set K := 1..objects;

param proxy_cost{J} >= 0;       # f[j]: installing a proxy at site j
param capacity{J} >= 0;         # s[j]
param size{K} >= 0;             # b[k]
param demand{I, K} >= 0;        # d[i,k]: how likely client i is to ask for object k
param access_cost{I, J} >= 0;   # c[i,j]: a unit of traffic from proxy j to client i
param origin_cost{J, S} >= 0;   # c[j,s]: a unit of traffic from origin s to proxy j
param direct_cost{I} >= 0;      # a unit of traffic from origin 1 to client i

param traffic{i in I, k in K} := size[k] * demand[i,k];

# The thesis reports costs as a fraction of this.
param cost_without_proxies := sum{i in I, k in K} traffic[i,k] * direct_cost[i];
