# Database allocation, (5.1) to (5.6) of the thesis: give each customer, with
# its database, to one computer. With the assignment rows dualized, each
# computer is a knapsack with three rows.

param computers integer > 0;
param customers integer > 0;
set Computers := 1..computers;
set Customers := 1..customers;

param processing{Customers} >= 0;
param storage{Customers} >= 0;
param traffic{Customers} >= 0;
param max_processing{Computers} >= 0;
param max_storage{Computers} >= 0;
param max_traffic{Computers} >= 0;
param cost{Customers, Computers};

@block(j) var x{i in Customers, j in Computers} binary;   # computer j holds customer i

minimize total_cost: sum{i in Customers, j in Computers} cost[i,j] * x[i,j];

@dualize s.t. assign{i in Customers}: sum{j in Computers} x[i,j] = 1;
s.t. processor{j in Computers}: sum{i in Customers} processing[i] * x[i,j] <= max_processing[j];
s.t. disk{j in Computers}: sum{i in Customers} storage[i] * x[i,j] <= max_storage[j];
s.t. line{j in Computers}: sum{i in Customers} traffic[i] * x[i,j] <= max_traffic[j];

end;
