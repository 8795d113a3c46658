# Stores that are refilled in whole batches, and may lose sales.
param size := round(Uniform(3, 8), floor(Uniform(0, 2)));
param keep := if Uniform01() < 0.2 then 0.9 else 1;
param blur := if Uniform01() < 0.25 then 1e-7;
set G := 1..2; set T := 1..4;
param demand{G, T} := round(Uniform(1, 10));
var visit{G, T} binary;
var batches{G, T} integer >= 0;
var stock{G, T} >= 0, <= 14 - blur;
var lost{g in G, t in T} >= 0, <= if Uniform01() < 0.7 then demand[g,t];
minimize cost: sum{g in G, t in T} (round(Uniform(5, 25)) * visit[g,t] + stock[g,t] + round(Uniform(3, 9)) * lost[g,t]);
@dualize s.t. van{t in T}: sum{g in G} (size * batches[g,t] + 2 * visit[g,t]) <= 24;
s.t. balance{g in G, t in T}: (if t > 1 then keep * stock[g,t-1] else blur) + size * batches[g,t] + lost[g,t] = demand[g,t] + stock[g,t];
s.t. most{g in G, t in T}: size * batches[g,t] <= 22 * visit[g,t];
end;
