# Goods that are stocked at sites with shared room. With sided = 1 a good has rows of its own too.
param sided default 0;
param goods := floor(Uniform(2, 4));
param sites := floor(Uniform(3, 5));
param clients := floor(Uniform(3, 6));
param style := floor(Uniform(0, 3));   # Whole arcs, shares, or flows.
param rule := if sided = 1 then floor(Uniform(1, 5));
param summed := round(Uniform01());
set G := 1..goods; set S := 1..sites; set C := 1..clients;
param demand{G, C} := round(Uniform(1, 9));
param total{g in G} := sum{c in C} demand[g,c];
param unit{g in G, c in C} := if style = 2 then demand[g,c] else 1;

var open{G, S} binary;
var pick{G, S, C: style = 0} binary;
var send{G, S, C: style > 0} >= 0;
var extra{G, S: rule = 2} >= 0;
minimize cost: sum{g in G, s in S} (round(Uniform(3, 25)) * open[g,s] + (if rule = 2 then 4 * extra[g,s])
    + sum{c in C} round(Uniform(1, 12)) * (if style = 0 then pick[g,s,c] else send[g,s,c]));
@dualize s.t. room{s in S}: sum{g in G} round(Uniform(2, 5)) * open[g,s] <= round(Uniform(4, 6 + 3 * sided));
s.t. served{g in G, c in C}: sum{s in S} (if style = 0 then pick[g,s,c] else send[g,s,c]) = unit[g,c];
s.t. needs{g in G, s in S, c in C: summed = 0}: (if style = 0 then pick[g,s,c] else send[g,s,c]) <= unit[g,c] * open[g,s];
s.t. need{g in G, s in S: summed = 1}:
    sum{c in C} (if style = 0 then pick[g,s,c] else send[g,s,c]) <= (sum{c in C} unit[g,c]) * open[g,s];
s.t. capacity{g in G, s in S: rule in {1, 2}}:
    sum{c in C} demand[g,c] / unit[g,c] * (if style = 0 then pick[g,s,c] else send[g,s,c])
 <= ceil(total[g] / 2) * open[g,s] + (if rule = 2 then extra[g,s]);
s.t. budget{g in G: rule = 3}: 3 <= sum{s in S} round(Uniform(1, 5)) * open[g,s] <= 6;
s.t. haul{g in G: rule = 4}:
    sum{s in S, c in C} round(Uniform(1, 5)) * (if style = 0 then pick[g,s,c] else send[g,s,c]) <= 3 * sum{c in C} unit[g,c];
end;
