# Machines with least times on and off, whose starts, stops and counts of starts are declared continuous.
param blur := if Uniform01() < 0.3 then 1e-7;
set G := 1..2; set T := 1..7;
param up{G} := floor(Uniform(2, 5));
param down{G} := floor(Uniform(2, 4));
var on{G, T} binary;
var start{G, T} >= 0, <= 1;
var stop{G, T} >= 0, <= 1;
var starts{G, T} >= 0, <= 7;
var bought{T} >= 0;
minimize cost: sum{t in T} (9 * bought[t] + sum{g in G} (round(Uniform(3, 15)) * on[g,t] + round(Uniform(-2, 9)) * start[g,t]));
@dualize s.t. supplied{t in T}: bought[t] + sum{g in G} ((1 + g) * on[g,t] - start[g,t] / 2) >= round(Uniform(0, 4));
s.t. change{g in G, t in T}: on[g,t] - (if t > 1 then on[g,t-1]) = start[g,t] - stop[g,t];
s.t. stays_on{g in G, t in T}: sum{u in max(1, t - up[g] + 1)..t} start[g,u] <= on[g,t];
s.t. stays_off{g in G, t in T}: sum{u in max(1, t - down[g] + 1)..t} stop[g,u] <= 1 - on[g,t];
s.t. counted{g in G, t in T}: starts[g,t] = (if t > 1 then starts[g,t-1]) + start[g,t];
s.t. wear{g in G, t in T: t > 3}: 0.7 * starts[g,t] + 0.3 * on[g,t] <= 1.7 - blur;
end;
