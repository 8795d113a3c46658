# Cutting stock, one pattern per roll. Dualize: orders
param n default 8;
set Widths := 1..n;
set Rolls := 1..3 * n;
param width{Widths} := round(Uniform(15, 50));
param wanted{Widths} := round(Uniform(3, 9));
var used{Rolls} binary;
var cut{Widths, Rolls} integer >= 0;
minimize rolls: sum{r in Rolls} used[r];
s.t. orders{w in Widths}: sum{r in Rolls} cut[w,r] >= wanted[w];
s.t. fits{r in Rolls}: sum{w in Widths} width[w] * cut[w,r] <= 100 * used[r];
end;
