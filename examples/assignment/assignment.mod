# Generalised assignment: give each job to one agent, at least cost.
# With the assignment rows dualized, each agent is a 0-1 knapsack.

param agents integer > 0;
param jobs integer > 0;
set Agents := 1..agents;
set Jobs := 1..jobs;

param cost{Agents, Jobs};
param load{Agents, Jobs} >= 0;
param capacity{Agents} >= 0;

@block(i) var x{i in Agents, j in Jobs} binary;   # agent i does job j

minimize total_cost: sum{i in Agents, j in Jobs} cost[i,j] * x[i,j];

@dualize s.t. assign{j in Jobs}: sum{i in Agents} x[i,j] = 1;
s.t. workload{i in Agents}: sum{j in Jobs} load[i,j] * x[i,j] <= capacity[i];

end;
