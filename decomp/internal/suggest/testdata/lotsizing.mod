# Capacitated lot sizing with setup times. Dualize: machine
param n default 10;
set Items := 1..n;
set T := 1..12;
param demand{Items, T} := round(Uniform(0, 120));
param setup_cost{Items} := round(Uniform(200, 900));
param setup_time{Items} := round(Uniform(10, 40));
param holding{Items} := round(Uniform(1, 4));
var make{Items, T} >= 0;
var stock{Items, T} >= 0;
var setup{Items, T} binary;
minimize cost: sum{i in Items, t in T} (setup_cost[i] * setup[i,t] + holding[i] * stock[i,t]);
s.t. balance{i in Items, t in T}: (if t > 1 then stock[i,t-1] else 40) + make[i,t] = demand[i,t] + stock[i,t];
s.t. forcing{i in Items, t in T}: make[i,t] <= (1 + sum{u in T: u >= t} demand[i,u]) * setup[i,t];
s.t. machine{t in T}: sum{i in Items} (make[i,t] + setup_time[i] * setup[i,t]) <= 85 * n;
end;
