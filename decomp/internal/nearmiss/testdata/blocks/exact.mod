# Loads that must lie between two limits.
param items := floor(Uniform(12, 15));
param weight{1..items} := round(Uniform(1, 9));
param least{1..2} := round(Uniform(10, 25));
var put{1..2, 1..items} binary;
maximize value: sum{b in 1..2, i in 1..items} round(Uniform(-4, 12)) * put[b,i];
@dualize s.t. once{i in 1..items}: put[1,i] + put[2,i] <= 1;
s.t. load{b in 1..2}: least[b] <= sum{i in 1..items} weight[i] * put[b,i] <= least[b] + floor(Uniform(0, 3));
end;
