# A depot of electric buses: a charger runs at full power for at least three quarters of an hour, under one grid limit.
set Buses := 1..45;
set T := 1..64;
param arrives{Buses} := round(Uniform(1, 24));
param leaves{b in Buses} := round(Uniform(44, 64));
param power{Buses} := 10 * round(Uniform(4, 11));
param needs{b in Buses} := round(Uniform(7, 17) * power[b] / 4);
param tariff{t in T} := round(18 + 12 * cos(t / 9) + Uniform(0, 4));
var on{b in Buses, arrives[b]..leaves[b]} binary;
var plug{b in Buses, arrives[b]..leaves[b]} binary;
var unmet{Buses} >= 0;
var peak >= 0;
minimize cost:
    60 * peak
  + sum{b in Buses} (
        200 * unmet[b]
      + sum{t in arrives[b]..leaves[b]} (tariff[t] * power[b] / 4 * on[b,t] + 150 * plug[b,t])
    );
@dualize s.t. grid{t in T}:
    sum{b in Buses: arrives[b] <= t and t <= leaves[b]} power[b] * on[b,t] <= peak;
@dualize s.t. chargers{t in T}: sum{b in Buses: arrives[b] <= t and t <= leaves[b]} on[b,t] <= 14;
s.t. filled{b in Buses}:
    unmet[b] + sum{t in arrives[b]..leaves[b]} power[b] / 4 * on[b,t] >= needs[b];
s.t. plugged{b in Buses, t in arrives[b]..leaves[b]}:
    plug[b,t] >= on[b,t] - (if t > arrives[b] then on[b,t-1]);
s.t. stays{b in Buses, t in arrives[b]..leaves[b]}:
    sum{u in max(arrives[b], t - 2)..t} plug[b,u] <= on[b,t];
