# by_python.py builds the same model. In the SMPS form, production is decided before the needs are known.
set Plants;
set Markets;
param cost{Plants, Markets};
param need{Markets};

var make{Plants} >= 0, <= 150 * card(Markets) / card(Plants);
var ship{Plants, Markets} >= 0;

minimize total: sum{i in Plants} (10 * make[i] + sum{j in Markets} cost[i,j] * ship[i,j]);

s.t. budget: sum{i in Plants} make[i] <= 140 * card(Markets);
s.t. supply{i in Plants}: sum{j in Markets} ship[i,j] <= make[i];
s.t. demand{j in Markets}: sum{i in Plants} ship[i,j] >= need[j];

end;
