# Capacitated p-median. Dualize: served,count
param n default 30;
set V := 1..n;
param east{V} := Uniform(0, 100);
param north{V} := Uniform(0, 100);
param demand{V} := round(Uniform(1, 20));
var open{V} binary;
var serves{V, V} binary;
minimize distance: sum{i in V, j in V} round(sqrt((east[i] - east[j])^2 + (north[i] - north[j])^2)) * serves[i,j];
s.t. served{j in V}: sum{i in V} serves[i,j] = 1;
s.t. count: sum{i in V} open[i] = n div 10;
s.t. room{i in V}: sum{j in V} demand[j] * serves[i,j] <= ceil(1.12 * sum{j in V} demand[j] / (n div 10)) * open[i];
end;
