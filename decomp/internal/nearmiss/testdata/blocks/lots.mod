# Goods that share a machine, with some of: backlog, capacities, least lots, a first stock, a store, few setups.
param periods default floor(Uniform(3, 8));
param keep default if Uniform01() < 0.2 then 0.9 else 1;
param goods := 2;
set G := 1..goods; set T := 1..periods;
param summed := if keep = 1 and Uniform01() < 0.25 then 1;
param late := if summed = 0 and Uniform01() < 0.3 then 1;
param least := if Uniform01() < 0.25 then 6;
param few := if keep = 1 and Uniform01() < 0.15 then 1;
param store := if Uniform01() < 0.3 then 12 else Infinity;
param capacity := if Uniform01() < 0.5 then round(Uniform(10, 20)) else 10 * periods;
# Thirds and sevenths of 100, rounded down, leave a lot just short of its demands.
param blur := if Uniform01() < 0.25 then 1e-7;
param demand{G, T} := if Uniform01() < 0.15 then 0 else round(Uniform(1, 10));
param first{g in G} := if Uniform01() < 0.3 then max(demand[g,1] + demand[g,2] - blur, 0);

var make{G, T} >= 0;
var stock{G, T: summed = 0} >= 0, <= store;
var owed{G, t in T: late = 1 and t < periods} >= 0;
var setup{G, T} binary;
minimize cost: sum{g in G, t in T} (round(Uniform(5, 40)) * setup[g,t] + round(Uniform(1, 3)) * make[g,t]
    + (if summed = 0 then stock[g,t] else (periods - t) * make[g,t]) + (if late = 1 and t < periods then 3 * owed[g,t]));
@dualize s.t. machine{t in T}: sum{g in G} (make[g,t] + 2 * setup[g,t]) <= if periods > 10 then 2 * capacity else 25;
s.t. balance{g in G, t in T: summed = 0}:
    (if t = 1 then first[g] else keep * stock[g,t-1] - (if late = 1 then owed[g,t-1])) + make[g,t]
  = demand[g,t] + stock[g,t] - (if late = 1 and t < periods then owed[g,t]);
s.t. so_far{g in G, t in T: summed = 1}: first[g] + sum{u in 1..t} make[g,u] >= sum{u in 1..t} demand[g,u];
s.t. most{g in G, t in T}: make[g,t] <= (capacity - blur) * setup[g,t];
s.t. lot{g in G, t in T: least > 0}: make[g,t] >= least * setup[g,t];
s.t. setups{g in G: few = 1}: sum{t in T} setup[g,t] <= ceil(periods / 2);
end;
