# Generalised cover separation, (5.18) to (5.22) of the thesis. If the optimum
# is below 1, the items in Whole and those with z = 1 are a cover that the point
# violates by the difference. If there is no solution, no cover is violated.

include "items.mod";

check{j in Resources, i in Items}: weight[j,i] = floor(weight[j,i]);   # "+ 1" below needs this

param point{Items} >= 0, <= 1, default 0;
set Whole := {i in Items: point[i] = 1};
set Fractional := {i in Items: point[i] > 0 and point[i] < 1};

param left{j in Resources} := floor(capacity[j]) - sum{i in Whole} weight[j,i];
param R := 1 + max{j in Resources} capacity[j];

var z{Fractional} binary;   # the item is in the cover
var y{Resources} binary;    # the cover is too heavy for the resource

minimize shortfall: sum{i in Fractional} (1 - point[i]) * z[i];

s.t. exceed{j in Resources}:
    sum{i in Fractional} weight[j,i] * z[i] >= left[j] + 1 - R * (1 - y[j]);
s.t. some_resource: sum{j in Resources} y[j] >= 1;

end;
