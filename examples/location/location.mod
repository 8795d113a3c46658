# Capacitated facility location: open sites and supply every customer, at least
# cost. A customer's demand may be split. With the demand rows dualized, each
# site is a continuous knapsack with a setup variable.

param sites integer > 0;
param customers integer > 0;
set Sites := 1..sites;
set Customers := 1..customers;

param capacity{Sites} >= 0;
param fixed_cost{Sites};
param demand{Customers} >= 0;
param supply_cost{Sites, Customers};   # for all of the customer's demand

@block(i) var open{i in Sites} binary;
@block(i) var share{i in Sites, j in Customers} >= 0, <= 1;

minimize total_cost:
    sum{i in Sites} fixed_cost[i] * open[i]
  + sum{i in Sites, j in Customers} supply_cost[i,j] * share[i,j];

@dualize s.t. meet_demand{j in Customers}: sum{i in Sites} share[i,j] = 1;
s.t. throughput{i in Sites}: sum{j in Customers} demand[j] * share[i,j] <= capacity[i] * open[i];
s.t. only_open{i in Sites, j in Customers}: share[i,j] <= open[i];

end;
