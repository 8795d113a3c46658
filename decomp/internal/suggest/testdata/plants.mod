# Plants that share three resources, maximising. Dualize: cash,labour,market
param n default 12;
set Plants := 1..n;
set Goods := 1..10;
param margin{Plants, Goods} := round(Uniform(10, 60));
param use{Plants, Goods, 1..4} := round(Uniform(3, 30));
var batches{Plants, Goods} integer >= 0, <= 4;
maximize profit: 100 + sum{p in Plants, g in Goods} margin[p,g] * batches[p,g];
s.t. cash: sum{p in Plants, g in Goods} use[p,g,3] * batches[p,g] <= 90 * n;
s.t. labour: sum{p in Plants, g in Goods} use[p,g,4] * batches[p,g] <= 95 * n;
s.t. market{g in Goods}: 2 <= sum{p in Plants} batches[p,g] <= n;
s.t. line{p in Plants, r in 1..2}: sum{g in Goods} use[p,g,r] * batches[p,g] <= 100;
end;
