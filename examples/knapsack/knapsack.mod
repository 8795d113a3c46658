# The multidimensional knapsack problem, (5.7) to (5.9) of the thesis.

include "items.mod";

var x{Items} binary;

maximize total_profit: sum{i in Items} profit[i] * x[i];

s.t. limit{j in Resources}: sum{i in Items} weight[j,i] * x[i] <= capacity[j];

end;
