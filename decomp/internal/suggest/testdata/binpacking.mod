# Bin packing. Dualize: packed
param n default 30;
set Items := 1..n;
set Bins := 1..ceil(n * 0.55);
param weight{Items} := round(Uniform(20, 70));
var used{Bins} binary;
var put{Items, Bins} binary;
minimize bins: sum{b in Bins} used[b];
s.t. room{b in Bins}: sum{i in Items} weight[i] * put[i,b] <= 100 * used[b];
s.t. packed{i in Items}: sum{b in Bins} put[i,b] = 1;
end;
