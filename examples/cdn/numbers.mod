# Prints an instance for the heuristics in this folder's Go program.

include "network.mod";

printf "%d %d %d %d %.17g\n", origins, proxies, clients, objects, cost_without_proxies;
printf{j in J} "%.17g\n", proxy_cost[j];
printf{j in J} "%.17g\n", capacity[j];
printf{k in K} "%.17g\n", size[k];
printf{j in J, s in S} "%.17g\n", origin_cost[j,s];
printf{i in I, j in J} "%.17g\n", access_cost[i,j];
printf{i in I, k in K} "%.17g\n", demand[i,k];

end;
